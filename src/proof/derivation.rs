//! A derivation is a proof as data: a list of inferences, each with its premises.

use crate::logic::Term;

/// A derivation holds the uses of the program's own clauses that prove a query. Built-ins and the library are left out.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub inferences: Vec<Inference>,
    /// These inferences prove the query's own goals.
    pub roots: Vec<usize>,
}

/// An inference is one use of one clause.
#[derive(Clone, Debug)]
pub struct Inference {
    pub conclusion: Term,
    pub author: Author,
    /// The premises are places in [`Derivation::inferences`]. Two inferences may share a premise.
    pub premises: Vec<usize>,
}

/// An author is whoever wrote a clause or a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The student wrote the clause that starts on this line.
    Student {
        line: usize,
    },
    /// The running program asserted it, or the engine made it on the student's behalf.
    Running,
    /// A person asked it outside any test.
    User,
    Staff,
    Library,
}

impl Author {
    pub fn student_line(self) -> Option<usize> {
        if let Author::Student { line } = self { Some(line) } else { None }
    }
}

impl Derivation {
    /// Gives the premises of an inference, or the roots for `None`.
    pub fn premises_of(&mut self, inference: Option<usize>) -> &mut Vec<usize> {
        match inference {
            Some(at) => &mut self.inferences[at].premises,
            None => &mut self.roots,
        }
    }
}
