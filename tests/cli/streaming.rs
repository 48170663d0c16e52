//! `--flush-timeout` and `--pass-through`, for those who keep logs.

use std::io::Write;

use crate::data::{MIB, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped, wait_until};

#[test]
fn lines_that_have_waited_can_be_expanded() {
    for flags in ["--flush-timeout 20", "--flush-timeout 0 -T1", "--flush-timeout 20 -m lz77 --verify --rsyncable"] {
        let sandbox = Sandbox::new();
        let mut child = spawn_piped(sandbox.shell_command(&format!("hufz {flags} >log.huf")));
        let mut sent = Vec::new();
        for part in [&b"one line\n"[..], &text(MIB + 5), b"x"] {
            child.stdin.as_mut().unwrap().write_all(part).unwrap();
            sent.extend(part);
            wait_until(|| (sandbox.run("-dc log.huf").stdout == sent).then_some(()));
            sandbox.run("-t log.huf").fails(&["truncated"]);
        }
        Outcome::awaiting(child).succeeds();
        sandbox.run("-dc log.huf").prints(&sent);
    }
}

#[test]
fn a_steady_trickle_does_not_put_the_flush_off() {
    let sandbox = Sandbox::new();
    sandbox.write("log.huf", "");
    let mut child = spawn_piped(sandbox.shell_command("hufz --flush-timeout 300 >log.huf"));
    let mut sent_bytes = 0;
    wait_until(|| {
        sent_bytes += child.stdin.as_mut().unwrap().write(b".").unwrap();
        (!sandbox.read("log.huf").is_empty()).then_some(())
    });
    Outcome::awaiting(child).succeeds();
    sandbox.run("-dc log.huf").prints(&vec![b'.'; sent_bytes]);
}

#[test]
fn input_that_does_not_wait_gives_the_usual_bytes() {
    let sandbox = Sandbox::with(&text(2 * MIB));
    let usual = sandbox.pack("", &text(2 * MIB));
    sandbox.run("-c --flush-timeout 0 a").prints(&usual);
    sandbox.feed(&format!("--flush-timeout {}", u64::MAX), &text(2 * MIB)).prints(&usual);
    sandbox.feed("-d --flush-timeout 5", &usual).prints(&text(2 * MIB));
    sandbox.feed("--flush-timeout 5 -o x", b"line").remarks(&["x: warning: it appears only when the input ends"]);
}

#[test]
fn what_is_not_compressed_passes_through() {
    let sandbox = Sandbox::new();
    sandbox.write("logs/log", "today\n");
    sandbox.write("logs/log.1.huf", sandbox.pack("", b"yesterday\n"));
    sandbox.write("logs/log.2.gz", sandbox.pack("--format gzip", b"before\n"));
    sandbox.run("-dc --pass-through logs/log.1.huf logs/log").prints(b"yesterday\ntoday\n");
    sandbox.run("-dcr --pass-through logs").prints(b"today\nyesterday\nbefore\n");
    for original in [&b""[..], b"a", b"\x1F", b"BZh is a text", b"\0\xFF\x01\x02 binary", &text(MIB)] {
        sandbox.feed("expand --pass-through", original).prints(original);
    }
    sandbox.feed("-d --pass-through --range 2:3", b"0123456").prints(b"234");
    sandbox.feed("-d --pass-through --max-output 7", b"0123456").prints(b"0123456");
    sandbox.feed("-d --pass-through --max-output 6", b"0123456").fails(&["6 bytes", "--max-output"]);
}

#[test]
fn what_is_compressed_and_cannot_be_read_does_not_pass_through() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("", b"data");
    for (input, cause) in [(&packed[..6], "truncated"), (b"\xFD7zXZ\0\0\x04", "xz"), (b"\x28\xB5\x2F\xFD\x24", "zstd")]
    {
        assert_eq!(sandbox.feed("-d --pass-through", input).fails(&[cause]), b"");
    }
    for arguments in ["", "-t", "-d --salvage", "-d --format plain"] {
        sandbox.run(&format!("{arguments} --pass-through")).misused(&["--pass-through"]);
    }
}
