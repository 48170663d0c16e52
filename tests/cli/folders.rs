//! Several inputs in one run, and `-r`.

use std::io::Write;

use crate::data::{MIB, noise};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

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

#[test]
fn a_sweep_leaves_another_runs_unfinished_output_alone() {
    let sandbox = Sandbox::with(b"swept");
    let mut first = spawn_piped(sandbox.command("-o x.huf"));
    let temporary = sandbox.temporary_file();
    sandbox.run("-r --rm .").succeeds();
    assert_eq!(sandbox.names()[1..], ["a.huf"]);
    // As `find -exec` would name it.
    Outcome::of(sandbox.command("--rm -o named").arg(&temporary)).remarks(&["not removed", "unfinished output"]);
    first.stdin.as_mut().unwrap().write_all(b"late").unwrap();
    Outcome::awaiting(first).succeeds();
    sandbox.run("-dc a.huf x.huf").prints(b"sweptlate");
}

/// Runs `hufz -rf --rm w`, and `meanwhile` when it is at work on `w/b/a`, whose output is a FIFO.
fn sweep_while(meanwhile: &str) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    sandbox.write("w/b/a", noise(MIB));
    for name in ["w/b/f", "w/b/g", "w/c/f", "w/f", "outside/f", "outside/g", "outside/c/f"] {
        sandbox.write(name, name);
    }
    sandbox.shell("mkfifo w/b/a.huf").succeeds();
    let sweep = spawn_piped(sandbox.command("-qrf --rm w"));
    sandbox.shell(&format!("{{ {meanwhile}; cat >/dev/null; }} <w/b/a.huf")).succeeds();
    let outcome = Outcome::awaiting(sweep);
    sandbox
        .shell("cat outside/f outside/g outside/c/f; find outside -name '?.huf' ! -name a.huf ! -path '*/b/*'")
        .prints(b"outside/foutside/goutside/c/f");
    (sandbox, outcome)
}

#[test]
fn a_walk_is_not_led_out_by_a_folder_that_is_swapped_for_a_link() {
    let (sandbox, outcome) = sweep_while("mv w/b w/c .; ln -s ../outside w/b; ln -s ../outside w/c");
    outcome.succeeds();
    assert_eq!(sandbox.names_in("b"), ["a", "a.huf", "f.huf", "g.huf"]);
    assert_eq!(sandbox.names_in("w"), ["b", "c", "f.huf"]);

    let (sandbox, outcome) = sweep_while("mv w moved; ln -s outside w");
    outcome.succeeds();
    sandbox.run("-dc moved/b/f.huf moved/c/f.huf moved/f.huf").prints(b"w/b/fw/c/fw/f");
}

#[test]
fn a_walk_does_not_climb_into_the_place_that_its_folder_was_moved_to() {
    let (sandbox, outcome) = sweep_while("mv w/b outside");
    outcome.succeeds();
    sandbox.run("-dc w/c/f.huf w/f.huf").prints(b"w/c/fw/f");
    sweep_while("mv w/b outside; mv w moved; ln -s outside w").1.fails(&["w: was moved"]);
}

#[test]
fn a_walk_passes_over_files_that_are_swapped_or_gone() {
    let (sandbox, outcome) = sweep_while("rm w/b/f w/b/g w/f; ln -s ../../outside/f w/b/f; mkfifo w/b/g");
    outcome.succeeds();
    assert_eq!(sandbox.names_in("w/b"), ["a", "a.huf", "f", "g"]);
}
