//! Being interrupted, killed, and left without a reader.

use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustix::process::{Pid, Signal, kill_process};

use crate::data::{MIB, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

/// Tests that run under `nohup` or in the background ignore some signals, and so would their children.
/// A handler is not inherited, so one that acts as the default does gives children the default.
fn heed_signals() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT] {
        signal_hook::flag::register_conditional_default(signal.as_raw(), Arc::new(AtomicBool::new(true))).unwrap();
    }
}

#[test]
fn a_signal_leaves_no_output() {
    heed_signals();
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::KILL] {
        // Ctrl-C also ends the producer, so the input may end at the same moment.
        for input_ends in [false, true] {
            let sandbox = Sandbox::new();
            let mut child = spawn_piped(sandbox.command("compress -o x"));
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(&text(2 * MIB)).unwrap();
            sandbox.temporary_file();
            kill_process(Pid::from_child(&child), signal).unwrap();
            let _open_input = (!input_ends).then_some(stdin);
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert!(!sandbox.path("x").exists());
            assert_eq!(sandbox.names().len(), usize::from(signal == Signal::KILL));
        }
    }
}

#[test]
fn every_signal_that_would_end_the_run_cleans_up_under_any_limits() {
    use Signal as S;
    heed_signals();
    let asked = [S::QUIT, S::ALARM, S::USR1, S::USR2, S::XCPU, S::VTALARM, S::PROF].map(S::as_raw);
    let faults = [S::ABORT, S::SEGV, S::BUS, S::ILL, S::FPE, S::TRAP, S::SYS].map(S::as_raw);
    // IO, PWR, and the ends of the real-time range.
    let linux: &[i32] = if cfg!(target_os = "linux") { &[29, 30, 35, 64] } else { &[] };
    for signal in [&asked[..], &faults, linux].concat() {
        let sandbox = Sandbox::new();
        // No descriptor is left once the input and the output are open.
        let script = "exec 3>&- 4>&-; ulimit -c 0; ulimit -n 5; exec hufz -o x";
        let mut child = spawn_piped(sandbox.shell_command(script));
        let _open_input = child.stdin.take();
        sandbox.temporary_file();
        sandbox.shell(&format!("kill -{signal} {}", child.id())).succeeds();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(sandbox.names().is_empty(), "signal {signal}");
    }
}

#[test]
fn a_signal_that_ends_no_process_does_not_end_the_run() {
    let sandbox = Sandbox::new();
    let mut child = spawn_piped(sandbox.command("-o x"));
    sandbox.temporary_file();
    for signal in [Signal::WINCH, Signal::CHILD, Signal::URG, Signal::STOP, Signal::CONT] {
        kill_process(Pid::from_child(&child), signal).unwrap();
    }
    child.stdin.as_mut().unwrap().write_all(b"still here").unwrap();
    Outcome::awaiting(child).succeeds();
    sandbox.run("expand -c x").prints(b"still here");
}

#[test]
fn a_run_under_nohup_outlives_a_hangup() {
    let sandbox = Sandbox::new();
    let mut child = spawn_piped(sandbox.shell_command("trap '' HUP; exec hufz compress -o x"));
    sandbox.temporary_file();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"still here").unwrap();
    Outcome::awaiting(child).succeeds();
    sandbox.run("expand -c x").prints(b"still here");
}

#[test]
fn a_reader_that_leaves_ends_every_subcommand_silently() {
    let sandbox = Sandbox::with(&text(MIB));
    sandbox.shell("hufz a; hufz --format z a").succeeds();
    let writers = ["-c a", "-c --verify a", "-c --format z a", "--format plain a"];
    let readers = ["-dc a.huf", "-dc a.Z", "-d --range 5:5 a.huf", "-d --range 5:5 a.Z", "-dc --salvage a.huf"];
    let printers = ["info a.huf", "info --json a.huf", "completions zsh", "man", "--help", "--version"];
    for arguments in [&writers[..], &readers, &printers].concat() {
        let (_, mut writer) = io::pipe().unwrap();
        // Another test's half-started child may hold the reading end for a moment longer.
        while writer.write(b"anyone?").is_ok() {}
        let output = sandbox.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.signal(), &output.stderr[..]),
            (Some(Signal::PIPE.as_raw()), &b""[..]),
            "{arguments}"
        );
    }
}

#[test]
fn a_reader_that_leaves_midway_ends_all_threads() {
    let sandbox = Sandbox::with_packed(&text(8 * MIB));
    let mut child = spawn_piped(sandbox.command("expand -T4 -c a.huf"));
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), output.stderr), (Some(Signal::PIPE.as_raw()), vec![]));
}
