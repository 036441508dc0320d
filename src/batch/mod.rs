//! Grades a whole class: finds whose each file is, runs the submissions side by side, and fills in gradebooks.

mod adjustments;
mod code_page;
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
mod ruling;
mod rulings;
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
