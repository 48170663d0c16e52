//! Odd names, closed pipes, outputs that fail and inputs that are long.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Output, Stdio};

use assert_cmd::Command;

use crate::support::*;

const SIGPIPE: i32 = 13;
const ODD_NAMES: [&[u8]; 5] = [b"\xFF", b"two\nlines", b"\x1B[2J", b"-dash", b"it's $a \\b"];
const EVERY_OUTPUT: [&[&str]; 7] = [
    &["explain", "--text", "abc"],
    &["explain", "--text", "abc", "--json"],
    &["explain", "--text", "abc", "--dot"],
    &["explain", "--text", "abc", "--svg", "-"],
    &["explain", "--text", "abc", "--method", "lzw"],
    &["compare"],
    &["compare", "--json"],
];

fn run_into(arguments: &[&str], stdout: impl Into<Stdio>) -> Output {
    std::process::Command::new(PROGRAM).args(arguments).stdin(Stdio::null()).stdout(stdout).output().unwrap()
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    for arguments in EVERY_OUTPUT {
        // A child that another test is starting can hold the reading end for a moment.
        let run = || {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            run_into(arguments, writer)
        };
        let outcome = std::iter::repeat_with(run).take(5).find(|outcome| !outcome.status.success()).unwrap();
        assert_eq!((outcome.status.signal(), &outcome.stderr[..]), (Some(SIGPIPE), &b""[..]), "{arguments:?}");
    }
}

#[test]
fn an_output_that_takes_nothing_is_a_failure() {
    for arguments in EVERY_OUTPUT {
        let full = cfg!(target_os = "linux").then(|| File::options().write(true).open("/dev/full").unwrap());
        for output in full.into_iter().chain([File::open("/dev/null").unwrap()]) {
            let outcome = run_into(arguments, output);
            assert_eq!(outcome.status.code(), Some(1), "{arguments:?}");
            assert_contains(&String::from_utf8_lossy(&outcome.stderr), "hufz: standard output: cannot write");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_work_and_are_escaped() {
    let folder = tempfile::tempdir().unwrap();
    for name in ODD_NAMES.map(OsStr::from_bytes) {
        for arguments in [&["explain"][..], &["compare"], &["compare", "--json"]] {
            let run = || Command::new(PROGRAM).current_dir(&folder).args(arguments).arg("--").arg(name).assert();
            let message = String::from_utf8(run().code(1).get_output().stderr.clone()).unwrap();
            assert!(!message.trim_end().contains(char::is_control), "{message:?}");
            fs::write(folder.path().join(name), "abracadabra").unwrap();
            let output = String::from_utf8(run().success().get_output().stdout.clone()).unwrap();
            assert!(!output.contains('\x1B') && !output.contains("two\n"), "{output:?}");
            fs::remove_file(folder.path().join(name)).unwrap();
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs bash"]
fn the_recommended_command_runs_as_printed() {
    let folder = tempfile::tempdir().unwrap();
    for name in ODD_NAMES {
        fs::write(folder.path().join(OsStr::from_bytes(name)), "abracadabra").unwrap();
        let advice =
            printed(Command::new(PROGRAM).current_dir(&folder).args(["compare", "--"]).arg(OsStr::from_bytes(name)));
        let script = format!(r#"hufz() {{ "$0" "$@"; }}; {}"#, advice.lines().last().unwrap());
        Command::new("bash").current_dir(&folder).args(["-c", &script, PROGRAM]).assert().success();
        assert!(folder.path().join(OsStr::from_bytes(&[name, b".huf"].concat())).exists(), "{advice}");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow: 72 MiB with every method"]
fn memory_does_not_grow_with_the_input() {
    use std::io::Write;

    let mebibyte = prose(1 << 20);
    let explanations = METHODS.map(|method| vec!["explain", "--method", method]);
    for arguments in explanations.into_iter().chain([vec!["explain", "--method", "lzw", "--json"], vec!["compare"]]) {
        let mut command = std::process::Command::new(PROGRAM);
        let mut child = command.args(&arguments).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let mut peak_kib_after = |mebibytes: usize| {
            (0..mebibytes).for_each(|_| child.stdin.as_mut().unwrap().write_all(&mebibyte).unwrap());
            let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<usize>().unwrap()
        };
        // Adaptive Huffman is slow, and would keep far more than a byte for each symbol.
        let mebibytes = if arguments.contains(&"adaptive") { 2 } else { 36 };
        let (early_kib, late_kib) = (peak_kib_after(mebibytes), peak_kib_after(mebibytes));
        assert!(late_kib < early_kib + (16 << 10), "{arguments:?}: {early_kib} KiB, then {late_kib} KiB");
        assert!(child.wait().unwrap().success());
    }
}
