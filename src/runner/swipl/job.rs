//! What SWI-Prolog is asked to run.

use crate::engine::{Ending, Indicator, Limits, Outcome, Policy, QueryRequest};
use crate::logic::Term;
use crate::syntax::Query;

/// What to load. Each file is a path and a text.
pub struct Job<'a> {
    pub given: Vec<(&'a str, &'a str)>,
    /// The given relations that the submission sees, as `name` or `name/arity`, unless it sees all.
    pub offers: Option<&'a [String]>,
    /// The relations whose facts come with each test.
    pub world: Vec<Indicator>,
    /// What the submission is asked to define, though the library has it.
    pub own: &'a [Indicator],
    /// The first `loaded` are loaded, and may load the rest.
    pub files: Vec<(&'a str, &'a str)>,
    pub loaded: usize,
    pub policy: &'a Policy,
    /// Whether any test rules anything out.
    pub is_guarded: bool,
    pub occurs_check: bool,
    pub limits: Limits,
}

/// What becomes of whatever a query asserts or sets.
#[derive(Clone, Copy, PartialEq)]
pub enum Changes {
    Undone,
    Kept,
}

/// One thing that a loaded program is asked, which has a reply of its own.
#[derive(Clone, PartialEq)]
pub enum Step {
    Begin(Opening),
    Ask(QueryOptions, Query),
}

/// The rules and the facts of a test.
#[derive(Clone, PartialEq)]
pub struct Opening {
    pub policy: Policy,
    pub occurs_check: bool,
    pub facts: Vec<Term>,
}

#[derive(Clone, PartialEq)]
pub struct QueryOptions {
    pub steps: u64,
    pub take: Option<usize>,
    pub up_to_size: Option<usize>,
    pub input: String,
    pub changes: Changes,
}

impl QueryOptions {
    pub fn of(QueryRequest { limits, take, up_to_size, input, .. }: QueryRequest, changes: Changes) -> QueryOptions {
        QueryOptions { steps: limits.steps, take, up_to_size, input: input.to_owned(), changes }
    }
}

pub fn ended(ending: Ending) -> Outcome {
    Outcome {
        answers: Vec::new(),
        count: 0,
        ending,
        is_refuted: false,
        output: String::new(),
        steps: 0,
        choice_point: None,
    }
}
