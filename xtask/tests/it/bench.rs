use crate::{Corpus, figures};

const BENCH: &str = "bench determinize --corpus . --runs 2 --json results.json";

/// Two start states, ε-moves, and symbols that peers would misread. The subsets are {p,q}, which is
/// entered again, {r,s} and {s}.
const AWKWARD: &str = "@NFA-explicit\n%Epsilon e\n%Initial p q\n%Final s\n\
                       p 0 p\np 0 q\np @0@ r\nr e s\nq ? s\ns ? s\n";

fn corpus(script: &str) -> Corpus {
    let corpus = Corpus::new("file states transitions\none.mata 3 5\ntwo.mata 3 5", script);
    corpus.add("one.mata", AWKWARD);
    corpus.add("two.mata", AWKWARD);
    corpus
}

#[test]
fn a_wrong_answer_voids_the_timing() {
    let outcome = corpus(&figures(4, 5)).xtask(&format!("{BENCH} --peers regex-automata"));
    outcome.fails_with("powerset on one: 4 states and 5 transitions, not 3 and 5");
    outcome.fails_with("Not in the mean, because powerset has no time: one, two.");
}

#[test]
fn an_input_without_peers_stays_out_of_the_mean() {
    let outcome =
        corpus(&figures(3, 5)).xtask(&format!("{BENCH} --peers regex-automata --alone two"));
    outcome.passes_with("0.250 ±0%");
    outcome.passes_with("geometric mean over 1 inputs");
    outcome.passes_with("Not in the mean, because no peer has a time: two.");
}

#[test]
fn results_can_be_collected_in_parts() {
    let corpus = corpus(&figures(3, 5));
    let part = |options: &str| corpus.xtask(&format!("{BENCH} --peers regex-automata {options}"));
    part("--skip two").passes_with("over 1 inputs");
    part("--only two --append").passes_with("over 2 inputs");
    part("--append --threads 999").fails_with("cannot append");
    part("--only three").fails_with("no input is selected");
}

#[test]
fn forced_sets_are_held_against_the_automatic_choice() {
    let script = figures(3, 5);
    let slower = script.replace("0.25", "0.75");
    let corpus = corpus(&format!("case \"$*\" in *roaring*) {slower};; *) {script};; esac"));
    let outcome = corpus.xtask("bench sets --corpus . --runs 1 --json results.json");
    outcome.passes_with("at most **1.00** times");
    outcome.passes_with("Roaring takes **3.00** times");
}

#[test]
fn threads_are_also_measured_beside_a_busy_core() {
    let outcome =
        corpus(&figures(3, 5)).xtask("bench threads --corpus . --runs 1 --json results.json");
    outcome.passes_with("over all 2 inputs is **1.00**");
}

#[test]
fn the_floor_counts_moves_by_class() {
    let outcome = corpus(&figures(3, 5))
        .xtask("bench floor --corpus . --only one --runs 1 --json results.json");
    outcome.passes_with(" 1.67 |");
}

#[test]
fn a_slow_program_is_stopped() {
    let corpus = corpus("exec sleep 300");
    corpus
        .xtask("bench scaling --corpus . --timeout 0.01 --json results.json")
        .passes_with("> 0.0100");
}

#[test]
#[ignore = "needs foma, OpenFst and Mata"]
fn every_peer_builds_the_same_subsets() {
    let outcome =
        corpus(&figures(3, 5)).xtask(&format!("{BENCH} --peers foma,mata,openfst,regex-automata"));
    outcome.passes_with("geometric mean over 2 inputs");
    assert!(!outcome.text.contains("n/a") && !outcome.text.contains("> "), "{}", outcome.text);
}

#[test]
fn the_automatic_choice_is_compared_with_the_best_forced_method() {
    let seconds = r#"case "$*" in *auto*) s=0.75;; *reversal*) s=0.25;; *) s=0.5;; esac"#;
    let corpus = corpus(&format!("{seconds}\n{} | sed s/0.25/$s/", figures(3, 5)));
    let outcome =
        corpus.xtask("bench methods --corpus . --runs 1 --cutoff 1000 --json results.json");
    outcome.passes_with("reversal |  3.00 |");
    outcome.passes_with("at most 2 on **0** of 2 inputs");
}

#[test]
fn a_baseline_is_timed_in_the_same_run() {
    let bench = "bench modular --corpus . --runs 1 --baseline powerset --json results.json";
    corpus(&figures(3, 5)).xtask(bench).passes_with("0.500 s in all and the baseline 0.500 s");
}
