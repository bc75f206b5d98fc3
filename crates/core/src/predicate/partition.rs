//! The minterms of a list of predicates, and their names.

use std::fmt;

use super::allowance::Allowance;
use super::boolean::BooleanMinterms;
use super::class;
use super::formula::{self, total_length};
use super::ranges::{self, Ranges};
use super::refusal::{MAX_MOVES, Refusal, overlap};
use super::sweep::{ValueMinterms, minterms_held, sweep};
use crate::rows::Rows;
use crate::{Alphabet, AlphabetKind, Budget, Error, Meter, SymbolId};

/// The coarsest partition of all assignments, or all values, in which each predicate is a union
/// of parts. The part outside every predicate is one of them, if there is any.
pub struct Partition<'a> {
    kind: AlphabetKind,
    predicates: Vec<&'a str>,
    minterms: Minterms<'a>,
    minterms_of_predicate: Rows<SymbolId>,
    _held: Meter<'a>,
}

enum Minterms<'a> {
    Values(ValueMinterms),
    Boolean(Box<BooleanMinterms<'a>>),
}

impl Minterms<'_> {
    fn holders(&self) -> &Rows<u32> {
        match self {
            Self::Values(minterms) => &minterms.holders,
            Self::Boolean(minterms) => minterms.holders(),
        }
    }
}

impl<'a> Partition<'a> {
    /// Splits `predicates`, which are written as `kind` writes its symbols. Its memory is charged
    /// to `budget`, which must have been started, until it is dropped.
    pub fn new(
        kind: AlphabetKind,
        predicates: &[&'a str],
        budget: &'a Budget,
    ) -> Result<Self, Refusal> {
        let allowance = Allowance::new(total_length(predicates), budget);
        // Each has a row of minterms and a place in the lists of predicates and of formulas.
        allowance.meter.hold(predicates.len() * 64)?;
        let parsed = Meter::new(budget);
        let formulas = formula::parse_all(predicates, kind, &parsed)?;
        allowance.spend(formulas.iter().map(Vec::len).sum())?;
        let minterms = if kind == AlphabetKind::Bits {
            let minterms = BooleanMinterms::new(predicates, &formulas, budget);
            Minterms::Boolean(Box::new(minterms.map_err(Refusal::over_variables)?))
        } else {
            let last = kind.last_value();
            let sets = formulas.iter().map(|steps| ranges::evaluate(steps, last, &allowance));
            Minterms::Values(sweep(&sets.collect::<Result<Vec<_>, _>>()?, last, &allowance)?)
        };
        let minterms_of_predicate = minterms_held(minterms.holders(), predicates.len());
        Ok(Self {
            kind,
            predicates: predicates.to_vec(),
            minterms,
            minterms_of_predicate,
            _held: allowance.meter,
        })
    }

    /// The partition whose predicates are the names in `alphabet`, in order.
    pub fn of_names(alphabet: &'a Alphabet) -> Result<Self, Error> {
        Self::of_names_within(alphabet, Budget::unlimited())
    }

    /// Like [`of_names`](Self::of_names), under a budget that has been started.
    pub fn of_names_within(alphabet: &'a Alphabet, budget: &'a Budget) -> Result<Self, Error> {
        let names: Vec<&str> = alphabet.symbols().map(|symbol| alphabet.name(symbol)).collect();
        let partition =
            Self::new(alphabet.kind(), &names, budget).map_err(|why| why.explain(&names))?;
        partition.check_disjoint(0..names.len())?;
        Ok(partition)
    }

    /// Fails unless these predicates could be the symbols of one alphabet.
    pub fn check_disjoint(&self, predicates: impl Iterator<Item = usize>) -> Result<(), Error> {
        let mut owners: Vec<Option<usize>> = vec![None; self.minterm_count()];
        for predicate in predicates {
            for minterm in self.minterms(predicate) {
                if let Some(owner) = owners[minterm.index()].replace(predicate) {
                    return Err(overlap(self.predicates[owner], self.predicates[predicate]));
                }
            }
        }
        Ok(())
    }

    /// The minterms that make up a predicate, as symbols of the [`alphabet`](Self::alphabet).
    pub fn minterms(&self, predicate: usize) -> &[SymbolId] {
        self.minterms_of_predicate.row(predicate)
    }

    /// A row of [`minterms`](Self::minterms) for each predicate.
    pub fn minterms_of_predicates(&self) -> &Rows<SymbolId> {
        &self.minterms_of_predicate
    }

    /// Refuses formulas if an automaton on their minterms would have too many moves. `uses` has
    /// the predicate of each move that it has now.
    pub fn check_moves(&self, uses: impl Iterator<Item = usize>) -> Result<(), Refusal> {
        let moves: u64 = uses.map(|predicate| self.minterms(predicate).len() as u64).sum();
        match self.kind == AlphabetKind::Bits && moves > MAX_MOVES {
            true => Err(Refusal::Moves.over_variables()),
            false => Ok(()),
        }
    }

    /// The variables that the predicates name.
    pub fn variables(&self) -> &[&'a str] {
        match &self.minterms {
            Minterms::Values(_) => &[],
            Minterms::Boolean(minterms) => minterms.variables(),
        }
    }

    pub(crate) fn minterm_count(&self) -> usize {
        self.minterms.holders().row_count()
    }

    /// The predicates that hold a minterm, in order.
    pub fn holders(&self, minterm: SymbolId) -> &[u32] {
        self.minterms.holders().row(minterm.index())
    }

    /// A symbol for each minterm, named by a predicate that means just that minterm.
    pub fn alphabet(&self) -> Result<Alphabet, Refusal> {
        let mut alphabet: Alphabet = match &self.minterms {
            Minterms::Values(minterms) => {
                minterms.values.iter().map(|values| class::spell(values, self.kind)).collect()
            }
            Minterms::Boolean(minterms) => {
                let mut alphabet = Alphabet::new();
                let named = minterms.name_each(&self.predicates, |name| _ = alphabet.insert(name));
                named.map_err(Refusal::over_variables)?;
                alphabet
            }
        };
        alphabet.set_kind(self.kind);
        Ok(alphabet)
    }

    /// One predicate for the union of several.
    pub fn merge(&self, predicates: &[usize]) -> String {
        match &self.minterms {
            Minterms::Values(_) => class::spell(&self.union(predicates), self.kind),
            Minterms::Boolean(minterms) => {
                let texts: Vec<&str> = predicates.iter().map(|&it| self.predicates[it]).collect();
                minterms.spell_union(self.minterms_of_all(predicates), &texts)
            }
        }
    }

    fn union(&self, predicates: &[usize]) -> Ranges {
        let Minterms::Values(minterms) = &self.minterms else { return Ranges::new() };
        let parts = self.minterms_of_all(predicates).flat_map(|it| &minterms.values[it]);
        ranges::normalized(parts.cloned().collect())
    }

    fn minterms_of_all(&self, predicates: &[usize]) -> impl Iterator<Item = usize> {
        predicates.iter().flat_map(|&it| self.minterms(it)).map(|minterm| minterm.index())
    }
}

impl fmt::Debug for Partition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Partition").field(&self.predicates).finish_non_exhaustive()
    }
}
