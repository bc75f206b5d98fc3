//! Turns the labels of a section into moves on minterms.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use powerset_core::raw::Rows;
use powerset_core::{Alphabet, AlphabetKind, Meter, Nfa, NfaBuilder, NfaStateId, SymbolId};

use crate::Error;
use crate::formats::mata::key::{Key, KeyRole, values};
use crate::formats::mata::lex::Token;
use crate::source::Source;
use crate::symbolic::{Partition, Refusal, are_numbers, predicate_of_symbol, variables_in};

/// Completes `builder`, which has its states already. Each label is a slice of the source.
pub(in crate::formats::mata) fn read<'a>(
    kind: AlphabetKind,
    keys: &[Key<'a>],
    moves: &[(NfaStateId, &'a str, NfaStateId)],
    mut builder: NfaBuilder,
    source: &mut Source<'a>,
) -> Result<Nfa, Error> {
    let epsilons = epsilon_labels(keys, source)?;
    let (mut labels, mut index_of, mut labelled) = (Vec::new(), HashMap::default(), Vec::new());
    let meter = source.meter();
    meter.grow(&mut labelled, moves.len())?;
    for &(from, label, to) in moves {
        builder.make_room(0, 0, meter)?;
        if is_epsilon(label, &epsilons) || source.options().is_named_epsilon(label) {
            builder.add_epsilon(from, to);
            continue;
        }
        let index = *index_of.entry(label).or_insert(labels.len());
        if index == labels.len() {
            // Its entry in the table, which grows by doubling.
            meter.hold(80)?;
            meter.push(&mut labels, label)?;
        }
        labelled.push((from, index, to));
    }
    let (alphabet, symbols) = if kind == AlphabetKind::Bits {
        read_bits(&labels, labelled.iter().map(|it| it.1), &epsilons, source)?
    } else {
        read_intervals(keys, &labels, source)?
    };
    *builder.alphabet_mut() = alphabet;
    builder.make_room(labelled.iter().map(|it| symbols.row(it.1).len()).sum(), 0, meter)?;
    for (from, label, to) in labelled {
        meter.spend(symbols.row(label).len())?;
        symbols.row(label).iter().for_each(|&symbol| _ = builder.add_transition(from, symbol, to));
    }
    Ok(builder.build()?)
}

/// An alphabet, and the symbols that each label stands for.
type Symbols = (Alphabet, Rows<SymbolId>);

fn read_bits(
    labels: &[&str],
    moves: impl Iterator<Item = usize> + Clone,
    epsilons: &HashSet<&str>,
    source: &mut Source<'_>,
) -> Result<Symbols, Error> {
    let split =
        source.split_formulas(labels, moves).map_err(|refusal| explain(refusal, labels, source))?;
    let mentions = labels.iter().filter(|_| !epsilons.is_empty()).flat_map(|it| variables_in(it));
    if let Some(name) = mentions.map(|it| it.trim_matches('"')).find(|name| epsilons.contains(name))
    {
        return Err(source.error(name, "this stands for ε, so it cannot be part of a formula"));
    }
    Ok(split)
}

fn read_intervals(
    keys: &[Key<'_>],
    labels: &[&str],
    source: &mut Source<'_>,
) -> Result<Symbols, Error> {
    source.check_room(labels.iter().map(|label| label.len()).max().unwrap_or(0), 64)?;
    let declares = |name: &str| keys.iter().any(|key| key.name.eq_ignore_ascii_case(name));
    let kind = if declares("Alphabet-numbers") {
        AlphabetKind::Numbers
    } else if declares("Alphabet-bytes") {
        AlphabetKind::Bytes
    } else if declares("Alphabet-utf") || declares("Alphabet-chars") || !are_numbers(labels) {
        AlphabetKind::Intervals
    } else {
        let message = "the labels were read as ranges of numbers; \
                       say so with `%Alphabet-numbers`, or otherwise with `%Alphabet-utf`";
        source.warn(labels[0], message);
        AlphabetKind::Numbers
    };
    // Each is in two alphabets, and is spelled as a predicate.
    source.hold(values(keys, KeyRole::Alphabet).map(|it| 32 + it.0.len()).sum(), 6)?;
    let listed: Alphabet = values(keys, KeyRole::Alphabet).map(Token::name).collect();
    if listed.is_empty() {
        return minterms(&split(kind, labels, source)?, labels, source.meter());
    }
    // The ranges pick from the symbols that the section lists, so the automaton is an explicit one.
    let own: Vec<Cow<'_, str>> =
        listed.symbols().map(|symbol| predicate_of_symbol(listed.name(symbol), kind)).collect();
    let all: Vec<&str> = labels.iter().copied().chain(own.iter().map(AsRef::as_ref)).collect();
    let partition = split(kind, &all, source)?;
    partition.check_disjoint(labels.len()..all.len())?;
    let pairs = listed.symbols().flat_map(|symbol| {
        let minterms = partition.minterms(labels.len() + symbol.index());
        let holders = minterms.iter().flat_map(|&minterm| partition.holders(minterm));
        holders.map(move |&label| (label as usize, symbol))
    });
    let held = (labels.len()..all.len()).flat_map(|own| partition.minterms(own));
    let count: usize = held.map(|&minterm| partition.holders(minterm).len()).sum();
    source.hold(count + 2 * all.len(), size_of::<SymbolId>())?;
    let symbols = Rows::group(all.len(), pairs);
    Ok((listed.clone(), symbols))
}

fn split<'l>(
    kind: AlphabetKind,
    labels: &[&'l str],
    source: &Source<'l>,
) -> Result<Partition<'l>, Error> {
    Partition::new(kind, labels, source.meter().budget())
        .map_err(|refusal| explain(refusal, labels, source))
}

fn explain(refusal: Refusal, labels: &[&str], source: &Source<'_>) -> Error {
    match refusal {
        Refusal::Malformed(index, syntax) => {
            source.expected(syntax.found(labels[index]), &syntax.expected)
        }
        limit => limit.explain(labels).into(),
    }
}

fn minterms(
    partition: &Partition<'_>,
    labels: &[&str],
    meter: &Meter<'_>,
) -> Result<Symbols, Error> {
    let alphabet = partition.alphabet().map_err(|limit| limit.explain(labels))?;
    meter.hold(partition.minterms_of_predicates().memory_bytes())?;
    Ok((alphabet, partition.minterms_of_predicates().clone()))
}

fn epsilon_labels<'a>(keys: &[Key<'a>], source: &Source<'_>) -> Result<HashSet<&'a str>, Error> {
    let words = values(keys, KeyRole::Epsilon).filter(|token| !matches!(token.0, "|" | "(" | ")"));
    let label = |token: Token<'a>| match token.is_operator() {
        true => Err(source.expected(token.0, "a list of the labels that mean ε")),
        false => Ok(token.0),
    };
    source.hold(values(keys, KeyRole::Epsilon).count(), 64)?;
    words.map(label).collect()
}

fn is_epsilon(label: &str, epsilons: &HashSet<&str>) -> bool {
    let inner = label.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let inner = inner.map_or(label, str::trim);
    inner.is_empty() || (!epsilons.is_empty() && epsilons.contains(inner))
}
