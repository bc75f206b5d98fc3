//! Wide automata to and from NFAs whose symbols are Boolean formulas, and letters as text.

use std::sync::Arc;

use foldhash::HashMap;

use super::guards::Guarded;
use super::{Diagram, MAX_VARIABLES, WideAutomaton, check_variables, invalid};
use crate::error::excerpt;
use crate::predicate::{
    Partition, Refusal, Speller, guards_of, is_predicate, join_in_pairs, literals, quote_variable,
    unquote_variable,
};
use crate::rows::{DistinctRows, Rows};
use crate::{Alphabet, AlphabetKind, Budget, Error, Limit, Meter, Nfa, SymbolId};

/// The bytes of one formula.
const LONGEST_FORMULA: usize = 16 << 20;
/// The work that uniting parallel moves may take, for the length of their formulas.
const STEPS_PER_BYTE: usize = 4;

impl WideAutomaton {
    /// Reads the name of each symbol as a Boolean formula, like `a1 & !a0`. The formulas may overlap,
    /// and are never split into minterms. An [`other`](Alphabet::other) symbol stands for the letters
    /// that satisfy none.
    ///
    /// Variables are ordered by the numbers that end their names, highest first, or as the formulas
    /// use them if diagrams explode in that order.
    ///
    /// # Errors
    /// If a name is no formula, there are over [`MAX_VARIABLES`], or the budget stops the work.
    pub fn from_formulas(nfa: &Nfa, budget: &Budget) -> Result<Self, Error> {
        let budget = &budget.start();
        let formulas = Vec::from_iter(nfa.alphabet().own_predicates());
        let (mut space, mut guards) = guards_of(&formulas, budget)?;
        let variables = Vec::from_iter(space.names.iter().map(|it| Some(unquote_variable(it))));
        check_variables(&variables)?;
        if let Some(other) = nfa.alphabet().other() {
            let outside = |rest, &guard| space.store.outside(guard, rest);
            guards[other.index()] = guards.iter().try_fold(Diagram::TRUE, outside)?;
        }
        // Parallel moves become one, unless their union explodes.
        let meter = Meter::new(budget);
        meter.hold(nfa.memory_bytes())?;
        let (mut moves, mut row, mut symbols) = (Rows::default(), Vec::new(), Vec::new());
        let (mut seen, mut unions) = (DistinctRows::default(), Vec::new());
        for own in nfa.moves.iter() {
            meter.spend(own.len())?;
            row.clear();
            row.extend(own.iter().map(|&(symbol, target)| (target, symbol)));
            row.sort_unstable();
            for parallel in row.chunk_by(|a, b| a.0 == b.0) {
                symbols.clear();
                symbols.extend(parallel.iter().map(|it| it.1));
                let (index, is_new) = seen.intern(&symbols);
                if is_new {
                    meter.hold(64 + 2 * size_of_val(&*symbols))?;
                    let parts = symbols.iter().map(|it| guards[it.index()]).collect();
                    let length: usize = symbols.iter().map(|it| formulas[it.index()].len()).sum();
                    let (union, _) =
                        space.store.bounded(usize::MAX, STEPS_PER_BYTE * length, |store| {
                            join_in_pairs(parts, |a, b| store.union(a, b))
                        });
                    unions.push(match union {
                        Ok(union) => {
                            guards.push(union);
                            Some(SymbolId::new(guards.len() as u32 - 1))
                        }
                        Err(stop) if stop.limit() == Some(Limit::Size) => None,
                        Err(stop) => return Err(stop.into()),
                    });
                }
                let union = &unions[index as usize];
                let symbols = if union.is_some() { union.as_slice() } else { &symbols };
                moves.items.extend(symbols.iter().map(|&symbol| (symbol, parallel[0].0)));
            }
            moves.end_row();
        }
        let nfa = nfa.with_moves(Arc::default(), moves);
        Self::from_guarded(Guarded { nfa, guards, store: space.store }, variables.into())
    }

    /// The inverse of [`from_formulas`](Self::from_formulas), with one move at most from a state to
    /// another. The formulas may overlap, so the alphabet is a plain list of names.
    ///
    /// # Errors
    /// If the budget stops the work. A formula can be exponentially longer than its diagram, and
    /// one of over 16 MiB stops it at [`Limit::Size`].
    pub fn to_formulas(&self, budget: &Budget) -> Result<Nfa, Error> {
        let budget = &budget.start();
        let Guarded { nfa, guards, store } = self.guarded(budget)?;
        let quoted = self.variables.iter().map(|it| quote_variable(it.as_deref().unwrap_or("")));
        let quoted = Vec::from_iter(quoted);
        let names = Vec::from_iter(quoted.iter().map(AsRef::as_ref));
        let (mut speller, meter) = (Speller::new(&names, budget), Meter::new(budget));
        // A variable adds two levels of parentheses at most, and the parser takes only so many.
        let can_be_read =
            |it: &&str| 2 * names.len() <= MAX_VARIABLES || is_predicate(it, AlphabetKind::Bits);
        let mut alphabet = Alphabet::new();
        for guard in guards {
            let formula = speller.formula(guard, store.decisions(), LONGEST_FORMULA)?;
            let formula = formula.filter(can_be_read).ok_or_else(|| budget.reached(Limit::Size))?;
            meter.hold(96 + 2 * formula.len())?;
            alphabet.insert(formula);
        }
        Ok(Nfa { alphabet: alphabet.into(), ..nfa })
    }

    /// The same automaton over an alphabet of [bits](AlphabetKind::Bits), whose symbols are the
    /// minterms of its formulas.
    ///
    /// # Errors
    /// Those of [`to_formulas`](Self::to_formulas), or if there are
    /// [too many](Error::has_too_many_minterms).
    pub fn to_minterms(&self, budget: &Budget) -> Result<Nfa, Error> {
        let budget = &budget.start();
        let (nfa, meter) = (self.to_formulas(budget)?, Meter::new(budget));
        meter.hold(nfa.memory_bytes())?;
        let formulas = Vec::from_iter(nfa.alphabet().own_predicates());
        let explain = |why: Refusal| why.explain(&formulas);
        let partition = Partition::new(AlphabetKind::Bits, &formulas, budget).map_err(explain)?;
        partition.check_moves(nfa.moves.items.iter().map(|it| it.0.index())).map_err(explain)?;
        let alphabet = Arc::new(partition.alphabet().map_err(explain)?);
        nfa.replace_symbols(&alphabet, partition.minterms_of_predicates(), &meter)
    }

    /// A letter as a formula, like `a & !b`.
    pub fn letter_name(&self, letter: &[bool]) -> String {
        let literal = |(name, &value): (&str, &bool)| {
            format!("{}{}", if value { "" } else { "!" }, quote_variable(name))
        };
        let literals = Vec::from_iter(self.variable_names().zip(letter).map(literal));
        if literals.is_empty() { "\\true".to_owned() } else { literals.join(" & ") }
    }

    /// Reads what [`letter_name`](Self::letter_name) writes. Variables that `text` does not name are
    /// false, and those that the automaton does not have are ignored.
    ///
    /// # Errors
    /// Unless `text` is a conjunction of variables and their negations that can be satisfied.
    pub fn parse_letter(&self, text: &str) -> Result<Vec<bool>, Error> {
        let Some(literals) = literals(text).map_err(|why| why.explain(&[text]))? else {
            let text = excerpt(text);
            return Err(invalid(format!("expected one letter, like `a & !b`, found `{text}`")));
        };
        let mut values = HashMap::default();
        for (name, value) in literals {
            if values.insert(unquote_variable(name), value) == Some(!value) {
                return Err(invalid(format!("nothing satisfies `{}`", excerpt(text))));
            }
        }
        Ok(self.variable_names().map(|name| values.get(name) == Some(&true)).collect())
    }
}
