//! `--rm` and `--verify`: a source goes only when its output is sure to hold it.

use std::fs::File;
use std::io::Write;

use crate::data::{MIB, noise, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

#[test]
fn each_direction_replaces_its_source() {
    let sandbox = Sandbox::with(&text(2 * MIB));
    for (flags, name) in [("", "a.huf"), ("--format z", "a.Z")] {
        sandbox.run(&format!("compress --rm {flags} a")).succeeds();
        assert_eq!(sandbox.names(), [name]);
        sandbox.run(&format!("expand -q --rm {name}")).succeeds();
        assert_eq!(sandbox.names(), ["a"]);
    }
    sandbox.run("compress --rm -k a").succeeds();
    sandbox.assert_holds("a", &text(2 * MIB));
}

#[test]
fn a_source_stays_when_its_output_is_a_stream() {
    let sandbox = Sandbox::with(b"kept");
    let packed = sandbox.run("compress --rm -c a").remarks(&["a: warning: not removed"]);
    sandbox.shell("hufz compress --rm -qc a >a.huf; hufz expand --rm -qc a.huf; mkfifo p").prints(b"kept");
    let child = spawn_piped(sandbox.command("compress --rm a -o p"));
    sandbox.assert_holds("p", &packed);
    Outcome::awaiting(child).remarks(&["a: warning: not removed"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "p"]);
}

#[test]
fn a_link_and_its_target_stay() {
    let sandbox = Sandbox::with(b"kept");
    sandbox.link("link", "a");
    sandbox.run("compress --rm link").remarks(&["link: warning: not removed"]);
    assert_eq!(sandbox.names(), ["a", "link", "link.huf"]);
}

#[test]
fn a_failed_write_leaves_the_source_and_nothing_else() {
    for (len, limit_blocks) in [(10, 0), (3000, 1), (3 * MIB, 1000)] {
        let sandbox = Sandbox::with(&noise(len));
        for (flags, name) in [("", "a.huf"), ("--format z", "a.Z"), ("--format plain -o a.bin", "a.bin")] {
            let script = format!("ulimit -f {limit_blocks}; hufz compress --rm {flags} a");
            sandbox.shell(&script).fails(&[name, "cannot write: File too large"]);
        }
        assert_eq!(sandbox.names(), ["a"]);
        let script = format!("hufz --rm a; ulimit -f {limit_blocks}; hufz expand --rm a.huf");
        sandbox.shell(&script).fails(&["a: cannot write"]);
        assert_eq!(sandbox.names(), ["a.huf"]);
    }
}

#[test]
fn a_source_that_grows_stays() {
    let sandbox = Sandbox::new();
    let mut source = File::options().create(true).append(true).open(sandbox.path("a")).unwrap();
    // Sparse, and long enough to be caught while it is being compressed.
    source.set_len(1 << 30).unwrap();
    let child = spawn_piped(sandbox.command("compress --rm -T1 a"));
    sandbox.temporary_file();
    source.write_all(b"one more line\n").unwrap();
    Outcome::awaiting(child).remarks(&["a: warning: not removed", "changed"]);
    sandbox.run("test a.huf").succeeds();
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}

#[test]
fn verifying_reads_the_file_back_and_compares_it() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("", b"data");
    // A second frame makes a sound file with the wrong data, which only the comparison can notice.
    for (extra, cause) in [(&packed[..], "does not expand to what was read"), (b"junk", "unexpected data")] {
        let mut child = spawn_piped(sandbox.command("compress --verify -o x"));
        // The program writes its frame over the first part, and the rest stays behind it.
        sandbox.write(sandbox.temporary_file(), [&packed, extra].concat());
        child.stdin.as_mut().unwrap().write_all(b"data").unwrap();
        Outcome::awaiting(child).fails(&["x: failed verification", cause]);
        assert!(sandbox.names().is_empty());
    }
}

#[test]
fn every_format_can_be_verified_in_a_file_and_in_a_stream() {
    let sandbox = Sandbox::with(&text(3 * MIB));
    for format in ["huf", "gzip", "z", "plain"] {
        let expected = sandbox.pack(&format!("--format {format}"), &text(3 * MIB));
        sandbox.feed(&format!("compress --verify --format {format}"), &text(3 * MIB)).prints(&expected);
        sandbox.run(&format!("compress --verify --format {format} a -fo x")).succeeds();
        sandbox.assert_holds("x", &expected);
    }
}

#[test]
#[ignore = "needs strace"]
fn the_source_goes_after_the_check_and_both_syncs() {
    let sandbox = Sandbox::with(&text(5000));
    sandbox.shell("strace -y -o trace hufz compress --rm a").succeeds();
    let trace = String::from_utf8(sandbox.read("trace")).unwrap();
    let folder = format!("{}>", sandbox.path("").canonicalize().unwrap().display());
    let steps = [
        ("write", ".tmp>"),
        ("read", ".tmp>"),
        ("fsync", ".tmp>"),
        ("rename", "a.huf"),
        ("fsync", &folder),
        ("unlink", "\"a\""),
    ];
    let mut calls = trace.lines();
    for (name, subject) in steps {
        assert!(calls.any(|call| call.starts_with(name) && call.contains(subject)), "no {name} in its turn:\n{trace}");
    }
}

#[test]
#[ignore = "needs strace"]
fn the_source_stays_if_either_sync_fails() {
    for (nth, left) in [(1, &["a", "trace"][..]), (2, &["a", "a.huf", "trace"])] {
        let sandbox = Sandbox::with(b"kept");
        let script = format!("strace -o trace -e inject=fsync:error=EIO:when={nth} hufz compress --rm a");
        sandbox.shell(&script).fails(&["a.huf: cannot sync"]);
        assert_eq!(sandbox.names(), left);
    }
}
