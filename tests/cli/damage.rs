//! Input that is cut, changed, hostile or not ours, and salvaging it.

use crate::codecs::METHODS;
use crate::data::{MIB, StoredFrame, text};
use crate::sandbox::Sandbox;

#[test]
fn a_small_file_cut_at_any_length_is_truncated() {
    for flags in METHODS {
        let sandbox = Sandbox::new();
        let packed = sandbox.pack(flags, &text(400));
        (0..packed.len()).for_each(|len| sandbox.write(format!("{len}.huf"), &packed[..len]));
        let outcome = sandbox.run("expand -r .");
        assert!(outcome.stderr.lines().all(|line| line.contains(".huf: truncated")), "{}", outcome.stderr);
        outcome.ends(1, packed.len(), &[]);
        assert_eq!(sandbox.names().len(), packed.len());
    }
}

#[test]
fn a_cut_at_a_block_boundary_is_truncated_at_any_thread_count() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    for (index, block) in frame.blocks.iter().enumerate() {
        for (len, whole_blocks) in [(block.end - 1, index), (block.end, index + 1), (block.end + 1, index + 1)] {
            sandbox.write("a.huf", &frame.packed[..len]);
            let words = ["a.huf: truncated", &format!("byte {len},")];
            for threads in [1, 2, 8] {
                let written = sandbox.run(&format!("expand -c -T{threads} a.huf")).fails(&words);
                assert!(written == frame.original[..whole_blocks * frame.block_bytes]);
            }
            sandbox.run("info a.huf").fails(&words);
        }
    }
}

#[test]
fn no_changed_byte_gives_wrong_data() {
    let original = text(400);
    for flags in METHODS {
        let sandbox = Sandbox::new();
        let packed = sandbox.pack(flags, &original);
        for (offset, mask) in (0..packed.len()).flat_map(|offset| [(offset, 0x01), (offset, 0xFF)]) {
            let mut changed = packed.clone();
            changed[offset] ^= mask;
            sandbox.write(format!("{offset}-{mask}.huf"), changed);
        }
        let outcome = sandbox.run("expand -r .");
        // A change to padding bits may go unnoticed, since it changes no data.
        let outputs: Vec<_> = sandbox.names().into_iter().filter(|name| !name.ends_with(".huf")).collect();
        outputs.iter().for_each(|name| sandbox.assert_holds(name, &original));
        outcome.ends(1, 2 * packed.len() - outputs.len(), &[]);
    }
}

#[test]
fn nothing_is_written_from_a_misplaced_or_changed_block_on() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    let (head, tail) = (&frame.packed[..frame.blocks[1].start], &frame.packed[frame.blocks[3].start..]);
    let [second, third] = [1, 2].map(|index| &frame.packed[frame.blocks[index].clone()]);
    let swapped = ([head, third, second, tail].concat(), 1);
    let dropped = ([head, third, tail].concat(), 1);
    let repeated = ([head, second, second, third, tail].concat(), 2);
    for (packed, good_blocks) in [swapped, dropped, repeated, (frame.damaged_at(frame.blocks[2].end - 1), 2)] {
        for threads in [1, 4] {
            let written =
                sandbox.feed(&format!("expand -T{threads}"), &packed).fails(&["damaged at byte", "--salvage"]);
            assert!(written == frame.original[..good_blocks * frame.block_bytes]);
        }
        sandbox.feed("test", &packed).fails(&["damaged at byte"]);
    }
}

#[test]
fn only_zeros_may_follow_the_last_frame() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("", b"good data");
    for tail in [&b"a signature"[..], &packed[..2], b"\0\0\0\0\0!"] {
        let written = sandbox.feed("expand", &[&packed, tail].concat()).fails(&[&format!("byte {}", packed.len())]);
        assert_eq!(written, b"good data");
    }
    for padding_bytes in [1, 3, 4, 10_240, MIB] {
        sandbox.feed("expand", &[packed.clone(), vec![0; padding_bytes]].concat()).prints(b"good data");
    }
}

#[test]
fn a_bomb_stops_at_the_limit_in_little_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("bomb.huf", sandbox.pack("", &vec![0; 64 * MIB]).repeat(200));
    sandbox.write("bomb.Z", sandbox.pack("--format z", &vec![0; 64 * MIB]));
    // A lone leaf, and a count of 2^31 - 1.
    sandbox.write("bomb.bin", b"\xB0\xBF\xFF\xFF\xFF\x80");
    for input in ["bomb.huf", "bomb.Z", "--format plain bomb.bin"] {
        for subcommand in ["test", "expand -c", "expand -o x", "expand --range 5:1G"] {
            let script = format!("ulimit -v 100000; hufz {subcommand} -T1 --max-output 1M {input}");
            let written = sandbox.shell(&script).fails(&["bomb.", "1048576 bytes", "--max-output"]);
            assert!(written.len() <= MIB);
        }
    }
    sandbox.run("expand --salvage --max-output 1M bomb.huf").fails(&["--max-output"]);
    assert_eq!(sandbox.names(), ["bomb.Z", "bomb.bin", "bomb.huf"]);
}

#[test]
fn the_limit_itself_is_allowed() {
    let sandbox = Sandbox::new();
    for format in ["huf", "gzip", "z", "plain"] {
        let packed = sandbox.pack(&format!("--format {format}"), &text(1536));
        let expand = |flags: &str| sandbox.feed(&format!("expand --format {format} {flags}"), &packed);
        expand("--max-output 1.5k").prints(&text(1536));
        expand("--max-output 1535").fails(&["1535 bytes"]);
        expand("--max-output 36 --range 1500:1K").prints(&text(1536)[1500..]);
        expand("--max-output 35 --range 1500:1K").fails(&["35 bytes"]);
    }
    sandbox.run("expand --max-output lots").misused(&["1MiB"]);
}

#[test]
fn a_length_edited_upward_is_refused_before_it_is_believed() {
    let sandbox = Sandbox::new();
    let magic_and_version = &sandbox.pack("", b"")[..5];
    // A stored block at position 0, a length of 2^35 as a varint, and a checksum.
    let header = [0xC0, 0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x01, 0, 0, 0, 0];
    let check = &crc32fast::hash(&header).to_le_bytes()[..3];
    sandbox.write("a.huf", [magic_and_version, &header, check, b"payload"].concat());
    sandbox.shell("ulimit -v 100000; hufz expand a.huf").fails(&["a.huf: damaged", "impossible lengths"]);
}

#[test]
fn other_formats_are_named_whatever_the_suffix() {
    let sandbox = Sandbox::new();
    let heads: [(&[u8], &str); 5] = [
        (b"\x28\xB5\x2F\xFD\x24\0\x01", "zstd"),
        (b"\xFD7zXZ\0\0\x04", "xz"),
        (b"BZh91AY&SY", "bzip2"),
        (b"PK\x03\x04\x14\0", "zip"),
        (b"Dear reader,\n", "plain text"),
    ];
    for (head, format) in heads {
        for name in ["a.huf", "a.Z"] {
            sandbox.write(name, head);
            for subcommand in ["expand", "test", "info", "expand --range 0:1", "expand --salvage"] {
                sandbox.run(&format!("{subcommand} {name}")).fails(&[name, &format!("looks like {format}")]);
            }
        }
        sandbox.write("a.other", head);
        sandbox.run("expand a.other").fails(&[&format!("looks like {format}")]);
    }
    assert_eq!(sandbox.names(), ["a.Z", "a.huf", "a.other"]);
}

#[test]
fn salvage_keeps_every_other_block_at_its_offset() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    let lost = frame.block_bytes..2 * frame.block_bytes;
    let mut expected = frame.original.clone();
    expected[lost.clone()].fill(0);
    for offset in [frame.blocks[1].start, frame.blocks[1].start + 2, frame.blocks[1].end - 1] {
        sandbox.write("a.huf", frame.damaged_at(offset));
        let listed = format!("a.huf: lost original bytes {} to {}", lost.start, lost.end - 1);
        sandbox.run("expand -f --salvage a.huf").ends(1, 3, &[&listed, "skipped damaged input"]);
        sandbox.assert_holds("a", &expected);
        assert!(sandbox.feed("expand -q --salvage", &frame.damaged_at(offset)).ends(1, 3, &[]) == expected);
    }
}

#[test]
fn salvage_keeps_the_start_of_a_truncated_file() {
    let sandbox = Sandbox::new();
    let frame = StoredFrame::new(&sandbox);
    sandbox.write("a.huf", &frame.packed[..frame.blocks[1].end]);
    sandbox.run("expand --salvage a.huf").ends(1, 2, &["may be missing"]);
    sandbox.assert_holds("a", &frame.original[..2 * frame.block_bytes]);
}

#[test]
fn salvage_of_a_sound_file_succeeds_and_is_only_for_huf() {
    let sandbox = Sandbox::with_packed(b"sound");
    sandbox.run("expand --salvage -c a.huf").prints(b"sound");
    sandbox.run("expand --salvage --rm a.huf").misused(&["--rm"]);
    sandbox.run("expand --salvage --range 0:1 a.huf").misused(&["--range"]);
    sandbox.run("expand --salvage --format plain a.huf").misused(&["for .huf files"]);
    sandbox.feed("expand --salvage", &sandbox.pack("--format z", b"old")).fails(&["for .huf files"]);
}
