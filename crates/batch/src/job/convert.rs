//! The middle of a job: each NFA becomes the DFA that the pipeline asks for, which is then checked.

use powerset_convert::{Config, Limit, Method, Reservation};
use powerset_core::{Budget, Dfa, Message, Naming, Nfa};
use powerset_io::Format;

use crate::error::{Error, Result};
use crate::figures::{Figures, timed};
use crate::pipeline::Pipeline;

/// Up to this many states, in the NFA and in the DFA, subsets make readable names.
const SMALL: usize = 256;

/// A finished DFA.
#[derive(Debug)]
pub struct Converted {
    pub dfa: Dfa,
    /// The method that minimized it.
    pub method: Option<Method>,
    /// Its share of the memory limit.
    _held: Option<Reservation>,
}

/// Builds a DFA for each section, named to suit the output's `format`, and notes the times.
pub fn each_section(
    nfas: &[Nfa],
    pipeline: &Pipeline,
    format: Option<Format>,
    budget: &Budget,
    times: &mut Figures,
) -> Result<Vec<Converted>> {
    let config = config(pipeline, budget);
    for_each_section(nfas, |nfa| {
        let built = timed(&mut times.convert_seconds, || convert(nfa, pipeline, &config, format));
        let built = built.map_err(|error| suggest_disk(error, pipeline))?;
        hold_and_check(nfa, built, pipeline, &config, times)
    })
}

/// Points to `--spill-dir` where that would get past the limit.
fn suggest_disk(error: Error, pipeline: &Pipeline) -> Error {
    let needs_subsets =
        pipeline.all_subsets || pipeline.keep_subsets || pipeline.naming == Some(Naming::Subsets);
    let can_spill = cfg!(feature = "cluster") && (pipeline.minimize || !needs_subsets);
    match error.limit() {
        Some(Limit::Memory(_)) if can_spill => error.amend_hint(|hint| {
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
pub fn for_each_section<'a, T>(
    nfas: &'a [Nfa],
    mut section: impl FnMut(&'a Nfa) -> Result<T>,
) -> Result<Vec<T>> {
    let in_section = |failure: Error, number: usize| match nfas.len() {
        1 => failure,
        _ => failure.about(format_args!("section {number}")),
    };
    let numbered = nfas.iter().zip(1..);
    numbered.map(|(nfa, number)| section(nfa).map_err(|it| in_section(it, number))).collect()
}

/// Counts a DFA towards the memory limit, and verifies it if the pipeline says so.
pub fn hold_and_check(
    nfa: &Nfa,
    (dfa, method): (Dfa, Option<Method>),
    pipeline: &Pipeline,
    config: &Config,
    times: &mut Figures,
) -> Result<Converted> {
    let memory = pipeline.limits.budget().memory();
    let room = memory.limit().saturating_sub(memory.used());
    let _held = memory.reserve((dfa.memory_bytes() as u64).min(room));
    if pipeline.verify {
        timed(times.verify_seconds.get_or_insert(0.0), || verify(nfa, &dfa, config))?;
    }
    Ok(Converted { dfa, method, _held })
}

/// Builds one DFA in memory. Also returns the method that minimized it.
pub fn convert(
    nfa: &Nfa,
    pipeline: &Pipeline,
    config: &Config,
    format: Option<Format>,
) -> Result<(Dfa, Option<Method>)> {
    let naming = pipeline.naming;
    if pipeline.minimize {
        let minimized = powerset_convert::minimize(nfa, config)?;
        let (method, mut dfa) = (minimized.method(), minimized.into_dfa());
        dfa.set_naming(naming.unwrap_or_default());
        return Ok((dfa, Some(method)));
    }
    let build = |naming: Naming| -> Result<Dfa> {
        let config =
            config.clone().keep_subsets(pipeline.keep_subsets || naming == Naming::Subsets);
        let mut dfa = match pipeline.all_subsets {
            true => powerset_convert::all_subsets(nfa, &config)?,
            false => powerset_convert::determinize(nfa, &config).map_err(suggest_minimize)?,
        };
        dfa.set_naming(naming);
        Ok(dfa)
    };
    let dfa = build(naming.unwrap_or_default())?;
    if naming.is_none() && format.is_some_and(|format| suits_subset_names(nfa, &dfa, format)) {
        // Building a small DFA twice costs less than keeping the subsets of a large one.
        return Ok((build(Naming::Subsets)?, None));
    }
    Ok((dfa, None))
}

fn verify(nfa: &Nfa, dfa: &Dfa, config: &Config) -> Result<()> {
    let verdict = powerset_convert::verify(nfa, dfa, config);
    match verdict.map_err(|error| Error::from(error).about("verifying"))?.counterexample() {
        Some(found) => {
            let label = found.label().map(|label| format!("label {} of ", label.as_u32()));
            let (label, word) = (label.unwrap_or_default(), found.word());
            Err(Error::bug(format_args!("the DFA is wrong about {label}{word:?}")))
        }
        None => Ok(()),
    }
}

fn suggest_minimize(error: powerset_convert::Error) -> Error {
    let for_rules = match error.forecast() {
        Some(_) => {
            "; for rules, `powerset split` builds several small DFAs, and `powerset scan` needs none"
        }
        None => "",
    };
    let minimize = ", or try {minimize}, which can avoid most subsets";
    Error::from(error).amend_hint(|hint| hint.then(minimize).then(for_rules))
}

/// Whether people will read the DFA, and it is small enough for subsets to make good names.
pub fn suits_subset_names(nfa: &Nfa, dfa: &Dfa, format: Format) -> bool {
    use Format::{Csv, Dot, Latex, Markdown, Table, Tsv};
    matches!(format, Table | Csv | Tsv | Markdown | Latex | Dot)
        && nfa.state_count().max(dfa.state_count()) <= SMALL
}

#[cfg(test)]
mod tests {
    use powerset_core::{LabelId, NfaBuilder};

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
            verify(&only("a", 0), &Dfa::try_from(&only(word, label)).unwrap(), &Config::default())
        };
        assert!(check("a", 0).is_ok());
        assert!(check("b", 0).unwrap_err().to_string().ends_with(r#"wrong about ["a"]"#));
        assert!(check("a", 1).unwrap_err().to_string().ends_with(r#"label 0 of ["a"]"#));
    }
}
