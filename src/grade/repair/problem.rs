//! What a search for a repair is given, and what it gives.

use crate::course::Test;
use crate::logic::{Clause, Term};
use crate::search::{FaultKind, Path, is_test};

/// The tests that are at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Public,
    /// For a program that is known to pass the others.
    Hidden,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// So little that a check still feels instant.
    Quick,
    /// For someone who has asked for the repair.
    Thorough,
}

/// All that the outcome depends on, so that it holds for whoever else has these clauses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RepairProblem {
    /// The question to mend, and then those that pass and must go on passing.
    pub questions: Vec<usize>,
    pub scope: Scope,
    pub effort: Effort,
    /// With their variables named by their places.
    pub clauses: Vec<Clause>,
    /// For each clause, what a change to it costs besides, if it may change.
    pub suspicions: Vec<Option<usize>>,
    pub declarations: Vec<Term>,
    pub breadth: Breadth,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Breadth {
    /// Any change, to the clauses that the question reaches.
    Own,
    /// With the other questions' clauses at hand, only the changes that call them.
    Calls,
}

/// A clause of a program that is being changed: the one at `anchor`, or a new one beside it.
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

/// Where one change was made, and what it mends.
#[derive(Clone, Debug)]
pub struct Mark {
    /// As it was before the change, unless it is new.
    pub row: Row,
    /// Empty for the clause as a whole.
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
    /// With a classic mistake whose mend came closer, if there is one.
    NotFound(Option<Mark>),
}

impl Scope {
    pub fn has(self, test: &Test) -> bool {
        self == Scope::All || test.hidden == (self == Scope::Hidden)
    }
}

impl RepairProblem {
    /// The budget in the engine's steps, with loading and judging counted as some.
    pub fn steps(&self) -> u64 {
        match (self.effort, self.breadth) {
            (Effort::Quick, Breadth::Own) => 12_000_000,
            // Such a fault is rare, and this search has several questions' clauses, so it is seldom shared.
            (Effort::Quick, Breadth::Calls) => 6_000_000,
            (Effort::Thorough, _) => 400_000_000,
        }
    }
}

impl Mark {
    /// Whether it is a mistake even if more is wrong. Putting off a call of the student's own can help by chance.
    pub fn is_classic(&self) -> bool {
        let goal = self.at.first().and_then(|at| self.row.clause.terms().nth(*at));
        let needs_values = goal.is_some_and(|goal| is_test(goal) || goal.name() == Some("is"));
        self.fault.is_classic() && (self.fault != FaultKind::EarlyGoal || needs_values)
    }

    pub fn is_new_clause(&self) -> bool {
        self.row.side != Side::Own
    }
}
