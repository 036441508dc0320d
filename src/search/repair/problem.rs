//! A repair search takes a [`RepairProblem`] and gives a [`Solution`].

use crate::cache::Cache;
use crate::course::{AnswerKey, Assignment, Test};
use crate::logic::{Clause, Term};
use crate::search::mutation::{FaultKind, Path, is_test};

/// A repair context is what the repairs of all submissions to one assignment share.
#[derive(Clone, Copy)]
pub struct RepairContext<'a> {
    pub assignment: &'a Assignment,
    pub key: &'a AnswerKey,
    pub cache: &'a Cache<RepairProblem, Solution>,
}

/// The scope says which tests a repair must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Public,
    /// The hidden tests are enough for a program that is known to pass the public ones.
    Hidden,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// A quick search is short enough that a check still feels instant.
    Quick,
    /// A thorough search is for someone who has asked for the repair.
    Thorough,
}

/// A problem holds all that its solution depends on, so students with the same clauses can share one search.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RepairProblem {
    /// The first question is to be repaired. The others pass, and must go on passing.
    pub questions: Vec<usize>,
    pub scope: Scope,
    pub effort: Effort,
    /// Variables are named by position, so that students' own names do not keep equal problems apart.
    pub clauses: Vec<Clause>,
    /// A clause's suspicion is added to the cost of any change to it. A clause with `None` may not change.
    pub suspicions: Vec<Option<usize>>,
    pub declarations: Vec<Term>,
    pub breadth: Breadth,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Breadth {
    /// Any change is tried, with only the clauses that the question reaches.
    Own,
    /// Other questions' clauses are loaded too, and only the changes that could call them are tried.
    Calls,
}

/// A row is a clause of the program being changed: the original at `anchor`, or a new one beside it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub anchor: usize,
    pub side: Side,
    pub clause: Clause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Before,
    Own,
    After,
}

/// A mark records where one change was made, and which fault it repairs.
#[derive(Clone, Debug)]
pub struct Mark {
    /// The row is as it was before the change, unless it is new.
    pub row: Row,
    /// An empty path marks the whole clause.
    pub at: Path,
    pub fault: FaultKind,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub rows: Vec<Row>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
pub enum Solution {
    PassesAlready,
    Repaired(Candidate),
    /// The mark is a classic mistake whose correction helped, if there is one.
    NotFound(Option<Mark>),
}

impl Scope {
    pub fn has(self, test: &Test) -> bool {
        self == Scope::All || test.hidden == (self == Scope::Hidden)
    }
}

impl Mark {
    /// A classic mistake is worth reporting alone. An early goal counts only if it is a test or an `is`, since delaying
    /// any other call can help by chance.
    pub fn is_classic(&self) -> bool {
        let goal = self.at.first().and_then(|at| self.row.clause.terms().nth(*at));
        let needs_values = goal.is_some_and(|goal| is_test(goal) || goal.name() == Some("is"));
        self.fault.is_classic() && (self.fault != FaultKind::EarlyGoal || needs_values)
    }

    pub fn is_new_clause(&self) -> bool {
        self.row.side != Side::Own
    }
}
