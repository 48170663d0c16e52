//! `hufz compare`.

use std::fs;

use assert_cmd::Command;
use serde_json::Value;

use crate::support::*;

fn compare() -> Command {
    let mut command = Command::new(PROGRAM);
    command.arg("compare");
    command
}

fn report(command: &mut Command) -> Value {
    serde_json::from_str(&printed(command.arg("--json"))).unwrap()
}

#[test]
fn sizes_are_those_that_compress_gives() {
    let input = prose(100_000);
    let report = report(compare().write_stdin(input.clone()));
    assert_eq!((&report["sampled"], items(&report["methods"]).len()), (&Value::Bool(false), hufz::Method::ALL.len()));
    for trial in items(&report["methods"]) {
        let arguments = ["compress", "--method", trial["method"].as_str().unwrap()];
        let packed = Command::new(PROGRAM).args(arguments).write_stdin(input.clone()).assert().success();
        assert_eq!(trial["compressed_bytes"], packed.get_output().stdout.len());
        assert!(number(&trial["compress_bytes_per_second"]) > 0 && number(&trial["expand_bytes_per_second"]) > 0);
    }
}

#[test]
fn the_advice_follows_the_data() {
    let advice = |input: Vec<u8>| report(compare().write_stdin(input))["recommended"].clone();
    assert_eq!(advice(noise(5000).repeat(20)), "lz77");
    assert_eq!(advice(noise(100_000).iter().map(|byte| byte % 16).collect()), "huffman");
    for hopeless in [noise(100_000), Vec::new()] {
        assert_contains(&printed(compare().write_stdin(hopeless)), "No method makes this much smaller");
    }
}

#[test]
fn each_advised_command_gives_a_size_that_was_shown() {
    let size_with = |flags: &str, input: &[u8]| {
        Command::new(PROGRAM).args(flags.split(' ')).write_stdin(input).assert().success().get_output().stdout.len()
    };
    let table: String = (0..4000).map(|row| format!("{row},item {},{}\n", row % 97, row * 31 % 1000)).collect();
    let manual = include_str!("../../docs/format.md");
    let (mut has_advised_best, mut has_advised_bwt) = (false, false);
    for input in [table.as_bytes(), manual.as_bytes(), &prose(30_000)] {
        let (report, text) = (report(compare().write_stdin(input)), printed(compare().write_stdin(input)));
        let advised: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("  hufz ")).collect();
        assert_eq!(report["command"], format!("hufz {}", advised[0]));
        let best_bytes = size_with("--best", input);
        assert_eq!(report["best"]["compressed_bytes"], best_bytes);
        let sizes: Vec<_> = advised.iter().map(|flags| size_with(flags, input)).collect();
        let trials = || items(&report["methods"]).iter().chain([&report["best"]]);
        assert!(sizes.iter().all(|&size| trials().any(|trial| trial["compressed_bytes"] == size)), "{text}");
        assert!(sizes.iter().any(|&size| size * 98 <= best_bytes * 100), "{text}");
        let is_bwt = report["recommended"] == "bwt";
        assert_eq!(text.contains("as fast as with bwt"), is_bwt, "{text}");
        has_advised_bwt |= is_bwt;
        has_advised_best |= advised.contains(&"compress --best");
    }
    assert!(has_advised_best && has_advised_bwt);
}

#[test]
fn an_array_is_described_and_goes_to_numbers() {
    let walk = noise(20_000).into_iter().scan(2000, |level, step| {
        *level += i32::from(step % 7) - 3;
        Some(f64::from(*level) / 100.0)
    });
    let prices: Vec<u8> = walk.flat_map(f64::to_le_bytes).collect();
    let report = report(compare().write_stdin(prices.clone()));
    assert_eq!(report["recommended"], "numbers");
    assert_contains(report["numbers_found"].as_str().unwrap(), "f64, 2 decimals");
    assert_contains(&printed(compare().write_stdin(prices)), "The numbers method found an array: f64");
}

#[test]
fn text_is_no_array() {
    assert!(report(compare().write_stdin(prose(20_000)))["numbers_found"].is_null());
}

#[test]
fn the_entropy_is_that_of_the_bytes() {
    assert_eq!(report(compare().write_stdin("aabc".repeat(100)))["entropy_bits_per_byte"], 1.5);
}

#[test]
fn it_goes_on_after_a_failure_ends_with_a_command_and_writes_no_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("notes"), noise(5000).repeat(20)).unwrap();
    let outcome = compare().current_dir(&folder).args(["missing", ".", "notes"]).assert().code(1);
    let [output, errors] =
        [&outcome.get_output().stdout, &outcome.get_output().stderr].map(|s| String::from_utf8_lossy(s));
    assert!(output.ends_with("  hufz compress --method lz77 notes\n"), "{output}");
    assert!(output.lines().all(|line| line.chars().count() <= 80), "{output}");
    assert!(errors.contains("missing") && errors.contains("is a directory") && errors.lines().count() == 2, "{errors}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_large_input_is_sampled_from_end_to_end() {
    let input = [vec![0; 30 << 20], noise(10 << 20)].concat();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &input).unwrap();
    for report in [report(compare().arg(file.path())), report(compare().write_stdin(input))] {
        assert!(report["sampled"] == true && number(&report["tried_bytes"]) <= 16 << 20, "{report}");
        assert_eq!(report["original_bytes"], 40 << 20);
        assert!((0.15..0.35).contains(&report["methods"][0]["ratio"].as_f64().unwrap()), "{report}");
    }
    assert_contains(&printed(compare().arg(file.path())), "evenly spread samples");
}
