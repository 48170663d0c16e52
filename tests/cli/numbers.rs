//! `--type` and `--row`, and what `info` says of arrays.

use crate::sandbox::Sandbox;

/// Prices with two decimals that drift, as 64-bit floats.
fn prices() -> Vec<u8> {
    let (mut rng, mut cents) = (fastrand::Rng::with_seed(1), 1_000_000);
    let mut next = || {
        cents += rng.i32(-20..=20);
        (f64::from(cents) / 100.0).to_le_bytes()
    };
    (0..50_000).flat_map(|_| next()).collect()
}

#[test]
fn info_says_what_was_found() {
    let sandbox = Sandbox::with(&prices());
    sandbox.run("-m numbers a").succeeds();
    let found = sandbox.run("info --json a.huf").json()[0]["numbers_found"].as_str().unwrap().to_owned();
    assert!(found.contains("f64") && found.contains("2 decimals"), "{found}");
    assert!(sandbox.run("info a.huf").text().ends_with(&format!("\na.huf: {found}\n")));
    assert!(sandbox.feed("info --json", &sandbox.pack("", b"text")).json()[0]["numbers_found"].is_null());
}

#[test]
fn a_type_or_a_row_asks_for_numbers_and_is_believed() {
    let (sandbox, prices) = (Sandbox::new(), prices());
    for flags in ["--type f64", "--type F64 --row 100", "--row 7", "--type i16be"] {
        let packed = sandbox.pack(flags, &prices);
        assert!(packed == sandbox.pack(&format!("-m numbers {flags}"), &prices), "{flags}");
        sandbox.feed(&format!("-d {flags}"), &packed).prints(&prices);
    }
    assert!(sandbox.pack("--type f64", &prices).len() * 2 < sandbox.pack("--type i16be", &prices).len());
    assert!(sandbox.pack("-6 --type f64", &prices) == sandbox.pack("-6 -m auto --type f64", &prices));
}
