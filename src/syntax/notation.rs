//! Defines the ways of writing clauses, and what a goal looks like in each.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::hyphenated;
use crate::logic::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    /// (fact (parent abraham barack)), in .logic files
    Logic,
    /// parent(abraham, barack). in .pl files
    Prolog,
    /// mortal(X) <- man(X). in .ail files
    Ailog,
    /// Man(x) ==> Mortal(x), in .fol files
    Aima,
}

impl Notation {
    pub const ALL: [Notation; 4] = [Notation::Logic, Notation::Prolog, Notation::Ailog, Notation::Aima];

    pub fn extension(self) -> &'static str {
        match self {
            Notation::Logic => "logic",
            Notation::Prolog => "pl",
            Notation::Ailog => "ail",
            Notation::Aima => "fol",
        }
    }

    pub fn of_file(path: impl AsRef<Path>) -> Option<Notation> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name.strip_suffix(".txt").unwrap_or(&name).rsplit_once('.')?;
        Notation::ALL.into_iter().find(|notation| notation.extension() == extension)
    }

    pub fn has_arithmetic(self) -> bool {
        matches!(self, Notation::Prolog | Notation::Ailog)
    }

    pub fn conjunction(self) -> Option<&'static str> {
        match self {
            Notation::Logic => None,
            Notation::Prolog => Some(","),
            Notation::Ailog | Notation::Aima => Some("&"),
        }
    }

    /// Returns the name of the relation that a goal or a conclusion is about, if it is written out.
    pub fn relation_of(self, goal: &Term) -> Option<Cow<'_, str>> {
        match goal.as_cons() {
            Some((first, _)) if self == Notation::Logic => {
                first.name().filter(|_| first.args().is_empty()).map(Cow::Borrowed)
            }
            _ => hyphenated::name(goal),
        }
    }

    pub fn is_about(self, goal: &Term, name: &str) -> bool {
        self.relation_of(goal).is_some_and(|own| own == name)
    }

    pub fn arguments_of(self, goal: &Term) -> Vec<&Term> {
        match goal.as_cons() {
            Some((_, rest)) if self == Notation::Logic => rest.as_list().0,
            _ => hyphenated::last_part(goal).unwrap_or(goal).args().iter().collect(),
        }
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Notation::Logic => "Logic",
            Notation::Prolog => "Prolog",
            Notation::Ailog => "AILog",
            Notation::Aima => "AIMA",
        })
    }
}
