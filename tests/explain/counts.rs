//! `--counts` with a list.

use serde_json::{Value, json};

use crate::support::*;

const CLASSIC: &str = "a=45,b=13,c=12,d=16,e=9,f=5";

fn report(list: &str) -> Value {
    json(&["--counts", list], b"")
}

#[test]
fn counts_give_what_a_text_with_them_would() {
    let message =
        [("a", 45), ("b", 13), ("c", 12), ("d", 16), ("e", 9), ("f", 5)].map(|(each, count)| each.repeat(count));
    for method in ["huffman", "shannon-fano"] {
        let given = json(&["--counts", CLASSIC, "-m", method, "--steps"], b"");
        let counted = json(&["--text", &message.concat(), "-m", method, "--steps"], b"");
        for (field, value) in counted.as_object().unwrap().iter().filter(|(field, _)| *field != "bits") {
            assert_eq!(&given[field], value, "{field}");
        }
        for drawing in [&["--dot"][..], &["--svg", "-"]] {
            let drawn = |input: [&str; 2]| text(&[&input[..], &["-m", method], drawing].concat(), b"");
            assert_eq!(drawn(["--counts", CLASSIC]), drawn(["--text", &message.concat()]));
        }
    }
    assert_eq!([&report(CLASSIC)["payload_bits"], &report(CLASSIC)["fixed_length"]], [224, 3]);
}

#[test]
fn probabilities_may_be_spelled_in_any_way() {
    for list in [
        "a=0.4,b=0.35,c=0.25",
        "a=40%,b=35%,c=25%",
        "a=2/5,b=7/20,c=1/4",
        "a = .4, b = 35 %, c = 1 / 4,",
        "a=0,4,b=0,35,c=0,25",
        "a=0,4; b=0,35; c=0,25",
        "a=0,4 b=3.5E-01\nc=+0.2500",
    ] {
        let report = report(list);
        assert_eq!(report["probabilities"], json!({ "a": 0.4, "b": 0.35, "c": 0.25 }), "{list}");
        assert_eq!([&report["exact_mean_length"], &report["adds_up_to_one"]], [&json!("8/5"), &json!(true)]);
        assert!((report["entropy"].as_f64().unwrap() - 1.558_872).abs() < 1e-6);
        assert!((report["efficiency"].as_f64().unwrap() - 0.974_295).abs() < 1e-6);
    }
}

#[test]
fn rounding_neither_makes_nor_breaks_a_tie() {
    // In floating point 0.1 + 0.7 is less than 0.8, and would go before both such leaves.
    assert_eq!(report("a=0.1,b=0.7,c=0.8,d=0.8")["codes"], report("a=1,b=7,c=8,d=8")["codes"]);
    let finest = report("a=0.5000000000000000000000001,b=0.4999999999999999999999999");
    assert_eq!([&finest["codes"]["a"], &finest["adds_up_to_one"]], [&json!("1"), &json!(true)]);
    assert_eq!(report("a=1/3,b=1/3,c=1/3")["exact_mean_length"], "5/3");
}

#[test]
fn a_sum_that_is_not_one_is_pointed_out() {
    for (list, words) in [
        ("a=0.333,b=0.333,c=0.333", "do not add up to 1 but to 0.999."),
        ("a=60%,b=50.5%", "do not add up to 100% but to 110.5%."),
        ("a=1/2,b=1/3", "do not add up to 1 but to 5/6."),
    ] {
        assert_contains(&text(&["--counts", list], b""), words);
        assert_eq!(report(list)["adds_up_to_one"], false);
    }
    assert_eq!(report("a=0.2,b=0.1,c=0.1")["mean_length"], 1.5);
}

#[test]
fn symbols_may_be_words_digits_or_punctuation() {
    assert_eq!(report("light rain=2, s1=5")["counts"], json!({ "light rain": 2, "s1": 5 }));
    assert_eq!(report("1=5,2=7,10=3")["counts"], json!({ "1": 5, "2": 7, "10": 3 }));
    assert_eq!(report("5,3,1")["counts"], json!({ "s1": 5, "s2": 3, "s3": 1 }));
    for list in [r"space=1,comma=2,equals=3,\n=4,é=5", r" =1,,=2,==3,\x0A=4,\u{E9}=5", r"␣=1, \,=2, ==3, \n=4, é=5"]
    {
        assert_eq!(report(list)["counts"], json!({ " ": 1, ",": 2, "=": 3, "\n": 4, "é": 5 }), "{list}");
    }
    assert!(!text(&["--counts", "a\x1B[2J=1,b=2", "--steps"], b"").contains('\x1B'));
}

#[test]
fn ties_go_by_the_order_given_and_zeros_are_left_out() {
    assert_eq!(report("b=1,a=1,z=0")["codes"], json!({ "b": "0", "a": "1" }));
    assert_contains(&text(&["--counts", "a=1,z=0"], b""), "z never occurs");
    assert!(report("a=100%")["efficiency"].is_null());
}

#[test]
fn your_own_code_is_priced_by_the_counts() {
    let report = json(&["--counts", "a=0.5,b=0.3,c=0.2", "--codes", "a=00,b=01,c=1"], b"");
    assert_eq!([&report["mean_length"], &report["optimal_length"]], [1.8, 1.5]);
}

#[test]
fn a_faulty_list_is_named() {
    for (list, words) in [
        ("", "no symbol has a count above 0"),
        ("a=0,b=0", "no symbol has a count above 0"),
        ("a,b", "cannot read 'a,b'"),
        ("a=1b=2", "cannot read 'a=1b='"),
        ("=1", "a number has no symbol"),
        ("a=1,a=2", "a is listed twice"),
        ("a=x,b=2", "for 'a', 'x' is not a count or a probability"),
        ("a=1/0", "'1/0' is not a count"),
        ("a=1,b=", "for 'b', '' is not a count"),
        ("a=-1,b=2", "'-1' is negative"),
        ("a=1e-99", "too many digits"),
        ("a=1e-30,b=1", "too fine"),
        ("a=1e30,b=1", "less than 10^16"),
    ] {
        assert_fails(&["--counts", list], b"", 1, words);
    }
    assert_fails(&["--counts", "no-such.csv"], b"", 1, "no-such.csv");
    assert_fails(&["--counts", CLASSIC, "-m", "lzw"], b"", 2, "--counts does not go with lzw");
}
