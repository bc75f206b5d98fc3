//! Inputs, and folders of them.

use std::fs;

use tempfile::TempDir;

/// Words whose `n`-th symbol from the end is `a`. Its DFA has 2^n states.
pub fn nth_from_end(n: usize) -> String {
    let head = format!("@NFA-explicit\n%Initial q0\n%Final q{n}\nq0 a q0\nq0 b q0\nq0 a q1\n");
    let links = (1..n).map(|state| format!("q{state} a q{0}\nq{state} b q{0}\n", state + 1));
    head + &links.collect::<String>()
}

/// A folder that holds `in/1.mata` to `in/{count}.mata`, each made by [`nth_from_end`].
pub fn inputs(count: usize) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("in")).unwrap();
    for n in 1..=count {
        fs::write(folder.path().join(format!("in/{n}.mata")), nth_from_end(n)).unwrap();
    }
    folder
}
