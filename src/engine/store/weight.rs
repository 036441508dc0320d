//! States how many bytes each of the engine's records is charged.
//!
//! These are their sizes with 64-bit pointers. They are fixed here because holding a record costs steps, and a verdict
//! must be the same in a 32-bit browser.

pub const INSTRUCTION: usize = 48;
pub const PART: usize = 16;
pub const OP: usize = 24;
pub const RULE: usize = 56;
pub const LISTED: usize = 32;
pub const FRAME: usize = 28;
pub const CHOICE: usize = 88;
pub const BRANCH: usize = 32;
pub const NODE: usize = 40;
pub const TABLE: usize = 72;
pub const FACTS: usize = 608;
pub const STRING: usize = 24;
