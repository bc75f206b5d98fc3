//! A folder to run the binary in, and automata to run it on.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_powerset");

/// Words over `a` and `b` that end in `ab`. Its DFA has 3 states and 6 transitions.
pub const ENDS_WITH_AB: &str = "@NFA-explicit\n%Initial p\n%Final r\np a p\np b p\np a q\nq b r\n";

/// Words whose `n`-th symbol from the end is `a`. Its DFA has 2^n states.
pub fn nth_from_end(n: usize) -> String {
    let mut text = format!("@NFA-explicit\n%Initial q0\n%Final q{n}\nq0 a q0\nq0 b q0\nq0 a q1\n");
    for state in 1..n {
        writeln!(text, "q{state} a q{0}\nq{state} b q{0}", state + 1).unwrap();
    }
    text
}

/// A chain of `length` links, each with a move on every label; `eps` is ε.
pub fn chain(length: usize, labels: &[&str]) -> String {
    let mut text = format!("@NFA-explicit\n%Epsilon eps\n%Initial q0\n%Final q{length}\n");
    for state in 0..length {
        for label in labels {
            writeln!(text, "q{state} {label} q{}", state + 1).unwrap();
        }
    }
    text
}

/// The root of the checkout.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A temporary folder that commands run in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with one file in it.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    /// A sandbox with a copy of the repository's `examples` folder.
    pub fn with_examples() -> Self {
        let sandbox = Self::new();
        for entry in repository().join("examples").read_dir().unwrap().map(Result::unwrap) {
            let name = format!("examples/{}", entry.file_name().display());
            sandbox.write(&name, fs::read(entry.path()).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders it needs.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Every file under a folder, dot-files included, by its path from there.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let (root, mut files) = (self.path(folder), BTreeMap::new());
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else if let Ok(content) = fs::read(&path) {
                files.insert(path.strip_prefix(&root).unwrap().display().to_string(), content);
            }
        }
        files
    }

    /// The keys of [`files`](Self::files).
    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().collect()
    }

    /// Runs `powerset` with arguments that are separated by spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    /// Like [`run`](Self::run), with text on standard input.
    pub fn pipe(&self, arguments: &str, input: &str) -> Run {
        let mut child = self.spawn(arguments);
        // A command that fails early closes the pipe.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        Run::of(child)
    }

    /// Like [`run`](Self::run), with the peak resident bytes that Linux last showed for it.
    pub fn run_measured(&self, arguments: &str) -> (Run, u64) {
        let (mut child, mut peak) = (self.spawn(arguments), 0);
        let status = format!("/proc/{}/status", child.id());
        wait_for(&mut child, || {
            let status = fs::read_to_string(&status).unwrap();
            let mut words = status.split_whitespace().skip_while(|&word| word != "VmHWM:");
            peak = words.nth(1).map_or(peak, |kib| kib.parse::<u64>().unwrap() * 1024);
            false
        });
        (Run::of(child), peak)
    }

    /// Runs a shell script in which `powerset` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        let script = format!("powerset() {{ '{BINARY}' \"$@\"; }}\n{script}");
        Run::of(self.prepare(Command::new("sh")).args(["-c", &script]).spawn().unwrap())
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command().args(arguments.split_whitespace()).spawn().unwrap()
    }

    /// The binary, with its three streams piped.
    pub fn command(&self) -> Command {
        self.prepare(Command::new(BINARY))
    }

    fn prepare(&self, mut command: Command) -> Command {
        command.current_dir(&self.0).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        // Tests that were started in the background inherit an ignored SIGINT, which powerset respects.
        #[expect(unsafe_code, reason = "the standard library cannot reset a signal")]
        // SAFETY: `signal` may be called between `fork` and `exec`.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

/// A command that has ended.
#[derive(Debug)]
#[must_use]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(child: Child) -> Self {
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: status.code(), stdout: text(&stdout), stderr: text(&stderr) }
    }

    /// Asserts the exit status, and gives standard output.
    #[track_caller]
    pub fn exits(&self, status: i32) -> &str {
        assert_eq!(self.status, Some(status), "{self:#?}");
        &self.stdout
    }

    /// Asserts success, and gives standard output.
    #[track_caller]
    pub fn ok(&self) -> &str {
        self.exits(0)
    }

    /// Asserts success, and parses standard output.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.ok()).unwrap()
    }

    /// Asserts the exit status, that no data was written, and that the message has these parts.
    #[track_caller]
    pub fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.exits(status), "");
        for part in parts {
            assert!(self.stderr.contains(part), "expected {part:?} in:\n{}", self.stderr);
        }
    }
}

/// Sends a signal, named like `INT`, unless the child has ended.
pub fn signal(child: &mut Child, name: &str) {
    if child.try_wait().unwrap().is_some() {
        return;
    }
    let script = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// Waits until `holds`, or until the child has ended.
pub fn wait_for(child: &mut Child, mut holds: impl FnMut() -> bool) {
    while !holds() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The number of entries in a folder, which need not exist.
pub fn entry_count(folder: &Path) -> usize {
    folder.read_dir().map_or(0, Iterator::count)
}
