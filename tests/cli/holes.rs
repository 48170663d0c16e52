//! Runs of zeros that take no room on the disk.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::data::{MIB, text};
use crate::sandbox::Sandbox;

fn bytes_on_disk(sandbox: &Sandbox, name: &str) -> usize {
    fs::metadata(sandbox.path(name)).unwrap().blocks() as usize * 512
}

#[test]
fn a_new_file_keeps_holes_in_every_format() {
    // A hole at the start, many short ones, and one at the end.
    let islands = [text(100), vec![0; 65_436]].concat().repeat(16);
    let original = [vec![0; MIB + 1], islands, vec![0; 2 * MIB + 7]].concat();
    let sandbox = Sandbox::with(&original);
    sandbox.shell("hufz a; hufz --format gzip a; hufz --format z a; hufz --rsyncable a -o b.huf").succeeds();
    for rest in [
        "a.huf -o x",
        "b.huf -o x",
        "a.gz -o x",
        "a.Z -o x",
        "--salvage a.huf -o x",
        "-c a.huf >x",
        "--pass-through a -o x",
    ] {
        sandbox.shell(&format!("rm -f x; hufz -d {rest}")).succeeds();
        sandbox.assert_holds("x", &original);
        assert!(bytes_on_disk(&sandbox, "x") < MIB / 2, "{rest}");
    }
    sandbox.shell("hufz <a | hufz -df --no-sparse -o x").succeeds();
    assert!(bytes_on_disk(&sandbox, "x") >= original.len());
}

#[test]
fn zeros_are_written_over_old_data_and_to_a_file_that_is_appended_to() {
    let sandbox = Sandbox::with_packed(&vec![0; MIB]);
    sandbox.write("old", vec![1; 2 * MIB]);
    sandbox
        .shell("hufz -dc a.huf 1<>old; echo >log; hufz -dc a.huf >>log; { hufz -dc a.huf; echo; } >joined")
        .succeeds();
    sandbox.assert_holds("old", &[vec![0; MIB], vec![1; MIB]].concat());
    sandbox.assert_holds("log", &[&b"\n"[..], &vec![0; MIB]].concat());
    sandbox.assert_holds("joined", &[&vec![0; MIB], &b"\n"[..]].concat());
}

#[test]
fn a_hole_counts_against_the_limit_on_a_files_size() {
    let sandbox = Sandbox::with_packed(&vec![0; MIB]);
    sandbox.shell("ulimit -f 8; hufz -d a.huf").fails(&["a: cannot write: File too large"]);
    assert_eq!(sandbox.names(), ["a.huf"]);
}
