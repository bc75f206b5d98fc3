//! `powerset info`: the sizes and properties of an automaton.

use std::collections::BTreeMap;
use std::fmt;

use powerset_batch::ForecastFigures;
use powerset_convert::Forecast;
use powerset_core::{Budget, LabelId, LabelMode, Nfa, WideAutomaton};
use powerset_io::Automaton;
use serde::{Serialize, Serializer};

use crate::args::{Input, Resources};
use crate::failure::{Answer, Failure, Result};
use crate::terminal::{self, json_line, numbers};

/// The text form lists no more symbols or labels than this.
const MOST_LISTED: usize = 32;

/// Show an automaton's sizes, alphabet, labels and properties
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset info nfa.mata
  powerset info nfa.mata --json
  powerset info nfa.mata --forecast")]
pub struct Args {
    /// Print one line of JSON for each automaton in the file
    #[arg(long)]
    json: bool,

    /// Add the number of states that `convert` would give: exact if that is cheap, else a lower bound
    #[arg(long, conflicts_with = "no_forecast")]
    forecast: bool,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    resources: Resources,
}

#[derive(Serialize)]
struct Info<'a> {
    format: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    section: Option<usize>,
    states: usize,
    transitions: u64,
    epsilon_transitions: u64,
    start_states: u64,
    accepting_states: u64,
    symbols: usize,
    alphabet: Vec<&'a str>,
    #[serde(flatten)]
    variables: Option<VariableInfo<'a>>,
    deterministic: bool,
    complete: bool,
    has_epsilon: bool,
    #[serde(flatten)]
    labels: Option<LabelInfo<'a>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_figures")]
    forecast: Option<Forecast>,
}

#[derive(Serialize)]
struct VariableInfo<'a> {
    variables: usize,
    variable_names: Vec<&'a str>,
}

#[derive(Serialize)]
struct LabelInfo<'a> {
    labels: Vec<u32>,
    label_names: BTreeMap<u32, &'a str>,
    label_mode: &'static str,
    /// The first few, with their names.
    #[serde(skip)]
    short_list: String,
}

pub fn run(args: Args) -> Result<Answer> {
    let session = args.resources.start()?;
    let (automata, origin) = args.input.read(&session)?;
    for (index, automaton) in automata.iter().enumerate() {
        let (format, section) = (origin.format().name(), (automata.len() > 1).then_some(index + 1));
        let nfa;
        let mut info = match automaton.as_wide() {
            Some(wide) => session.compute("comparing the moves", |config| {
                Info::new(wide.states(), format, section).with_diagrams(wide, config.get_budget())
            })?,
            None => {
                nfa = automaton.to_nfa(&session.budget())?;
                Info::new(&nfa, format, section)
            }
        };
        if args.forecast {
            info.forecast = Some(session.compute("forecasting", |config| -> Result<_> {
                Ok(powerset_convert::forecast(&*automaton.to_nfa(config.get_budget())?, config)?)
            })?);
        }
        match (args.json, index) {
            (true, _) => terminal::print(json_line(&info))?,
            (false, 0) => terminal::print(info)?,
            (false, _) => terminal::print(format_args!("\n{info}"))?,
        }
    }
    Ok(Answer::Yes)
}

fn as_figures<S: Serializer>(
    forecast: &Option<Forecast>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    forecast.map(ForecastFigures::from).serialize(serializer)
}

impl<'a> Info<'a> {
    fn new(nfa: &'a Nfa, format: &'static str, section: Option<usize>) -> Self {
        let alphabet = nfa.alphabet();
        Self {
            format,
            section,
            states: nfa.state_count(),
            transitions: nfa.transition_count(),
            epsilon_transitions: nfa.epsilon_count(),
            start_states: nfa.start_states().len() as u64,
            accepting_states: nfa.accepting_states().len() as u64,
            symbols: alphabet.len(),
            alphabet: alphabet.symbols().map(|symbol| alphabet.name(symbol)).collect(),
            variables: None,
            deterministic: nfa.is_deterministic(),
            complete: nfa.is_complete(),
            has_epsilon: nfa.epsilon_count() > 0,
            labels: nfa.has_labels().then(|| LabelInfo::new(nfa)),
            forecast: None,
        }
    }

    /// Adds what the moves of `wide` say to what its states do.
    fn with_diagrams(self, wide: &'a WideAutomaton, budget: &Budget) -> Result<Self> {
        let stopped = |stop| Failure::stopped(stop, "comparing the moves");
        let variable_names = Vec::from_iter(wide.variable_names());
        Ok(Self {
            transitions: wide.transition_count(),
            deterministic: wide.to_dfa(budget).map_err(stopped)?.is_some(),
            complete: wide.is_complete(budget).map_err(stopped)?,
            variables: Some(VariableInfo { variables: variable_names.len(), variable_names }),
            ..self
        })
    }
}

fn short_list(names: &[&str]) -> String {
    let shown = names.iter().take(MOST_LISTED).map(|name| terminal::quote_if_awkward(name));
    let rest = (names.len() > MOST_LISTED).then(|| "…".to_owned());
    shown.chain(rest).collect::<Vec<_>>().join(", ")
}

impl<'a> LabelInfo<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let ids = nfa.label_ids();
        let named = |&label: &LabelId| Some((label.as_u32(), nfa.label_name(label)?));
        let shown = &ids[..ids.len().min(MOST_LISTED)];
        let rest = if shown.len() < ids.len() { " …" } else { "" };
        Self {
            labels: numbers(&ids),
            label_names: ids.iter().filter_map(named).collect(),
            label_mode: if nfa.label_mode() == LabelMode::First { "first" } else { "all" },
            short_list: Automaton::from(nfa).label_list(shown) + rest,
        }
    }
}

impl fmt::Display for Info<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |name: &str, value: &dyn fmt::Display| writeln!(f, "{name:<18}{value}");
        let yes_or_no = |holds| if holds { "yes" } else { "no" };
        self.section.iter().try_for_each(|section| row("section", section))?;
        row("format", &self.format)?;
        row("states", &self.states)?;
        row("start states", &self.start_states)?;
        row("accepting states", &self.accepting_states)?;
        if let Some(LabelInfo { labels, label_mode, short_list, .. }) = &self.labels {
            row("labels", &format_args!("{}: {short_list}", labels.len()))?;
            row("label mode", label_mode)?;
        }
        row("transitions", &self.transitions)?;
        row("ε-moves", &self.epsilon_transitions)?;
        if let Some(VariableInfo { variables, variable_names }) = &self.variables {
            row("variables", &format_args!("{variables}: {}", short_list(variable_names)))?;
        } else {
            row("symbols", &self.symbols)?;
            row("alphabet", &short_list(&self.alphabet))?;
        }
        row("deterministic", &yes_or_no(self.deterministic))?;
        row("complete", &yes_or_no(self.complete))?;
        self.forecast.iter().try_for_each(|forecast| row("subset DFA", forecast))
    }
}
