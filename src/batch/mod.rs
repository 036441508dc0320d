//! Grades a class. A platform's download comes in, and grades, feedback and a filled gradebook go out.
//!
//! ```text
//! download --layout--> roster --pick--> submissions --run--> store --adjustments--> output
//! ```
//!
//! The store holds only what the tests gave, so a rerun grades only what changed and never loses a mark given by hand.

mod adjustments;
mod code_page;
mod copies;
mod download;
#[cfg(fuzzing)]
#[path = "../../tests/fuzz/batch.rs"]
pub mod fuzz;
mod gradebook;
mod layout;
mod merge;
mod names;
mod output;
mod pick;
mod record;
mod roster;
mod run;
mod shard;
mod store;
mod table;

pub use gradebook::SheetRequest;
pub use layout::DownloadLayout;
pub use merge::merge;
pub use output::{OutputRequest, Summary};
pub use record::{Record, Standing};
pub use roster::Reason;
pub use run::{Batch, submissions};
pub use shard::Shard;
