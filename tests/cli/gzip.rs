//! `--format gzip`, and the names of its files.

use crate::data::{MIB, text};
use crate::sandbox::Sandbox;

#[test]
fn it_replaces_its_source_in_each_direction() {
    let sandbox = Sandbox::with(&text(2 * MIB));
    sandbox.run("--format gzip --rm a").succeeds();
    assert_eq!(
        (sandbox.names(), &sandbox.read("a.gz")[..8]),
        (vec!["a.gz".to_owned()], &b"\x1F\x8B\x08\0\0\0\0\0"[..])
    );
    sandbox.run("test -v a.gz").remarks(&["a.gz: intact"]);
    sandbox.shell("cp a.gz b.tgz; cp a.gz C.GZ; cp a.gz d.huf; hufz -d --rm a.gz b.tgz C.GZ d.huf").succeeds();
    assert_eq!(sandbox.names(), ["C", "a", "b.tar", "d"]);
    sandbox.names().iter().for_each(|name| sandbox.assert_holds(name, &text(2 * MIB)));
}

#[test]
fn its_level_is_6_and_its_bytes_do_not_depend_on_threads() {
    let (sandbox, original) = (Sandbox::new(), text(MIB + 5000));
    let pack = |flags: &str| sandbox.pack(&format!("--format gzip {flags}"), &original);
    let usual = pack("");
    for flags in ["-6", "-T1", "-T3 --verify", "-m lz77", "-m auto", "-n"] {
        assert!(pack(flags) == usual, "{flags}");
    }
    assert!(usual.len() < pack("-1").len() && pack("-1").len() < pack("-m huffman").len());
    sandbox.feed("-d --format gzip", &pack("--rsyncable")).prints(&original);
}

#[test]
fn joined_members_are_one_file() {
    let sandbox = Sandbox::with(b"abra");
    sandbox.write("b", "cadabra");
    sandbox.shell("hufz --format gzip -c a b >x.gz; hufz -dc x.gz").prints(b"abracadabra");
    sandbox.run("-d --range 3:4 x.gz").prints(b"acad");
    let info = &sandbox.run("info --json x.gz").json()[0];
    assert_eq!((&info["format"], &info["frames"], &info["original_bytes"]), (&"gzip".into(), &2.into(), &11.into()));
}

#[test]
fn a_stored_name_is_never_a_path() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("--format gzip", b"data");
    const HAS_NAME: u8 = 8;
    sandbox.write("d/a.gz", [&packed[..3], &[HAS_NAME], &packed[4..10], b"../elsewhere\0", &packed[10..]].concat());
    sandbox.run("-d d/a.gz").succeeds();
    assert_eq!([sandbox.names(), sandbox.names_in("d")].concat(), ["d", "a", "a.gz"]);
}

#[test]
fn a_bad_file_leaves_no_output_and_stays() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("--format gzip", &text(5000));
    let mut changed = packed.clone();
    changed[packed.len() - 5] ^= 1;
    let trailed = [&packed[..], b"junk"].concat();
    for (bad, cause) in
        [(&packed[..packed.len() - 1], "truncated"), (&changed, "checksum"), (&trailed, "unexpected data")]
    {
        sandbox.write("a.gz", bad);
        for arguments in ["-d --rm", "-t", "-l"] {
            sandbox.run(&format!("{arguments} a.gz")).fails(&["a.gz: ", cause]);
        }
        assert_eq!(sandbox.names(), ["a.gz"]);
    }
    sandbox.feed("-d", &[&packed[..], &[0; 512]].concat()).prints(&text(5000));
    sandbox.feed("-d --max-output 4999", &packed).fails(&["--max-output"]);
    sandbox.feed("-d --salvage", &packed).fails(&["for .huf files"]);
}

#[test]
fn a_walk_minds_gzip_files_only_when_it_is_asked_to() {
    let names_after = |arguments: &str| {
        let sandbox = Sandbox::with(b"data");
        for (name, flags) in [("b.gz", "--format gzip"), ("c.tgz", "--format gzip"), ("d.huf", "")] {
            sandbox.write(name, sandbox.pack(flags, b"data"));
        }
        sandbox.run(&format!("{arguments} -r --rm .")).succeeds();
        sandbox.names().join(" ")
    };
    assert_eq!(names_after(""), "a.huf b.gz.huf c.tgz.huf d.huf");
    assert_eq!(names_after("-d"), "a b.gz c.tgz d");
    assert_eq!(names_after("--format gzip"), "a.gz b.gz c.tgz d.huf");
    assert_eq!(names_after("-d --format gzip"), "a b c.tar d.huf");
}
