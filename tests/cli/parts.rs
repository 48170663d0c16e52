//! Looking into a file without expanding all of it: `info` and `--range`.

use serde_json::json;

use crate::data::{MIB, StoredFrame, text};
use crate::sandbox::Sandbox;

#[test]
fn joined_frames_of_mixed_methods_are_one_file() {
    let sandbox = Sandbox::new();
    let parts = [("-m huffman", text(5000)), ("-m lz77", vec![]), ("-m lzw", text(7000)), ("-m rle", vec![9; 3000])];
    let packed: Vec<u8> = parts.iter().flat_map(|(flags, original)| sandbox.pack(flags, original)).collect();
    let original: Vec<u8> = parts.into_iter().flat_map(|(_, original)| original).collect();
    sandbox.write("all.huf", &packed);
    sandbox.run("expand -c all.huf").prints(&original);
    sandbox.run("test all.huf").prints(b"");
    sandbox.run("expand --range 4990:7020 all.huf").prints(&original[4990..12_010]);
    let expected = json!({
        "file": "all.huf", "format": "huf", "methods": ["huffman", "lzw", "rle"], "frames": 4, "blocks": 3,
        "original_bytes": 15_000, "compressed_bytes": packed.len(), "numbers_found": null, "needs_base": false,
    });
    assert_eq!(sandbox.run("info --json all.huf").json(), [expected]);
    assert_eq!(sandbox.feed("info --json", &packed).json()[0]["file"], "-");
    assert!(sandbox.run("info all.huf").text().contains("huffman:1,lzw:1,rle:1"));
}

#[test]
fn the_table_has_a_row_for_each_file_and_a_total() {
    let sandbox = Sandbox::with_packed(&text(10_240));
    sandbox.write("empty.huf", sandbox.pack("", b""));
    let table = sandbox.run("info a.huf empty.huf").text();
    let rows: Vec<Vec<_>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["compressed", "original", "ratio", "blocks", "format", "methods", "file"]);
    let ratio = format!("{:.1}%", sandbox.read("a.huf").len() as f64 / 102.4);
    assert_eq!(rows[1][2..], ["10.0", "KiB", &ratio, "1", "huf", "huffman", "a.huf"]);
    assert_eq!(rows[2][2..], ["0", "B", "-", "0", "huf", "-", "empty.huf"]);
    assert_eq!((rows.len(), rows[3].last()), (4, Some(&"(total)")));
}

#[test]
fn a_range_is_those_bytes_cut_at_the_end() {
    let (sandbox, original) = (Sandbox::new(), text(3 * MIB));
    let end = original.len();
    let ranges = [
        ("0:0", 0..0),
        ("0:1", 0..1),
        ("1048575:2", MIB - 1..MIB + 1),
        ("0.5M:2m", MIB / 2..5 * MIB / 2),
        ("3071K:1G", end - 1024..end),
        ("1MiB:", MIB..end),
        ("3M:1", end..end),
        ("15E:15E", end..end),
    ];
    for format in ["huf", "z", "plain"] {
        let packed = sandbox.pack(&format!("--format {format}"), &original);
        sandbox.write("a.huf", &packed);
        for (range, expected) in ranges.clone() {
            let arguments = format!("expand --format {format} --range {range}");
            sandbox.run(&format!("{arguments} a.huf")).prints(&original[expected.clone()]);
            sandbox.feed(&arguments, &packed).prints(&original[expected]);
        }
    }
    assert_eq!(sandbox.names(), ["a.huf"]);
}

#[test]
fn a_range_can_go_to_a_file_but_never_replaces_its_source() {
    let sandbox = Sandbox::with_packed(b"abracadabra");
    sandbox.run("expand --range 4:3 a.huf -o part").prints(b"");
    sandbox.assert_holds("part", b"cad");
    sandbox.run("expand --range 4:3 --rm a.huf -o other").misused(&["--rm"]);
    sandbox.run("expand --range 4:3 a.huf a.huf").misused(&["one input"]);
    sandbox.run("expand --range 4-7 a.huf").misused(&["START:LENGTH"]);
}

#[test]
fn other_payloads_are_not_decoded() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    sandbox.write("a.huf", frame.damaged_at(frame.blocks[0].end - 9));
    sandbox.run("expand --range 3M: a.huf").prints(&frame.original[3 * MIB..]);
    assert_eq!(sandbox.run("info --json a.huf").json()[0]["original_bytes"], frame.original.len());
    sandbox.run("expand --range 0:1 a.huf").fails(&["checksum"]);
}
