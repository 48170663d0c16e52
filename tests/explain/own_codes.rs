//! `--codes` and `--decode`.

use serde_json::json;

use crate::support::*;

const CODE: &str = "a=00,b=010,c=011,d=10,e=11";

#[test]
fn a_text_is_coded_and_read_back() {
    assert_eq!(json(&["--text", "deadcab", "--codes", CODE], b"")["bits"], "1011001001100010");
    assert_contains(&text(&["--codes", CODE], b"deadcab"), "10 11 00 10 011 00 010\n");
    assert_contains(&text(&["--codes", CODE], b"deadcab"), "1011001001100010");
    assert_eq!(json(&["--codes", CODE, "--decode", "1011001001100010"], b"")["decoded"], "deadcab");
    assert_contains(&text(&["--codes", CODE, "--decode", "10 11 00 10 011 00 010"], b""), "deadcab");
}

#[test]
fn the_cost_is_set_against_the_optimum() {
    for (code, payload_bits) in [("a=010,b=11,c=00,d=10,r=011", 29), ("a=00, b=10, c=010, d=011, r=11", 24)] {
        let arguments = ["--text", "abracadabra", "--codes", code];
        let report = json(&arguments, b"");
        assert_eq!(report["optimal_bits"], 23);
        assert_eq!(report["payload_bits"], payload_bits, "{code}");
        assert_contains(&text(&arguments, b""), &format!("takes {} bit", payload_bits - 23));
    }
}

#[test]
fn a_code_that_is_not_prefix_free_fails_with_the_pair() {
    assert_fails(&["--codes", "A=10,B=100"], b"", 1, "A is a prefix of B");
    assert_fails(&["--codes", "x=0110,y=1,z=00,w=01", "--json"], b"", 1, "w is a prefix of x");
    assert_fails(&["--codes", "a=1,b=0,c=1"], b"", 1, "a and c have the same codeword");
}

#[test]
fn a_code_can_be_checked_without_a_text() {
    assert_contains(&text(&["--codes", "a=00,b=111"], b""), "is prefix-free");
}

#[test]
fn every_character_can_be_named() {
    let expected = json!({ " ": "00", ",": "01", "=": "100", "\n": "101", "\\": "110", "é": "111" });
    for code in [
        r"space=00, comma=01, equals=100, \n=101, \\=110, é=111",
        r"\ =00,\,=01,\==100,\x0A=101,\=110,\u{E9}=111,",
        r"␣ = 00 , , = 01 , = = 100 , \n = 101 , \\ = 110 , \xe9 = 111",
    ] {
        assert_eq!(json(&["--text", "", "--codes", code], b"")["codes"], expected, "{code}");
    }
    assert_eq!(json(&["--codes", r"\xFF=0,s=1"], b"s\xFF")["bits"], "10");
}

#[test]
fn a_faulty_list_is_named() {
    for (code, words) in [
        ("", "is empty"),
        ("a=0,bc=1", "cannot read 'bc=1'"),
        ("a:0", "cannot read 'a:0'"),
        ("a=0,a=1", "a is listed twice"),
        ("a=02", "only 0 and 1, not '2'"),
        ("a=\x1B", r"not '\x1B'"),
        ("a=", "1 to 256 bits"),
        (&format!("a={}", "0".repeat(257)), "1 to 256 bits"),
        ("é=0", "add --chars"),
    ] {
        assert_fails(&["--codes", code], b"", 1, words);
    }
    assert_fails(&["--codes", "a=0"], b"a\n", 1, r"\n has no codeword");
}

#[test]
fn bits_that_are_no_message_are_refused() {
    assert_fails(&["--codes", CODE, "--decode", "1001"], b"", 1, "end inside a codeword, with 01");
    assert_fails(&["--codes", "a=0,b=10", "--decode", "0011"], b"", 1, "no codeword begins with 11, at bit 3");
    assert_fails(&["--codes", CODE, "--decode", "10x"], b"", 1, "not 'x'");
}
