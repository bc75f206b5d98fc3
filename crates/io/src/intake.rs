//! Loads an input for reading: whole, or if it is large and its format allows, without its
//! [bulk](crate::bulk).

use crate::bulk::{self, Bulk, Scanner};
use crate::codec::Likeness;
use crate::decode::decode_lossily;
use crate::detect::detect;
use crate::load::Steps;
use crate::{Error, Format, ReadOptions};

/// In a shorter text, too many lines are the first with their edge text.
const LARGE_BYTES: usize = 32 << 10;

pub(crate) struct Intake {
    pub(crate) bytes: Vec<u8>,
    /// If it is known already.
    pub(crate) format: Option<Format>,
    pub(crate) bulk: Bulk,
}

pub(crate) fn take_in(
    steps: &mut Steps<'_>,
    name: &str,
    options: &ReadOptions,
) -> Result<Intake, Error> {
    let mut intake =
        Intake { bytes: steps.first()?, format: options.format, bulk: Bulk::default() };
    if let Some((format, scanner)) =
        choose_scanner(&intake.bytes, steps.have_ended(), name, options)
    {
        intake.format = Some(format);
        intake.bulk = bulk::load(&mut intake.bytes, steps, &*scanner)?;
    }
    steps.append_rest(&mut intake.bytes)?;
    Ok(intake)
}

fn choose_scanner(
    head: &[u8],
    is_whole: bool,
    name: &str,
    options: &ReadOptions,
) -> Option<(Format, Box<dyn Scanner>)> {
    if head.len() < LARGE_BYTES {
        return None;
    }
    let head =
        decode_lossily(if is_whole { head } else { &head[..memchr::memrchr(b'\n', head)?] })?;
    let is_certain = |found: &(Format, Likeness)| found.1 == Likeness::Certain;
    let detected = || Some(detect(&head, Format::from_path(name)).filter(is_certain)?.0);
    let format = options.format.or_else(detected)?;
    Some((format, (format.codec().ok()?.scanner)(&head, options)?))
}
