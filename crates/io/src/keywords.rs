//! Options whose values have names, as on a command line.

/// Implements `FromStr` and `Display` for an enum, given the name of each variant.
macro_rules! keywords {
    ($type:ty { $($variant:ident => $name:literal),* $(,)? }) => {
        #[doc = concat!("Takes one of these, in either case:", $(" `", $name, "`"),*)]
        impl std::str::FromStr for $type {
            type Err = crate::Error;

            fn from_str(text: &str) -> Result<Self, crate::Error> {
                crate::keywords::parse(text, &[$(($name, Self::$variant)),*])
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),* })
            }
        }
    };
}

pub(crate) use keywords;

use crate::Error;
use crate::error::excerpt;

pub(crate) fn parse<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|&(name, _)| name)).join(", ");
        Error::new(format!("expected one of {names}, found `{}`", excerpt(text)))
    })
}
