//! Grades a whole class: finds the submissions, runs them side by side, and fills in gradebooks.

mod download;
mod gradebook;
mod platform;
mod record;
mod roster;
mod run;
mod store;

pub use gradebook::Gradebook;
#[cfg(fuzzing)]
pub use platform::owner_of;
pub use record::{Record, Standing};
pub use run::{Batch, Shard};
pub use store::{Summary, merge};
