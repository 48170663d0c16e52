//! What users of gzip expect, and the program's own help.

use crate::data::text;
use crate::sandbox::Sandbox;

#[test]
fn gzips_flags_work_without_a_subcommand() {
    let sandbox = Sandbox::with(b"habit");
    sandbox.run("a").prints(b"");
    sandbox.run("-kff9 a").prints(b"");
    sandbox.run("-t a.huf").prints(b"");
    sandbox.run("-dt a").fails(&["not a .huf file"]);
    sandbox.run("-t --max-output 4 a.huf").fails(&["limit"]);
    sandbox.run("-l a.huf").prints(&sandbox.run("info a.huf").succeeds());
    sandbox.run("-t --rm a.huf").misused(&["--rm"]);
    let packed = sandbox.feed("", b"habit").succeeds();
    sandbox.run("-c a").prints(&packed);
    for arguments in ["-d", "-dc a.huf", "compress -d -m lzw -9 --verify", "decompress", "--decompress --stdout"] {
        sandbox.feed(arguments, &packed).prints(b"habit");
    }
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}

#[test]
fn verbose_gives_sizes_and_the_last_of_q_and_v_counts() {
    let sandbox = Sandbox::with(&text(2048));
    sandbox.run("-qv a").remarks(&["a: 2.0 KiB -> ", "%) in a.huf"]);
    sandbox.run("-vqf a").succeeds();
    sandbox.run("-vc a a").ends(0, 3, &["2 files: 4.0 KiB -> "]);
    sandbox.run("-q missing").fails(&["missing"]);
}

#[test]
fn every_method_takes_every_level_and_any_letter_case() {
    let (sandbox, original) = (Sandbox::new(), text(20_000));
    for method in ["HUFFMAN", "Shannon-Fano", "RLE", "Lzw", "LZ77", "Numbers", "BWT", "Adaptive", "Auto"] {
        let pack = |level: &str| sandbox.pack(&format!("--method {method} {level}"), &original);
        (1..=9).for_each(|level| sandbox.feed("-d", &pack(&format!("-{level}"))).prints(&original));
        assert_eq!(pack("--best -5 --fast"), pack("-1"));
        assert_eq!(pack("-1 --best"), pack("-9"));
        assert_eq!(pack(""), pack("-3"));
    }
}

#[test]
fn a_mistyped_or_misplaced_subcommand_touches_nothing() {
    let sandbox = Sandbox::with(b"data");
    for (typed, meant) in
        [("compres", "compress"), ("exapnd", "expand"), ("uncompress", "decompress"), ("Info", "info")]
    {
        sandbox.run(&format!("{typed} a")).misused(&[&format!("did you mean `hufz {meant}`")]);
    }
    sandbox.run("expnd --json a").misused(&["did you mean `hufz expand`"]);
    sandbox.run("-v expand a").misused(&["before its options"]);
    sandbox.run("missing").fails(&["missing: No such file"]);
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn a_file_may_be_named_like_a_subcommand() {
    let sandbox = Sandbox::new();
    ["test", "info", "expands"].into_iter().for_each(|name| sandbox.write(name, name));
    sandbox
        .shell("hufz ./test; hufz -- info; hufz expands; hufz -dc test.huf info.huf expands.huf")
        .prints(b"testinfoexpands");
}

#[test]
fn help_has_examples() {
    let sandbox = Sandbox::new();
    for subcommand in ["", "compress", "expand", "test", "info", "completions", "man"] {
        let help = sandbox.run(&format!("{subcommand} --help")).text();
        assert!(help.contains("Examples:\n  hufz ") && !help.contains('\x1B'), "{help}");
    }
    sandbox.run("--version").prints(format!("hufz {}\n", env!("CARGO_PKG_VERSION")).as_bytes());
}

#[test]
fn completions_and_the_manual_cover_the_subcommands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "elvish", "PowerShell"] {
        let script = sandbox.run(&format!("completions {shell}")).text();
        assert!(script.contains("expand") && script.contains("max-output"));
    }
    let page = sandbox.run("man").text();
    assert!([".TH hufz 1", ".SH \"HUFZ INFO\"", r"\-\-json"].iter().all(|part| page.contains(part)), "{page}");
}

#[test]
#[ignore = "needs GNU tar"]
fn tar_creates_and_extracts_through_it() {
    for program in
        ["hufz", "hufz compress --method lzw", "hufz --format z", "hufz --format gzip", "hufz -m auto -9 -T2 --verify"]
    {
        let sandbox = Sandbox::new();
        sandbox.write("tree/a", text(700_000));
        sandbox.shell(&format!("tar -I '{program}' -cf t tree; rm -r tree; tar -I '{program}' -xf t")).succeeds();
        sandbox.assert_holds("tree/a", &text(700_000));
        assert!(sandbox.read("t").len() < 450_000);
    }
}

#[test]
fn a_level_above_3_asks_for_auto_unless_something_else_decides() {
    let (sandbox, original) = (Sandbox::new(), text(50_000));
    for (flags, meaning) in [
        ("-4", "-4 -m auto"),
        ("--best", "-9 -m auto"),
        ("-9 --width 2", "-9 --width 2 -m auto"),
        ("-9 --format huf", "-9 -m auto"),
        ("-9 -3", "-m huffman"),
        ("-1", "-1 -m huffman"),
        ("-9 --symbol-bits 8", "-9 -m huffman"),
        ("-9 --format plain", "--format plain"),
        ("-9 --format z", "-9 --format z -m lzw"),
    ] {
        assert!(sandbox.pack(flags, &original) == sandbox.pack(meaning, &original), "{flags}");
    }
    assert!(sandbox.pack("-9", &original).len() * 2 < sandbox.pack("-9 -m huffman", &original).len());
}

#[test]
fn gzips_other_spellings_are_accepted() {
    let sandbox = Sandbox::with(b"habit");
    let packed = sandbox.run("-9c a").succeeds();
    for arguments in ["-9nc a", "compress -9 --no-name --to-stdout a"] {
        sandbox.run(arguments).prints(&packed);
    }
    for arguments in ["-dn", "expand --no-name", "--uncompress"] {
        sandbox.feed(arguments, &packed).prints(b"habit");
    }
}

#[test]
fn links_named_unhufz_and_hufzcat_expand() {
    let sandbox = Sandbox::with_packed(b"habit");
    let script = r#"for name in unhufz hufzcat hufz-2; do ln -s "$(command -v hufz)" $name; done
        ./hufzcat a.huf; ./hufzcat <a.huf; ./unhufz -t a.huf; ./unhufz --rm a.huf; ./hufz-2 <a | ./unhufz
        hufz a -o test; PATH=.:$PATH hufzcat test"#;
    sandbox.shell(script).prints(&b"habit".repeat(4));
    assert_eq!(sandbox.names(), ["a", "hufz-2", "hufzcat", "test", "unhufz"]);
}

#[test]
fn rare_options_are_only_in_the_long_help() {
    let sandbox = Sandbox::new();
    let [short, long] = ["compress -h", "compress --help"].map(|arguments| sandbox.run(arguments).text());
    for flag in ["--flush-timeout", "--rsyncable", "--no-sparse", "--no-name", "--pass-through", "--type", "--row"] {
        assert!(long.contains(flag) && !short.contains(flag), "{flag}");
    }
    assert!(["--base", "gzip", "'--help'"].iter().all(|word| short.contains(word)), "{short}");
    assert!(hufz::Method::ALL.iter().all(|method| short.contains(method.name())), "{short}");
    sandbox.run("help compress").prints(long.as_bytes());
    sandbox.run("compress -fh").prints(short.as_bytes());
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_three() {
    let sandbox = Sandbox::new();
    let subcommands = ["compress", "expand", "test", "info", "explain", "compare", "completions", "man"];
    for (subcommand, screen_lines) in subcommands.map(|name| (name, 24)).into_iter().chain([("", 32)]) {
        for (flag, max_lines) in [("-h", screen_lines), ("--help", 3 * screen_lines)] {
            let help = sandbox.shell(&format!("COLUMNS=80 hufz {subcommand} {flag}")).text();
            assert!(help.lines().count() <= max_lines && help.lines().all(|line| line.len() <= 80), "{help}");
        }
    }
}
