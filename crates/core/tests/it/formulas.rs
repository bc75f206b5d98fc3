//! Splitting Boolean formulas, against their truth tables.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use powerset_core::AlphabetKind::{Bits, Intervals};
use powerset_core::raw::{Partition, Refusal, is_predicate};
use powerset_core::{AlphabetKind, Budget};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::alphabets::names;

/// A formula over some of `x0` to `x9`.
pub fn random_formula(rng: &mut ChaCha8Rng, variables: u32, depth: u32) -> String {
    if depth == 0 {
        return format!("x{}", rng.random_range(0..variables));
    }
    let [left, right] = [(); 2].map(|()| random_formula(rng, variables, depth - 1));
    match rng.random_range(0..3) {
        0 => format!("({left} & {right})"),
        1 => format!("({left} | {right})"),
        _ => format!("!({left} & !{right} | \\false)"),
    }
}

/// Evaluates by recursive descent, sharing nothing with the crate's parser. Bit `n` of `letter` is
/// the value of `xn`.
pub fn holds(formula: &str, letter: u32) -> bool {
    fn operand(text: &mut std::str::Chars<'_>, letter: u32) -> bool {
        match text.next().unwrap() {
            '!' => !operand(text, letter),
            '(' => sum(text, letter),
            'T' => true,
            'F' => false,
            n => letter >> n.to_digit(10).unwrap() & 1 == 1,
        }
    }
    fn sum(text: &mut std::str::Chars<'_>, letter: u32) -> bool {
        let (mut terms, mut factors) = (false, operand(text, letter));
        loop {
            match text.next() {
                Some('&') => factors &= operand(text, letter),
                Some('|') => terms |= std::mem::replace(&mut factors, operand(text, letter)),
                _ => return terms | factors,
            }
        }
    }
    let bare = formula.replace([' ', 'x'], "").replace("\\true", "T").replace("\\false", "F");
    sum(&mut bare.chars(), letter)
}

/// A bit for each assignment to five variables.
fn table(formula: &str) -> u32 {
    (0..32).filter(|&row| holds(formula, row)).map(|row| 1 << row).sum()
}

fn split<'a>(kind: AlphabetKind, predicates: &[&'a str]) -> Result<Partition<'a>, Refusal> {
    static BUDGET: LazyLock<Budget> = LazyLock::new(|| Budget::new().start());
    Partition::new(kind, predicates, &BUDGET)
}

#[test]
fn minterms_and_their_names_agree_with_truth_tables() {
    for seed in 0..150 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let formulas = (0..=seed % 4).map(|_| random_formula(rng, 5, 3));
        let formulas = Vec::from_iter(formulas.map(|it| (it.clone(), table(&it))));
        let texts = Vec::from_iter(formulas.iter().map(|formula| formula.0.as_str()));
        let partition = split(Bits, &texts).unwrap();
        let alphabet = partition.alphabet().unwrap();
        let signature = |row: u32| Vec::from_iter(formulas.iter().map(|it| it.1 >> row & 1));
        assert_eq!(alphabet.len(), BTreeSet::from_iter((0..32).map(signature)).len());
        assert_eq!(names(&alphabet).iter().map(|it| table(it).count_ones()).sum::<u32>(), 32);
        for (index, (_, expected)) in formulas.iter().enumerate() {
            let parts = partition.minterms_of_predicates().row(index).iter();
            assert_eq!(parts.map(|&symbol| table(alphabet.name(symbol))).sum::<u32>(), *expected);
            assert_eq!(table(&partition.merge(&[0, index])), formulas[0].1 | expected);
        }
    }
}

fn split_names(texts: &[&str]) -> Vec<String> {
    let alphabet = split(Bits, texts).unwrap().alphabet().unwrap();
    names(&alphabet).into_iter().map(String::from).collect()
}

#[test]
fn names_are_factored_and_variables_ordered_by_number() {
    assert_eq!(
        split_names(&["(a1 | a2) & (a9 | a10)"]),
        ["(!a10 & !a9) | (!a2 & !a1)", "(a10 | a9) & (a2 | a1)"]
    );
    let partition = split(Bits, &[r#""p" & "q\" r" & "true""#]).unwrap();
    assert_eq!(partition.variables(), [r#""q\" r""#, r#""true""#, "p"]);
}

#[test]
fn a_minterm_with_no_short_formula_is_named_by_the_predicates() {
    fn parity(variables: std::ops::Range<u32>) -> String {
        if variables.len() == 1 {
            return format!("a{}", variables.start);
        }
        let middle = variables.start.midpoint(variables.end);
        let (left, right) = (parity(variables.start..middle), parity(middle..variables.end));
        format!("({left} & !{right} | !{left} & {right})")
    }
    let odd = parity(0..16);
    let expected = [format!("!({odd})"), format!("({odd})")];
    assert_eq!(split_names(&["\\true", &odd, &odd]), expected);
    assert_eq!(split(Bits, &[&odd]).unwrap().merge(&[0]), expected[1]);
}

#[test]
fn a_bad_order_of_variables_is_replaced() {
    let pairs = Vec::from_iter((0..20).map(|n| format!("a{n} & a{}", n + 20))).join(" | ");
    let partition = split(Bits, &[&pairs]).unwrap();
    assert_eq!(partition.variables()[..4], ["a0", "a20", "a1", "a21"]);
}

#[test]
fn formulas_have_limits() {
    let variables = Vec::from_iter((0..1025).map(|n| format!("a{n}")));
    assert!(split(Bits, &[&variables[1..].join(" & ")]).is_ok());
    let error = split(Bits, &[&variables.join(" & ")]).unwrap_err().explain(&[]);
    assert!(error.to_string().contains("limit of 1024 variables"));
    let independent = Vec::from_iter(variables[..18].iter().map(String::as_str));
    let error = split(Bits, &independent).unwrap_err().explain(&[]);
    assert!(error.to_string().contains("limit of 131072 minterms"), "{error}");
    assert!(is_predicate("a & b", Bits) && !is_predicate("a &", Bits));
}

#[test]
fn classes_merge_into_one() {
    let partition = split(Intervals, &["[a-f]", "[g-k]", "[c-z]"]).unwrap();
    assert_eq!(
        (partition.merge(&[0, 1]), partition.merge(&[])),
        ("[a-k]".into(), "\\false".into())
    );
    assert!(partition.variables().is_empty());
}

/// These cost 17.4 million steps, a little over what is allowed to any input.
#[test]
fn a_longer_input_is_allowed_more_work() {
    let nested = Vec::from_iter((0..5900).map(|value| format!("[0-{value}]")));
    let texts = Vec::from_iter(nested.iter().map(String::as_str));
    assert!(split(powerset_core::AlphabetKind::Numbers, &texts).is_ok());
}

/// Hundreds of formulas are split in blocks.
#[test]
fn many_formulas_have_the_minterms_of_their_truth_tables() {
    for (seed, count) in [(0, 256), (1, 257), (2, 320), (3, 500)] {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let pool = Vec::from_iter((0..9).map(|_| random_formula(rng, 8, 2)));
        let texts = Vec::from_iter((0..count).map(|n| &*pool[rng.random_range(0..=n * 9 / count)]));
        let partition = split(Bits, &texts).unwrap();
        // The highest variable comes first, so letters are in the order of their numbers.
        let mut expected = Vec::new();
        for letter in 0..256 {
            let holders = (0..count as u32).filter(|&it| holds(texts[it as usize], letter));
            let holders = Vec::from_iter(holders);
            expected.extend((!expected.contains(&holders)).then_some(holders));
        }
        let minterms = partition.alphabet().unwrap().symbols();
        assert_eq!(Vec::from_iter(minterms.map(|it| partition.holders(it))), expected);
    }
}

#[test]
fn the_quick_bound_refuses_nothing_that_is_within_the_limit() {
    let singles = Vec::from_iter((0..17).map(|n| format!("a{n}")));
    let mut texts = Vec::from_iter(singles.iter().map(String::as_str));
    texts.extend(["b | !b", "c & !c", "a0 & a1", "!a2"]);
    let partition = split(Bits, &texts).unwrap();
    assert_eq!(partition.minterms(17).len(), 1 << 17);

    // Each use of `b | !b` becomes 2¹⁷ moves.
    assert!(partition.check_moves(std::iter::repeat_n(17, 762)).is_ok());
    let refusal = partition.check_moves(std::iter::repeat_n(17, 763)).unwrap_err();
    assert!(refusal.has_too_many_minterms());

    texts.push("d & e");
    assert!(split(Bits, &texts).unwrap_err().has_too_many_minterms());
}

#[test]
fn the_limit_holds_for_formulas_that_all_share_a_variable() {
    let texts = Vec::from_iter((1..=17).map(|n| format!("a{n} & a0")).chain(["a0".into()]));
    let refusal = split(Bits, &Vec::from_iter(texts.iter().map(String::as_str))).unwrap_err();
    assert!(refusal.explain(&[]).to_string().contains("limit of 131072 minterms"));
}

#[test]
fn too_many_ranges_are_no_case_for_diagrams() {
    let values = Vec::from_iter((0..1 << 17).map(|value| format!("[{value}]")));
    let texts = Vec::from_iter(values.iter().map(String::as_str));
    let refusal = split(AlphabetKind::Numbers, &texts).unwrap_err();
    assert!(matches!(refusal, Refusal::Minterms) && !refusal.has_too_many_minterms());
}
