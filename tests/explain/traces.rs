//! The run-length, LZW and LZ77 methods.

use serde_json::json;

use crate::support::*;

#[test]
fn runs_are_counted() {
    let arguments = ["-m", "rle", "--text", "aaaaaaabbbbbbbbbcccc"];
    assert_contains(&text(&arguments, b""), "\n  7a 9b 4c\n");
    let report = json(&arguments, b"");
    assert_eq!([&report["runs"], &report["payload_bits"]], [&json!([7, 9, 4]), &json!(3 * (4 + 8))]);
    assert_contains(&text(&["-m", "rle", "--text", "111漢漢"], b""), "3×1 2漢");
}

#[test]
fn bit_runs_start_with_zeros() {
    let arguments = ["-m", "rle", "--bits", "--text", "111111110000111111"];
    assert_contains(&text(&arguments, b""), "\n  0 8 4 6\n");
    assert_eq!(json(&arguments, b"")["runs"], json!([0, 8, 4, 6]));
    assert_eq!(json(&["-m", "rle", "--bits"], b"001 100\r\n")["runs"], json!([2, 2, 2]));
    assert_eq!(json(&["-m", "rle", "--symbol-bits", "1"], &[0x0F, 0xC0])["runs"], json!([4, 6, 6]));
    assert_fails(&["-m", "rle", "--bits"], b"012", 1, "byte 2 is '2'");
}

#[test]
fn a_run_may_be_longer_than_any_read() {
    let input = [vec![0xFF; 1_000_000], vec![0; 300_000]].concat();
    assert_eq!(json(&["-m", "rle"], &input)["runs"], json!([1_000_000, 300_000]));
    assert_eq!(json(&["-m", "rle", "--symbol-bits", "1"], &input)["runs"], json!([0, 8_000_000, 2_400_000]));
}

#[test]
fn only_runs_take_any_number_of_distinct_characters() {
    let many: String = ('一'..).take(1000).flat_map(|each| [each; 3]).collect();
    assert_eq!(json(&["-m", "rle", "--text", &many], b"")["runs"], json!(vec![3; 1000]));
    for method in ["lzw", "lz77"] {
        assert_fails(&["-m", method, "--text", &many], b"", 1, "256 distinct characters");
    }
}

#[test]
fn lzw_starts_from_the_alphabet() {
    let arguments = ["-m", "lzw", "--text", "wewetweb", "--alphabet", "betw"];
    assert_contains(&text(&arguments, b""), "\n  3 1 4 2 4 0\n");
    let report = json(&arguments, b"");
    assert_eq!(report["output_codes"], json!([3, 1, 4, 2, 4, 0]));
    let entry = json!({ "code": 6, "symbols": ["w", "e", "t"] });
    assert_eq!(report["steps"][2], json!({ "match": ["w", "e"], "code": 4, "new_entry": entry }));
    assert!(report["steps"][5]["new_entry"].is_null());
    assert_eq!(report["payload_bits"], 2 + 3 + 3 + 3 + 3 + 4);
    assert_eq!(json(&["-m", "lzw", "--text", "漢é漢é", "--alphabet", "漢é"], b"")["output_codes"], json!([0, 1, 2]));
}

#[test]
fn lzw_without_an_alphabet_starts_from_the_bytes() {
    assert_eq!(json(&["-m", "lzw", "--text", "ABABABA"], b"")["output_codes"], json!([65, 66, 256, 258]));
}

#[test]
fn lzw_decodes_a_code_that_is_not_yet_in_the_dictionary() {
    let arguments = ["-m", "lzw", "--alphabet", "ab", "--decode", "0 1 2 4"];
    assert_contains(&text(&arguments, b""), "4 = aba    not yet in the dictionary\n");
    let report = json(&arguments, b"");
    assert_eq!(report["decoded"], "abababa");
    let known: Vec<_> = items(&report["steps"]).iter().map(|step| step["in_dictionary"] == true).collect();
    assert_eq!(known, [true, true, true, false]);
    assert_eq!(report["steps"][2]["new_entry"], json!({ "code": 3, "symbols": ["b", "a"] }));
    assert_eq!(json(&["-m", "lzw", "--decode", "[97, 233,256]"], b"")["decoded"], "aéaé");
}

#[test]
fn lzw_numbers_from_the_first_code_in_both_directions() {
    for (first_code, codes) in [("0", [0, 1, 2, 4]), ("1", [1, 2, 3, 5]), ("100", [100, 101, 102, 104])] {
        let arguments = ["-m", "lzw", "--alphabet", "ab", "--first-code", first_code];
        let sent = json(&[&arguments[..], &["--text", "abababa"]].concat(), b"");
        assert_eq!(sent["output_codes"], json!(codes));
        assert_eq!(sent["steps"][0]["new_entry"]["code"], codes[2]);
        let received = json(&[&arguments[..], &["--decode", &sent["output_codes"].to_string()]].concat(), b"");
        assert_eq!((&received["decoded"], &received["payload_bits"]), (&json!("abababa"), &sent["payload_bits"]));
    }
}

#[test]
fn codes_that_no_encoder_sent_are_refused() {
    let fails = |codes: &str, first_code, words| {
        assert_fails(&["-m", "lzw", "--alphabet", "ab", "--first-code", first_code, "--decode", codes], b"", 1, words);
    };
    fails("0 1 4", "0", "4, at place 3, is not in the dictionary, whose codes are then 0 to 3");
    fails("2", "0", "then 0 to 1; see --alphabet and --first-code");
    fails("0 1", "1", "0, at place 1");
    fails("0 one", "0", "'one' is no code");
    fails(&(1..4000).map(|code| format!("{code} ")).collect::<String>(), "0", "more than 4 MiB");
    assert_fails(&["--decode", "01"], b"", 2, "--decode needs a code");
    assert_fails(&["-m", "rle", "--decode", "01"], b"", 2, "--decode does not go with rle");
    assert_fails(&["--first-code", "1"], b"", 2, "it is for --method lzw");
}

#[test]
fn numbers_says_why_it_has_nothing_to_show() {
    assert_fails(&["-m", "numbers"], b"1234", 2, "numbers has no steps to show");
}

#[test]
fn a_faulty_alphabet_is_named() {
    assert_fails(&["-m", "lzw", "--text", "abc", "--alphabet", "ab"], b"", 1, "c is not in --alphabet");
    assert_fails(&["-m", "lzw", "--text", "abc", "--alphabet", "abca"], b"", 1, "a is listed twice");
    assert_fails(&["-m", "lzw", "--text", "abc", "--alphabet", ""], b"", 1, "1 to 256");
}

#[test]
fn lzw_steps_spell_the_input_also_after_the_dictionary_is_full() {
    let input: String = noise(200_000).iter().map(|byte| char::from(b'0' + byte % 64)).collect();
    let report = json(&["-m", "lzw", "--all"], input.as_bytes());
    let mut dictionary: Vec<String> = every_byte().into_iter().map(|byte| char::from(byte).into()).collect();
    let mut spelled = String::new();
    for (step, code) in items(&report["steps"]).iter().zip(items(&report["output_codes"])) {
        assert_eq!(joined(&step["match"]), dictionary[number(code)]);
        spelled += &dictionary[number(code)];
        if let Some(entry) = step["new_entry"].as_object() {
            assert_eq!(entry["code"], dictionary.len());
            dictionary.push(joined(&entry["symbols"]));
        }
    }
    assert!(spelled == input && dictionary.len() == 1 << 16);
}

#[test]
fn json_cuts_the_steps_but_never_the_codes() {
    let (cut, whole) = (json(&["-m", "lzw"], &prose(5000)), json(&["-m", "lzw", "--all"], &prose(5000)));
    assert_eq!(cut["output_codes"], whole["output_codes"]);
    assert_eq!(items(&cut["steps"]).len() + number(&cut["omitted_steps"]), items(&whole["steps"]).len());
}

#[test]
fn lz77_finds_the_repeat_in_a_short_text() {
    assert_contains(&text(&["-m", "lz77", "--text", "abracadabra"], b""), "a b r a c a d (7, 4)\n");
    assert_contains(&text(&["-m", "lz77", "--text", "abcabc"], b""), "a b c (3, 3)\n");
    assert_contains(&text(&["-m", "lz77", "--text", &"漢é".repeat(10)], b""), "漢 é (2, 18)\n");
}

#[test]
fn lz77_steps_spell_the_input_across_blocks_and_with_zeros_at_its_ends() {
    let with_zeros = (0..12).map(|zeros| [vec![0; zeros / 2], prose(10 * zeros), vec![0; zeros]].concat().repeat(2));
    for input in with_zeros.chain([prose(3000).repeat(3000)]) {
        let mut spelled = Vec::new();
        for step in items(&json(&["-m", "lz77", "--all"], &input)["steps"]) {
            assert_eq!(step["position"], spelled.len());
            if let Some(literals) = step.get("literals") {
                spelled.extend(joined(literals).bytes());
            } else {
                let distance = number(&step["distance"]);
                (0..number(&step["length"])).for_each(|_| spelled.push(spelled[spelled.len() - distance]));
            }
        }
        assert!(spelled == input, "{} bytes", input.len());
    }
}
