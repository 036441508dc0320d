//! The one place that compares two lists of lines or tokens.

use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, myers};

/// The edits that turn `old` into `new`.
///
/// `similar`'s shorter entry points compile each of its algorithms for each type, which took a fifth of our build.
pub fn diff(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let mut edits = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut edits, old, 0..old.len(), new, 0..new.len());
    edits.into_inner().into_inner().into_ops()
}
