//! Adaptive Huffman.

use serde_json::json;

use crate::support::*;

#[test]
fn each_symbol_has_its_bits_and_its_trie() {
    let report = json(&["-m", "adaptive", "--text", "abba"], b"");
    let bits: Vec<_> = items(&report["steps"]).iter().map(|step| step["bits"].as_str().unwrap()).collect();
    assert_eq!(bits, ["01100001", "001100010", "01", "01"]);
    let after_b_overtakes_a = json!([
        { "weight": 0, "symbol": "NYT" },
        { "weight": 1, "symbol": "a" },
        { "weight": 1, "left": 0, "right": 1 },
        { "weight": 2, "symbol": "b" },
        { "weight": 3, "left": 2, "right": 3 },
    ]);
    assert_eq!(report["steps"][2]["trie"], after_b_overtakes_a);
    assert_eq!(text(&["-m", "adaptive", "--text", "abba", "--steps"], b"").matches("NYT    ").count(), 4);
}

#[test]
fn the_payload_is_that_of_compress() {
    let input = prose(5000);
    let report = json(&["-m", "adaptive"], &input);
    let packed = hufz::compress(&input, &hufz::Options::new().method(hufz::Method::Adaptive)).unwrap();
    assert_contains(&hufz::textbook::Bits::from_bytes(&packed).to_string(), report["bits"].as_str().unwrap());
    assert_eq!((number(&report["omitted_steps"]), items(&report["steps"]).len()), (4960, 40));
    let two_pass = json(&[], &input);
    assert_eq!(report["two_pass_bits"], number(&two_pass["payload_bits"]) + number(&two_pass["trie_bits"]));
}

#[test]
fn an_alphabet_shortens_new_symbols_and_the_bits_are_read_back() {
    let arguments = ["-m", "adaptive", "--alphabet", "adkrv"];
    let with = |more: [&'static str; 2]| [&arguments[..], &more].concat();
    assert_eq!(json(&with(["--text", "aard"]), b"")["bits"], "0001001100001");
    assert_eq!(json(&with(["--decode", "000 1 0011 00001"]), b"")["decoded"], "aard");
    assert_fails(&with(["--decode", "000 1 001"]), b"", 1, "at bit 5 is cut short");
    assert_fails(&with(["--decode", "000 0000"]), b"", 1, "has been seen");
    assert_fails(&with(["--decode", "111"]), b"", 1, "past the end of --alphabet");
}

#[test]
fn the_last_trie_is_drawn() {
    let graph = text(&["-m", "adaptive", "--text", "abb", "--dot"], b"");
    assert!(graph.starts_with("digraph") && graph.contains(r#""NYT\n0""#) && graph.contains(r#""b\n2""#), "{graph}");
    let image = text(&["-m", "adaptive", "--text", "abb", "--svg", "-"], b"");
    assert!(image.starts_with("<svg") && image.contains(">NYT<"), "{image}");
}

#[test]
#[ignore = "needs the corpus"]
fn english_comes_within_two_percent_of_huffman() {
    for name in ["alice29.txt", "asyoulik.txt", "lcet10.txt", "plrabn12.txt"] {
        let book = std::fs::read(format!("{}/{name}", canterbury())).unwrap();
        let size = |method| hufz::compress(&book, &hufz::Options::new().method(method)).unwrap().len();
        assert!(100 * size(hufz::Method::Adaptive) <= 102 * size(hufz::Method::Huffman), "{name}");
    }
}
