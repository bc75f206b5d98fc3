//! Keeps every algorithm within the caller's limits on states, memory and time.
//!
//! Each public call makes one [`Guard`] and hands it down. Code reserves memory from it before
//! allocating, and polls it in every loop that can run for long.

mod cancel;
mod guard;
mod limiter;
mod machine;
mod memory;
mod poller;
mod vec;

pub use cancel::CancelToken;
pub(crate) use guard::{Guard, Limits};
pub use limiter::Limiter;
pub use memory::{MemoryBudget, Reservation};
pub(crate) use poller::Poller;
pub(crate) use vec::BudgetedVec;
