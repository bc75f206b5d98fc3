//! What `--help` shows, and what a mistaken command is told.

use crate::harness::Sandbox;

/// Makes every file that the examples name.
const INPUTS: &str = r"set -e
mkdir -p nfas .local/share/bash-completion/completions .config/fish/completions
for name in nfa.table nfa.mata nfa.mata.gz nfa.jff big.mata big.ba.gz huge.mata dfa.mata a.table \
    b.table a.mata b.mata system.ba property.ba answer.jff solution.table nfas/a.mata; do
  powerset translate examples/ends-with-01.table -o $name
done
for name in ids secrets snort tokens; do printf 'error\n[a-z]+\n' > $name.rules; done
powerset convert tokens.rules -o lexer.json
for name in words.txt traffic.txt app.log; do echo error > $name; done
cp nfa.mata.gz old.log.gz
echo nfas/a.mata > list.txt";

fn listed_commands(help: &str) -> Vec<&str> {
    let groups = help.split("\n\n").filter(|group| group.starts_with("Commands"));
    let lines = groups.flat_map(|group| group.lines().skip(1));
    lines.filter_map(|line| line.split_whitespace().next()).collect()
}

/// Runs the examples that draw a picture, or all the others, and counts them.
fn run_examples(that_draw: bool) -> usize {
    let (sandbox, mut count) = (Sandbox::with_examples(), 0);
    sandbox.shell(INPUTS).ok();
    let top = sandbox.run("--help");
    for command in listed_commands(top.ok()).into_iter().chain([""]) {
        let help = sandbox.run(&format!("{command} --help"));
        let (_, examples) = help.ok().split_once("\nExample").expect(command);
        let examples = examples.lines().filter(|line| line.starts_with("  powerset "));
        for example in examples.filter(|example| example.contains(".svg") == that_draw) {
            let run = sandbox.shell(&format!("HOME=$PWD; exec < /dev/null\n{example}"));
            let is_answer = matches!(run.status, Some(0 | 1)) && !run.stderr.contains("error:");
            assert!(is_answer, "{example}: {run:#?}");
            count += 1;
        }
    }
    count
}

#[test]
fn every_example_runs() {
    assert!(run_examples(false) > 50);
}

#[test]
#[ignore = "needs Graphviz"]
fn every_example_that_draws_runs() {
    assert!(run_examples(true) > 2);
}

#[test]
fn every_command_is_listed_once_with_the_main_job_first() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("--help");
    let mut listed = listed_commands(run.ok());
    assert_eq!(listed[..2], ["convert", "batch"]);

    sandbox.run("man --out-dir man").ok();
    let pages = sandbox.names("man");
    let pages = pages.iter().filter_map(|page| page.strip_prefix("powerset-")?.strip_suffix(".1"));
    let mut known: Vec<_> = pages.collect();
    listed.sort_unstable();
    known.sort_unstable();
    assert_eq!(listed, known);
}

#[test]
fn each_command_states_its_own_default_way_to_match() {
    let default = |command: &str| {
        let run = Sandbox::new().run(&format!("{command} -h"));
        let words = run.ok().split_whitespace().skip_while(|&word| word != "<MODE>");
        words.skip_while(|&word| word != "[default:").nth(1).unwrap().to_owned()
    };
    assert_eq!([default("convert"), default("scan")], ["whole]", "contains]"]);
}

#[test]
fn a_likely_mistake_is_told_the_command_that_was_meant() {
    let sandbox = Sandbox::with("a.mata", "");
    let run = sandbox.run("determinize a.mata");
    run.fails(2, &["powerset convert"]);
    assert!(!run.stderr.contains("trim"), "{}", run.stderr);
    sandbox.run("minimise a.mata").fails(2, &["powerset convert --minimize"]);
    sandbox.run("a.mata").fails(2, &["powerset convert"]);
    sandbox.run("equiv -e a -e b").fails(2, &["re:PATTERN"]);
    sandbox.run("convrt a.mata").fails(2, &["'convert'"]);
}
