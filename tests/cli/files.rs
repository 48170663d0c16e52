//! Output files: what they may replace, their attributes and their names.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::time::{Duration, SystemTime};

use crate::data::{MIB, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    fs::metadata(sandbox.path(name)).unwrap().mode() & 0o7777
}

#[test]
fn outputs_are_named_after_their_sources_which_stay() {
    let sandbox = Sandbox::with(&text(5000));
    sandbox.run("compress a").prints(b"");
    sandbox.run("expand a.huf").fails(&["a: already exists", "-f"]);
    sandbox.run("expand a.huf -o b").prints(b"");
    sandbox.write("a", "old");
    sandbox.run("expand -f a.huf").prints(b"");
    sandbox.run("expand a.huf -o -").prints(&text(5000));
    assert_eq!(sandbox.names(), ["a", "a.huf", "b"]);
    sandbox.assert_holds("a", &text(5000));
    sandbox.assert_holds("b", &text(5000));
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::with(b"precious");
    fs::hard_link(sandbox.path("a"), sandbox.path("hard")).unwrap();
    sandbox.link("a.huf", "a");
    for rest in ["a -o a", "a -o ./a", "a -o hard", "a -o a.huf", "a.huf -o a", "a", "-o a <a", "-c a >>a"] {
        sandbox.shell(&format!("hufz compress -f {rest}")).fails(&["same file"]);
        sandbox.assert_holds("a", b"precious");
    }
    sandbox.run("expand -f a.huf").fails(&["a: is the same file"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "hard"]);
}

#[test]
fn a_failed_expansion_leaves_the_old_file() {
    let sandbox = Sandbox::with(b"the good copy");
    let packed = sandbox.pack("", &text(2 * MIB));
    sandbox.write("a.huf", &packed[..packed.len() - 100]);
    sandbox.run("expand -f a.huf").fails(&["a.huf: truncated"]);
    sandbox.assert_holds("a", b"the good copy");
    assert_eq!(sandbox.names(), ["a", "a.huf"]);
}

#[test]
fn a_file_that_appears_meanwhile_is_not_replaced() {
    let sandbox = Sandbox::new();
    let child = spawn_piped(sandbox.command("compress -o x"));
    sandbox.temporary_file();
    sandbox.write("x", "came first");
    Outcome::awaiting(child).fails(&["x: already exists"]);
    sandbox.assert_holds("x", b"came first");
    assert_eq!(sandbox.names(), ["x"]);
}

#[test]
#[ignore = "needs strace"]
fn file_systems_without_an_exclusive_rename_are_as_safe() {
    for missing_calls in ["renameat2", "renameat2,linkat"] {
        let sandbox = Sandbox::with(b"data");
        // Only the first call fails, since on some processors a plain rename is `renameat2` too.
        let hufz = format!("strace -o trace -e inject={missing_calls}:error=EINVAL:when=1 hufz");
        sandbox.shell(&format!("{hufz} a; hufz -dc a.huf")).prints(b"data");
        let child = spawn_piped(sandbox.shell_command(&format!("{hufz} -o x")));
        sandbox.temporary_file();
        sandbox.write("x", "came first");
        Outcome::awaiting(child).fails(&["x: already exists"]);
        sandbox.assert_holds("x", b"came first");
        assert_eq!(sandbox.names(), ["a", "a.huf", "trace", "x"]);
    }
}

#[test]
fn the_folders_above_the_working_folder_do_not_matter() {
    let sandbox = Sandbox::new();
    sandbox.write("before/a", "");
    let mut child = spawn_piped(sandbox.shell_command("cd before; exec hufz -o x"));
    // More than a pipe holds, so the program has begun to write.
    child.stdin.as_mut().unwrap().write_all(&text(2 * MIB)).unwrap();
    fs::rename(sandbox.path("before"), sandbox.path("after")).unwrap();
    Outcome::awaiting(child).succeeds();
    assert_eq!(sandbox.names_in("after"), ["a", "x"]);
}

#[test]
fn impossible_outputs_are_refused() {
    let sandbox = Sandbox::with(b"one");
    sandbox.write("dir/b", "two");
    sandbox.run("compress a dir/b -o x").misused(&["-o takes one input"]);
    sandbox.run("compress -r dir -o x").misused(&["-o takes one input"]);
    sandbox.run("compress -c a -o x").misused(&["--stdout", "--output"]);
    sandbox.run("compress dir").fails(&["dir: is a directory", "-r", "tar"]);
    sandbox.run("compress -f a -o dir").fails(&["dir: is a directory"]);
    sandbox.run("compress a -o nowhere/x").fails(&["nowhere/x: cannot create: No such file or directory\n"]);
    sandbox.run("compress a -o x/").fails(&["x/: cannot create"]);
    assert_eq!(sandbox.names(), ["a", "dir"]);
}

#[test]
fn a_fifo_is_written_in_place() {
    let sandbox = Sandbox::with(&text(MIB));
    sandbox.shell("mkfifo -m 622 p").succeeds();
    sandbox.link("link", "p");
    for arguments in ["a -o p", "-f a -o p", "-f a -o link"] {
        let child = spawn_piped(sandbox.command(&format!("compress {arguments}")));
        sandbox.feed("expand", &sandbox.read("p")).prints(&text(MIB));
        Outcome::awaiting(child).succeeds();
    }
    let child = spawn_piped(sandbox.command("expand -f a -o p"));
    assert_eq!(sandbox.read("p"), b"");
    Outcome::awaiting(child).fails(&["not a .huf file"]);
    assert!(fs::symlink_metadata(sandbox.path("p")).unwrap().file_type().is_fifo());
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(mode(&sandbox, "p"), 0o622);
}

#[test]
fn a_fifo_that_was_not_named_gets_no_data_unless_forced() {
    let sandbox = Sandbox::with(b"secret");
    sandbox.shell("mkfifo a.huf; exec hufz a").fails(&["a.huf: already exists"]);
    let child = spawn_piped(sandbox.command("-f a"));
    sandbox.feed("expand", &sandbox.read("a.huf")).prints(b"secret");
    Outcome::awaiting(child).succeeds();
}

#[test]
fn a_link_to_redirected_standard_output_is_written_through() {
    let sandbox = Sandbox::with_packed(b"second");
    sandbox.write("log", "first ");
    sandbox.link("stdout", "log");
    sandbox.shell("hufz expand -f a.huf -o stdout >>log").succeeds();
    sandbox.assert_holds("log", b"first second");
    assert!(sandbox.path("stdout").is_symlink());
}

#[test]
fn an_output_is_never_more_open_than_its_source() {
    let sandbox = Sandbox::new();
    // Sparse, and long enough to be caught while its output is being written.
    File::create(sandbox.path("a")).unwrap().set_len(1 << 36).unwrap();
    fs::set_permissions(sandbox.path("a"), Permissions::from_mode(0o600)).unwrap();
    let mut child = spawn_piped(sandbox.shell_command("umask 0; exec hufz compress -T1 a"));
    let unfinished_mode = fs::metadata(sandbox.temporary_file()).unwrap().mode();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(unfinished_mode & 0o777, 0o600);

    sandbox.write("a", "secret");
    sandbox.shell("umask 0; hufz a; hufz -o redirected <a; umask 027; echo open | hufz -o piped").succeeds();
    assert_eq!(["a.huf", "redirected", "piped"].map(|name| mode(&sandbox, name)), [0o600, 0o600, 0o640]);
}

#[test]
fn mode_and_time_survive_the_round_trip() {
    let sandbox = Sandbox::with(b"dated");
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    fs::set_permissions(sandbox.path("a"), Permissions::from_mode(0o4451)).unwrap();
    sandbox.shell("umask 077; hufz compress --rm a; hufz expand a.huf").succeeds();
    for name in ["a", "a.huf"] {
        assert_eq!(mode(&sandbox, name), 0o451, "all but set-user-id is kept");
        assert_eq!(fs::metadata(sandbox.path(name)).unwrap().modified().unwrap(), time);
    }
}

#[test]
#[ignore = "needs strace"]
fn attributes_that_cannot_be_copied_do_not_fail_the_run() {
    let sandbox = Sandbox::with(b"dated");
    fs::set_permissions(sandbox.path("a"), Permissions::from_mode(0o664)).unwrap();
    sandbox.shell("strace -o trace -e inject=fchmod,fchown,utimensat:error=EPERM hufz compress a").succeeds();
    sandbox.run("expand -c a.huf").prints(b"dated");
    assert_eq!(mode(&sandbox, "a.huf"), 0o600);
}

#[test]
fn links_are_read_through_and_never_written_through() {
    let sandbox = Sandbox::with(b"data");
    sandbox.write("v", "victim");
    sandbox.link("a.huf", "v");
    sandbox.run("compress a").fails(&["a.huf: already exists"]);
    sandbox.run("compress -f a").succeeds();
    sandbox.assert_holds("v", b"victim");

    sandbox.link("link.huf", "a.huf");
    sandbox.run("expand -c link.huf").prints(b"data");
    sandbox.link("link", "nowhere");
    sandbox.run("expand link.huf").fails(&["link: already exists"]);
    assert_eq!(sandbox.names(), ["a", "a.huf", "link", "link.huf", "v"]);
}

#[test]
fn a_pipe_can_be_read_by_name() {
    let sandbox = Sandbox::new();
    // This is the name that a shell's `<(cat a)` gives.
    sandbox.feed("expand -c /dev/fd/0", &sandbox.pack("-c /dev/fd/0", b"piped")).prints(b"piped");
    sandbox.feed("compress /dev/fd/0", b"piped").fails(&["not a regular file", "-o", "-c"]);
}

#[test]
fn odd_names_work_and_are_escaped() {
    let names: [(&[u8], &str, &str); 4] = [
        (b"byte\xFF", r"byte\xFF", r"byte\xFF"),
        (b"new\nline", r"new\nline", "new\nline"),
        (b"\x1B[31mred", r"\x1B[31mred", "\x1B[31mred"),
        (b"-dash", "-dash", "-dash"),
    ];
    for (name, shown, in_json) in names {
        let sandbox = Sandbox::new();
        let packed_name = [name, b".huf"].concat();
        let run = |arguments, name| Outcome::of(sandbox.command(arguments).arg(OsStr::from_bytes(name)));
        sandbox.write(OsStr::from_bytes(name), "odd");
        run("compress --rm --", name).succeeds();
        run("compress --", name).fails(&[shown, "No such file"]);
        assert!(run("info --", &packed_name).text().ends_with(&format!("  {shown}.huf\n")));
        assert_eq!(run("info --json --", &packed_name).json()[0]["file"], format!("{in_json}.huf"));
        run("expand -v --", &packed_name).remarks(&[&format!("in {shown}\n")]);
        sandbox.assert_holds(OsStr::from_bytes(name), b"odd");
    }
}

#[test]
fn suffixes_are_known_in_any_letter_case() {
    let sandbox = Sandbox::new();
    for (name, flags) in [("A.HUF", ""), ("b.z", "--format z"), ("c.tar.Z", "--format z"), ("d.dat", ""), (".huf", "")]
    {
        sandbox.write(name, sandbox.pack(flags, b"data"));
    }
    sandbox.run("expand -q --rm A.HUF b.z c.tar.Z").succeeds();
    sandbox.run("expand d.dat .huf").ends(1, 2, &["d.dat: does not end in .huf or .Z", "-o"]);
    assert_eq!(sandbox.names(), [".huf", "A", "b", "c.tar", "d.dat"]);
}

#[test]
fn an_output_name_may_be_as_long_as_the_system_allows() {
    let sandbox = Sandbox::new();
    let (fits, too_long) = ("n".repeat(251), "n".repeat(252));
    sandbox.write(&fits, "long");
    sandbox.write(&too_long, "longer");
    sandbox.run(&format!("compress --rm {fits} {too_long}")).fails(&[&too_long, "too long"]);
    sandbox.run(&format!("expand -c {fits}.huf")).prints(b"long");
    assert_eq!(sandbox.names(), [format!("{fits}.huf"), too_long]);
}
