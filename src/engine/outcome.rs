//! What a search is asked, and what comes of it.

use std::fmt;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::crash::Crash;
use super::{Indicator, Limits};
use crate::logic::Term;
use crate::syntax::{Notation, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Search {
    /// What follows from the clauses, whatever the order of clauses and goals
    Fair,
    /// Depth first, left to right, as Prolog does
    Dfs,
    /// Bottom up, in fair rounds
    Forward,
    /// Depth first, with the Logic interpreter's silent depth limit
    Classic,
}

impl Search {
    pub fn default_for(notation: Notation) -> Search {
        if notation == Notation::Prolog { Search::Dfs } else { Search::Fair }
    }

    /// Says whether it gives an answer for each proof, in a set order.
    pub fn is_depth_first(self) -> bool {
        matches!(self, Search::Dfs | Search::Classic)
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Search::Fair => "fair",
            Search::Dfs => "dfs",
            Search::Forward => "forward",
            Search::Classic => "classic",
        })
    }
}

/// An answer has a value for each variable that a query shows. Unbound ones are `_1`, `_2`, ... from the left.
pub type Answer = Vec<Term>;

/// Names the variables of `values` as an answer's are, so that variants become equal.
pub fn canonical(values: &[Term]) -> Answer {
    let mut vars = indexmap::IndexSet::with_hasher(rustc_hash::FxBuildHasher);
    let mut rename =
        |value: &Term| value.map_vars(|var| Term::var(&format!("_{}", vars.insert_full(var.clone()).0 + 1)));
    values.iter().map(|value| if value.is_ground() { value.clone() } else { rename(value) }).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct QueryRequest<'a> {
    pub query: &'a Query,
    pub search: Search,
    pub limits: Limits,
    /// Stop after this many answers.
    pub take: Option<usize>,
    /// Leave out answers of more symbols than this.
    pub up_to_size: Option<usize>,
    /// The answers that a test expects tell the search where to spend its budget.
    pub expected: Option<&'a [Answer]>,
    pub listing: Listing,
    pub asker: Asker,
    /// The program finds this text when it reads.
    pub input: &'a str,
    pub care: Care,
}

/// Care is how much of its budget a `fair` search spends on the unlikely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Care {
    Full,
    /// A hasty search sifts many programs, nearly all of them wrong. It may miss answers, so no mark can rest on it.
    Hasty,
}

/// In a test's query, the library's predicates are the library's, whatever the submission defines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asker {
    User,
    Test,
}

/// A listing says which of the answers that were counted are handed over as terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    All,
    /// All are listed if the search finishes, and otherwise at most this many.
    IfStoppedOnly(usize),
    None,
}

impl<'a> QueryRequest<'a> {
    pub fn new(query: &'a Query, search: Search, limits: Limits) -> QueryRequest<'a> {
        QueryRequest {
            query,
            search,
            limits,
            take: None,
            up_to_size: None,
            expected: None,
            listing: Listing::All,
            asker: Asker::User,
            input: "",
            care: Care::Full,
        }
    }
}

/// A watcher hears of a search while it runs, for as long as it gives `true`.
pub type Watcher = Rc<dyn Fn(News) -> bool>;

pub enum News<'a> {
    /// This is all that the program has written so far.
    Output(&'a str),
    Answer(Answer),
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub answers: Vec<Answer>,
    /// This counts the answers that were found, listed or not.
    pub count: usize,
    pub ending: Ending,
    /// Though the search was stopped, an expected answer is known not to follow.
    pub is_refuted: bool,
    pub output: String,
    pub steps: u64,
    /// A depth-first search may leave something untried at its first answer.
    pub choice_point: Option<ChoicePoint>,
    /// SWI-Prolog names the student's clause in which an error arose. Our engine is asked again instead.
    pub error_line: Option<usize>,
}

impl Outcome {
    /// Gives the outcome of a search that ended before it found anything.
    pub fn ended(ending: Ending) -> Outcome {
        let (answers, output) = Default::default();
        Outcome { answers, count: 0, ending, is_refuted: false, output, steps: 0, choice_point: None, error_line: None }
    }

    pub fn unsupported(what: &str) -> Outcome {
        Outcome::ended(Ending::Failed(Fault::Unsupported(UnsupportedFeature { what: what.into(), predicate: None })))
    }

    pub fn is_unsupported(&self) -> bool {
        matches!(self.ending, Ending::Failed(Fault::Unsupported(_) | Fault::Inconclusive(_)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChoicePoint {
    /// If what is left is a clause of the student's, it starts on this line.
    pub line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    /// There are no other answers.
    Finished,
    /// There may be others.
    Stopped(Stop),
    Failed(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    Memory,
    Interrupted,
    /// A negation could be neither proved nor refuted.
    Undecided,
    /// The search had found as many answers as were wanted.
    Enough,
    /// An answer was too large to write out.
    TooLarge,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Thrown(Term),
    Forbidden(Indicator),
    Unsupported(UnsupportedFeature),
    Halted,
    Crashed(Crash),
    /// The run ended for a reason that says nothing about whether the program is right.
    Inconclusive(&'static str),
}

/// An unsupported feature is something that a program needs and its runner does not have.
#[derive(Clone, Debug, PartialEq)]
pub struct UnsupportedFeature {
    /// This completes the sentence "the program needs ...".
    pub what: String,
    /// The need may have shown in a call of this predicate.
    pub predicate: Option<Indicator>,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::Steps => "it used up its steps",
            Stop::Memory => "it used up its memory",
            Stop::Interrupted => "it was interrupted",
            Stop::Undecided => "a negation could not be decided",
            Stop::TooLarge => "its answers are too large to write out",
            Stop::Enough => "it had found enough answers",
        })
    }
}
