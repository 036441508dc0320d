//! Compares two lists of lines or tokens.

use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, myers};

///
/// `similar`'s shorter entry points compile every algorithm for every type, which is slow to build.
pub fn diff(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let mut edits = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut edits, old, 0..old.len(), new, 0..new.len());
    edits.into_inner().into_inner().into_ops()
}
