//! Unix compress, the textbook's plain format, and the flags that choose among methods.

use std::fs::File;

use crate::data::{MIB, noise, text};
use crate::sandbox::Sandbox;

#[test]
fn dot_z_is_known_by_its_magic() {
    let sandbox = Sandbox::with(&text(9000));
    sandbox.run("compress --format Z --max-bits 12 a").succeeds();
    let packed = sandbox.read("a.Z");
    assert_eq!(packed[..3], [0x1F, 0x9D, 0x80 + 12]);
    sandbox.write("misnamed.huf", &packed);
    sandbox.write("misnamed.Z", sandbox.pack("", b"huf inside"));
    sandbox.run("expand -c misnamed.huf").prints(&text(9000));
    sandbox.run("expand -c misnamed.Z").prints(b"huf inside");
    let info = &sandbox.run("info --json misnamed.huf").json()[0];
    assert_eq!((&info["format"], &info["methods"][0]), (&"z".into(), &"lzw".into()));
    assert_eq!((&info["original_bytes"], &info["compressed_bytes"]), (&9000.into(), &packed.len().into()));
}

#[test]
fn a_format_without_a_checksum_is_never_called_intact() {
    let sandbox = Sandbox::with(b"unchecked");
    sandbox.shell("hufz --format z a; hufz --format plain a -o a.bin; hufz a").succeeds();
    sandbox.run("test a.Z").remarks(&["a.Z", "no checksum"]);
    sandbox.run("test --format plain a.bin").remarks(&["a.bin", "no checksum"]);
    sandbox.run("test -v a.Z a.huf").ends(0, 4, &["a.Z: no error found", "a.huf: intact", "2 files: no error found"]);
}

#[test]
fn a_doubtful_dot_z_is_expanded_with_a_warning_and_kept() {
    let sandbox = Sandbox::new();
    let mut packed = sandbox.pack("--format z", b"a");
    // The one code has 9 bits, so the top of the last byte is padding.
    *packed.last_mut().unwrap() |= 0x80;
    sandbox.write("a.Z", &packed);
    sandbox.run("expand --rm a.Z").ends(0, 2, &["a.Z: warning: not removed"]);
    assert_eq!(sandbox.names(), ["a", "a.Z"]);
    sandbox.feed("expand", &packed[..4]).fails(&["truncated"]);
}

#[test]
fn streams_without_an_end_marker_take_one_input() {
    let sandbox = Sandbox::with(b"one");
    for arguments in ["z -c a a", "z -o - a a", "z - -", "z -cr .", "plain a a", "plain -r ."] {
        sandbox.run(&format!("compress --format {arguments}")).misused(&["several inputs"]);
    }
    sandbox.write("b", "two");
    sandbox.run("compress --format z a b").succeeds();
    sandbox.run("expand -c a.Z b.Z").prints(b"onetwo");
}

#[test]
#[ignore = "needs gzip and compress"]
fn dot_z_files_pass_to_and_from_other_programs() {
    let original = [text(MIB), noise(200_000), text(300_000)].concat();
    let sandbox = Sandbox::with(&original);
    for bits in 10..=16 {
        for reader in ["gzip -d", "compress -d"] {
            sandbox.shell(&format!("hufz --format z --max-bits {bits} <a | {reader}")).prints(&original);
        }
        sandbox.shell(&format!("compress -b {bits} <a | hufz -d")).prints(&original);
    }
}

#[test]
fn plain_files_are_the_textbooks() {
    let sandbox = Sandbox::with(b"aaaa");
    let abracadabra = b"\x50\x4A\x22\x43\x43\x54\xA8\x40\x00\x00\x01\x8F\x96\x8F\x94";
    sandbox.write("abra.bin", abracadabra);
    sandbox.run("expand --format PLAIN abra.bin").prints(b"ABRACADABRA!");
    sandbox.run("expand -c abra.bin").fails(&["not a .huf file", "--format plain"]);
    sandbox.run("compress --format plain a").prints(b"\xB0\x80\x00\x00\x02\x00");
    sandbox.run("compress --format plain").prints(b"");
    sandbox.feed("expand --format plain", &abracadabra[..13]).fails(&["truncated"]);
    assert_eq!(sandbox.names(), ["a", "abra.bin"]);
}

#[test]
fn plain_refuses_what_its_count_cannot_hold() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("a")).unwrap().set_len(1 << 31).unwrap();
    sandbox.run("compress --format plain a -o x").fails(&["a: ", ".huf"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn options_that_do_not_go_together_say_why() {
    let sandbox = Sandbox::with(b"data");
    for (flags, reason) in [
        ("--format z --method rle", "always holds lzw"),
        ("--format z --symbol-bits 4", "is for --method huffman and shannon-fano"),
        ("--format z --width 2", "only .huf"),
        ("--format z --max-bits 9", "dialects"),
        ("--format plain --method auto", "huffman or shannon-fano"),
        ("--format plain --symbol-bits 16", "always have 8 bits"),
        ("--format plain --width 2", "only .huf"),
        ("--method lz77 --symbol-bits 4", "is for --method huffman and shannon-fano"),
        ("--method shannon-fano --width 2", "is for --method huffman and auto"),
        ("--max-bits 12", "is for --method lzw and --format z"),
        ("--width 2 --symbol-bits 16", "8-bit symbols"),
        ("--format gzip --method bwt", "lz77, or huffman alone"),
        ("--format gzip -m huffman --symbol-bits 4", "always have 8 bits"),
        ("--format gzip --type f32", "only .huf"),
        ("--format gzip --base a", "only .huf"),
        ("--format gzip --flush-timeout 5", "for .huf files"),
        ("--format z --rsyncable", "only .huf and gzip"),
        ("--format plain --method adaptive", "huffman or shannon-fano"),
        ("--method huffman --type f32", "is for --method numbers and auto"),
        ("--method bwt --row 10", "is for --method numbers and auto"),
        ("--method numbers --width 2", "is for --method huffman and auto"),
        ("--type float", "f32"),
        ("--row 0", "expected 1 to"),
        ("--flush-timeout 1s", "milliseconds"),
        ("--width 3", "auto, 1, 2, 4, 8"),
        ("--symbol-bits 17", "1 to 16"),
        ("--method lzw --max-bits 17", "10 to 16"),
        ("--method zip", "shannon-fano"),
        ("--range 0:1", "for expanding"),
        ("--salvage", "for expanding"),
        ("--max-output 1M", "for expanding"),
    ] {
        sandbox.run(&format!("compress {flags} a")).misused(&[reason]);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn each_option_reaches_its_coder() {
    let sandbox = Sandbox::new();
    let utf16: Vec<u8> = text(200_000).into_iter().flat_map(|byte| [byte, 0]).collect();
    for (better, worse) in [
        ("--width 2", "--width 1"),
        ("--width Auto", "--width 1"),
        ("--symbol-bits 16", "--width 1"),
        ("-m shannon-fano --symbol-bits 16", "-m shannon-fano"),
        ("-m lzw", "-m lzw --max-bits 10"),
        ("-m auto --width 2", "-m rle"),
        ("-m lz77 --best", "-m lz77 --fast"),
    ] {
        assert!(sandbox.pack(better, &utf16).len() < sandbox.pack(worse, &utf16).len(), "{better} against {worse}");
    }
}
