//! One alphabet for several automata, and what each of their symbols becomes in it.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use crate::error::{Kind, excerpt};
use crate::names::primed;
use crate::predicate::{Partition, is_variable, predicate_of_symbol, spell_ranges};
use crate::rows::Rows;
use crate::{Alphabet, AlphabetKind, Error, Meter, Nfa, SymbolId};

const LAST_ASCII: u32 = 0x7f;

pub(crate) struct CommonAlphabet {
    pub(crate) alphabet: Arc<Alphabet>,
    /// For each automaton, a row of the alphabet's symbols for each of its own.
    pub(crate) replacements: Vec<Rows<SymbolId>>,
}

impl CommonAlphabet {
    /// Matches symbols by what they stand for.
    pub(crate) fn by_meaning(nfas: &[&Nfa], meter: &Meter<'_>) -> Result<Self, Error> {
        let mut alphabets = nfas.iter().map(|nfa| nfa.alphabet()).filter(|it| !it.is_empty());
        let first = alphabets.next();
        if alphabets.all(|alphabet| Some(alphabet) == first) {
            return Self::by_name(nfas, first.map(Alphabet::kind).unwrap_or_default(), meter);
        }
        match common_kind(nfas)? {
            AlphabetKind::Explicit => Self::by_name(nfas, AlphabetKind::Explicit, meter),
            kind => Self::by_minterms(nfas, kind, meter).map_err(|error| {
                let message =
                    format!("cannot read both automata over {}: {error}", kind.describe());
                match error.0 {
                    Kind::Predicate(_) => Error(Kind::Irreconcilable(message)),
                    Kind::TooWide { .. } => {
                        Error(Kind::TooWide { message, is_between_automata: true })
                    }
                    _ => error,
                }
            }),
        }
    }

    /// The named symbols of each in turn, and then one `other` symbol if any has one.
    pub(crate) fn by_name(
        nfas: &[&Nfa],
        kind: AlphabetKind,
        meter: &Meter<'_>,
    ) -> Result<Self, Error> {
        let alphabets = nfas.iter().map(|nfa| nfa.alphabet());
        let mut common = Alphabet::new();
        common.set_kind(kind);
        let declared = nfas.first().and_then(|nfa| nfa.alphabet().declaration.clone());
        common.declaration =
            declared.filter(|it| alphabets.clone().all(|own| own.declaration.as_ref() == Some(it)));
        for own in alphabets.clone() {
            meter.hold(own.symbols().map(|it| 64 + 2 * own.name(it).len()).sum())?;
            for symbol in own.symbols().filter(|&symbol| Some(symbol) != own.other()) {
                common.insert(own.name(symbol));
            }
        }
        if let Some(name) = alphabets.clone().find_map(|own| Some(own.name(own.other()?))) {
            // Another automaton may use this name for an ordinary symbol.
            let free =
                (0..).map(|primes| primed(name, primes)).find(|it| common.find(it).is_none());
            common.insert_other(&free.expect("some name is free"));
        }
        let replacements = alphabets.map(|own| {
            let namesake = |symbol| common.find(own.name(symbol));
            let namesakes: Vec<_> = own.symbols().map(namesake).collect();
            replacements(own, common.len(), |symbol| namesakes[symbol.index()].as_slice(), meter)
        });
        Ok(Self { replacements: replacements.collect::<Result<_, _>>()?, alphabet: common.into() })
    }

    fn by_minterms(nfas: &[&Nfa], kind: AlphabetKind, meter: &Meter<'_>) -> Result<Self, Error> {
        meter.hold(nfas.iter().map(|nfa| 128 * nfa.alphabet().len()).sum())?;
        let texts: Vec<Vec<Cow<'_, str>>> = nfas
            .iter()
            .map(|nfa| predicates(nfa.alphabet(), kind, nfas))
            .collect::<Result<_, _>>()?;
        let (mut distinct, mut index_of) = (Vec::new(), HashMap::<&str, usize>::default());
        for text in texts.iter().flatten() {
            index_of.entry(text).or_insert_with(|| {
                distinct.push(text.as_ref());
                distinct.len() - 1
            });
        }
        let partition = Partition::new(kind, &distinct, meter.budget())
            .map_err(|why| why.explain(&distinct))?;
        let alphabet = partition.alphabet().map_err(|why| why.explain(&distinct))?;
        meter.hold(alphabet.memory_bytes())?;
        let replacements = nfas.iter().zip(&texts).map(|(nfa, texts)| {
            let own: Vec<usize> = texts.iter().map(|text| index_of[text.as_ref()]).collect();
            partition.check_disjoint(own.iter().copied())?;
            let minterms = |symbol: SymbolId| partition.minterms(own[symbol.index()]);
            replacements(nfa.alphabet(), alphabet.len(), minterms, meter)
        });
        Ok(Self {
            replacements: replacements.collect::<Result<_, _>>()?,
            alphabet: alphabet.into(),
        })
    }
}

/// The `parts` of each symbol; the `other` symbol takes those of `count` that are left over.
fn replacements<'a>(
    own: &Alphabet,
    count: usize,
    parts: impl Fn(SymbolId) -> &'a [SymbolId],
    meter: &Meter<'_>,
) -> Result<Rows<SymbolId>, Error> {
    let named = own.symbols().filter(|&symbol| Some(symbol) != own.other());
    let pairs = named.flat_map(|old| parts(old).iter().map(move |&new| (old.index(), new)));
    let most = if own.other().is_some() { count } else { pairs.clone().count() };
    meter.hold(size_of::<usize>() * (own.len() + most))?;
    let Some(other) = own.other() else { return Ok(Rows::group(own.len(), pairs)) };
    let mut owners = vec![other.index(); count];
    pairs.for_each(|(old, new)| owners[new.index()] = old);
    Ok(Rows::group(own.len(), owners.iter().copied().zip((0..).map(SymbolId::new))))
}

/// Names can be read as any kind. Characters and bytes agree only on ASCII.
fn common_kind(nfas: &[&Nfa]) -> Result<AlphabetKind, Error> {
    use AlphabetKind::{Bytes, Explicit, Intervals};
    let mut kinds = Vec::new();
    for alphabet in nfas.iter().map(|nfa| nfa.alphabet()).filter(|it| !it.is_empty()) {
        if alphabet.kind() != Explicit && !kinds.contains(&alphabet.kind()) {
            kinds.push(alphabet.kind());
        }
    }
    let stay_in_ascii =
        |kind| nfas.iter().all(|nfa| nfa.alphabet().kind() != kind || moves_on_ascii_only(nfa));
    match kinds[..] {
        [] => Ok(Explicit),
        [kind] => Ok(kind),
        [Bytes, Intervals] | [Intervals, Bytes] if stay_in_ascii(Intervals) => Ok(Bytes),
        [Bytes, Intervals] | [Intervals, Bytes] if stay_in_ascii(Bytes) => Ok(Intervals),
        [first, .., last] => Err(Error(Kind::Irreconcilable(format!(
            "one automaton reads {} and the other {}",
            first.describe(),
            last.describe()
        )))),
    }
}

fn moves_on_ascii_only(nfa: &Nfa) -> bool {
    nfa.moves.items.iter().all(|&(symbol, _)| {
        let ranges = nfa.alphabet().ranges(symbol);
        ranges.is_some_and(|ranges| ranges.last().is_none_or(|last| *last.end() <= LAST_ASCII))
    })
}

/// Each symbol of `own` as a predicate of `kind`.
fn predicates<'a>(
    own: &'a Alphabet,
    kind: AlphabetKind,
    nfas: &[&Nfa],
) -> Result<Vec<Cow<'a, str>>, Error> {
    let predicate = |(text, symbol): (&'a str, SymbolId)| match own.kind() {
        same if same == kind || Some(symbol) == own.other() => Ok(text.into()),
        AlphabetKind::Explicit if kind == AlphabetKind::Bits && is_stray_variable(text, nfas) => {
            let cause = format!("the symbol `{}` is not a formula over them", excerpt(text));
            Err(Error(Kind::Predicate(cause)))
        }
        AlphabetKind::Explicit => Ok(predicate_of_symbol(text, kind)),
        // Characters as bytes or the reverse, when no move is beyond ASCII.
        _ => {
            let ranges = own.value_ranges(symbol)?;
            let is_ascii = ranges.last().is_none_or(|last| *last.end() <= LAST_ASCII);
            Ok(spell_ranges(if is_ascii { ranges } else { &[] }, kind).into())
        }
    };
    own.own_predicates().zip(own.symbols()).map(predicate).collect()
}

/// A plain letter would parse as a variable, but means one only if some formula knows it.
fn is_stray_variable(name: &str, nfas: &[&Nfa]) -> bool {
    let alphabets = nfas.iter().map(|nfa| nfa.alphabet());
    let mut formulas =
        alphabets.filter(|it| it.kind() == AlphabetKind::Bits).flat_map(Alphabet::own_predicates);
    is_variable(name) && !formulas.any(|it| it.split([' ', '!', '(', ')']).any(|word| word == name))
}
