//! What a person at a terminal sees.

use std::fs::File;
use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, Winsize};

use crate::data::{MIB, noise, text};
use crate::sandbox::{PATIENCE, Sandbox};

/// Starts `command` at a new terminal, and gives what appears on the screen.
fn start(mut command: Command, stdin: Option<Stdio>) -> (Child, Receiver<Vec<u8>>) {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let device = rustix::fs::open(pty::ptsname(&screen, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
    termios::tcsetwinsize(&device, Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    let stream = || Stdio::from(device.try_clone().unwrap());
    command.env("TERM", "xterm").env_remove("NO_COLOR");
    let child = command.stdin(stdin.unwrap_or_else(stream)).stdout(stream()).stderr(stream()).spawn().unwrap();
    let (sender, shown) = mpsc::channel();
    thread::spawn(move || {
        let (mut screen, mut chunk) = (File::from(screen), [0; 4096]);
        while let Ok(len @ 1..) = screen.read(&mut chunk) {
            drop(sender.send(chunk[..len].to_vec()));
        }
    });
    (child, shown)
}

/// Runs `script` at a terminal, expects the exit status `code`, and gives the screen's text.
#[track_caller]
fn watch(sandbox: &Sandbox, script: &str, code: i32) -> String {
    let (mut child, shown) = start(sandbox.shell_command(script), None);
    let screen = String::from_utf8_lossy(&shown.iter().flatten().collect::<Vec<_>>()).replace("\r\n", "\n");
    assert_eq!(child.wait().unwrap().code(), Some(code), "{screen}");
    screen
}

#[test]
fn bare_hufz_prints_help() {
    assert!(watch(&Sandbox::new(), "hufz", 0).contains("Examples:"));
}

#[test]
fn compressed_data_is_neither_shown_nor_typed() {
    let sandbox = Sandbox::with(b"tiny");
    for script in ["hufz -c a", "hufz <a", "hufz compress", "hufz --format plain a"] {
        let screen = watch(&sandbox, script, 1);
        assert!(screen.starts_with("hufz: standard output: is a terminal") && screen.contains("-f"), "{screen}");
    }
    for script in ["hufz -d", "hufz test", "hufz info"] {
        assert!(watch(&sandbox, script, 1).starts_with("hufz: standard input: is a terminal"));
    }
    assert!(watch(&sandbox, "hufz -cf a", 0).contains("huf"));
}

#[test]
fn the_arguments_alone_choose_the_destination() {
    let (watched, scripted) = (Sandbox::with(b"data"), Sandbox::with(b"data"));
    let script = "hufz a >out; hufz --rm -d a.huf -o b; hufz b; hufz <a >c";
    watch(&watched, script, 0);
    scripted.shell(script).prints(b"");
    assert_eq!(watched.names(), scripted.names());
    watched.names().iter().for_each(|name| watched.assert_holds(name, &scripted.read(name)));
}

#[test]
fn a_run_ends_with_one_line() {
    let sandbox = Sandbox::with(&noise(2048));
    sandbox.write("b", noise(1024));
    for (script, start) in [
        ("hufz a", "a: 2.0 KiB -> 2.0 KiB (10"),
        ("hufz -df a.huf", "a.huf: 2.0 KiB -> 2.0 KiB (10"),
        ("hufz -t a.huf", "a.huf: intact, "),
        ("hufz -f a b", "2 files: 3.0 KiB -> "),
        ("hufz <a >c", "standard input: 2.0 KiB -> "),
    ] {
        let screen = watch(&sandbox, script, 0);
        let last_line = screen.rsplit("\x1B[2K").next().unwrap();
        assert!(last_line.starts_with(start) && last_line.lines().count() == 1, "{screen}");
    }
}

#[test]
fn the_screen_is_left_to_logs_pipelines_and_data() {
    let sandbox = Sandbox::with(b"the data\n");
    assert_eq!(
        watch(&sandbox, "hufz -q a; hufz -f a 2>log; hufz -c a | hufz -d; hufz -dc a.huf", 0),
        "the data\n".repeat(2)
    );
    sandbox.assert_holds("log", b"");
}

#[test]
fn auto_is_suggested_only_where_it_would_help() {
    let sandbox = Sandbox::with(&text(MIB));
    sandbox.write("noise", noise(MIB));
    for (script, is_suggested) in [
        ("hufz -f a", true),
        ("cat a | hufz >b", true),
        ("hufz noise", false),
        ("hufz -f -m huffman a", false),
        ("hufz -qf a", false),
    ] {
        assert_eq!(watch(&sandbox, script, 0).contains("--method auto"), is_suggested, "{script}");
    }
}

#[test]
fn long_work_shows_progress_and_wipes_it() {
    let sandbox = Sandbox::new();
    let (mut child, shown) = start(sandbox.command("compress -o x"), Some(Stdio::piped()));
    let mut screen = String::new();
    while !screen.contains("B/s") {
        screen += &String::from_utf8(shown.recv_timeout(PATIENCE).unwrap()).unwrap();
    }
    assert!(child.wait().unwrap().success());
    screen.extend(shown.iter().map(|bytes| String::from_utf8(bytes).unwrap()));
    let after_last_wipe = screen.rsplit("\x1B[2K").next().unwrap();
    assert!(after_last_wipe.starts_with("standard input: ") && after_last_wipe.ends_with("in x\r\n"), "{screen:?}");
}
