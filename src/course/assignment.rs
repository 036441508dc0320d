//! Holds an assignment, checked and with every default filled in.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;

use super::problems::AlgorithmTest;
use super::prolog::Prolog;
use super::starter::Starter;
use super::{FileSource, Judging, Points, World};
use crate::engine::{Limits, Policy, Search, Settings};
use crate::logic::{Const, Term};
use crate::syntax::{Dialect, Notation, Program, Query};

#[derive(Clone, Debug)]
pub struct Assignment {
    pub name: String,
    pub title: String,
    pub folder: PathBuf,
    pub(super) file_source: Arc<dyn FileSource>,
    /// Students hand in a file of this name.
    pub file: String,
    /// These files are handed in with it, and loaded after it.
    pub later_files: Vec<String>,
    pub language: Language,
    /// This is the notation, with the operators that the assignment's own given files declare.
    pub dialect: Dialect,
    /// Every given file is listed by its name in `folder`.
    pub given: Vec<(String, Program)>,
    /// Students see these given relations, each as `name` or `name/arity`, or else all of them.
    pub offers: Option<Vec<String>>,
    pub prolog: Prolog,
    pub repairs: Repairs,
    pub starter: Starter,
    pub given_as: Vec<GivenAs>,
    /// The questions name these plunit files.
    pub suites: Vec<String>,
    pub(super) public_given: Vec<usize>,
    pub questions: Vec<Question>,
}

/// This says who may see a repair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Repairs {
    #[default]
    Staff,
    Students,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Rules(Notation),
    Rust,
}

#[derive(Clone, Debug)]
pub struct Question {
    pub name: String,
    pub points: Points,
    /// The points are split over the tests. Otherwise a question is all or nothing.
    pub partial: bool,
    /// A person marks the question, which then has no tests.
    pub manual: bool,
    pub hint: Option<String>,
    pub tests: Vec<Test>,
    /// This many hidden tests were set aside, or are not in this copy of the course.
    pub tests_withheld: usize,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub hidden: bool,
    /// The weight sets its share of a `partial` question.
    pub weight: f64,
    pub task: Task,
}

#[derive(Clone, Debug)]
pub enum Task {
    /// Failures share their test, so that they can outlive a borrow of the assignment.
    Query(Arc<QueryTest>),
    Algorithm(AlgorithmTest),
}

#[derive(Clone, Debug)]
pub struct QueryTest {
    pub query: Query,
    /// Each case gives a value to the shown variables of `query` at these places.
    pub inputs: Vec<usize>,
    /// The cases come smallest first. A test with no inputs has one.
    pub cases: Vec<Case>,
    /// A case's shown variables at these places are also asked with a value.
    pub guess: Vec<usize>,
    pub search: Search,
    pub compare: Compare,
    pub up_to_size: Option<usize>,
    pub must_finish: bool,
    pub compare_output: bool,
    pub judging: Judging,
    pub limits: Limits,
    pub setup: Setup,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub inputs: Vec<Term>,
    /// This is the test's query with the inputs filled in.
    pub query: Query,
    pub world: Option<Arc<World>>,
}

/// Measures terms by their symbols, and then by their numbers.
pub fn magnitude(terms: &[Term]) -> (usize, u64) {
    terms.iter().flat_map(Term::subterms).fold((0, 0), |(symbols, sum), term| {
        let size = match term {
            Term::Const(Const::Int(number)) => number.unsigned_abs(),
            Term::Const(Const::Float(bits)) => (f64::from_bits(*bits).abs() as u64).saturating_add(1),
            Term::Const(Const::BigInt(_)) => u64::MAX,
            _ => 0,
        };
        (symbols + 1, size.saturating_add(sum))
    })
}

/// A set-up says how a submission is loaded for a test.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    /// These are places in [`Assignment::given`].
    pub given: Vec<usize>,
    pub policy: Policy,
    pub settings: Settings,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Compare {
    #[default]
    Set,
    /// Duplicates count, but order does not.
    Bag,
    Ordered,
    /// The search stops at its first answer.
    First,
    /// The search stops at its first answer, whose bindings are ignored.
    Succeeds,
}

impl fmt::Display for Compare {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// This says how a program of [`Assignment::given`] comes to be there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GivenAs {
    File,
    /// A checker is a file that is never loaded beside a submission.
    Checker,
    /// An extract is made from a plunit file.
    Extract,
}

impl Assignment {
    pub const FILE: &'static str = "assignment.toml";

    pub fn starter_path(&self) -> PathBuf {
        self.folder.join(&self.file)
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        [&self.file].into_iter().chain(&self.later_files).map(String::as_str)
    }

    /// Says whether students hand in clauses, and not an implementation.
    pub fn is_rules(&self) -> bool {
        matches!(self.language, Language::Rules(_))
    }

    /// Only an assignment in Prolog has a choice.
    pub fn with_prolog(self, choice: Prolog) -> Assignment {
        if self.language == Language::Rules(Notation::Prolog) { Assignment { prolog: choice, ..self } } else { self }
    }

    /// Sets the hidden tests aside, as a handout does.
    pub fn withhold_hidden(&mut self) {
        for question in &mut self.questions {
            question.tests_withheld += question.tests.extract_if(.., |test| test.hidden).count();
        }
    }

    pub fn place_of(&self, question: &Question) -> usize {
        self.questions.iter().position(|own| own.name == question.name).unwrap_or_default()
    }

    pub fn tests(&self) -> impl Iterator<Item = (&Question, &Test)> {
        self.questions.iter().flat_map(|question| question.tests.iter().map(move |test| (question, test)))
    }

    /// Lists the names of the given files and checkers, each with whether students have it.
    pub fn given_files(&self) -> impl Iterator<Item = (&str, bool)> {
        let places = (0..self.given.len()).filter(|place| self.given_as[*place] != GivenAs::Extract);
        places.map(|place| (&*self.given[place].0, self.is_public_given(place)))
    }

    /// Says whether students have this given file. One that only hidden tests use is hidden too.
    pub fn is_public_given(&self, place: usize) -> bool {
        self.public_given.contains(&place)
    }

    /// Says whether students have all that a program is loaded beside.
    pub fn is_public(&self, setup: &Setup, world: Option<&Arc<World>>) -> bool {
        let mut cases = self.public_queries().flat_map(|test| &test.cases);
        setup.given.iter().all(|place| self.is_public_given(*place))
            && (world.is_none() || cases.any(|case| case.world.as_ref() == world))
    }

    pub fn public_queries(&self) -> impl Iterator<Item = &Arc<QueryTest>> {
        self.tests().filter(|(_, test)| !test.hidden).filter_map(|(_, test)| test.as_query())
    }

    pub fn max_score(&self) -> Points {
        self.questions.iter().map(|question| question.points).sum()
    }
}

impl QueryTest {
    /// Says whether the search stops at the first answer.
    pub fn takes_one(&self) -> bool {
        matches!(self.compare, Compare::First | Compare::Succeeds) || self.judging.throws.is_some()
    }

    /// Gives the goals of the test's check, for one of its cases.
    pub fn check_for(&self, case: &Case) -> Option<Vec<Term>> {
        let vars = self.inputs.iter().map(|at| self.query.vars[*at].clone()).collect();
        Some(
            Query { goals: self.judging.check.as_ref()?.goals.clone(), vars, expect: Vec::new() }
                .goals_with(&case.inputs),
        )
    }
}

impl Test {
    pub const WEIGHT: f64 = 1.0;

    pub fn as_query(&self) -> Option<&Arc<QueryTest>> {
        match &self.task {
            Task::Query(test) => Some(test),
            Task::Algorithm(_) => None,
        }
    }

    pub fn as_algorithm(&self) -> Option<&AlgorithmTest> {
        match &self.task {
            Task::Algorithm(test) => Some(test),
            Task::Query(_) => None,
        }
    }
}
