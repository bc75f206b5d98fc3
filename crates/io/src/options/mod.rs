//! The options of reading and writing. They are plain data, so that any format can consult them
//! without depending on another.

#[cfg(feature = "att")]
pub(crate) mod att;
mod marks;
mod read;
mod write;

pub use read::ReadOptions;
pub use write::WriteOptions;
