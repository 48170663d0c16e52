//! The Burrows-Wheeler transform and move-to-front.

use serde_json::json;

use crate::support::*;

#[test]
fn banana_is_sorted_as_in_the_books() {
    let report = json(&["-m", "bwt", "--text", "banana"], b"");
    let rotations: Vec<_> = items(&report["steps"]).iter().map(|step| joined(&step["rotation"])).collect();
    assert_eq!(rotations, ["abanan", "anaban", "ananab", "banana", "nabana", "nanaba"]);
    assert_eq!((joined(&report["last_column"]).as_str(), number(&report["original_row"])), ("nnbaaa", 3));
    assert_eq!(report["ranks"], json!([2, 0, 2, 2, 0, 0]));
    assert_contains(&text(&["-m", "bwt", "--text", "banana$"], b""), "\n  annb$aa\n");
}

#[test]
fn an_alphabet_orders_both_the_rotations_and_the_list() {
    let report = json(&["-m", "bwt", "--text", "banana$", "--alphabet", "abcn$"], b"");
    assert_eq!(joined(&report["last_column"]), "bnn$aaa");
    assert_eq!(report["ranks"], json!([1, 3, 0, 4, 3, 0, 0]));
    assert_fails(&["-m", "bwt", "--text", "banana", "--alphabet", "ab"], b"", 1, "n is not in --alphabet");
}

#[test]
fn the_last_column_and_the_row_give_the_input_back() {
    for input in [prose(3000), b"ab".repeat(500), vec![b'z'; 70], vec![b'z']] {
        let report = json(&["-m", "bwt"], &input);
        let last_column = joined(&report["last_column"]).into_bytes();
        let mut next_rows: Vec<usize> = (0..last_column.len()).collect();
        next_rows.sort_by_key(|&row| last_column[row]);
        let rows = std::iter::successors(Some(number(&report["original_row"])), |&row| Some(next_rows[row]));
        assert!(rows.skip(1).take(input.len()).map(|row| last_column[row]).eq(input));
    }
}

#[test]
fn of_a_long_input_the_first_block_is_shown() {
    let output = text(&["-m", "bwt"], &noise(600_000));
    assert_contains(&output, "the first block, of 524,288 bytes; 75,712 more follow it");
    assert!(output.lines().count() < 120 && output.lines().all(|line| line.chars().count() <= 80), "{output}");
}
