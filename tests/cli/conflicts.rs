//! Options that do not go together, or belong elsewhere, say why in one line.

use crate::sandbox::Sandbox;

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    let sandbox = Sandbox::with_packed(b"data");
    let names = sandbox.names();
    for (arguments, words) in cases {
        assert_eq!(sandbox.run(arguments).ends(2, 1, &[words]), b"");
    }
    assert_eq!(sandbox.names(), names);
}

#[test]
fn testing_and_listing_take_nothing_that_is_about_writing() {
    for option in ["--output x", "--rm", "--range 0:1", "--salvage", "--pass-through", "--no-sparse"] {
        let flag = option.split(' ').next().unwrap();
        assert_refused(&[
            (&format!("-t {option} a.huf"), &format!("--test does not go with {flag}: testing")),
            (&format!("-l {option} a.huf"), &format!("--list does not go with {flag}: listing")),
        ]);
    }
}

#[test]
fn options_for_files_give_their_reasons() {
    assert_refused(&[
        ("-c -o x a.huf", "where to write"),
        ("expand -c -o x a.huf", "where to write"),
        ("-tl a.huf", "one after the other"),
        ("-l --base a.huf a.huf", "needs no base"),
        ("-d --range 0:1 --rm a.huf", "would be lost"),
        ("expand --salvage --rm a.huf", "all that is left"),
        ("decompress --salvage --range 0:1 a.huf", "a whole file"),
        ("expand --salvage --pass-through a.huf", "would be copied"),
        ("--no-sparse a.huf", "is for expanding"),
        ("expand --format plain --base a.huf a.huf", "only .huf"),
        ("test --format gzip --base a.huf a.huf", "only .huf"),
    ]);
}

#[test]
fn options_of_explain_give_their_reasons() {
    assert_refused(&[
        ("explain --text two words", "--text does not go with a FILE: "),
        ("explain --counts a=1 b=2", "quotes"),
        ("explain --counts a=1 --text a", "take the place"),
        ("explain -m lzw --decode 97 98", "what the decoding gives"),
        ("explain -m lzw --decode 97 --text a", "what the decoding gives"),
        ("explain --codes a=0 --decode 0 --counts a=1", "what the decoding gives"),
        ("explain --counts a=1 --symbol-bits 4", "its own symbols"),
        ("explain --codes a=0 --symbol-bits 4", "its own symbols"),
        ("explain -m lzw --decode 97 --symbol-bits 8", "gives characters"),
        ("explain --chars --symbol-bits 4", "what a symbol is"),
        ("explain -m rle --chars --bits", "what a symbol is"),
        ("explain -m rle --bits --symbol-bits 1", "digits"),
        ("explain --codes a=0 --steps", "no steps"),
        ("explain --dot --steps", "the trie alone"),
        ("explain --dot --json", "the trie alone"),
    ]);
}

#[test]
fn a_method_that_was_not_typed_is_traced_to_its_cause() {
    assert_refused(&[
        ("--max-bits 12", "huffman, the default: "),
        ("-9 --max-bits 12", "auto, which this level implies: "),
        ("--type f32 --width 4", "numbers, which --type implies: "),
        ("--row 9 --width 4", "numbers, which --row implies: "),
        ("--symbol-bits 4 --type u8", "huffman, which --symbol-bits implies: "),
        ("--format gzip --max-bits 12", "lz77, which --format gzip implies: "),
        ("-m rle --max-bits 12", "rle: it is for"),
    ]);
}

#[test]
fn a_word_from_elsewhere_is_told_where_it_belongs() {
    assert_refused(&[
        ("-l --json a.huf", "--json is for `hufz info`, `hufz explain` and `hufz compare`"),
        ("expand -9 a.huf", "-9 is for `hufz compress`"),
        ("expand -t a.huf", "-t is for `hufz` without a subcommand"),
        ("-S .x a.huf", "use -o"),
        ("--suffix=.x a.huf", "use -o"),
        ("-dN a.huf", "no name or time"),
        ("-p 4 a.huf", "use -T"),
        ("-10 a.huf", "-1 to -9"),
        ("-m gzip a.huf", "--format gzip"),
        ("compress -m deflate a.huf", "--format gzip"),
    ]);
    Sandbox::new().run("explain banana").fails(&["banana: No such file or directory; ", "--text"]);
}

#[test]
fn what_the_first_release_let_pass_still_works() {
    let sandbox = Sandbox::with_packed(b"data");
    sandbox.run("-l --max-output 1 a.huf").remarks(&["--max-output: warning: "]);
    for arguments in ["-tc a.huf", "-t --rm -k a.huf", "-lf -T2 a.huf", "-dc -9 --verify a.huf", "explain -f --text a"]
    {
        sandbox.run(arguments).succeeds();
    }
}
