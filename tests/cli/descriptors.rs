//! Descriptors as they really come: non-blocking, closed, inherited and stalled.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};

use crate::data::{MIB, StoredFrame, noise, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped, wait_until};

fn make_non_blocking(descriptor: impl AsFd) {
    fcntl_setfl(descriptor, OFlags::NONBLOCK).unwrap();
}

/// Returns once `child` sleeps, which it never does if it spins, or has ended.
fn wait_until_asleep(child: &Child) {
    let state = || fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    wait_until(|| ["(hufz) S ", "(hufz) Z "].iter().any(|asleep| state().contains(asleep)).then_some(()));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /proc")]
fn a_non_blocking_input_is_waited_for() {
    let (sandbox, original) = (Sandbox::new(), text(20_000));
    let packed = sandbox.pack("", &original);
    let compressing = ["", "--format z", "--format plain", "--flush-timeout 900000", "explain"];
    let readers = compressing.map(|arguments| (arguments, &original)).into_iter();
    for (arguments, input) in readers.chain(["-d", "-t", "info", "-d --salvage"].map(|arguments| (arguments, &packed)))
    {
        let (reader, mut writer) = io::pipe().unwrap();
        make_non_blocking(&reader);
        let mut command = sandbox.command(arguments);
        let child = command.stdin(reader.try_clone().unwrap()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = child.spawn().unwrap();
        for part in [&input[..1], &input[1..]] {
            wait_until_asleep(&child);
            writer.write_all(part).unwrap();
        }
        drop(writer);
        Outcome::awaiting(child).prints(&sandbox.feed(arguments, input).succeeds());
        assert!(fcntl_getfl(&reader).unwrap().contains(OFlags::NONBLOCK));
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /proc")]
fn a_full_non_blocking_output_is_waited_for() {
    let sandbox = Sandbox::with(&noise(MIB));
    sandbox.run("a").succeeds();
    for arguments in ["-c a", "-dc a.huf", "-l a.huf", "explain a", "man", "--help", "missing", "--no-such-flag"] {
        let (mut reader, mut writer) = io::pipe().unwrap();
        make_non_blocking(&writer);
        let filler_bytes: usize = std::iter::from_fn(|| writer.write(&[0; 4096]).ok()).sum();
        let mut child = sandbox.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        wait_until_asleep(&child);
        let mut printed = Vec::new();
        reader.read_to_end(&mut printed).unwrap();
        let expected = sandbox.run(arguments);
        assert_eq!(child.wait().unwrap().code(), expected.code, "{arguments}");
        assert!(printed[filler_bytes..] == [expected.stdout, expected.stderr.into_bytes()].concat(), "{arguments}");
    }
}

#[test]
fn a_closed_stream_fails_where_it_is_needed() {
    let sandbox = Sandbox::with(b"data");
    sandbox.shell("hufz -v a <&- >&- 2>&-; hufz -t a.huf <&- >&-").succeeds();
    for arguments in ["-c a", "-dc a.huf", "-l a.huf", "explain a", "compare a", "man", "--help", "--version"] {
        sandbox.shell(&format!("hufz {arguments} >&-")).fails(&["standard output: is closed"]);
    }
    for arguments in ["", "-o x", "-d", "-t", "-l", "explain", "compare"] {
        assert_eq!(sandbox.shell(&format!("hufz {arguments} <&-")).fails(&["standard input: is closed"]), b"");
    }
    for script in ["--rm a -o /dev/stdout >&-", "-f a -o /dev/fd/1 >&-", "-c /dev/stdin <&-", "-f -o /dev/fd/3 3>&-"] {
        sandbox.shell(&format!("hufz {script}")).fails(&["/dev/", "is closed"]);
    }
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}

#[test]
fn the_null_device_works_however_it_was_opened() {
    let sandbox = Sandbox::with(b"data");
    for rest in ["-c a >/dev/null", "-c a 1<>/dev/null", "-fo x <>/dev/null", "<>/dev/null >&0 2>&0", "a -o /dev/null"]
    {
        sandbox.shell(&format!("hufz {rest}")).prints(b"");
    }
}

#[test]
fn an_inherited_descriptor_is_written_where_it_stands() {
    let sandbox = Sandbox::with_packed(b"data");
    sandbox.link("link", "/dev/fd/7");
    for (rest, expected) in [
        ("-f -o /dev/fd/3 3>x", "data"),
        ("-o /dev/fd/3 3>>x", "datadata"),
        ("-o link 7>>x", "datadatadata"),
        ("-o /dev/stderr 2>x", "data"),
    ] {
        sandbox.shell(&format!("hufz -d a.huf {rest}; cat x")).prints(expected.as_bytes());
    }
    sandbox.shell("exec 3<>gone 4<gone; rm gone; hufz -d a.huf -o /dev/fd/3; cat <&4").prints(b"data");
    sandbox.shell("hufz -df a.huf -o /dev/fd/3 3>>a.huf").fails(&["same file"]);
    sandbox.shell("hufz -df a.huf -o /dev/fd/3 3<x").fails(&["cannot write"]);
    assert_eq!(sandbox.names(), ["a.huf", "link", "x"]);
}

#[test]
fn a_socket_can_be_named() {
    let sandbox = Sandbox::new();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    ours.write_all(&sandbox.pack("", b"data")).and_then(|()| ours.shutdown(std::net::Shutdown::Write)).unwrap();
    let theirs = OwnedFd::from(theirs);
    Outcome::of(sandbox.command("-d /dev/stdin -o /dev/stdout").stdin(theirs.try_clone().unwrap()).stdout(theirs))
        .succeeds();
    assert_eq!(io::read_to_string(ours).unwrap(), "data");
}

#[test]
fn a_deleted_working_folder_does_not_matter() {
    let sandbox = Sandbox::with(b"data");
    sandbox.write("tree/sub/b", "more");
    sandbox.shell("mkdir gone; cd gone; rmdir ../gone; hufz --rm ../a; hufz -r --rm ../tree").succeeds();
    sandbox.run("-dc a.huf tree/sub/b.huf").prints(b"datamore");
}

/// Gives `child` as much of `input` as it takes, and waits for its end without closing the pipe.
fn stall(mut child: Child, input: &[u8]) -> Outcome {
    let mut stdin = child.stdin.take().unwrap();
    drop(stdin.write_all(input));
    wait_until(|| child.try_wait().unwrap());
    Outcome::awaiting(child)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn an_error_does_not_wait_for_a_stalled_input() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    let (original, packed) = (&frame.original[..frame.block_bytes + 1000], &frame.packed[..frame.blocks[0].end + 1000]);
    let runs = [
        ("", original),
        ("--verify", original),
        ("--flush-timeout 1", b"line"),
        ("-d", packed),
        ("-d --range 1:", packed),
    ];
    for (arguments, input) in runs {
        let mut command = sandbox.command(&format!("-T4 {arguments}"));
        let full = File::options().write(true).open("/dev/full").unwrap();
        let child = command.stdin(Stdio::piped()).stdout(full).stderr(Stdio::piped()).spawn().unwrap();
        drop(command);
        stall(child, input).fails(&["standard output: cannot write: No space"]);
    }
    let limited = sandbox.shell_command("ulimit -f 1; exec hufz -T4 --format gzip -o x");
    stall(spawn_piped(limited), &frame.original[..MIB + 1000]).fails(&["x: cannot write"]);
    let damaged = &frame.damaged_at(frame.blocks[1].end - 1)[..frame.blocks[1].end];
    for arguments in ["-d -o x", "-t"] {
        stall(spawn_piped(sandbox.command(&format!("-T4 {arguments}"))), damaged).fails(&["damaged at byte"]);
    }
    assert!(sandbox.names().is_empty());
}
