//! Decides whose each file is. A download's tree comes in, and a claim for each file or folder goes out.
//!
//! ```text
//! okaforada_LATE_481_9001_hw10.pl  ->  okaforada, id 481, late, handed in hw10.pl
//! ```
//!
//! One name may have several readings, so the layout is decided once, from all the names together.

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
