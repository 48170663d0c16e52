//! System calls that fail, or that the process is not allowed to make.

use std::collections::HashMap;
use std::fs;

use crate::data::{MIB, text};
use crate::sandbox::Sandbox;

/// The calls of a traced `script` that mention `subject`: each one's name, and which call of that name it is.
fn calls_on(sandbox: &Sandbox, script: &str, subject: &str) -> Vec<(String, usize)> {
    sandbox.shell(&format!("strace -y -s0 -o trace {script}; rm -f out")).succeeds();
    let (trace, mut counts) = (String::from_utf8(sandbox.read("trace")).unwrap(), HashMap::new());
    let calls = trace.lines().filter_map(|line| line.split_once('(')).map(|(name, rest)| {
        (name.to_owned(), *counts.entry(name).and_modify(|count| *count += 1).or_insert(1), rest.contains(subject))
    });
    calls.filter(|call| call.2).map(|(name, nth, _)| (name, nth)).collect()
}

fn failing(call: &str, nth: usize, script: &str) -> String {
    format!("strace -o trace -e inject={call}:error=EIO:when={nth} {script}")
}

#[test]
#[ignore = "needs strace"]
fn no_failed_call_on_an_output_file_lets_a_stump_through() {
    let sandbox = Sandbox::with(&[text(5000), vec![0; 20_000]].concat());
    sandbox.shell("hufz a; hufz --format gzip a; hufz --format z a; cp a.huf b.huf").succeeds();
    for arguments in ["a", "--format z a", "-d a.huf", "-d a.gz", "-d --range 1: a.Z", "-d --salvage b.huf"] {
        let script = format!("hufz -T1 {arguments} -o out");
        let expected = sandbox.shell(&format!("{script}; cat out; rm out")).succeeds();
        let calls = calls_on(&sandbox, &script, ".tmp>");
        assert!(calls.iter().any(|(name, _)| name == "close"), "{calls:?}");
        // A debug build asks whether a descriptor is open, and minds only `EBADF`.
        for (call, nth) in calls.into_iter().filter(|(name, _)| name != "fcntl") {
            let outcome = sandbox.shell(&failing(&call, nth, &script));
            if outcome.code == Some(0) && !["close", "write", "writev", "ftruncate"].contains(&call.as_str()) {
                sandbox.assert_holds("out", &expected);
                fs::remove_file(sandbox.path("out")).unwrap();
            } else {
                outcome.fails(&["out: ", "Input/output error"]);
            }
            assert_eq!(sandbox.names(), ["a", "a.Z", "a.gz", "a.huf", "b.huf", "trace"], "{arguments}: {call} {nth}");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failed_close_keeps_the_source_and_the_old_output() {
    let sandbox = Sandbox::with(b"kept");
    let (call, nth) = calls_on(&sandbox, "hufz -f --rm a -o out", ".tmp>").pop().unwrap();
    sandbox.write("a", "kept");
    sandbox.write("out", "old");
    sandbox.shell(&failing(&call, nth, "hufz -f --rm a -o out")).fails(&["out: cannot close"]);
    sandbox.shell("cat a out").prints(b"keptold");
}

#[test]
#[ignore = "needs strace"]
fn every_subcommand_minds_the_closing_of_what_it_prints_to() {
    let sandbox = Sandbox::with(&text(5000));
    sandbox.run("a").succeeds();
    let writers = ["-c a", "-c --verify a", "-dc a.huf", "a -o /dev/fd/1", "info a.huf", "info --json a.huf"];
    let printers = ["explain a", "explain a --svg -", "compare a", "completions bash", "man", "--help", "--version"];
    for arguments in [&writers[..], &printers].concat() {
        let script = format!("hufz {arguments} >out");
        let closes = Vec::from_iter(calls_on(&sandbox, &script, "/out>").into_iter().filter(|call| call.0 == "close"));
        assert!(!closes.is_empty(), "{arguments}");
        for (call, nth) in closes {
            sandbox.shell(&failing(&call, nth, &script)).fails(&["cannot close: Input/output error"]);
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn an_attribute_lost_to_a_fault_is_a_warning_unless_the_data_is_lost_too() {
    let sandbox = Sandbox::with(b"data");
    sandbox.shell(&failing("utimensat", 1, "hufz a")).remarks(&["a.huf: warning: cannot copy", "Input/output error"]);
    sandbox.shell(&failing("fchmod,fsync", 1, "hufz a -o x")).fails(&["x: cannot sync"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "trace"]);
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_without_holes_gets_the_zeros() {
    let sandbox = Sandbox::with_packed(&vec![0; MIB]);
    sandbox.shell("strace -f -o trace -e inject=ftruncate:error=EPERM hufz -d a.huf").succeeds();
    sandbox.assert_holds("a", &vec![0; MIB]);
}

#[test]
#[ignore = "needs strace"]
fn nothing_is_called_that_a_hardened_service_is_killed_for() {
    // What a compressor might use of systemd's groups @resources and @privileged.
    let forbidden = "sched_setaffinity,sched_setscheduler,sched_setattr,setpriority,ioprio_set,mbind,fchown,fchownat";
    let sandbox = Sandbox::with(&text(4 * MIB));
    for arguments in ["--rm a", "--rm -d a.huf", "--format gzip a", "-m auto a"] {
        sandbox.shell(&format!("strace -fqq -o trace -e trace={forbidden} hufz -T4 {arguments}")).succeeds();
        let trace = String::from_utf8(sandbox.read("trace")).unwrap();
        assert!(forbidden.split(',').all(|call| !trace.contains(call)), "{trace}");
    }
}
