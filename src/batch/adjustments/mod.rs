//! A TA's marks and comments. CSV files come in, and records with their final marks go out.
//!
//! The class report saves *changes*. Each has an id, and lists the ids of all that its marker saw and replaced. So
//! files can be given in any order and any number of times, and a marker who saw nothing of a mark cannot erase it.
//!
//! ```text
//! c1  ada lt 1                    replaced
//! c2  ada lt 1.5  replaces c1     in force
//! c3  ada lt 2    replaces c1     an error, since its marker never saw c2
//! ```
//!
//! A hand-written file has no ids. It states all the hand-written adjustments, and so replaces the earlier ones.

mod apply;
mod directory;
mod file;
mod history;
mod stored;

pub use apply::{apply, rebind, unbound};
pub use file::read;
pub use history::{Given, History, by_identity};
pub use stored::HandMark;
