//! What a label means, by dialect or by symbol table.

use std::borrow::Cow;

use powerset_core::{NfaBuilder, SymbolId};

use super::IDENTITY;
use crate::meanings::Meaning;
use crate::options::att::AttReading;
use crate::source::Source;
use crate::{AttDialect, AttSymbols, Error};

const FOMA_EPSILONS: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
const OPENFST_EPSILONS: [&str; 2] = ["<eps>", "<epsilon>"];
const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

/// Whether the labels of a file are names, or OpenFst's numbers, of which 0 is ε.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labelling {
    Names,
    Numbers,
}

pub(super) fn meaning(
    label: &str,
    labelling: Labelling,
    builder: &mut NfaBuilder,
    source: &Source<'_>,
) -> Result<Meaning, Error> {
    let AttReading { dialect, symbols, .. } = &source.options().att;
    let name = match symbols {
        Some(table) => look_up(label, labelling, table)
            .ok_or_else(|| source.expected(label, "a label from the symbol table"))?,
        None if labelling == Labelling::Numbers => Some(label).filter(|label| *label != "0"),
        None => Some(label).filter(|label| !is_epsilon(label, *dialect)),
    };
    if name == Some(UNKNOWN) {
        let message = "this move turns any symbol into any other: a transducer, not an automaton";
        return Err(source.error(label, message));
    }
    Ok(name.map(|name| symbol(name, builder)))
}

/// Gives the builder the alphabet of a symbol table.
pub(super) fn declare(table: &AttSymbols, builder: &mut NfaBuilder) {
    table.names().filter(|name| *name != UNKNOWN).for_each(|name| _ = symbol(name, builder));
}

/// Whether only foma and HFST write this label.
pub(super) fn is_foma_mark(label: &str) -> bool {
    FOMA_EPSILONS.contains(&label) || label == IDENTITY || unescape(label) != label
}

pub(super) fn is_reserved(name: &str) -> bool {
    is_epsilon(name, None) || matches!(name, IDENTITY | UNKNOWN)
}

pub(super) fn unescape(label: &str) -> Cow<'_, str> {
    if !label.contains("@_") {
        return label.into();
    }
    label.replace("@_SPACE_@", " ").replace("@_TAB_@", "\t").replace("@_COLON_@", ":").into()
}

fn is_epsilon(label: &str, dialect: Option<AttDialect>) -> bool {
    let may_be_openfst = dialect.is_none_or(|dialect| dialect == AttDialect::OpenFst);
    FOMA_EPSILONS.contains(&label) || (may_be_openfst && OPENFST_EPSILONS.contains(&label))
}

/// The symbol's name, `Some(None)` for ε, or `None` if the table does not list the label.
fn look_up<'t>(
    label: &str,
    labelling: Labelling,
    table: &'t AttSymbols,
) -> Option<Option<&'t str>> {
    let number = match labelling {
        Labelling::Names => table.number_of(label)?,
        Labelling::Numbers => label.parse().ok()?,
    };
    if number == 0 { Some(None) } else { table.name_of(number).map(Some) }
}

fn symbol(name: &str, builder: &mut NfaBuilder) -> SymbolId {
    if name == IDENTITY {
        builder.alphabet_mut().insert_other(name)
    } else {
        builder.symbol(&unescape(name))
    }
}
