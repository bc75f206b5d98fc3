//! `@NFA-bits`, checked against an oracle that tries every assignment.

use std::collections::BTreeSet;
use std::process::Command;

use powerset_core::{AlphabetKind, Dfa, Nfa, SymbolId};
use powerset_io::{Format, TokenMap, align};
use rand::Rng;

use crate::random::rng;
use crate::support::{
    assert_refused, nfa, read, same_language, summary, symbol_names, try_read, write,
};

const VARIABLES: u32 = 6;

fn section(moves: &str) -> String {
    format!("@NFA-bits\n%Initial q0\n%Final q1\n{moves}")
}

fn bits(moves: &str) -> Nfa {
    read(Format::Mata, &section(moves))
}

/// The value of a formula when `a<i>` is bit `i` of `assignment`.
fn holds(formula: &str, assignment: u64) -> bool {
    let formula = formula.trim();
    for operator in ['|', '&'] {
        let mut depth = 0;
        let operands: Vec<&str> = (formula.split(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == operator && depth == 0
        }))
        .collect();
        if operands.len() > 1 {
            let mut values = operands.iter().map(|operand| holds(operand, assignment));
            return if operator == '|' { values.any(|it| it) } else { values.all(|it| it) };
        }
    }
    match formula.split_at(1) {
        ("!", rest) => !holds(rest, assignment),
        ("(", rest) => holds(&rest[..rest.len() - 1], assignment),
        ("a", index) => assignment >> index.parse::<u32>().unwrap() & 1 == 1,
        _ => formula.trim_start_matches('\\').parse().unwrap(),
    }
}

fn random_formula(rng: &mut impl Rng, depth: u32) -> String {
    if depth == 0 {
        return match rng.random_range(0..40) {
            0 => "\\true".to_owned(),
            1 => "false".to_owned(),
            pick => format!("{}a{}", ["", "!"][pick % 2], rng.random_range(0..VARIABLES)),
        };
    }
    let [left, right] = [depth - 1, rng.random_range(0..depth)].map(|it| random_formula(rng, it));
    match rng.random_range(0..5) {
        0 => format!("{left} & {right}"),
        1 => format!("{left}|{right}"),
        2 => format!("({left} | {right})"),
        3 => format!("({left}) & ({right})"),
        _ => format!("!({left} & {right})"),
    }
}

fn random_moves(rng: &mut impl Rng) -> String {
    let line = |_| {
        let [from, to, depth] = [3, 3, 5].map(|count| rng.random_range(0..count));
        format!("q{from} {} q{to}\n", random_formula(rng, depth))
    };
    (0..5).map(line).collect()
}

fn lines(text: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    text.lines().filter(|line| line.starts_with('q')).map(|line| {
        let (from, rest) = line.split_once(' ').unwrap();
        let (label, to) = rest.rsplit_once(' ').unwrap();
        (from, label, to)
    })
}

fn pairs_in_text(text: &str, assignment: u64) -> BTreeSet<String> {
    let taken = lines(text).filter(|(_, label, _)| holds(label, assignment));
    taken.map(|(from, _, to)| format!("{from} {to}")).collect()
}

/// The one symbol whose name holds.
#[track_caller]
fn symbol_of(nfa: &Nfa, assignment: u64) -> SymbolId {
    let alphabet = nfa.alphabet();
    let all: Vec<_> =
        alphabet.symbols().filter(|&it| holds(alphabet.name(it), assignment)).collect();
    assert_eq!(all.len(), 1, "{assignment:b} in {alphabet:?}");
    all[0]
}

fn pairs_in_nfa(nfa: &Nfa, assignment: u64) -> BTreeSet<String> {
    let symbol = symbol_of(nfa, assignment);
    let pairs = nfa.states().flat_map(|from| nfa.targets(from, symbol).map(move |to| (from, to)));
    pairs.map(|(from, to)| format!("{} {}", nfa.state_name(from), nfa.state_name(to))).collect()
}

#[test]
fn minterms_are_the_classes_of_assignments_that_no_label_tells_apart() {
    for seed in 0..100 {
        let moves = random_moves(&mut rng(seed));
        let nfa = bits(&moves);
        let (mut signatures, mut first_seen) = (BTreeSet::new(), Vec::new());
        for assignment in 0..1 << VARIABLES {
            assert_eq!(
                pairs_in_nfa(&nfa, assignment),
                pairs_in_text(&moves, assignment),
                "{moves}"
            );
            let signature: Vec<bool> = lines(&moves).map(|it| holds(it.1, assignment)).collect();
            if signatures.insert(signature) {
                first_seen.push(symbol_of(&nfa, assignment));
            }
        }
        assert_eq!(first_seen, Vec::from_iter(nfa.alphabet().symbols()), "{moves}");
    }
}

#[test]
fn what_is_written_has_one_line_with_the_same_meaning_for_each_pair_of_states() {
    for seed in 0..100 {
        let moves = random_moves(&mut rng(seed));
        let text = write(Format::Mata, &bits(&moves));
        for assignment in 0..1 << VARIABLES {
            assert_eq!(
                pairs_in_text(&text, assignment),
                pairs_in_text(&moves, assignment),
                "{text}"
            );
        }
        let pairs: BTreeSet<_> = lines(&text).map(|(from, _, to)| (from, to)).collect();
        assert_eq!(pairs.len(), lines(&text).count(), "{text}");
    }
}

#[test]
fn aligned_operands_share_minterms_and_keep_their_moves() {
    for seed in 0..30 {
        let rng = &mut rng(seed);
        let moves = [random_moves(rng), random_moves(rng)];
        let (left, right) = align(&bits(&moves[0]), &bits(&moves[1])).unwrap();
        assert_eq!(left.alphabet(), right.alphabet());
        for assignment in 0..1 << VARIABLES {
            assert_eq!(pairs_in_nfa(&left, assignment), pairs_in_text(&moves[0], assignment));
            assert_eq!(pairs_in_nfa(&right, assignment), pairs_in_text(&moves[1], assignment));
        }
    }
}

#[test]
fn what_no_label_mentions_is_a_symbol_too() {
    assert_eq!(symbol_names(&bits("q0 a0 & a1 q1")), ["!a1 | !a0", "a1 & a0"]);
    assert_eq!(symbol_names(&bits("q0 a0 q1\nq0 !a0 q0")), ["!a0", "a0"]);
    assert_eq!(symbol_names(&bits("")), ["\\true"]);
    assert_eq!(bits("q0 \\false q1\nq0 a0 & !a0 q1").transition_count(), 0);
}

#[test]
fn labels_may_be_spelled_in_many_ways() {
    let clean = bits("q0 a1 & !a2 q1");
    for label in
        ["a1&!a2", "(( a1 ))\t& !!!a2", "\"a1\" & !a2 & true", "a1 \\\n & \\\n!a2", "!(!a1|a2)"]
    {
        assert_eq!(bits(&format!("q0 {label} q1 # note")), clean, "{label}");
    }
}

#[test]
fn a_dfa_is_written_with_merged_formulas() {
    let dfa = Dfa::try_from(&bits("q0 a0 & a1 q1\nq0 a0 & !a1 q1\nq1 a1 q0\nq1 !a1 q0")).unwrap();
    assert_eq!(write(Format::Mata, &dfa), section("q0 a0 q1\nq1 \\true q0\n"));
}

#[test]
fn epsilon_moves_and_odd_names_survive() {
    let text = "@NFA-bits\n%Epsilon e\n%Initial \"a b\"\n%Final t\n\
                \"a b\" e t\nt eps & \"x y\" t\nt (e) u\n";
    let original = read(Format::Mata, text);
    assert_eq!(original.epsilon_count(), 2);
    assert_eq!(read(Format::Mata, &write(Format::Mata, &original)), original);
}

fn joined(count: u32, operator: &str, part: impl Fn(u32) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(operator)
}

fn parity(first: u32, count: u32) -> String {
    if count == 1 {
        return format!("a{first}");
    }
    let (low, high) = (parity(first, count / 2), parity(first + count / 2, count / 2));
    format!("(({low} & !{high}) | (!{low} & {high}))")
}

/// Each has 2³² paths or more in its BDD, or as many nodes in the order of the names.
#[test]
fn sixty_four_variables_give_short_formulas() {
    let labels = [
        joined(64, " | ", |i| format!("a{i}")),
        joined(32, " & ", |i| format!("(a{} | a{})", 2 * i, 2 * i + 1)),
        joined(32, " | ", |i| format!("(a{i} & a{})", i + 32)),
        parity(0, 64),
    ];
    for label in labels {
        let moves = format!("q0 {label} q1\nq0 a7 q0\nq1 !({label}) q0\n");
        let nfa = bits(&moves);
        let text = write(Format::Mata, &nfa);
        assert!(text.len() < 5 * moves.len(), "{} bytes for {label}", text.len());
        let rng = &mut rng(0);
        for round in 0..6 {
            let [first, second, third]: [u64; 3] = rng.random();
            let assignment = [first & second & third, first | second | third][round % 2];
            assert_eq!(pairs_in_nfa(&nfa, assignment), pairs_in_text(&moves, assignment));
            assert_eq!(pairs_in_text(&text, assignment), pairs_in_text(&moves, assignment));
        }
    }
}

#[test]
fn thousands_of_disjoint_labels_are_split() {
    let cube =
        |code: u32| joined(12, "&", |i| format!("{}a{i}", ["!", ""][(code >> i & 1) as usize]));
    let nfa = bits(&joined(4096, "\n", |code| format!("q0 {} q1", cube(code))));
    assert_eq!((nfa.alphabet().len(), nfa.transition_count()), (4096, 4096));
    assert_eq!(write(Format::Mata, &nfa), section("q0 \\true q1\n"));
}

#[test]
fn a_large_diagram_is_no_reason_to_refuse_a_file_as_large() {
    let cube =
        |code: u64| joined(64, "&", |i| format!("{}a{i}", ["!", ""][(code >> i & 1) as usize]));
    let rng = &mut rng(2);
    let moves = String::from_iter((0..1500).map(|_| format!("q0 {} q1\n", cube(rng.random()))));
    assert_eq!(bits(&moves).alphabet().len(), 1501);
}

#[test]
fn each_limit_is_named() {
    let refusal = |moves: String| try_read(Format::Mata, &section(&moves)).unwrap_err().to_string();
    let nested = |depth| format!("q0 {}a0{} q1", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(bits(&nested(4096)).alphabet().len(), 2);
    assert!(refusal(nested(4097)).contains("4096 levels of nesting"));
    assert_eq!(bits(&format!("q0 {}a0 q1", "!".repeat(100_001))), bits("q0 !a0 q1"));

    let cube = |count| format!("q0 {} q1", joined(count, "&", |i| format!("a{i}")));
    assert_eq!(bits(&cube(1024)).alphabet().len(), 2);
    assert!(refusal(cube(1025)).contains("limit of 1024 variables"));
    assert!(refusal(joined(64, "\n", |i| format!("q0 a{i} q1"))).contains("131072 minterms"));

    let independent = joined(12, "\n", |i| format!("q0 a{i} q1"));
    let loops = joined(25_000, "\n", |i| format!("q{i} true q{i}"));
    let text = format!("@NFA-bits\n%Initial q0\n{independent}\n{loops}");
    crate::support::assert_out_of_memory(Format::Mata, &text);
}

#[test]
fn a_formula_with_no_small_diagram_is_refused() {
    let rng = &mut rng(1);
    let terms =
        (0..300).map(|_| [0; 3].map(|_| format!("a{}", rng.random_range(0..200))).join("&"));
    let moves = format!("q0 {} q1", terms.collect::<Vec<_>>().join("|"));
    let message = try_read(Format::Mata, &section(&moves)).unwrap_err().to_string();
    assert!(message.contains("too intricate"), "{message}");
}

#[test]
fn malformed_labels_are_refused_where_they_go_wrong() {
    assert_refused(
        Format::Mata,
        &[
            (&section("q0 (a0 | a1 q1"), "4:12", "`)`"),
            (&section("q0 a0) q1"), "4:6", "the end of the label"),
            (&section("q0 a0 a1 q1"), "4:7", "`&`, `|`"),
            (&section("q0 a0 | q1"), "4:8", "a variable"),
            (&section("q0 a0 ^ a1 q1"), "4:7", "`&`, `|`"),
            (&section("q0 \\maybe q1"), "4:4", "a variable"),
            (&section("q0 [a-z] q1"), "4:4", "a variable"),
            (&section("%Epsilon e\nq0 a0 & e q1"), "5:9", "stands for ε"),
            (&section("%Epsilon a0 & a1"), "4:13", "labels that mean ε"),
        ],
    );
}

#[test]
fn a_token_is_an_assignment_within_one_minterm() {
    let nfa = bits("q0 a0 & a1 q1");
    let tokens = TokenMap::new(nfa.alphabet()).unwrap();
    let accepts = |token| nfa.accepts(tokens.symbol(token).unwrap());
    assert!(accepts("a0&a1&!a9") && !accepts("!a0") && !accepts("a0 & !a1"));
    assert!(tokens.symbol("a0").unwrap_err().to_string().contains("narrow it down"));
    assert!(tokens.symbol("a0 & !a0").unwrap_err().to_string().contains("nothing satisfies"));
    for symbol in nfa.alphabet().symbols() {
        assert_eq!(tokens.symbol(&tokens.example(symbol)).unwrap(), Some(symbol));
    }
}

#[test]
fn a_copy_in_another_format_aligns_with_its_original() {
    let original = bits("q0 a0 | a1 q1\nq1 a1 & a2 q0");
    for format in [Format::Vtf, Format::Table, Format::Json, Format::Dot] {
        let copy = read(format, &write(format, &original));
        let keeps_kind = matches!(format, Format::Json | Format::Dot);
        assert_eq!(copy.alphabet().kind() == AlphabetKind::Bits, keeps_kind, "{format}");
        let (left, right) = align(&original, &copy).unwrap();
        assert!(same_language(&left, &right), "{format}: {}", summary(&right));
    }
}

#[test]
fn plain_symbols_are_not_taken_for_variables() {
    let refusal = |moves| align(&bits("q0 a0 & a1 q1"), &nfa(moves)).unwrap_err().to_string();
    assert!(refusal("p x p").contains("`x` is not a formula"));
    assert!(refusal("p a0 p\np a1 p").contains("`a0` and `a1` overlap"));
}

#[test]
fn stated_minterms_must_not_overlap() {
    let json = write(Format::Json, &bits("q0 a0 q1")).replace("!a0", "a1");
    assert!(try_read(Format::Json, &json).unwrap_err().to_string().contains("overlap"));
}

/// Mata splits each original and our copy of it into its own minterms, and compares them.
const MATA_SCRIPT: &str = r#"
import sys
from libmata import alphabets, parser
from libmata.nfa import nfa

for original, copy in zip(sys.argv[1::2], sys.argv[2::2]):
    print(nfa.equivalence_check(*parser.from_mata([original, copy], alphabets.OnTheFlyAlphabet())))
"#;

#[test]
#[ignore = "needs libmata, in the Python of POWERSET_MATA_PYTHON"]
fn mata_finds_the_same_language_in_what_we_write() {
    // Mata wants each operator spaced, and each constant with its backslash.
    let spaced =
        |seed| random_moves(&mut rng(seed)).replace('|', " | ").replace("false", "\\false");
    let mut pairs: Vec<[String; 2]> = (0..60)
        .map(|seed| section(&spaced(seed)))
        .chain([
            "@NFA-bits\n%Alphabet-enum x q\n%States-enum s t\n%Initial s\n%Final t\ns x & !q t\n"
                .into(),
        ])
        .map(|text| [write(Format::Mata, &read(Format::Mata, &text)), text])
        .collect();
    pairs.push([section("q0 a0 q1\n"), section("q0 a1 q1\n")]);

    let folder = tempfile::tempdir().unwrap();
    let mut python = Command::new(std::env::var_os("POWERSET_MATA_PYTHON").unwrap());
    python.args(["-c", MATA_SCRIPT]);
    for (index, text) in pairs.iter().flatten().enumerate() {
        let path = folder.path().join(format!("{index}.mata"));
        std::fs::write(&path, text).unwrap();
        python.arg(path);
    }
    let output = python.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout).unwrap(), "True\n".repeat(61) + "False\n");
}
