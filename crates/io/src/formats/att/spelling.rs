//! The labels that have a meaning of their own, and how a symbol is spelled so as not to be one.

use std::borrow::Cow;

use crate::AttDialect;
use crate::emit::survives_in_line;

/// foma's and HFST's name for every symbol that the automaton does not mention.
pub(super) const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// The same, but the input and the output may differ.
pub(super) const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";
/// The symbol `0`, where OpenFst would take that for the number of ε.
pub(super) const ZERO: &str = "@_ZERO_@";
pub(super) const GREEK_EPSILON: &str = "ε";

const FOMA_EPSILONS: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
pub(super) const OPENFST_EPSILONS: [&str; 2] = ["<eps>", "<epsilon>"];

pub(super) const RULE: &str = "a label is not empty or a name for ε, and has no line break; \
    the hfst dialect alone has a way to write tabs, and spaces that OpenFst can read";

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether this dialect, or any if it is `None`, spells ε so.
pub(super) fn is_epsilon(label: &str, dialect: Option<AttDialect>) -> bool {
    let may_be_openfst = dialect.is_none_or(|dialect| dialect == AttDialect::OpenFst);
    FOMA_EPSILONS.contains(&label) || (may_be_openfst && OPENFST_EPSILONS.contains(&label))
}

/// Whether foma and HFST write this label. OpenFst does only if a symbol table tells it to.
pub(super) fn is_foma_mark(label: &str) -> bool {
    FOMA_EPSILONS.contains(&label)
        || label == IDENTITY
        || (label != ZERO && unescape(label) != label)
}

/// Like `@P.NUM.PL@`, which sets or tests a feature instead of reading a symbol.
pub(super) fn is_flag_diacritic(label: &str) -> bool {
    matches!(
        label.as_bytes(),
        [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@']
    )
}

/// Whether no other label is of its sort: a letter beyond ASCII among such, or a word among words.
pub(super) fn stands_out<'a>(label: &str, mut all: impl Iterator<Item = &'a str>) -> bool {
    let is_word = |text: &str| text.len() > 1 && text.bytes().all(|it| it.is_ascii_alphabetic());
    let is_alike = |other: &str| {
        (!label.is_ascii() && !other.is_ascii()) || (is_word(label) && is_word(other))
    };
    all.all(|other| other == label || !is_alike(other))
}

pub(super) fn unescape(label: &str) -> Cow<'_, str> {
    if label == ZERO {
        return "0".into();
    }
    if !label.contains("@_") {
        return label.into();
    }
    label.replace("@_SPACE_@", " ").replace("@_TAB_@", "\t").replace("@_COLON_@", ":").into()
}

/// The label of a symbol, unless it would be read back as something else.
pub(super) fn escape(name: &str, dialect: AttDialect) -> Option<Cow<'_, str>> {
    if name.is_empty() || name.contains(|c| !survives_in_line(c) || matches!(c, '\x0b' | '\x0c')) {
        return None;
    }
    let label: Cow<'_, str> = match dialect {
        AttDialect::Hfst => name.replace(' ', "@_SPACE_@").replace('\t', "@_TAB_@").into(),
        AttDialect::OpenFst if name.contains(' ') => return None,
        _ if name.contains('\t') => return None,
        _ => name.into(),
    };
    let is_reserved = is_epsilon(name, None) || matches!(name, IDENTITY | UNKNOWN);
    (!is_reserved && unescape(&label) == name).then_some(label)
}
