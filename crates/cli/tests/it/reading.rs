//! The options that say how to read an input of any format.

use crate::harness::Sandbox;

const MOVES: &str = "from,symbol,to\np,a,q\nq,tau,p\n";

#[test]
fn start_accept_and_epsilon_supply_what_a_file_lacks() {
    let sandbox = Sandbox::with("in/moves.csv", MOVES);
    sandbox.run("convert in/moves.csv").fails(2, &["no start state", "--start"]);
    let options = "--start p --accept q --epsilon tau --strict --to ba";
    let converted = sandbox.run(&format!("convert in/moves.csv {options}"));
    assert_eq!(converted.ok(), "q0\na,q0->q1\na,q1->q1\nq1\n");
    sandbox.run(&format!("batch in --out-dir out {options}")).ok();
    assert_eq!(sandbox.read("out/moves.ba"), converted.ok());
}

#[test]
fn strict_makes_a_warning_an_error() {
    let sandbox = Sandbox::with("moves.csv", MOVES);
    sandbox.run("convert moves.csv --start p").ok();
    sandbox.run("convert moves.csv --start p --strict").fails(2, &["no accepting state"]);
}
