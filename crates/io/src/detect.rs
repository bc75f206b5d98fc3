//! Tells the format of a text from its content, with its file's extension as a tie-breaker.

use powerset_core::{Budget, Meter, Stop};

use crate::Format;
use crate::codec::Likeness;

/// The likeliest format. A text that looks like none is left to the reader that its extension
/// names, whose error will say what is missing.
pub(crate) fn detect(
    text: &str,
    extension: Option<Format>,
    budget: &Budget,
) -> Result<Option<(Format, Likeness)>, Stop> {
    // Any text is a list of patterns, so the content cannot speak against this extension.
    if extension == Some(Format::Rules) {
        return Ok(Some((Format::Rules, Likeness::Certain)));
    }
    let likeness = |format: Format| match format.codec() {
        Ok(codec) if codec.read.is_some() => {
            Ok((codec.detect)(text).max((codec.examine)(text, &Meter::new(budget))?))
        }
        _ => Ok::<_, Stop>(Likeness::No),
    };
    let named = extension.zip(extension.map(likeness).transpose()?);
    // The keys under its title would pass for those of a typed list.
    if likeness(Format::Mona)? == Likeness::Evident {
        return Ok(Some((Format::Mona, Likeness::Evident)));
    }
    if let Some((_, Likeness::Certain | Likeness::Evident)) = named {
        return Ok(named);
    }
    let mut best = named;
    for &format in Format::ALL {
        // Telling typed text apart takes far longer than seeing a signature, so it is done last.
        let may_win = match best {
            Some((_, Likeness::Evident)) => false,
            Some((Format::Vtf | Format::Mata | Format::Jflap | Format::Dot, Likeness::Certain)) => {
                false
            }
            Some((_, Likeness::Certain)) => matches!(format, Format::Yaml | Format::List),
            _ => true,
        };
        let found = if may_win { likeness(format)? } else { Likeness::No };
        if found > best.map_or(Likeness::No, |(_, likeness)| likeness) {
            best = Some((format, found));
        }
    }
    Ok(best)
}
