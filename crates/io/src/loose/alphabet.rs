//! From all the edge texts of a draft to one alphabet, and the symbols that each text stands for.
//!
//! Small classes are spelt out, since every format holds plain symbols. Large ones are split into
//! an alphabet of intervals or bytes, and formulas into one of assignments.

use foldhash::HashMap;
use powerset_core::raw::{Ranges, complement, normalized};
use powerset_core::{Alphabet, AlphabetKind, Stop, SymbolId};

use super::class;
use super::edge_text::{Sense, Term};
use super::{Notation, Snippet, guard};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;
use crate::spelling::is_epsilon;
use crate::symbol_list::{FORMULAS, OTHER, kind_called};
use crate::wide::Moves;

/// A term with its name, its list of symbols and its place in the growing alphabet.
const TERM_BYTES: usize = 144;
/// A symbol of a class, in the alphabet and in that of the listed symbols.
const CHARACTER_BYTES: usize = 96;
/// A symbol in the growing lists of what a term and a text stand for.
const MEMBER_BYTES: usize = 12;
/// Classes that hold no more characters than this together become plain symbols.
const MOST_SPELT_OUT: usize = 256;

/// The distinct texts on the moves of a draft, and what the file says about them.
#[derive(Default)]
pub(crate) struct EdgeTexts<'a> {
    pub(super) texts: Vec<Snippet<'a>>,
    index: HashMap<String, usize>,
    pub(crate) notation: Notation,
    pub(crate) kind: AlphabetKind,
    /// The file says that its symbols are formulas, which may overlap.
    are_formulas: bool,
    /// The symbols that the file lists.
    pub(crate) declared: Option<Vec<Snippet<'a>>>,
    /// What stands for ε in this file, beside the usual spellings.
    pub(crate) silent: Vec<String>,
    /// The texts stand over the columns of a table, so they order the symbols and may not overlap.
    pub(crate) are_headings: bool,
}

/// What one text stands for.
#[derive(Default)]
pub(super) struct Coverage {
    pub(super) symbols: Vec<SymbolId>,
    pub(super) has_epsilon: bool,
    /// It also takes whatever no other move of its state reads.
    pub(super) is_fallback: bool,
}

impl<'a> EdgeTexts<'a> {
    /// The number of `text`, the same for equal texts unless they are headings.
    pub(crate) fn add(&mut self, text: &Snippet<'a>, source: &Source<'_>) -> Result<usize, Stop> {
        if let Some(&known) = self.index.get(&*text.text).filter(|_| !self.are_headings) {
            return Ok(known);
        }
        // Its entry in the index, which grows by doubling, and later what it stands for.
        source.hold(1, 160 + 2 * text.text.len())?;
        self.index.insert(text.text.to_string(), self.texts.len());
        source.meter().push(&mut self.texts, text.clone())?;
        Ok(self.texts.len() - 1)
    }

    /// Takes the file's word on the kind of its alphabet, and tells whether that is a known one.
    pub(crate) fn name_kind(&mut self, name: &str) -> bool {
        self.are_formulas |= name.eq_ignore_ascii_case(FORMULAS);
        kind_called(name).map(|kind| self.kind = kind).is_some()
    }

    pub(super) fn find(&self, text: &str) -> Option<usize> {
        self.index.get(text).copied()
    }

    pub(super) fn resolve(
        &self,
        source: &mut Source<'_>,
    ) -> Result<(Alphabet, Vec<Coverage>), Error> {
        if self.are_formulas {
            source.moves = Moves::Formulas;
        }
        if let Some(resolved) = self.as_guards(source)? {
            return Ok(resolved);
        }
        let listed = self.read_all(self.declared.iter().flatten(), |_| false, source)?;
        let listed: Vec<Term> = listed.into_iter().flat_map(|sense| sense.terms).collect();
        let size =
            |term: &Term| if let Term::Class(ranges) = term { class::size(ranges) } else { 0 };
        source.hold(listed.iter().map(size).sum(), CHARACTER_BYTES)?;
        let declared = self.declared.as_ref().map(|_| names(&listed));
        let is_declared = |text: &str| {
            self.notation != Notation::Exact
                && declared.as_ref().is_some_and(|it| it.find(text).is_some())
                && !self.is_silent(text, source)
        };
        let mut senses = self.read_all(self.texts.iter(), is_declared, source)?;
        if self.notation != Notation::Exact {
            self.review(&mut senses, declared.as_ref(), source)?;
        }

        let terms = senses.iter().flat_map(|sense| &sense.terms).flat_map(Term::leaves);
        let (alphabet, symbols) = match self.split_classes(terms.clone(), source)? {
            Some(split) => split,
            None => self.spell_out(&listed, terms, source)?,
        };
        let is_all_but = |term: &&Term| matches!(term, Term::AllBut(_));
        let complements = senses.iter().flat_map(|sense| &sense.terms).filter(is_all_but).count();
        source.hold(complements.saturating_mul(alphabet.len()), MEMBER_BYTES)?;
        let mut symbols = symbols.into_iter();
        let mut meanings = Vec::new();
        for sense in &senses {
            meanings.push(self.meaning(sense, &alphabet, &mut symbols, source)?);
        }
        self.check_symbols(&alphabet, declared.as_ref(), &meanings, source)?;
        Ok((alphabet, meanings))
    }

    fn is_silent(&self, text: &str, source: &Source<'_>) -> bool {
        source.options().is_named_epsilon(text) || self.silent.iter().any(|it| it == text)
    }

    /// What each text says, unless it `is_symbol` as a whole.
    fn read_all<'t>(
        &self,
        texts: impl Iterator<Item = &'t Snippet<'t>>,
        is_symbol: impl Fn(&str) -> bool,
        source: &Source<'_>,
    ) -> Result<Vec<Sense>, Error> {
        let (mut senses, mut widest) = (Vec::new(), (0, ""));
        for Snippet { text, span } in texts {
            source.check_room(text.len(), 64)?;
            let refusal = |fault| source.error(span, format!("`{}` {fault}", excerpt(text)));
            let sense = match () {
                () if is_symbol(text) => Sense::of(Term::Symbol(text.to_string())),
                () if self.is_silent(text, source) => Sense::of(Term::Epsilon),
                () => self.notation.read(text).map_err(refusal)?,
            };
            let size = |term: &Term| if let Term::Class(ranges) = term { ranges.len() } else { 0 };
            let leaves = sense.terms.iter().flat_map(Term::leaves);
            source.hold(
                leaves.map(|term| TERM_BYTES + 64 * size(term)).sum::<usize>() + 3 * text.len(),
                1,
            )?;
            source.poll()?;
            widest = std::cmp::max_by_key((sense.range_size(), span), widest, |it| it.0);
            source.meter().push(&mut senses, sense)?;
        }
        let held = source.hold(senses.iter().map(Sense::range_size).sum(), TERM_BYTES);
        held.map_err(|stop| source.stopped_at(widest.1, stop))?;
        for sense in &mut senses {
            sense.spell_out_ranges(source.meter())?;
            for term in &mut sense.terms {
                if term.name().is_some_and(|name| self.is_silent(&name, source)) {
                    *term = Term::Epsilon;
                }
            }
        }
        Ok(senses)
    }

    fn as_guards(
        &self,
        source: &mut Source<'_>,
    ) -> Result<Option<(Alphabet, Vec<Coverage>)>, Error> {
        let reads = |text: &Snippet<'_>, source: &Source<'_>| {
            !(text.text.is_empty() || is_epsilon(&text.text) || self.is_silent(&text.text, source))
        };
        let reading: Vec<&Snippet<'_>> = self.texts.iter().filter(|it| reads(it, source)).collect();
        let is_open =
            self.notation == Notation::Typed && self.declared.is_none() && !self.are_headings;
        // The texts are respelled as formulas, each by way of its tokens.
        let lengths = reading.iter().map(|text| text.text.len()).filter(|_| is_open);
        source.check_room(lengths.clone().sum::<usize>() + 16 * lengths.max().unwrap_or(0), 4)?;
        let found = is_open.then(|| guard::find(reading.iter().map(|text| &*text.text)));
        let Some(guards) = found.flatten() else { return Ok(None) };
        let mut formulas = Vec::new();
        for (text, formula) in reading.iter().zip(&guards.formulas) {
            let expected = || source.expected(text.span, "a Boolean formula, as on other moves");
            formulas.push(formula.as_deref().ok_or_else(expected)?);
        }
        source.hold(formulas.iter().map(|formula| 32 + formula.len()).sum(), 2)?;
        let (alphabet, symbols) = source
            .split_formulas(&formulas, 0..formulas.len())
            .map_err(|why| why.explain(&formulas))?;
        source.hold(1, symbols.memory_bytes())?;
        let mut indexes = 0..;
        let meaning = |text: &Snippet<'_>| match reads(text, source)
            .then(|| indexes.next())
            .flatten()
        {
            Some(index) => Coverage { symbols: symbols.row(index).into(), ..Coverage::default() },
            None => Coverage { has_epsilon: true, ..Coverage::default() },
        };
        let meanings = self.texts.iter().map(meaning).collect();
        if !guards.are_evident {
            let message = "the texts on the moves were read as Boolean formulas; \
                           put them in double quotes if they are symbols";
            source.warn(reading[0].span, message);
        }
        Ok(Some((alphabet, meanings)))
    }

    /// An alphabet of classes and the symbols of each term, unless plain symbols will do.
    fn split_classes<'t>(
        &self,
        terms: impl Iterator<Item = &'t Term> + Clone,
        source: &Source<'_>,
    ) -> Result<Option<Symbols>, Error> {
        let is_bytes = self.notation == Notation::Bytes;
        let classes = terms.clone().filter(|term| matches!(term, Term::Class(_)));
        let covered = normalized(classes.filter_map(Term::values).flatten().collect());
        let is_small = class::size(&covered) <= MOST_SPELT_OUT;
        let is_ascii = covered.last().is_none_or(|last| *last.end() < 0x80);
        if self.declared.is_some() || (is_small && (is_ascii || !is_bytes)) {
            return Ok(None);
        }
        if let Some(word) = terms.clone().find(|it| it.values().is_none()).and_then(Term::name) {
            let message =
                format!("the symbol `{}` is no character, unlike the classes", excerpt(&word));
            return if is_small {
                Ok(None)
            } else {
                Err(source.error(self.texts[0].span, message))
            };
        }
        let named = normalized(terms.clone().filter_map(Term::values).flatten().collect());
        let rest = complement(&named, self.notation.last_value());
        let set = |term: &Term| match term {
            Term::Other => rest.clone(),
            _ => term.values().unwrap_or_default(),
        };
        let kind = if is_bytes { AlphabetKind::Bytes } else { AlphabetKind::Intervals };
        source.hold(terms.clone().filter(|it| **it == Term::Other).count(), size_of_val(&*rest))?;
        let sets: Vec<_> = terms.map(set).collect();
        Ok(Some(Alphabet::from_ranges_within(kind, &sets, source.meter())?))
    }

    fn spell_out<'t>(
        &self,
        listed: &'t [Term],
        terms: impl Iterator<Item = &'t Term> + Clone,
        source: &Source<'_>,
    ) -> Result<Symbols, Error> {
        // A quoted "else" is an ordinary symbol, and keeps its name.
        let mut other = OTHER.to_owned();
        while listed
            .iter()
            .chain(terms.clone())
            .any(|it| matches!(it, Term::Symbol(name) if *name == other))
        {
            other.push('\'');
        }
        let (mut alphabet, mut all) = (Alphabet::new(), Vec::new());
        for (index, term) in listed.iter().chain(terms).enumerate() {
            source.poll()?;
            let symbols: Vec<SymbolId> = match term {
                Term::Symbol(name) => vec![alphabet.insert(name)],
                Term::Other => vec![alphabet.insert_other(&other)],
                // A class picks from the symbols that the file lists.
                Term::Class(ranges) if self.declared.is_some() && index >= listed.len() => {
                    source.meter().spend(alphabet.len())?;
                    source.hold(alphabet.len().min(class::size(ranges)), MEMBER_BYTES)?;
                    let holds = |c: char| ranges.iter().any(|range| range.contains(&c.into()));
                    alphabet
                        .symbols()
                        .filter(|&it| alphabet.name(it).parse().is_ok_and(holds))
                        .collect()
                }
                Term::Class(ranges) => {
                    source.hold(class::size(ranges), MEMBER_BYTES)?;
                    characters(ranges).map(|name| alphabet.insert(&name)).collect()
                }
                Term::Epsilon | Term::Range(_) | Term::AllBut(_) => Vec::new(),
            };
            all.extend((index >= listed.len()).then_some(symbols));
        }
        alphabet.set_kind(self.kind);
        Ok((alphabet, all))
    }

    /// Takes from `symbols` a list for each of the [leaves](Term::leaves) of `sense`.
    fn meaning(
        &self,
        sense: &Sense,
        alphabet: &Alphabet,
        symbols: &mut impl Iterator<Item = Vec<SymbolId>>,
        source: &Source<'_>,
    ) -> Result<Coverage, Error> {
        let mut meaning = Coverage::default();
        for term in &sense.terms {
            let mut own: Vec<SymbolId> = symbols.take(term.leaves().len()).flatten().collect();
            if let Term::AllBut(_) = term {
                source.meter().spend(alphabet.len())?;
                own.sort_unstable();
                own = alphabet.symbols().filter(|it| own.binary_search(it).is_err()).collect();
            }
            meaning.symbols.extend(own);
            meaning.has_epsilon |= *term == Term::Epsilon;
        }
        meaning.is_fallback =
            sense.terms == [Term::Other] && self.notation == Notation::Typed && !self.are_headings;
        Ok(meaning)
    }
}

/// An alphabet, and the symbols of each term.
type Symbols = (Alphabet, Vec<Vec<SymbolId>>);

impl Term {
    /// The terms that name symbols: itself, or those that it leaves out.
    pub(super) fn leaves(&self) -> &[Self] {
        if let Self::AllBut(excepted) = self { excepted } else { std::slice::from_ref(self) }
    }

    /// The one symbol that it stands for.
    pub(super) fn name(&self) -> Option<String> {
        match self {
            Self::Symbol(name) => Some(name.clone()),
            Self::Class(ranges) if class::size(ranges) == 1 => characters(ranges).next(),
            _ => None,
        }
    }

    /// The characters that it names, or `None` for a symbol that is no character.
    fn values(&self) -> Option<Ranges> {
        match self {
            Self::Symbol(name) => name.parse::<char>().ok().map(|c| vec![c.into()..=c.into()]),
            Self::Class(ranges) => Some(ranges.clone()),
            _ => Some(Ranges::new()),
        }
    }
}

fn characters(ranges: &Ranges) -> impl Iterator<Item = String> {
    ranges.iter().cloned().flatten().filter_map(char::from_u32).map(String::from)
}

fn names(terms: &[Term]) -> Alphabet {
    let classes = terms.iter().filter(|term| matches!(term, Term::Class(_)));
    let covered = normalized(classes.filter_map(Term::values).flatten().collect());
    terms.iter().filter_map(Term::name).chain(characters(&covered)).collect()
}
