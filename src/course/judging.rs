//! What a test accepts besides the solution's very answers, and what more it demands.

use crate::logic::Term;
use crate::syntax::Query;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Judging {
    pub check: Option<Check>,
    /// The places, among the variables that a case shows, of the lists in which order is free.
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
    /// What they run beside: places in the assignment's `given`.
    pub given: Vec<usize>,
}

/// What it means if the first answer leaves one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ChoicePoints {
    #[default]
    Allowed,
    Warned,
    Refused,
}

/// A test from a plunit file. Its query succeeds where plunit would pass it.
#[derive(Clone, Debug, PartialEq)]
pub struct Plunit {
    /// The test is run only if this holds beside the solution.
    pub condition: Option<Query>,
    /// What the query does, step by step, without the control around it.
    pub goals: Vec<Term>,
}

impl Judging {
    /// Whether answers that differ from the solution's may be right.
    pub fn is_lenient(&self) -> bool {
        self.check.is_some() || !self.any_order.is_empty() || self.tolerance.is_some()
    }
}
