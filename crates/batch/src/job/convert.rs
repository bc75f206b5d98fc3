//! The middle of a job: each NFA becomes the DFA that the pipeline asks for, which is then checked.

use powerset_convert::{Config, Limit, Method, Reservation, all_subsets, wide};
use powerset_core::{Budget, Message, Naming};
use powerset_io::Format;

use crate::any_automaton::AnyAutomaton;
use crate::error::{Error, Result};
use crate::figures::{Figures, timed};
use crate::operation::Operation;
use crate::pipeline::Pipeline;

/// Up to this many states, in the NFA and in the DFA, subsets make readable names.
const SMALL: usize = 256;

/// The result for one section.
#[derive(Debug)]
pub struct Converted {
    pub automaton: AnyAutomaton,
    /// The method that minimized it.
    pub method: Option<Method>,
    /// Its share of the memory limit.
    _held: Option<Reservation>,
}

/// Builds a DFA for each section, named to suit the output's `format`, and notes the times.
pub fn each_section(
    inputs: &[AnyAutomaton],
    pipeline: &Pipeline,
    format: Option<Format>,
    budget: &Budget,
    times: &mut Figures,
) -> Result<Vec<Converted>> {
    let config = config(pipeline, budget);
    for_each_section(inputs.iter(), |input| {
        let built = timed(&mut times.convert_seconds, || convert(input, pipeline, &config, format));
        let built = built.map_err(|error| suggest_disk(error, pipeline))?;
        hold_and_check(input, built, pipeline, &config, times)
    })
}

/// Applies `operation`, and converts each result if the pipeline minimizes or completes.
pub fn each_result(
    operation: Operation,
    operands: &[AnyAutomaton],
    pipeline: &Pipeline,
    format: Option<Format>,
    budget: &Budget,
    times: &mut Figures,
) -> Result<Vec<Converted>> {
    let config = &config(pipeline, budget);
    for_each_section(operation.groups(operands), |operands| {
        let apply = || match operation {
            Operation::Complement => complement(&operands[0], pipeline, config, format),
            _ => operation.apply(operands, config),
        };
        let made = timed(&mut times.convert_seconds, apply)?;
        let _held = hold(&made, pipeline);
        if !pipeline.minimize && (!pipeline.complete || operation == Operation::Complement) {
            return Ok(Converted { automaton: made, method: None, _held });
        }
        let built = timed(&mut times.convert_seconds, || convert(&made, pipeline, config, format))?;
        hold_and_check(&made, built, pipeline, config, times)
    })
}

fn complement(
    operand: &AnyAutomaton,
    pipeline: &Pipeline,
    config: &Config,
    format: Option<Format>,
) -> Result<AnyAutomaton> {
    let of = |it, config: &Config| Operation::Complement.apply(std::slice::from_ref(it), config);
    if pipeline.minimize {
        // Minimizing first can avoid most subsets.
        let minimal = operand.minimize(config)?.0;
        let _held = hold(&minimal, pipeline);
        return Operation::Complement.apply(&[minimal], config);
    }
    let dfa = of(operand, config)?;
    match format.is_some_and(|format| suits_subset_names(operand, &dfa, format)) {
        true => Ok(of(operand, &config.clone().keep_subsets(true))?.with_naming(Naming::Subsets)),
        false => Ok(dfa),
    }
}

/// Subsets cannot be kept on disk.
pub fn can_spill(pipeline: &Pipeline) -> bool {
    let needs_subsets =
        pipeline.all_subsets || pipeline.keep_subsets || pipeline.naming == Some(Naming::Subsets);
    cfg!(feature = "cluster") && (pipeline.minimize || !needs_subsets)
}

/// Points to `--spill-dir` where that would get past the limit.
fn suggest_disk(error: Error, pipeline: &Pipeline) -> Error {
    match error.limit() {
        Some(Limit::Memory(_)) if can_spill(pipeline) => error.amend_hint(|hint| {
            Message::template("add {spill-dir=DIR} to go on on disk, or ").and(hint)
        }),
        _ => error,
    }
}

/// The pipeline's options and limits, for a job under `budget`.
pub fn config(pipeline: &Pipeline, budget: &Budget) -> Config {
    let config = pipeline.limits.config(budget).move_threads(pipeline.moves_threads);
    config.complete(pipeline.complete).sets(pipeline.sets).method(pipeline.method)
}

/// A failure names its section, if there are several.
pub fn for_each_section<S, T>(
    sections: impl ExactSizeIterator<Item = S>,
    mut work: impl FnMut(S) -> Result<T>,
) -> Result<Vec<T>> {
    let count = sections.len();
    let in_section = |failure: Error, number: usize| match count {
        1 => failure,
        _ => failure.about(format_args!("section {number}")),
    };
    sections.zip(1..).map(|(it, number)| work(it).map_err(|it| in_section(it, number))).collect()
}

/// Counts a result towards the memory limit, or as much of it as fits.
fn hold(result: &AnyAutomaton, pipeline: &Pipeline) -> Option<Reservation> {
    let memory = pipeline.limits.budget().memory();
    memory.reserve(result.memory_bytes().min(memory.limit().saturating_sub(memory.used())))
}

/// Counts a DFA towards the memory limit, and verifies it if the pipeline says so.
pub fn hold_and_check(
    input: &AnyAutomaton,
    (dfa, method): (AnyAutomaton, Option<Method>),
    pipeline: &Pipeline,
    config: &Config,
    times: &mut Figures,
) -> Result<Converted> {
    let _held = hold(&dfa, pipeline);
    if pipeline.verify {
        timed(times.verify_seconds.get_or_insert(0.0), || verify(input, &dfa, config))?;
    }
    Ok(Converted { automaton: dfa, method, _held })
}

/// Builds one DFA in memory. Also returns the method that minimized it.
pub fn convert(
    input: &AnyAutomaton,
    pipeline: &Pipeline,
    config: &Config,
    format: Option<Format>,
) -> Result<(AnyAutomaton, Option<Method>)> {
    let naming = pipeline.naming;
    if pipeline.minimize {
        let (dfa, method) = input.minimize(config)?;
        return Ok((dfa.with_naming(naming.unwrap_or_default()), Some(method)));
    }
    let build = |naming: Naming| -> Result<AnyAutomaton> {
        let config =
            config.clone().keep_subsets(pipeline.keep_subsets || naming == Naming::Subsets);
        let dfa = match pipeline.all_subsets {
            true => all_subsets(&*input.to_nfa(config.get_budget())?, &config)?.into(),
            false => input.determinize(&config).map_err(suggest_minimize)?,
        };
        Ok(dfa.with_naming(naming))
    };
    let dfa = build(naming.unwrap_or_default())?;
    if naming.is_none() && format.is_some_and(|format| suits_subset_names(input, &dfa, format)) {
        // Building a small DFA twice costs less than keeping the subsets of a large one.
        return Ok((build(Naming::Subsets)?, None));
    }
    Ok((dfa, None))
}

fn verify(input: &AnyAutomaton, result: &AnyAutomaton, config: &Config) -> Result<()> {
    let budget = config.get_budget();
    let verdict = match result {
        AnyAutomaton::Dfa(dfa) => powerset_convert::verify(&*input.to_nfa(budget)?, dfa, config),
        _ => wide::verify(&*input.to_wide(budget)?, &*result.to_wide(budget)?, config),
    };
    match verdict.map_err(|error| Error::from(error).about("verifying"))?.counterexample() {
        Some(found) => {
            let label = found.label().map(|label| format!("label {} of ", label.as_u32()));
            let (label, word) = (label.unwrap_or_default(), found.word());
            Err(Error::bug(format_args!("the DFA is wrong about {label}{word:?}")))
        }
        None => Ok(()),
    }
}

fn suggest_minimize(error: Error) -> Error {
    let for_rules = match error.forecast() {
        Some(_) => {
            "; for rules, `powerset split` builds several small DFAs, and `powerset scan` needs none"
        }
        None => "",
    };
    let minimize = ", or try {minimize}, which can avoid most subsets";
    error.amend_hint(|hint| hint.then(minimize).then(for_rules))
}

/// Whether people will read the DFA, and it is small enough for subsets to make good names.
pub fn suits_subset_names(nfa: &AnyAutomaton, dfa: &AnyAutomaton, format: Format) -> bool {
    use Format::{Csv, Dot, Latex, Markdown, Table, Tsv};
    matches!(format, Table | Csv | Tsv | Markdown | Latex | Dot)
        && nfa.state_count().max(dfa.state_count()) <= SMALL
}

#[cfg(test)]
mod tests {
    use powerset_core::{Dfa, LabelId, Nfa, NfaBuilder};

    use super::*;

    /// Accepts only `word`, a single symbol out of `a` and `b`, with this label.
    fn only(word: &str, label: u32) -> Nfa {
        let mut builder = NfaBuilder::new();
        let [p, q] = ["p", "q"].map(|name| builder.state(name));
        let [.., symbol] = ["a", "b", word].map(|name| builder.symbol(name));
        builder.add_start(p).add_label(q, LabelId::new(label)).add_transition(p, symbol, q);
        builder.build().unwrap()
    }

    #[test]
    fn a_dfa_with_a_wrong_word_or_label_fails_the_check() {
        let check = |word, label| {
            let dfa = Dfa::try_from(&only(word, label)).unwrap();
            verify(&only("a", 0).into(), &dfa.into(), &Config::default())
        };
        assert!(check("a", 0).is_ok());
        assert!(check("b", 0).unwrap_err().to_string().ends_with(r#"wrong about ["a"]"#));
        assert!(check("a", 1).unwrap_err().to_string().ends_with(r#"label 0 of ["a"]"#));
    }
}
