//! What the labels of a machine mean. That is decided when all of them have been seen, since `0`
//! is ε among OpenFst's numbers and a symbol among names, and `ε` is a letter among Greek ones.

use powerset_core::{Message, Meter, NfaBuilder, SymbolId};

use super::signs::Signs;
use super::spelling::{self, IDENTITY, UNKNOWN, is_number};
use crate::error::excerpt;
use crate::meanings::Meaning;
use crate::source::Source;
use crate::{AttDialect, AttLabels, AttSymbols, Error};

/// The name of a symbol, or `None` for ε.
type Name<'a> = Option<&'a str>;

/// The meaning of each of `labels`, which are distinct. Their symbols are added to `builder`.
pub(super) fn interpret<'a>(
    labels: &[&'a str],
    signs: &Signs<'a>,
    builder: &mut NfaBuilder,
    source: &mut Source<'a>,
) -> Result<Vec<Meaning>, Error> {
    // Up to two lists of names, which grow, and one of meanings.
    source.hold(labels.len(), 64)?;
    let meter = source.meter();
    let names = match &source.options().att.symbols {
        Some(table) => {
            for name in table.names().filter(|name| *name != UNKNOWN) {
                symbol(name, builder, meter)?;
            }
            by_table(labels, table, signs, source)?
        }
        None => {
            builder.sort_symbols();
            by_spelling(labels, signs, source)
        }
    };
    let place_of = |is_it: fn(&str) -> bool| {
        labels.iter().zip(&names).find(|(_, name)| name.is_some_and(is_it)).map(|(label, _)| label)
    };
    if let Some(label) = place_of(|name| name == UNKNOWN) {
        let message = "this move turns any symbol into any other: a transducer, not an automaton";
        return Err(source.error(label, message));
    }
    if let Some(label) = place_of(spelling::is_flag_diacritic) {
        let message = "flag diacritics were read as plain symbols, so they constrain nothing; \
                       `eliminate flags` in foma gives the language that they stand for";
        source.warn(label, message);
    }
    let meaning = |name: Name<'_>| name.map(|name| symbol(name, builder, meter)).transpose();
    names.into_iter().map(meaning).collect()
}

/// Takes the labels for the table's names or for its numbers, whichever they can be.
fn by_table<'a>(
    labels: &[&'a str],
    table: &'a AttSymbols,
    signs: &Signs<'_>,
    source: &mut Source<'_>,
) -> Result<Vec<Name<'a>>, Error> {
    let look_up = |number_of: &dyn Fn(&str) -> Option<u64>| {
        let name = |label: &&'a str| match if label.is_empty() { Some(0) } else { number_of(label) }
        {
            Some(0) => Ok(None),
            number => number.and_then(|number| table.name_of(number)).map(Some).ok_or(*label),
        };
        labels.iter().map(name).collect::<Result<Vec<Name<'a>>, &str>>()
    };
    let as_names = look_up(&|label| table.number_of(label));
    let as_numbers = look_up(&|label| label.parse().ok());
    let options = source.options();
    let is_foma = matches!(options.att.dialect, Some(AttDialect::Foma | AttDialect::Hfst));
    let chosen = match (options.att_labels, as_names, as_numbers) {
        (Some(AttLabels::Numbers), _, numbers) | (None, Err(_), numbers @ Ok(_)) => numbers,
        (None, Ok(names), Ok(numbers)) if !is_foma => {
            if let Some(at) = (0..labels.len()).find(|&at| names[at] != numbers[at]) {
                let other =
                    numbers[at].map_or("ε".to_owned(), |name| format!("`{}`", excerpt(name)));
                let doubt = format!(
                    "`{}` is both a name in the symbol table and the number of {other}",
                    excerpt(labels[at])
                );
                // fstprint writes names or numbers, as it is told. powerset writes only names.
                if signs.may_be_from_fstprint() || !signs.may_be_from_foma() {
                    let message = Message::plain(doubt)
                        .then("; say which with {att-labels=names} or numbers");
                    return Err(source.error(labels[at], message));
                }
                let message =
                    Message::plain(doubt).then(", and was read as a name; {att-labels} settles it");
                source.warn(labels[at], message);
            }
            Ok(names)
        }
        (_, names, _) => names,
    };
    chosen.map_err(|label| source.expected(label, "a label from the symbol table"))
}

fn by_spelling<'a>(
    labels: &[&'a str],
    signs: &Signs<'_>,
    source: &mut Source<'_>,
) -> Vec<Name<'a>> {
    let dialect = source.options().att.dialect;
    let is_own_epsilon = |label: &str| label.is_empty() || spelling::is_epsilon(label, dialect);
    let further_epsilons = if signs.is_from_k2 && dialect != Some(AttDialect::Foma) {
        vec!["0", "-1"]
    } else if labels.iter().any(|label| is_own_epsilon(label)) {
        Vec::new()
    } else if labels.iter().all(|label| is_number(label)) {
        let zero = labels.iter().copied().find(|label| *label == "0");
        Vec::from_iter(zero.filter(|zero| zero_is_epsilon(zero, signs, source)))
    } else {
        Vec::from_iter(foreign_epsilon(labels, signs, source))
    };
    let is_epsilon = |label: &str| is_own_epsilon(label) || further_epsilons.contains(&label);
    labels.iter().map(|&label| (!is_epsilon(label)).then_some(label)).collect()
}

/// For a machine whose labels are all numbers.
fn zero_is_epsilon(zero: &str, signs: &Signs<'_>, source: &mut Source<'_>) -> bool {
    let options = source.options();
    match (options.att_labels, options.att.dialect) {
        (Some(labels), _) => return labels == AttLabels::Numbers,
        (_, Some(dialect)) => return dialect == AttDialect::OpenFst,
        _ if options.att.is_acceptor || options.is_named_epsilon(zero) => return true,
        _ if signs.has_hfst_weight => return false,
        _ => {}
    }
    let is_openfst = signs.has_openfst_habit || signs.first_state != Some("0");
    let (reading, other) = if is_openfst {
        ("ε, as in OpenFst", "foma dialect if it is a symbol")
    } else {
        ("a symbol, as in foma", "openfst dialect if it is ε")
    };
    source.warn(zero, format!("the label 0 was read as {reading}; choose the {other}"));
    is_openfst
}

/// A label that spells ε as other programs and people do, in a machine with no ε of a dialect's.
fn foreign_epsilon<'a>(
    labels: &[&'a str],
    signs: &Signs<'_>,
    source: &mut Source<'_>,
) -> Option<&'a str> {
    let options = source.options();
    if options.att.dialect.is_some_and(|it| it != AttDialect::OpenFst) || signs.has_hfst_weight {
        return None;
    }
    let mut candidates = labels.iter().copied().filter(|label| crate::spelling::is_epsilon(label));
    // foma and powerset write a symbol such as `eps` as it is.
    let is_meant = |label: &&str| {
        spelling::stands_out(label, labels.iter().copied())
            && (*label == spelling::GREEK_EPSILON || !signs.may_be_from_foma())
    };
    let meant = candidates.clone().find(is_meant);
    if let Some(label) = candidates.find(|&it| Some(it) != meant && !options.is_named_epsilon(it)) {
        let message =
            Message::plain(format!("`{}` was read as a symbol; if it is ε, add ", excerpt(label)))
                .and(Message::setting("epsilon", excerpt(label)));
        source.warn(label, message);
    }
    meant
}

fn symbol(name: &str, builder: &mut NfaBuilder, meter: &Meter<'_>) -> Result<SymbolId, Error> {
    builder.make_room(0, name.len(), meter)?;
    Ok(if name == IDENTITY {
        builder.alphabet_mut().insert_other(name)
    } else {
        builder.symbol(&spelling::unescape(name))
    })
}
