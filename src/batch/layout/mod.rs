//! How a download says whose each file is. That is decided once, from all of its names together.

mod blackboard;
mod brightspace;
mod canvas;
mod claim;
mod detect;
mod gradescope;
mod moodle;
mod pattern;
mod plain;
mod platform;

pub use claim::{Claim, ClaimRole, Owner, Submitter};
pub use detect::{detect, open_sections};
pub use platform::{DownloadLayout, Platform};
