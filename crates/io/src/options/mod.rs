//! The options of reading and writing. They are plain data, so that any format can consult them
//! without depending on another.

#[cfg(feature = "att")]
pub(crate) mod att;
#[cfg(all(feature = "att", feature = "code", feature = "jflap", feature = "rules"))]
mod fingerprint;
mod marks;
mod read;
#[cfg(feature = "rules")]
pub(crate) mod rules;
mod write;

pub use read::ReadOptions;
pub use write::WriteOptions;
