//! `--base`: a new version as its difference from the old.

use crate::data::{MIB, noise};
use crate::sandbox::Sandbox;

/// A sandbox with the files `old` and `new`, and the bytes of the latter.
fn versions() -> (Sandbox, Vec<u8>) {
    let (sandbox, mut bytes) = (Sandbox::new(), noise(3 * MIB));
    sandbox.write("old", &bytes);
    bytes.iter_mut().step_by(5000).for_each(|byte| *byte ^= 1);
    bytes.extend(b"and some more");
    sandbox.write("new", &bytes);
    (sandbox, bytes)
}

#[test]
fn only_the_difference_is_stored() {
    let (sandbox, new) = versions();
    for flags in ["", "-m auto", "-T1 --verify", "-T3 -m lz77"] {
        let packed = sandbox.pack(&format!("--base old {flags}"), &new);
        assert!(packed.len() < new.len() / 100, "{flags}: {} bytes", packed.len());
        sandbox.feed("expand --base old", &packed).prints(&new);
        sandbox.feed("-d --base old --range 2M:100", &packed).prints(&new[2 * MIB..][..100]);
    }
    sandbox.shell("hufz --base old --rm new; hufz test --base old new.huf; hufz -t --base old new.huf").succeeds();
    sandbox.run("expand --salvage -c --base old new.huf").prints(&new);
    assert!(sandbox.run("info new.huf").text().contains("new.huf: expanding needs --base"));
    assert_eq!(sandbox.run("info --json new.huf").json()[0]["needs_base"], true);
    sandbox.run("expand --base old --rm new.huf").succeeds();
    sandbox.assert_holds("new", &new);
}

#[test]
fn a_missing_or_wrong_base_is_not_called_damage() {
    let (sandbox, _) = versions();
    sandbox.shell("hufz --base old new; mv new other; head -c 1000 old >short; mkfifo fifo").succeeds();
    for (flags, cause) in [
        ("", "name it with --base"),
        ("--base other", "wrong base"),
        ("--base short", "wrong base"),
        ("--base missing", "missing: cannot open the base"),
        ("--base fifo", "regular file"),
        ("--base .", "regular file"),
    ] {
        for subcommand in ["expand --rm", "test", "expand --range 0:10", "expand --salvage"] {
            let outcome = sandbox.run(&format!("{subcommand} {flags} new.huf"));
            assert!(!outcome.stderr.contains("damage"), "{}", outcome.stderr);
            assert_eq!(outcome.fails(&[cause]), b"");
        }
    }
    sandbox.run("--base - other").misused(&["--base takes a file"]);
    assert_eq!(sandbox.names(), ["fifo", "new.huf", "old", "other", "short"]);
}

#[test]
fn the_base_is_never_overwritten_or_removed() {
    let (sandbox, _) = versions();
    sandbox.shell("hufz --base old new; ln old hard; ln -s old link; cp new.huf old.huf").succeeds();
    for rest in ["new -o old", "new -o hard", "new -o link", "-c new >>old", "-d new.huf -o old", "-d old.huf"] {
        sandbox.shell(&format!("hufz -f --base link {rest}")).fails(&["same file as the base"]);
    }
    sandbox.run("-f --rm --base old old").remarks(&["old: warning: not removed", "it is the base"]);
    sandbox.shell("rm hard *.huf; hufz -r --rm --base link .").remarks(&["old: warning: not removed"]);
    sandbox.assert_holds("old", &noise(3 * MIB));
}
