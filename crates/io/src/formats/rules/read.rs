//! From rules to their NFA. Runs of rules are compiled side by side, and then joined.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use powerset_core::{Alphabet, Budget, LabelId, Message, Meter, Nfa};

use super::compile::{Compiler, Fragment, join};
use super::limits::MAX_RULE_BYTES;
use super::remark::{Fault, Remark};
use super::rule::{Rule, rules_of_file};
use super::{pcre, textbook};
use crate::options::rules::PatternSyntax;
use crate::source::Source;
use crate::{Error, ReadOptions, parallel};

/// Less text is compiled before another thread would have started.
const BYTES_PER_RUN: usize = 4 << 10;
/// How many edges a run adds before it reports them, since threads share the totals.
const EDGES_PER_COUNT: usize = 4 << 10;
/// A state or a move takes eight bytes, and parsing other formats about four times their text.
const TEXT_BYTES_PER_ITEM: u64 = 2;
/// A remark, and the warning that it becomes.
const BYTES_PER_REMARK: usize = 1 << 10;

pub(super) fn read_file(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    read_rules(rules_of_file(source.text()), source)
}

/// Reads strings of which each is one rule, and counts as one line.
pub(crate) fn read_strings(texts: &[&str], source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let rules = texts.iter().zip(1..).map(|(text, line_number)| Rule::given(text, line_number));
    read_rules(rules, source)
}

fn read_rules<'a>(
    mut found: impl Iterator<Item = Rule<'a>>,
    source: &mut Source<'_>,
) -> Result<Vec<Nfa>, Error> {
    let (meter, mut rules) = (Meter::new(source.meter().budget()), Vec::new());
    found.try_for_each(|rule| meter.push(&mut rules, rule))?;
    if rules.is_empty() {
        return Err(Error::new("expected a rule, but there is none"));
    }
    let options = source.options();
    let symbols = match options.rules.syntax {
        PatternSyntax::Regex => None,
        PatternSyntax::Textbook => {
            Some(textbook::alphabet(rules.iter().map(|rule| rule.text), &meter)?)
        }
    };
    let (budget, totals) = (meter.budget(), Default::default());
    let runs =
        Reader { rules: &rules, options, symbols: symbols.as_ref(), budget, totals }.read_all();

    source.meter().hold(rules.len() * size_of::<(usize, bool)>())?;
    let (mut fragments, mut meters, mut is_skipped) =
        (Vec::new(), Vec::new(), vec![false; rules.len()]);
    for run in runs {
        let Run { fragment, doubts, faults, held } = run?;
        for (index, doubt) in doubts {
            source.warn_at(rules[index].place(doubt.offset), about(index, doubt), false);
        }
        for (index, fault) in faults {
            is_skipped[index] = true;
            let place = rules[index].place(fault.offset);
            source.warn_at(place, about(index, fault).then("; the rule is skipped"), true);
        }
        fragments.push(fragment);
        meters.push(held);
    }
    source.rule_lines = rules.iter().map(|rule| rule.line_number).collect();
    // An exercise is about one language, and its tables have no column for labels.
    let has_labels = symbols.is_none() || rules.len() > 1;
    let kept = (0..rules.len()).filter(|&index| has_labels && !is_skipped[index]);
    let names = kept.map(|index| (label(index), rules[index].text));
    let held: usize = fragments.iter().map(|it| 2 * it.state_count() + it.edge_count()).sum();
    let allow = |moves| report_size(options, held + moves);
    Ok(vec![join(&fragments, symbols, names, source.meter(), allow)?])
}

fn about(index: usize, remark: Remark) -> Message {
    Message::plain(format!("rule {index}: ")).and(remark.message)
}

fn label(index: usize) -> LabelId {
    LabelId::new(index as u32)
}

struct Reader<'r, 'a> {
    rules: &'r [Rule<'r>],
    options: &'r ReadOptions,
    /// Those of the textbook syntax.
    symbols: Option<&'r Alphabet>,
    budget: &'a Budget,
    /// The states and the edges of all runs so far.
    totals: [AtomicUsize; 2],
}

/// Consecutive rules, compiled. Remarks come with the index of their rule.
struct Run<'a> {
    fragment: Fragment,
    doubts: Vec<(usize, Remark)>,
    faults: Vec<(usize, Remark)>,
    /// These hold the fragment and the remarks.
    held: [Meter<'a>; 2],
}

impl<'a> Reader<'_, 'a> {
    fn read_all(&self) -> Vec<Result<Run<'a>, Error>> {
        let bytes: usize = self.rules.iter().map(|rule| rule.text.len()).sum();
        let run_count = match bytes / BYTES_PER_RUN {
            0 | 1 => 1,
            most => most.min(2 * parallel::threads()),
        };
        let start = |run: usize| self.rules.len() * run / run_count;
        parallel::map(run_count, |run| self.read_run(start(run)..start(run + 1)))
    }

    fn read_run(&self, indexes: Range<usize>) -> Result<Run<'a>, Error> {
        let mut compiler = Compiler::new(self.options.rules.mode, self.symbols, self.budget);
        let [remarks, trees, graphs] = [(); 3].map(|()| Meter::new(self.budget));
        let (mut doubts, mut faults, mut counted) = (Vec::new(), Vec::new(), [0; 2]);
        for index in indexes.clone() {
            let mut own_doubts = Vec::new();
            match self.read_rule(index, &mut compiler, &mut own_doubts, [&trees, &graphs]) {
                Ok(()) => {
                    remarks.hold(BYTES_PER_REMARK * own_doubts.len())?;
                    doubts.extend(own_doubts.into_iter().map(|doubt| (index, doubt)));
                }
                Err(Fault::Stop(stop)) => return Err(stop.into()),
                Err(Fault::Rule(fault)) if self.options.rules.skips_unsupported => {
                    remarks.hold(BYTES_PER_REMARK)?;
                    faults.push((index, fault));
                }
                Err(Fault::Rule(fault)) => {
                    let advice = "; {skip-unsupported} goes on without such rules";
                    let advice = if self.rules.len() > 1 { advice } else { "" };
                    let place = self.rules[index].place(fault.offset);
                    return Err(Error::new(about(index, fault).then(advice)).at(Some(place)));
                }
            }
            trees.hold_exactly(0)?;
            graphs.hold_exactly(0)?;
            let sizes = [compiler.fragment.state_count(), compiler.fragment.edge_count()];
            if sizes[1] - counted[1] >= EDGES_PER_COUNT || index + 1 == indexes.end {
                self.count([sizes[0] - counted[0], sizes[1] - counted[1]])?;
                counted = sizes;
            }
        }
        let (fragment, meter) = compiler.finish()?;
        Ok(Run { fragment, doubts, faults, held: [meter, remarks] })
    }

    fn read_rule(
        &self,
        index: usize,
        compiler: &mut Compiler<'a>,
        doubts: &mut Vec<Remark>,
        [trees, graphs]: [&Meter<'a>; 2],
    ) -> Result<(), Fault> {
        let rule = &self.rules[index];
        if rule.text.len() > MAX_RULE_BYTES {
            let message = format!("it passes the limit of {MAX_RULE_BYTES} bytes");
            return Err(Remark::new(0, message).into());
        }
        if let Some(symbols) = self.symbols {
            trees.hold((textbook::BYTES_PER_TOKEN + pcre::BYTES_PER_NODE) * rule.text.len())?;
            return compiler.add(&textbook::parse(rule.text, symbols)?, label(index), graphs);
        }
        let mut pattern = rule.pattern(doubts)?;
        if pcre::is_literal(pattern.text, pattern.flags) {
            return Ok(compiler.add_word(pattern.text, label(index))?);
        }
        pattern.flags.unicode |= self.options.rules.unicode;
        compiler.add(&pcre::parse(&pattern, doubts, trees)?, label(index), graphs)
    }

    /// Adds states and edges to the totals, and fails if reading cannot go on.
    fn count(&self, added: [usize; 2]) -> Result<(), Error> {
        let [states, edges] =
            [0, 1].map(|it| self.totals[it].fetch_add(added[it], Relaxed) + added[it]);
        if u32::try_from(states).is_err() {
            return Err(Error::too_large(
                "the rules together have more states than 32 bits can number",
            ));
        }
        report_size(self.options, states + edges)?;
        Ok(self.budget.poll()?)
    }
}

/// A caller judges memory by the size of the text. Rules stand for far more than their own, so
/// their states and moves are reported as the text that would take as much.
fn report_size(options: &ReadOptions, items: usize) -> Result<(), Error> {
    options.poll_loaded(TEXT_BYTES_PER_ITEM * items as u64)
}
