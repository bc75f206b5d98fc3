//! Runs xtask with a stand-in for powerset, so that the tests decide which answers it gives.
//! Also runs the programs that were written against earlier releases.

mod bench;
mod check_corpus;
mod mona;
#[path = "../../../snapshots/programs/0.1.0.rs"]
#[rustfmt::skip]
mod program_for_0_1_0;

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use tempfile::TempDir;

/// A corpus folder, and the shell script that plays powerset in it.
struct Corpus(TempDir);

struct Outcome {
    success: bool,
    text: String,
}

impl Corpus {
    /// `expected` has spaces for tabs. `script` answers `convert` and `included`.
    fn new(expected: &str, script: &str) -> Self {
        let corpus = Self(tempfile::tempdir().unwrap());
        corpus.add("expected.tsv", &expected.replace(' ', "\t"));
        // Executing a file that was just written races with the forks of other tests, so the
        // binary is the shell, which takes the command's name for a script.
        symlink("/bin/bash", corpus.0.path().join("powerset")).unwrap();
        corpus.add("convert", script);
        corpus.add("included", script);
        corpus
    }

    fn add(&self, name: &str, content: &str) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn xtask(&self, arguments: &str) -> Outcome {
        let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
            .args(arguments.split(' '))
            .args(["--powerset", "powerset"])
            .current_dir(&self.0)
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Outcome { success: output.status.success(), text }
    }
}

impl Outcome {
    #[track_caller]
    fn passes_with(&self, text: &str) {
        assert!(self.success && self.text.contains(text), "{}", self.text);
    }

    #[track_caller]
    fn fails_with(&self, text: &str) {
        assert!(!self.success && self.text.contains(text), "{}", self.text);
    }
}

/// A script that prints the figures of a conversion.
fn figures(states: u64, transitions: u64) -> String {
    format!(
        r#"echo '{{"dfa_states":{states},"dfa_transitions":{transitions},"convert_seconds":0.25}}'"#
    )
}
