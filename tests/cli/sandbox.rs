//! A folder of one test's own, and running the program in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{self, Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use tempfile::TempDir;

const HUFZ: &str = env!("CARGO_BIN_EXE_hufz");
/// Only a run that hangs takes this long.
pub const PATIENCE: Duration = Duration::from_secs(300);

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox with `original` in the file `a`.
    pub fn with(original: &[u8]) -> Self {
        let sandbox = Self::new();
        sandbox.write("a", original);
        sandbox
    }

    /// A sandbox with `original` compressed in `a.huf`, and no `a`.
    pub fn with_packed(original: &[u8]) -> Self {
        let sandbox = Self::new();
        sandbox.write("a.huf", sandbox.pack("", original));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn assert_holds(&self, name: impl AsRef<Path>, expected: &[u8]) {
        assert!(self.read(&name) == expected, "{} has other bytes", name.as_ref().display());
    }

    pub fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    /// Everything in `folder`, hidden files included, in order.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn names(&self) -> Vec<String> {
        self.names_in("")
    }

    /// The program, with `arguments` split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(HUFZ);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// A shell with the program on its path, for limits, redirections and other tools.
    pub fn shell_command(&self, script: &str) -> Command {
        let search_path = format!("{}:{}", Path::new(HUFZ).parent().unwrap().display(), env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-ec", script]).env("PATH", search_path).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.feed(arguments, &[])
    }

    /// Runs the program with `input` in a pipe.
    pub fn feed(&self, arguments: &str, input: &[u8]) -> Outcome {
        Outcome::feeding(self.command(arguments), input)
    }

    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::feeding(self.shell_command(script), &[])
    }

    #[track_caller]
    pub fn pack(&self, flags: &str, original: &[u8]) -> Vec<u8> {
        self.feed(&format!("compress {flags}"), original).succeeds()
    }

    /// Waits until a run has created its temporary file, and gives that file's path.
    pub fn temporary_file(&self) -> PathBuf {
        self.path(wait_until(|| self.names().into_iter().find(|name| name.starts_with(".hufz-"))))
    }
}

/// Asks `found` again and again until it gives something.
#[track_caller]
pub fn wait_until<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = found() {
            return value;
        }
        assert!(started.elapsed() < PATIENCE, "what was waited for never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

/// Starts `command` with a pipe for each of its standard streams.
pub fn spawn_piped(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// How a run ended, and what it printed.
#[must_use]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<process::Output> for Outcome {
    fn from(output: process::Output) -> Self {
        Self { code: output.status.code(), stdout: output.stdout, stderr: String::from_utf8(output.stderr).unwrap() }
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    pub fn awaiting(child: Child) -> Self {
        child.wait_with_output().unwrap().into()
    }

    fn feeding(command: Command, input: &[u8]) -> Self {
        assert_cmd::Command::from_std(command).write_stdin(input).timeout(PATIENCE).output().unwrap().into()
    }

    /// Exit 0, in silence. Gives standard output, as the others do.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!((self.code, self.stderr.as_str()), (Some(0), ""));
        self.stdout
    }

    #[track_caller]
    pub fn prints(self, expected: &[u8]) {
        let printed = self.succeeds();
        assert!(printed == expected, "printed {} bytes that are not the {} expected", printed.len(), expected.len());
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.succeeds()).unwrap()
    }

    /// The objects that a successful run printed, one to a line.
    #[track_caller]
    pub fn json(self) -> Vec<serde_json::Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Exit 0, and one line that has all these words.
    #[track_caller]
    pub fn remarks(self, words: &[&str]) -> Vec<u8> {
        self.ends(0, 1, words)
    }

    /// Exit 1, and one line that has all these words.
    #[track_caller]
    pub fn fails(self, words: &[&str]) -> Vec<u8> {
        self.ends(1, 1, words)
    }

    /// Exit 2, and a message that has all these words.
    #[track_caller]
    pub fn misused(self, words: &[&str]) {
        let lines = self.stderr.lines().count();
        assert_eq!(self.ends(2, lines, words), b"");
    }

    #[track_caller]
    pub fn ends(self, code: i32, lines: usize, words: &[&str]) -> Vec<u8> {
        assert_eq!((self.code, self.stderr.lines().count()), (Some(code), lines), "{}", self.stderr);
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} are not all in: {}", self.stderr);
        self.stdout
    }
}
