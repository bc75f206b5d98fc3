//! .mata and its forerunner .vtf: `@TYPE` opens a section, `%Key values` sets a key, and any other
//! line is `source label target`. One reader takes both.

mod key;
mod lex;
mod outline;
mod plain;
mod read;
mod state_formula;
#[cfg(feature = "symbolic")]
mod symbolic;
mod write;

use crate::codec::{Codec, Likeness};
use crate::source::first_lines;

pub(super) const MATA: Codec = Codec {
    detect: |text| Likeness::certain_if(section_type(text).is_some_and(is_automaton_type)),
    read: Some(read::read),
    scanner: plain::scanner,
    write: Some(|automaton, out| {
        #[cfg(feature = "symbolic")]
        if automaton.wide().is_some()
            || automaton.alphabet().kind() != powerset_core::AlphabetKind::Explicit
        {
            return symbolic::write(automaton, out);
        }
        write::write(automaton, write::Dialect::Mata, out)
    }),
    separator: |_| Some("\n"),
    ..Codec::NONE
};

pub(super) const VTF: Codec = Codec {
    detect: |text| {
        Likeness::certain_if(section_type(text).is_some_and(|it| it.eq_ignore_ascii_case("NFA")))
    },
    write: Some(|automaton, out| write::write(automaton, write::Dialect::Vtf, out)),
    ..MATA
};

/// The type of the first section, if only comments come before it.
fn section_type(text: &str) -> Option<&str> {
    let line = first_lines(text).find(|line| !line.starts_with('#'))?;
    line.strip_prefix('@')?.split([' ', '\t', '#']).next()
}

/// Includes the types that are refused by name, but not the `@echo` of a script.
fn is_automaton_type(name: &str) -> bool {
    let family = name.split('-').next().unwrap_or(name);
    ["NFA", "DFA", "AFA", "NFT", "NTA"].iter().any(|known| family.eq_ignore_ascii_case(known))
}
