//! Huffman and Shannon-Fano codes.

use serde_json::json;

use crate::support::*;

#[test]
fn textbook_sentences_cost_what_the_textbooks_say() {
    let sentences = [
        ("abracadabra", 23),
        ("a fast runner need never be afraid of the dark", 165),
        ("Eerie eyes seen near lake.", 84),
    ];
    for (sentence, payload_bits) in sentences {
        let report = json(&["--text", sentence], b"");
        assert_eq!(report["payload_bits"], payload_bits);
        let coded: String = sentence.chars().map(|each| report["codes"][each.to_string()].as_str().unwrap()).collect();
        assert_eq!((coded.len(), &report["bits"]), (payload_bits, &json!(coded)));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn alice_costs_the_known_optimum() {
    let path = canterbury() + "/alice29.txt";
    assert_eq!(json(&[&path], b"")["payload_bits"], 701_502);
    assert_contains(&text(&[&path], b""), "701,502");
}

#[test]
fn the_totals_follow_their_definitions() {
    let report = json(&["--text", "aaaabbcd"], b"");
    assert_eq!(report["counts"], json!({ "a": 4, "b": 2, "c": 1, "d": 1 }));
    assert_eq!(report["preorder"], ["0", "101100001", "0", "101100010", "0", "101100011", "101100100"].concat());
    assert_eq!([&report["original_bits"], &report["payload_bits"], &report["trie_bits"]], [64, 14, 39]);
    assert_eq!([&report["entropy_bits"], &report["bits_per_symbol"], &report["ratio"]], [14.0, 1.75, 53.0 / 64.0]);
}

#[test]
fn shannon_fano_is_set_against_the_optimum() {
    let letters = ["a".repeat(15), "b".repeat(7), "c".repeat(6), "d".repeat(6), "e".repeat(5)].concat();
    let arguments = ["--text", &letters, "--method", "Shannon-Fano", "--steps"];
    let report = json(&arguments, b"");
    assert_eq!([&report["payload_bits"], &report["optimal_bits"]], [89, 87]);
    let weight = |id| number(&report["trie"][number(id)]["weight"]);
    let halves: Vec<_> =
        items(&report["steps"]).iter().map(|step| (weight(&step["left"]), weight(&step["right"]))).collect();
    assert_eq!(halves, [(22, 17), (15, 7), (6, 11), (6, 5)]);
    assert_contains(&text(&arguments, b""), "[abcde]:39  [ab]:22  [cde]:17");
}

#[test]
fn each_merge_takes_the_front_of_the_queue_before_it() {
    let report = json(&["--steps", "--all"], &noise(3000));
    let steps = items(&report["steps"]);
    assert_eq!((steps.len(), &report["omitted_steps"]), (255, &json!(0)));
    for (before, step) in steps.iter().zip(&steps[1..]) {
        assert_eq!(items(&before["queue"])[..2], [step["left"].clone(), step["right"].clone()]);
        assert!(items(&step["queue"]).iter().map(|id| number(&report["trie"][number(id)]["weight"])).is_sorted());
    }
    assert_eq!(steps[254]["queue"], json!([510]));
}

#[test]
fn a_lone_symbol_has_the_empty_codeword() {
    let report = json(&["--text", "aaaa", "--steps"], b"");
    assert_eq!([&report["codes"], &report["bits"], &report["steps"]], [&json!({ "a": "" }), &json!(""), &json!([])]);
    assert_contains(&text(&["--text", "aaaa", "--steps"], b""), "A lone symbol needs no bits");
}

#[test]
fn the_empty_input_costs_nothing() {
    for method in METHODS {
        let report = json(&["--text", "", "-m", method], b"");
        assert!(report["payload_bits"] == 0 && report["ratio"].is_null(), "{report}");
        assert_contains(&text(&["-m", method], b""), "empty");
    }
}

#[test]
fn long_tables_are_cut_with_a_note_unless_all_is_asked_for() {
    for method in METHODS {
        // These two show a whole trie or row for each symbol.
        let input = [every_byte(), prose(if ["adaptive", "bwt"].contains(&method) { 100 } else { 2000 })].concat();
        let (cut, whole) =
            (text(&["-m", method, "--steps"], &input), text(&["-m", method, "--steps", "--all"], &input));
        assert_contains(&cut, "--all shows everything");
        assert!(!whole.contains("--all") && whole.len() > cut.len(), "{method}");
    }
    assert_eq!(json(&[], &every_byte())["codes"].as_object().unwrap().len(), 256);
}

#[test]
fn everything_fits_in_eighty_columns() {
    for method in METHODS {
        for input in [noise(50_000), prose(200), prose(50_000), deep(25), vec![0; 100_000]] {
            for line in text(&["-m", method, "--steps"], &input).lines() {
                assert!(line.chars().count() <= 80, "{method}: {line}");
            }
        }
    }
}

#[test]
fn symbols_of_other_widths_carry_across_reads() {
    assert_eq!(json(&["--symbol-bits", "3"], &[0b1011_0111])["counts"], json!({ "101": 2, "110": 1 }));
    assert_eq!(json(&["--symbol-bits", "16"], b"ABAB")["counts"], json!({ "0x4142": 2 }));
    for bits in 1..=16 {
        let report = json(&["--symbol-bits", &bits.to_string()], &vec![0xFF; bits * 100_001]);
        assert_eq!(report["counts"].as_object().unwrap().values().collect::<Vec<_>>(), [800_008], "{bits}");
    }
}

#[test]
fn flags_of_another_method_are_usage_errors() {
    assert_fails(&["-m", "auto"], b"", 2, "hufz compare");
    assert_fails(&["-m", "lzw", "--dot"], b"", 2, "--dot does not go with lzw");
    assert_fails(&["-m", "lz77", "--symbol-bits", "4"], b"", 2, "--symbol-bits does not go with lz77");
    assert_fails(&["-m", "rle", "--codes", "a=0"], b"", 2, "--codes does not go with rle");
    assert_fails(&["--bits"], b"", 2, "--method rle");
    assert_fails(&["--alphabet", "ab"], b"", 2, "--method lzw");
    assert_fails(&["--svg", "-", "--json"], b"", 2, "the drawing alone");
    explain(&["file", "--text", "a"], b"").assert().code(2);
}
