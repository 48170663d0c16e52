//! The manual shows what the program really prints.

use assert_cmd::Command;

use crate::support::*;

/// Runs each block of a page that begins with `$ hufz explain`, and returns how many there are.
fn check_samples(page: &str) -> usize {
    let page = page.replace("\r\n", "\n");
    let samples: Vec<&str> = page.split("```console\n$ hufz explain ").skip(1).collect();
    for sample in &samples {
        let (command, shown) = sample.split("```").next().unwrap().split_once('\n').unwrap();
        // Every other part between single quotes is one word.
        let words = command
            .split('\'')
            .enumerate()
            .flat_map(|(index, part)| part.split(move |each| each == ' ' && index % 2 == 0));
        let real = text(&words.filter(|word| !word.is_empty()).collect::<Vec<_>>(), b"");
        if shown.contains("...\n") {
            // A line of three dots stands for whole sections that are left out.
            shown.split("...\n").for_each(|part| assert_contains(&real, part));
        } else {
            assert_eq!(shown, real, "{command}");
        }
    }
    samples.len()
}

#[test]
fn the_samples_are_real_output() {
    for page in [include_str!("../../docs/walkthrough.md"), include_str!("../../docs/explain.md")] {
        assert!(check_samples(page) > 0);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_sample_of_compare_is_real_but_for_its_speeds() {
    let page = include_str!("../../docs/compare.md");
    let shown = page.split("$ hufz compare alice29.txt").nth(1).unwrap().split("```").next().unwrap();
    let real = printed(Command::new(PROGRAM).current_dir(canterbury()).args(["compare", "alice29.txt"]));
    let steady_words = |report: &str| {
        let words: Vec<&str> = report.split_whitespace().chain([""]).collect();
        let is_speed = |pair: &&[&str]| pair.iter().any(|word| word.ends_with("B/s"));
        words.windows(2).filter(|pair| !is_speed(pair)).map(|pair| pair[0].to_owned()).collect::<Vec<_>>()
    };
    assert!(steady_words(shown) == steady_words(&real), "the page should show:\n{real}");
}

#[test]
fn the_picture_is_the_one_that_hufz_draws() {
    let committed = include_str!("../../docs/abracadabra.svg").replace("\r\n", "\n");
    assert_eq!(committed, text(&["--text", "abracadabra", "--svg", "-"], b""));
}

#[test]
fn every_json_field_is_documented() {
    let mut outputs =
        METHODS.map(|method| text(&["--text", "abracadabra", "--steps", "--json", "-m", method], b"")).concat();
    outputs += &text(&["--codes", "a=0", "--decode", "0", "--json"], b"");
    outputs += &text(&["--counts", "a=0.5,b=0.4", "--json"], b"");
    outputs += &text(&["-m", "lzw", "--decode", "97 256", "--json"], b"");
    outputs += &printed(Command::new(PROGRAM).args(["compare", "--json"]).write_stdin("abc"));
    let pages = [include_str!("../../docs/explain.md"), include_str!("../../docs/compare.md")].concat();
    // The keys of one letter are symbols.
    for key in outputs.split("\":").filter_map(|before| before.rsplit('"').next()).filter(|key| key.len() > 1) {
        let is_field = key.chars().all(|each| each.is_ascii_lowercase() || each == '_');
        assert!(!is_field || pages.contains(&format!("`{key}`")), "{key}");
    }
}
