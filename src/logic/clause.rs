//! Defines definite clauses, and renames them apart.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::Term;

/// A clause is a fact or a rule: `head` holds if every goal of `body` does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// The head is the conclusion.
    pub head: Term,
    /// The body lists the premises. A fact has none.
    pub body: Vec<Term>,
}

impl Clause {
    /// Returns the clause that states `head` outright.
    pub fn fact(head: Term) -> Clause {
        Clause { head, body: Vec::new() }
    }

    /// Returns the head, and then each goal of the body.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.head).chain(&self.body)
    }

    /// Returns a copy in which `change` has been applied to the head and to each goal.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Clause {
        Clause { head: change(&self.head), body: self.body.iter().map(change).collect() }
    }
}

/// Gives clauses fresh variables: the textbook's STANDARDIZE-VARIABLES.
///
/// Clones share one counter, so a clone can be moved into a closure and stay fresh.
///
/// ```
/// # use grader::logic::{Clause, Renamer, Term};
/// let fact = Clause::fact(Term::compound("greedy", [Term::var("Y")]));
/// let renamer = Renamer::new();
/// assert_ne!(renamer.rename(&fact), renamer.rename(&fact));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Renamer {
    used: Rc<Cell<u64>>,
}

impl Renamer {
    /// Creates a renamer. Use one for a whole query, as two renamers can hand out the same variables.
    pub fn new() -> Renamer {
        Renamer::default()
    }

    /// Returns a copy of `clause` whose variables are in no program, query or earlier copy.
    pub fn rename(&self, clause: &Clause) -> Clause {
        let mut copies = HashMap::new();
        clause.map(|term| {
            term.map_vars(|var| {
                let copy = copies.entry(var.clone()).or_insert_with(|| {
                    self.used.set(self.used.get() + 1);
                    self.used.get()
                });
                Term::Var(var.numbered(*copy))
            })
        })
    }
}
