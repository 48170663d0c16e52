//! Several inputs in one run, and `-r`.

use crate::sandbox::Sandbox;

#[test]
fn a_run_goes_on_after_a_failure() {
    let sandbox = Sandbox::with(b"one");
    sandbox.write("b", "two");
    sandbox.run("compress --rm a missing b").fails(&["missing: No such file"]);
    sandbox.run("test -v missing.huf a.huf").ends(1, 2, &["missing.huf: No such file", "a.huf: intact"]);
    assert!(sandbox.run("info missing.huf a.huf").fails(&["missing.huf"]).ends_with(b"a.huf\n"));
    assert_eq!(sandbox.run("expand -c a.huf missing.huf b.huf").fails(&["missing.huf"]), b"onetwo");
}

#[test]
fn inputs_are_joined_on_standard_output() {
    let sandbox = Sandbox::with(b"file ");
    sandbox.feed("expand", &sandbox.pack("-c a - a", b"pipe ")).prints(b"file pipe file ");
}

#[test]
fn a_walk_takes_regular_files_and_follows_no_links() {
    let sandbox = Sandbox::new();
    for name in ["tree/.hidden", "tree/deep/er/b", "tree/old.HUF", "tree/older.Z", "outside/c"] {
        sandbox.write(name, name);
    }
    sandbox.link("tree/folder-link", "../outside");
    sandbox.link("tree/file-link", "../outside/c");
    sandbox.link("tree/deep/loop", "..");
    sandbox.shell("mkfifo tree/fifo; hufz -r --rm tree").succeeds();
    let names = [".hidden.huf", "deep", "fifo", "file-link", "folder-link", "old.HUF", "older.Z"];
    assert_eq!(sandbox.names_in("tree"), names);
    assert_eq!(sandbox.names_in("outside"), ["c"]);
    sandbox.run("expand -c tree/deep/er/b.huf").prints(b"tree/deep/er/b");
    sandbox.run("-rv tree").ends(0, 8, &["old.HUF: skipped, already compressed", "fifo: skipped, not a regular"]);
}

#[test]
fn expanding_a_folder_skips_what_is_not_compressed() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/notes", "left alone");
    sandbox.write("tree/a.huf", sandbox.pack("", b"first"));
    sandbox.write("tree/sub/b.Z", sandbox.pack("--format z", b"second"));
    sandbox.run("expand tree").fails(&["tree: is a directory", "-r"]);
    sandbox.run("test -rq tree").succeeds();
    assert_eq!(sandbox.run("info -r --json tree").json().len(), 2);
    sandbox.run("expand -r tree").succeeds();
    assert_eq!(sandbox.names_in("tree"), ["a", "a.huf", "notes", "sub"]);
    sandbox.assert_holds("tree/sub/b", b"second");
}

#[test]
fn a_link_named_on_the_command_line_is_followed() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/a", "data");
    sandbox.link("link", "tree");
    sandbox.run("compress -r link").succeeds();
    assert_eq!(sandbox.names_in("tree"), ["a", "a.huf"]);
}
