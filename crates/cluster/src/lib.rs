#![doc = include_str!("../README.md")]

mod builder;
mod checkpoint;
mod construction;
mod error;
mod fingerprint;
mod net;
mod queue;
mod round;
mod search;
mod seed;
mod seen;
mod session;
mod setup;
mod share;
mod sizes;
mod spill;
mod statistics;
mod storage;
mod stored;
mod subset;
mod subset_table;
mod table;
mod varint;
mod worker;

pub use error::Error;
pub use net::Hosts;
#[doc(no_inline)]
pub use powerset_convert::{Config, Dfa, Forecast, Limit, Method, Nfa};
pub use session::{Built, Session};
pub use setup::Setup;
pub use statistics::Statistics;
pub use stored::StoredDfa;

/// What the tests need. Not part of the supported API.
#[doc(hidden)]
pub mod raw {
    pub use crate::setup::Strain;
}
