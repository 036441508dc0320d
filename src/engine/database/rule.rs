//! Defines rules, and the ids of rules and predicates.

use crate::engine::store::Cell;
use crate::proof::Author;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub u32);

/// In Logic notation this predicate has every rule, for goals whose relation is not a known name.
pub const EVERY: PredicateId = PredicateId(0);
/// This predicate calls its first argument.
pub const CALL: PredicateId = PredicateId(1);

/// The scope says who wrote a goal, which decides what its name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameScope {
    /// A name means the program's predicate, or else the library's if the exercise allows it.
    Student,
    /// A name means the program's predicate, or else the library's, allowed or not.
    Open,
    /// A name means the library's predicate unless the staff define or assign it, so no submission redefines its
    /// checks.
    Staff,
    /// A name means the library's predicate, whatever the program defines.
    Library,
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub head: Cell,
    /// `clause/2` gives this body. A rule that it cannot read has `true`.
    pub body: Cell,
    pub goals: Cell,
    pub variables: u32,
    pub registers: u32,
    pub predicate: PredicateId,
    pub author: Author,
    /// A predicate's rules are sorted by `order`, which `asserta/1` makes negative.
    pub order: i32,
}
