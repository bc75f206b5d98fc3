//! From rules to their NFA. Runs of rules are compiled side by side, and then joined.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use powerset_core::{Alphabet, LabelId, Nfa};

use super::compile::{Compiler, Fragment, join};
use super::limits::{MAX_EDGES, MAX_MOVES, MAX_RULE_BYTES, MAX_STATES};
use super::remark::Remark;
use super::rule::{Rule, rules_of_file};
use super::{pcre, textbook};
use crate::interrupt::Interrupt;
use crate::options::rules::PatternSyntax;
use crate::source::Source;
use crate::{Error, ReadOptions, parallel};

/// Less text is compiled before another thread would have started.
const BYTES_PER_RUN: usize = 4 << 10;
/// How many edges a run adds before it reports them, since threads share the totals.
const EDGES_PER_COUNT: usize = 4 << 10;
/// A state or a move takes eight bytes, and parsing other formats about four times their text.
const TEXT_BYTES_PER_ITEM: u64 = 2;

pub(super) fn read_file(source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    read_rules(&rules_of_file(source.text()), source)
}

/// Reads strings of which each is one rule, and counts as one line.
pub(crate) fn read_strings(texts: &[&str], source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    let rules = texts.iter().zip(1..).map(|(text, line_number)| Rule::given(text, line_number));
    read_rules(&rules.collect::<Vec<_>>(), source)
}

fn read_rules(rules: &[Rule<'_>], source: &mut Source<'_>) -> Result<Vec<Nfa>, Error> {
    if rules.is_empty() {
        return Err(Error::new("expected a rule, but there is none"));
    }
    let options = source.options();
    let symbols = match options.rules.syntax {
        PatternSyntax::Regex => None,
        PatternSyntax::Textbook => Some(textbook::alphabet(rules.iter().map(|rule| rule.text))?),
    };
    let reader = Reader {
        rules,
        options,
        symbols: symbols.as_ref(),
        interrupt: source.interrupt(),
        totals: Default::default(),
    };
    let runs = reader.read_all();

    let (mut fragments, mut is_skipped) = (Vec::new(), vec![false; rules.len()]);
    for run in runs {
        let Run { fragment, doubts, faults } = run?;
        let about = |index, remark: &Remark| format!("rule {index}: {}", remark.message);
        for (index, doubt) in doubts {
            source.warn_at(rules[index].place(doubt.offset), about(index, &doubt), false);
        }
        for (index, fault) in faults {
            is_skipped[index] = true;
            let place = rules[index].place(fault.offset);
            source.warn_at(place, about(index, &fault) + "; the rule is skipped", true);
        }
        fragments.push(fragment);
    }
    source.rule_lines = rules.iter().map(|rule| rule.line_number).collect();
    // An exercise is about one language, and its tables have no column for labels.
    let has_labels = symbols.is_none() || rules.len() > 1;
    let kept = (0..rules.len()).filter(|&index| has_labels && !is_skipped[index]);
    let names = kept.map(|index| (label(index), rules[index].text));
    let held: usize = fragments.iter().map(|it| 2 * it.state_count() + it.edge_count()).sum();
    let allow = |moves| {
        check_total(moves, MAX_MOVES, "moves")?;
        report_size(options, held + moves)
    };
    Ok(vec![join(&fragments, symbols, names, allow)?])
}

fn label(index: usize) -> LabelId {
    LabelId::new(index as u32)
}

struct Reader<'a> {
    rules: &'a [Rule<'a>],
    options: &'a ReadOptions,
    /// Those of the textbook syntax.
    symbols: Option<&'a Alphabet>,
    interrupt: &'a Interrupt<'a>,
    /// The states and the edges of all runs so far.
    totals: [AtomicUsize; 2],
}

/// Consecutive rules, compiled. Remarks come with the index of their rule.
struct Run {
    fragment: Fragment,
    doubts: Vec<(usize, Remark)>,
    faults: Vec<(usize, Remark)>,
}

impl Reader<'_> {
    fn read_all(&self) -> Vec<Result<Run, Error>> {
        let bytes: usize = self.rules.iter().map(|rule| rule.text.len()).sum();
        let run_count = match bytes / BYTES_PER_RUN {
            0 | 1 => 1,
            most => most.min(2 * parallel::threads()),
        };
        let start = |run: usize| self.rules.len() * run / run_count;
        parallel::map(run_count, |run| self.read_run(start(run)..start(run + 1)))
    }

    fn read_run(&self, indexes: Range<usize>) -> Result<Run, Error> {
        let mut compiler = Compiler::new(self.options.rules.mode, self.symbols);
        let (mut doubts, mut faults, mut counted) = (Vec::new(), Vec::new(), [0; 2]);
        for index in indexes.clone() {
            let mut own_doubts = Vec::new();
            match self.read_rule(index, &mut compiler, &mut own_doubts) {
                Ok(()) => doubts.extend(own_doubts.into_iter().map(|doubt| (index, doubt))),
                Err(fault) if self.options.rules.skips_unsupported => {
                    faults.push((index, fault));
                    self.interrupt.poll_now()?;
                }
                Err(Remark { offset, message }) => {
                    let rule = &self.rules[index];
                    let advice = "; --skip-unsupported goes on without such rules";
                    let advice = if self.rules.len() > 1 { advice } else { "" };
                    let error = Error::new(format!("rule {index}: {message}{advice}"));
                    return Err(error.at(Some(rule.place(offset))));
                }
            }
            let sizes = [compiler.fragment.state_count(), compiler.fragment.edge_count()];
            if sizes[1] - counted[1] >= EDGES_PER_COUNT || index + 1 == indexes.end {
                self.count([sizes[0] - counted[0], sizes[1] - counted[1]])?;
                counted = sizes;
            }
        }
        Ok(Run { fragment: compiler.fragment, doubts, faults })
    }

    fn read_rule(
        &self,
        index: usize,
        compiler: &mut Compiler,
        doubts: &mut Vec<Remark>,
    ) -> Result<(), Remark> {
        let rule = &self.rules[index];
        if rule.text.len() > MAX_RULE_BYTES {
            return Err(Remark::new(0, format!("it passes the limit of {MAX_RULE_BYTES} bytes")));
        }
        if let Some(symbols) = self.symbols {
            return compiler.add(&textbook::parse(rule.text, symbols)?, label(index));
        }
        let mut pattern = rule.pattern(doubts)?;
        if pcre::is_literal(pattern.text, pattern.flags) {
            compiler.add_word(pattern.text, label(index));
            return Ok(());
        }
        pattern.flags.unicode |= self.options.rules.unicode;
        let mut inner_doubts = Vec::new();
        let hir = pcre::parse(pattern.text, pattern.flags, &mut inner_doubts);
        doubts.extend(inner_doubts.into_iter().map(|doubt| doubt.shifted(pattern.offset)));
        compiler.add(&hir.map_err(|fault| fault.shifted(pattern.offset))?, label(index))
    }

    /// Adds states and edges to the totals, and fails if reading cannot go on.
    fn count(&self, added: [usize; 2]) -> Result<(), Error> {
        let [states, edges] =
            [0, 1].map(|it| self.totals[it].fetch_add(added[it], Relaxed) + added[it]);
        check_total(states, MAX_STATES, "states")?;
        check_total(edges, MAX_EDGES, "edges")?;
        report_size(self.options, states + edges)?;
        self.interrupt.poll_now()
    }
}

fn check_total(count: usize, limit: usize, what: &str) -> Result<(), Error> {
    let message = || format!("the rules together pass the limit of {limit} {what}");
    if count <= limit { Ok(()) } else { Err(Error::too_large(message())) }
}

/// A caller judges memory by the size of the text. Rules stand for far more than their own, so
/// their states and moves are reported as the text that would take as much.
fn report_size(options: &ReadOptions, items: usize) -> Result<(), Error> {
    options.poll_loaded(TEXT_BYTES_PER_ITEM * items as u64)
}
