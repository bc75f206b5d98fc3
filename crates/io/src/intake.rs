//! Loads an input for reading: whole, or if it is large and its format allows, without its
//! [bulk](crate::bulk).

use powerset_core::Stop;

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
    if let Some((format, scanner)) = choose_scanner(&intake.bytes, steps, name, options)? {
        intake.format = Some(format);
        intake.bulk = bulk::load(&mut intake.bytes, steps, &*scanner)?;
    }
    steps.append_rest(&mut intake.bytes)?;
    Ok(intake)
}

/// A format whose bulk can be scanned, and how.
type Scannable = (Format, Box<dyn Scanner>);

fn choose_scanner(
    head: &[u8],
    steps: &Steps<'_>,
    name: &str,
    options: &ReadOptions,
) -> Result<Option<Scannable>, Stop> {
    // With only a few megabytes, reading line by line takes less.
    if head.len() < LARGE_BYTES || steps.meter.budget().room() < bulk::scanning_bytes(head) {
        return Ok(None);
    }
    let end = if steps.have_ended() { Some(head.len()) } else { memchr::memrchr(b'\n', head) };
    let Some(head) = end.and_then(|end| decode_lossily(&head[..end])) else { return Ok(None) };
    let format = match options.format {
        None => detect(&head, Format::from_path(name), steps.meter.budget())?
            .filter(|found| found.1 == Likeness::Certain)
            .map(|found| found.0),
        given => given,
    };
    Ok(format.and_then(|format| Some((format, (format.codec().ok()?.scanner)(&head, options)?))))
}
