//! A rule, and the numbers by which rules and predicates go.

use crate::engine::store::Cell;
use crate::proof::Author;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

/// In Logic notation: every rule, for a goal whose relation is not known by name.
pub const EVERY: PredicateId = PredicateId(0);
/// Calls the term that is its first argument.
pub const CALL: PredicateId = PredicateId(1);

/// Who wrote a goal, which decides what its name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameScope {
    /// The program's own predicate, or else the library's if the exercise allows it.
    Student,
    /// The same, whatever the exercise allows.
    Open,
    /// The library's, unless the staff define it or ask for it. So a submission cannot redefine what checks it.
    Staff,
    /// The library's, whatever the program defines.
    Library,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub head: Cell,
    /// The body as it was written, for `clause/2`.
    pub body: Cell,
    /// A tuple of the body's goals, with the inputs of each negation marked.
    pub goals: Cell,
    pub variables: u32,
    pub registers: u32,
    pub predicate: PredicateId,
    pub author: Author,
    /// Sorts the rules of a predicate.
    pub order: i32,
}
