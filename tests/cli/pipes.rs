//! Standard input and output, as scripts use them.

use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;

use crate::data::{MIB, StoredFrame, text};
use crate::sandbox::{Outcome, PATIENCE, Sandbox, spawn_piped};

#[test]
fn it_is_a_filter_whose_bytes_do_not_depend_on_threads() {
    let original = text(5 * MIB);
    let sandbox = Sandbox::with(&original);
    let packed = sandbox.run("compress -c a").succeeds();
    assert!(packed.len() < original.len() * 6 / 10);
    for threads in ["-T1", "-T 2", "--threads 7 -", "-T0"] {
        sandbox.feed(&format!("compress {threads}"), &original).prints(&packed);
        sandbox.feed(&format!("expand {threads}"), &packed).prints(&original);
    }
}

#[test]
fn standard_input_is_read_from_where_it_stands() {
    let sandbox = Sandbox::new();
    for format in ["huf", "z", "plain"] {
        sandbox.write("a", "skipped\nkept");
        sandbox.shell(&format!("{{ read line; echo; hufz --verify --format {format}; }} <a >b")).succeeds();
        sandbox.shell(&format!("{{ read line; hufz -d --format {format} --range 1:; }} <b")).prints(b"ept");
    }
}

#[test]
fn it_never_prompts() {
    let sandbox = Sandbox::with(b"old");
    sandbox.feed("compress -o a", b"y\n").fails(&["a: already exists", "-f"]);
    sandbox.assert_holds("a", b"old");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux's way of resetting a socket")]
fn a_read_error_midway_leaves_no_end_marker() {
    let sandbox = Sandbox::new();
    let (mut ours, mut theirs) = UnixStream::pair().unwrap();
    // Closing an end that has unread data makes the other end's reads fail, once they have drained it.
    theirs.write_all(b"unread").unwrap();
    let feeder = thread::spawn(move || ours.write_all(&text(3 * MIB)).unwrap());
    let outcome = Outcome::of(sandbox.command("compress").stdin(OwnedFd::from(theirs)));
    feeder.join().unwrap();
    let partial = outcome.fails(&["standard input: cannot read"]);
    assert!(!partial.is_empty());
    sandbox.feed("test", &partial).fails(&["truncated"]);
}

#[test]
fn unreadable_standard_input_gives_no_output() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.shell("hufz compress <.").fails(&["standard input: is a directory"]), b"");
    assert_eq!(sandbox.shell("hufz compress 0>a").fails(&["standard input: cannot read"]), b"");
}

#[test]
fn unwritable_standard_output_fails() {
    let sandbox = Sandbox::with_packed(b"data");
    for arguments in ["-c a.huf", "-dc a.huf", "info a.huf", "info --json a.huf", "completions bash", "man", "--help"] {
        for script in
            [format!(": >read-only; hufz {arguments} 1<read-only"), format!("ulimit -f 0; hufz {arguments} >full")]
        {
            sandbox.shell(&script).fails(&["standard output: cannot write"]);
        }
    }
}

#[test]
fn unwritable_standard_error_changes_nothing() {
    let sandbox = Sandbox::with(b"data");
    sandbox.shell("hufz -v missing a 2<a").ends(1, 0, &[]);
    sandbox.run("expand -c a.huf").prints(b"data");
}

#[test]
fn each_block_is_written_while_the_pipe_stays_open() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    let tiny = (sandbox.pack("", b"tiny"), 4);
    let three_blocks = (frame.packed[..frame.blocks[2].end].to_vec(), 3 * frame.block_bytes);
    for (packed, original_bytes) in [tiny, three_blocks, (frame.packed, frame.original.len())] {
        for threads in [1, 4] {
            let mut child = spawn_piped(sandbox.command(&format!("expand -T{threads}")));
            let (mut stdout, (sender, arrived)) = (child.stdout.take().unwrap(), mpsc::channel());
            thread::spawn(move || sender.send(stdout.read_exact(&mut vec![0; original_bytes]).is_ok()));
            child.stdin.as_mut().unwrap().write_all(&packed).unwrap();
            assert_eq!(arrived.recv_timeout(PATIENCE), Ok(true));
            child.wait().unwrap();
        }
    }
}

#[test]
#[ignore = "slow: 4 GiB each way"]
fn sizes_past_32_bits_are_exact() {
    const LENGTH: u64 = (1 << 32) + 1;
    let sandbox = Sandbox::new();
    let zeros = vec![0; MIB];
    let mut child = spawn_piped(sandbox.command("compress -o a.huf"));
    let stdin = child.stdin.as_mut().unwrap();
    (0..LENGTH / MIB as u64).for_each(|_| stdin.write_all(&zeros).unwrap());
    stdin.write_all(b"!").unwrap();
    Outcome::awaiting(child).succeeds();

    assert_eq!(sandbox.run("info --json a.huf").json()[0]["original_bytes"], LENGTH);
    sandbox.run("expand --range 4294967295:1K a.huf").prints(b"\0!");
    let mut child = sandbox.command("expand -c a.huf").stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdout, mut chunk) = (child.stdout.take().unwrap(), vec![1; MIB]);
    for _ in 0..LENGTH / MIB as u64 {
        stdout.read_exact(&mut chunk).unwrap();
        assert!(chunk == zeros);
    }
    assert_eq!(io::read_to_string(stdout).unwrap(), "!");
    assert!(child.wait().unwrap().success());
}
