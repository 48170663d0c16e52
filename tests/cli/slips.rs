//! Warnings about runs that succeed, and were probably not meant.

use std::fs::{self, File};
use std::io::{Read, Write};

use crate::data::{MIB, noise, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

#[test]
fn compressing_what_is_compressed_suggests_expanding() {
    let sandbox = Sandbox::with(b"data");
    sandbox.shell("hufz a; hufz --format z a; hufz --format gzip a; cp a.huf renamed; cp a text.HUF").succeeds();
    for name in ["a.huf", "a.Z", "a.gz", "renamed", "text.HUF"] {
        sandbox.run(name).remarks(&[&format!("{name}: warning: "), "use -d"]);
        sandbox.run(&format!("-dc {name}.huf")).prints(&sandbox.read(name));
    }
    sandbox.feed("", &sandbox.read("a.huf")).remarks(&["standard input: warning: ", "use -d"]);
    sandbox.shell("hufz -qf a.huf; hufz -rf .").succeeds();
}

#[test]
fn an_output_named_for_another_format_is_written_as_asked() {
    let sandbox = Sandbox::with(b"data");
    for (rest, advice) in [
        ("-o x.Z", "--format z"),
        ("-o x.tgz", "--format gzip"),
        ("-o x.zst", "holds the .huf format"),
        ("--format z -o x.huf", "--format huf"),
        ("--format gzip -o y.z", "holds the gzip format"),
        ("--format plain -o y.huf", "holds the plain format"),
    ] {
        sandbox.run(&format!("a {rest}")).remarks(&["warning: ", advice]);
    }
    sandbox.assert_holds("x.Z", &sandbox.pack("", b"data"));
    sandbox.run("-d x.Z -o z.huf").remarks(&["z.huf: warning: ", "expanded data"]);
    sandbox
        .shell("hufz a -o b.bin; hufz a -o b.gz.HUF; hufz -d b.gz.HUF -o c.gz; hufz a --format gz -o b.tgz")
        .succeeds();
}

#[test]
fn a_source_that_changes_while_it_is_read_is_remarked_on() {
    let grow = |mut file: File| file.write_all(&vec![0; 3 * MIB]).unwrap();
    let rewrite_and_cover_up = |mut file: File| {
        let modified = file.metadata().unwrap().modified().unwrap();
        file.write_all(&[0x8E]).and_then(|()| file.set_modified(modified)).unwrap();
    };
    for script in ["hufz -T1 -c a", "hufz -T1 <a", "hufz -T1 --format z -c a"] {
        for change in [grow, rewrite_and_cover_up] {
            let sandbox = Sandbox::with(&noise(2 * MIB));
            let mut child = spawn_piped(sandbox.shell_command(script));
            // The rest of its output is more than the pipe holds, so it cannot end yet.
            child.stdout.as_mut().unwrap().read_exact(&mut vec![0; MIB]).unwrap();
            let touched = || std::os::unix::fs::MetadataExt::ctime_nsec(&fs::metadata(sandbox.path("a")).unwrap());
            let before = touched();
            // A file system's clock is coarse.
            while touched() == before {
                change(File::options().write(true).open(sandbox.path("a")).unwrap());
            }
            Outcome::awaiting(child).remarks(&["warning: it changed while being read"]);
        }
    }
}

#[test]
fn removing_a_source_without_a_checksum_is_remarked_on() {
    let sandbox = Sandbox::new();
    let packed = sandbox.pack("--format z", &text(5000));
    // A cut after a whole group of 9-bit codes leaves no trace.
    sandbox.write("cut.Z", &packed[..3 + 9 * 10]);
    sandbox.run("expand -c cut.Z").succeeds();
    sandbox.run("expand --rm cut.Z").remarks(&["cut.Z: warning: removed", "no checksum"]);
    assert_eq!(sandbox.names(), ["cut"]);
}
