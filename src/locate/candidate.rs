//! Defines the files that may be the work, and the reasons why none was chosen.

use std::fmt;

use crate::syntax::{Unreadable, clip, listing};

pub type Read<'a, Place> = &'a dyn Fn(&Place) -> Result<Vec<u8>, Unreadable>;

#[derive(Clone, Debug)]
pub struct CandidateFile<Place> {
    pub name: String,
    pub place: Place,
}

#[derive(Debug)]
pub enum NoChoice {
    Missing { wanted: String, found: Vec<String> },
    Ambiguous(Vec<String>),
}

impl fmt::Display for NoChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let some = |names: &[String]| {
            let more = names.len().checked_sub(5).filter(|more| *more > 0).map(|more| format!("{more} more"));
            listing(names.iter().take(5).map(|name| clip(name, 80).into_owned()).chain(more))
        };
        match self {
            NoChoice::Missing { wanted, found } if found.is_empty() => {
                write!(f, "there is no {wanted}, nor any other file")
            }
            NoChoice::Missing { wanted, found } => write!(f, "there is no {wanted}, only {}", some(found)),
            NoChoice::Ambiguous(names) => {
                write!(f, "{} differ, and any of them could be the one to grade", some(names))
            }
        }
    }
}
