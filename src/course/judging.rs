//! Defines what a test accepts besides the solution's own answers, and what more it demands.

use crate::logic::Term;
use crate::syntax::Query;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Judging {
    pub check: Option<Check>,
    /// Order is free in the lists at these indexes, among the variables that a case shows.
    pub any_order: Vec<usize>,
    pub tolerance: Option<f64>,
    pub choice_points: ChoicePoints,
    pub throws: Option<Term>,
    pub input: String,
    pub plunit: Option<Box<Plunit>>,
}

/// Any answer for which these goals hold is right.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub goals: Vec<Term>,
    /// The goals run beside these files, which index the assignment's `given`.
    pub given: Vec<usize>,
}

/// This says what happens if the first answer leaves a choice point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ChoicePoints {
    #[default]
    Allowed,
    Warned,
    Refused,
}

/// A test from a plunit file becomes a query that succeeds where plunit would pass it.
#[derive(Clone, Debug, PartialEq)]
pub struct Plunit {
    /// The test is run only if this holds beside the solution.
    pub condition: Option<Query>,
    pub goals: Vec<Term>,
    pub first_reading: FirstReading,
}

/// The first release heeded only a test's first comparison, and no option for the occurs check. Its snapshots say so.
#[derive(Clone, Debug, PartialEq)]
pub struct FirstReading {
    pub goals: Vec<Term>,
    pub occurs_check: bool,
}

impl Judging {
    pub fn is_lenient(&self) -> bool {
        self.check.is_some() || !self.any_order.is_empty() || self.tolerance.is_some()
    }
}
