//! The minterms of a list of predicates, and their names.

use std::fmt;

use super::boolean::BooleanMinterms;
use super::class;
use super::effort::{Effort, UNWATCHED, Watch};
use super::formula::{self, total_length};
use super::ranges::{self, Ranges};
use super::refusal::{Refusal, overlap};
use super::step::Step;
use super::sweep::{ValueMinterms, minterms_held, sweep};
use crate::rows::Rows;
use crate::{Alphabet, AlphabetKind, Error, SymbolId};

/// The coarsest partition of all assignments, or all values, in which each predicate is a union
/// of parts. The part outside every predicate is one of them, if there is any.
pub struct Partition<'a> {
    kind: AlphabetKind,
    predicates: Vec<&'a str>,
    minterms: Minterms<'a>,
    minterms_of_predicate: Rows<SymbolId>,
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
    /// Splits `predicates`, which are written as `kind` writes its symbols.
    pub fn new(kind: AlphabetKind, predicates: &[&'a str]) -> Result<Self, Refusal> {
        Self::watched(kind, predicates, UNWATCHED)
    }

    /// Like [`new`](Self::new), and gives up once `watch` returns `false`.
    pub fn watched(
        kind: AlphabetKind,
        predicates: &[&'a str],
        watch: Watch<'a>,
    ) -> Result<Self, Refusal> {
        let effort = Effort::new(total_length(predicates), watch);
        let mut formulas: Vec<Vec<Step<'a>>> = Vec::new();
        for (index, predicate) in predicates.iter().enumerate() {
            let steps = formula::parse(predicate, kind);
            formulas.push(steps.map_err(|syntax| Refusal::Malformed(index, syntax))?);
            effort.keep(2 * size_of_val(&formulas[index][..]));
            effort.spend(formulas[index].len())?;
        }
        let minterms = if kind == AlphabetKind::Bits {
            Minterms::Boolean(Box::new(BooleanMinterms::new(predicates, &formulas, watch)?))
        } else {
            let last = kind.last_value();
            let sets = formulas.iter().map(|steps| ranges::evaluate(steps, last, &effort));
            Minterms::Values(sweep(&sets.collect::<Result<Vec<_>, _>>()?, last, &effort)?)
        };
        let minterms_of_predicate = minterms_held(minterms.holders(), predicates.len());
        Ok(Self { kind, predicates: predicates.to_vec(), minterms, minterms_of_predicate })
    }

    /// The partition whose predicates are the names in `alphabet`, in order.
    pub fn of_names(alphabet: &'a Alphabet) -> Result<Self, Error> {
        let names: Vec<&str> = alphabet.symbols().map(|symbol| alphabet.name(symbol)).collect();
        let partition = Self::new(alphabet.kind(), &names).map_err(|why| why.explain(&names))?;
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
            Minterms::Boolean(minterms) => minterms.names(&self.predicates)?.iter().collect(),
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
