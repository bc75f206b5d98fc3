//! The few words and characters that Aldebaran reserves.

/// The silent action of CADP, and that of mCRL2.
pub(super) const SILENT: [&str; 2] = ["i", "tau"];

/// mCRL2 stops reading at this character, so that another system can follow in the same stream.
pub(super) const END_OF_SYSTEM: char = '\x04';

/// What follows the `des` that opens a header.
pub(super) fn after_des(line: &str) -> Option<&str> {
    let (keyword, rest) = line.split_at_checked("des".len())?;
    keyword.eq_ignore_ascii_case("des").then(|| rest.trim_ascii_start())
}
