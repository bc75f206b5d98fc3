//! Regular expressions that simplify as they are put together. Equal ones are stored once, so
//! comparing two is comparing their numbers.

use std::rc::Rc;

use foldhash::HashMap;
use powerset_core::SymbolId;

use crate::formats::rules::limits::MAX_COUNT;

/// How deep common beginnings and ends are taken out of alternatives.
const MAX_FACTORING_DEPTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

impl Term {
    pub(super) const EMPTY_WORD: Self = Self(0);
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum TermKind {
    /// Any one of these, which are in order.
    Symbols(Vec<SymbolId>),
    /// With no parts, the empty word.
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(Counted),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Counted {
    pub(super) body: Term,
    pub(super) min: u32,
    /// [`UNBOUNDED`] for a star or a plus.
    pub(super) max: u32,
}

pub(super) const UNBOUNDED: u32 = u32::MAX;

struct Entry {
    kind: Rc<TermKind>,
    size: usize,
    has_empty_word: bool,
}

pub(super) struct Terms {
    entries: Vec<Entry>,
    ids: HashMap<Rc<TermKind>, Term>,
    part_bytes: usize,
    /// The parts of all terms that were put together since it was last taken.
    pub(super) work: usize,
}

impl Terms {
    pub(super) fn new() -> Self {
        let mut terms =
            Self { entries: Vec::new(), ids: HashMap::default(), part_bytes: 0, work: 0 };
        terms.intern(TermKind::Sequence(Vec::new()));
        terms
    }

    /// A bound on the memory that they hold, even while their tables grow.
    pub(super) fn bytes(&self) -> usize {
        224 * self.entries.len() + self.part_bytes
    }

    pub(super) fn kind(&self, term: Term) -> &TermKind {
        &self.entries[term.0 as usize].kind
    }

    /// The number of symbol sets and operators in it, which its text cannot fall short of.
    pub(super) fn size(&self, term: Term) -> usize {
        self.entries[term.0 as usize].size
    }

    fn has_empty_word(&self, term: Term) -> bool {
        self.entries[term.0 as usize].has_empty_word
    }

    fn intern(&mut self, kind: TermKind) -> Term {
        let total = |parts: &[Term]| parts.iter().map(|&part| self.size(part)).sum::<usize>();
        let (size, has_empty_word, work) = match &kind {
            TermKind::Symbols(symbols) => (1, false, symbols.len() / 16),
            TermKind::Sequence(parts) => {
                (total(parts).max(1), parts.iter().all(|&it| self.has_empty_word(it)), parts.len())
            }
            TermKind::Choice(parts) => {
                let has_empty_word = parts.iter().any(|&it| self.has_empty_word(it));
                (total(parts) + parts.len() - 1, has_empty_word, parts.len())
            }
            &TermKind::Repeat(Counted { body, min, .. }) => {
                (self.size(body) + 1, min == 0 || self.has_empty_word(body), 0)
            }
        };
        self.work += 1 + work;
        *self.ids.entry(Rc::new(kind)).or_insert_with_key(|kind| {
            self.part_bytes += size_of::<Term>()
                * match &**kind {
                    TermKind::Symbols(symbols) => symbols.capacity(),
                    TermKind::Sequence(parts) | TermKind::Choice(parts) => parts.capacity(),
                    TermKind::Repeat(_) => 0,
                };
            self.entries.push(Entry { kind: Rc::clone(kind), size, has_empty_word });
            Term(self.entries.len() as u32 - 1)
        })
    }

    pub(super) fn symbols(&mut self, mut symbols: Vec<SymbolId>) -> Term {
        symbols.sort_unstable();
        symbols.dedup();
        self.intern(TermKind::Symbols(symbols))
    }

    fn factors<'a>(&'a self, term: &'a Term) -> &'a [Term] {
        if let TermKind::Sequence(parts) = self.kind(*term) {
            parts
        } else {
            std::slice::from_ref(term)
        }
    }

    /// Any term is some repetition, if only a single one of itself.
    fn counted(&self, term: Term) -> Counted {
        if let &TermKind::Repeat(it) = self.kind(term) {
            it
        } else {
            Counted { body: term, min: 1, max: 1 }
        }
    }

    fn repeat(&mut self, counted: Counted) -> Term {
        if (counted.min, counted.max) == (1, 1) {
            counted.body
        } else {
            self.intern(TermKind::Repeat(counted))
        }
    }

    pub(super) fn star(&mut self, term: Term) -> Term {
        match self.counted(term) {
            _ if term == Term::EMPTY_WORD => term,
            Counted { body, min: 0 | 1, .. } => {
                self.repeat(Counted { body, min: 0, max: UNBOUNDED })
            }
            _ => self.repeat(Counted { body: term, min: 0, max: UNBOUNDED }),
        }
    }

    fn optional(&mut self, term: Term) -> Term {
        match self.counted(term) {
            _ if self.has_empty_word(term) => term,
            counted @ Counted { min: 1, .. } => self.repeat(Counted { min: 0, ..counted }),
            _ => self.repeat(Counted { body: term, min: 0, max: 1 }),
        }
    }

    pub(super) fn sequence(&mut self, terms: &[Term]) -> Term {
        let factors: Vec<Term> =
            terms.iter().flat_map(|term| self.factors(term)).copied().collect();
        let mut parts = Vec::with_capacity(factors.len());
        factors.into_iter().for_each(|factor| self.append(&mut parts, factor));
        if let [only] = parts[..] { only } else { self.intern(TermKind::Sequence(parts)) }
    }

    /// Adds a factor, and counts up if it repeats what came before: `ab(ab)*` is `(ab)+`.
    fn append(&mut self, parts: &mut Vec<Term>, factor: Term) {
        let next = self.counted(factor);
        let (length, before) = match parts.last().map(|&last| self.counted(last)) {
            Some(last) if last.body == next.body => (1, last),
            _ if parts.ends_with(self.factors(&next.body)) => {
                (self.factors(&next.body).len(), Counted { min: 1, max: 1, ..next })
            }
            _ => return parts.push(factor),
        };
        let (min, max) = (before.min + next.min, before.max.saturating_add(next.max));
        if min > MAX_COUNT || (max > MAX_COUNT && max != UNBOUNDED) {
            return parts.push(factor);
        }
        parts.truncate(parts.len() - length);
        parts.push(self.repeat(Counted { min, max, ..next }));
    }

    /// There is at least one alternative.
    pub(super) fn choice(&mut self, alternatives: &[Term]) -> Term {
        self.factored_choice(alternatives, MAX_FACTORING_DEPTH)
    }

    fn factored_choice(&mut self, alternatives: &[Term], depth: usize) -> Term {
        if let [only] = *alternatives {
            return only;
        }
        let (mut pending, mut is_optional) = (alternatives.to_vec(), false);
        let (mut branches, mut symbols) = (Vec::new(), Vec::new());
        while let Some(term) = pending.pop() {
            self.work += 1;
            match self.kind(term) {
                _ if term == Term::EMPTY_WORD => is_optional = true,
                TermKind::Symbols(more) => symbols.extend(more),
                TermKind::Choice(more) => pending.extend(more),
                &TermKind::Repeat(Counted { body, min: 0, max: 1 }) => {
                    pending.extend([body, Term::EMPTY_WORD])
                }
                _ => branches.push(term),
            }
        }
        if !symbols.is_empty() {
            branches.push(self.symbols(symbols));
        }
        branches = self.merge_counts(&branches);
        if depth > 0 {
            branches = self.factor(branches, false, depth - 1);
            branches = self.factor(branches, true, depth - 1);
        }
        branches.sort_unstable();
        let term = match branches[..] {
            [] => Term::EMPTY_WORD,
            [only] => only,
            _ => self.intern(TermKind::Choice(branches)),
        };
        if is_optional { self.optional(term) } else { term }
    }

    /// `a|a{2,3}` is `a{1,3}`. Repeated branches go too.
    fn merge_counts(&mut self, branches: &[Term]) -> Vec<Term> {
        let mut counts: Vec<_> = branches.iter().map(|&branch| self.counted(branch)).collect();
        counts.sort_unstable();
        counts.dedup_by(|next, kept| {
            let touches = next.body == kept.body && next.min <= kept.max.saturating_add(1);
            kept.max = if touches { kept.max.max(next.max) } else { kept.max };
            touches
        });
        counts.into_iter().map(|counted| self.repeat(counted)).collect()
    }

    /// `ab|ac` is `a(b|c)`, and likewise `at_end`.
    fn factor(&mut self, branches: Vec<Term>, at_end: bool, depth: usize) -> Vec<Term> {
        let outside_in = |branch: &Term| {
            let mut factors = self.factors(branch).to_vec();
            if at_end {
                factors.reverse();
            }
            factors
        };
        let mut lists: Vec<_> = branches.iter().map(outside_in).collect();
        lists.sort_unstable();
        let join = |terms: &mut Self, factors: &[Term]| match at_end {
            true => terms.sequence(&Vec::from_iter(factors.iter().rev().copied())),
            false => terms.sequence(factors),
        };
        let merge = |group: &[Vec<Term>]| {
            let (first, last) = (&group[0], &group[group.len() - 1]);
            let shared = first.iter().zip(last).take_while(|(left, right)| left == right).count();
            let rests: Vec<_> = group.iter().map(|list| join(self, &list[shared..])).collect();
            let rest = self.factored_choice(&rests, depth);
            join(self, &[&first[..shared], &[rest]].concat())
        };
        lists.chunk_by(|left, right| left[0] == right[0]).map(merge).collect()
    }
}
