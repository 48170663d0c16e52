//! The trie in the terminal, in SVG and in DOT.

use std::fs;

use assert_cmd::Command;

use crate::support::*;

const HOSTILE: &[u8] = b"<&>\"'\\\x1B\xFF";

/// Tries of 1, 5, 16 and 256 leaves, one of depth 25, and one with awkward labels.
fn shapes() -> [(Vec<u8>, usize); 6] {
    let sixteen = b"0123456789abcdef".to_vec();
    [
        (b"a".into(), 1),
        (b"abracadabra".into(), 5),
        (sixteen, 16),
        (every_byte(), 256),
        (deep(25), 26),
        (HOSTILE.into(), 8),
    ]
}

/// The left, top, right and bottom of every node, and of every edge's label.
fn boxes(svg: &str) -> Vec<[usize; 4]> {
    let outline = |line: &str| {
        let get = |name| line.split_once(&format!(" {name}=\""))?.1.split('"').next()?.parse::<usize>().ok();
        if line.starts_with("<circle") {
            let (x, y, radius) = (get("cx")?, get("cy")?, get("r")?);
            return Some([x - radius, y - radius, x + radius, y + radius]);
        }
        Some([get("x")?, get("y")?, get("x")? + get("width")?, get("y")? + get("height")?])
    };
    svg.lines().filter_map(outline).collect()
}

#[test]
fn nothing_in_an_svg_overlaps() {
    for (input, leaves) in shapes() {
        let boxes = boxes(&text(&["--svg", "-"], &input));
        assert_eq!(boxes.len(), (2 * leaves - 1) + (2 * leaves - 2));
        for (index, a) in boxes.iter().enumerate() {
            for b in &boxes[..index] {
                assert!(a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1], "{leaves} leaves: {a:?}, {b:?}");
            }
        }
    }
}

#[test]
fn labels_are_escaped_for_each_language() {
    let (svg, dot) = (text(&["--svg", "-"], HOSTILE), text(&["--dot"], HOSTILE));
    for label in ["&lt;", "&amp;", "&gt;", "&quot;", r"\\", r"\x1B", r"\xFF"] {
        assert_contains(&svg, &format!(">{label}</text>"));
    }
    for label in ["<", "&amp;", r#"\""#, r"\\\\", r"\\x1B"] {
        assert_contains(&dot, &format!(r#"label="{label}\n1""#));
    }
}

#[test]
#[ignore = "needs dot and rsvg-convert"]
fn the_usual_tools_render_every_shape() {
    for (input, leaves) in shapes() {
        let laid_out = printed(Command::new("dot").arg("-Tplain").write_stdin(text(&["--dot"], &input)));
        assert_eq!(laid_out.lines().filter(|line| line.starts_with("node ")).count(), 2 * leaves - 1);
        let rendered = Command::new("rsvg-convert").write_stdin(text(&["--svg", "-"], &input)).assert().success();
        assert!(rendered.get_output().stdout.starts_with(b"\x89PNG"));
    }
}

#[test]
fn an_unused_branch_is_left_out() {
    let picture = ["       o", "   ┌─0─┴─1──┐", "   a        o", "         ┌─0┘", "         b"];
    assert_contains(&text(&["--codes", "a=0,b=10"], b""), &picture.map(|line| format!("  {line}\n")).concat());
}

#[test]
fn a_wide_trie_becomes_an_outline_with_every_leaf() {
    let output = text(&["--all"], &every_byte());
    assert_eq!(output.lines().filter(|line| line.contains("── ")).count(), 256);
}

#[test]
fn an_svg_replaces_a_file_only_by_force_and_never_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["input", "trie.svg"].map(|name| folder.path().join(name));
    let [input, image] = paths.each_ref().map(|path| path.to_str().unwrap());
    fs::write(input, "abracadabra").unwrap();
    fs::write(image, "old").unwrap();
    assert_fails(&[input, "--svg", image], b"", 1, "use -f");
    assert_fails(&[input, "--svg", input, "-f"], b"", 1, "same file");
    assert_fails(&["--text", "", "--svg", image, "-f"], b"", 1, "no trie");
    assert_eq!([input, image].map(|path| fs::read_to_string(path).unwrap()), ["abracadabra", "old"]);

    assert_eq!(text(&[input, "--svg", image, "-f"], b""), text(&[input], b""));
    assert_eq!(fs::read_to_string(image).unwrap(), text(&[input, "--svg", "-"], b""));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
