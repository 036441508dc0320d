//! The result of grading one submission is plain data, which every format renders and `batch` stores.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::course::{Points, Prolog};
use crate::picture::Picture;
use crate::syntax::Diagnostic;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    #[serde(default = "first_format")]
    pub format: u32,
    pub assignment: String,
    pub title: String,
    pub file: String,
    pub score: Points,
    pub max_score: Points,
    /// This many hidden tests were not run.
    pub tests_withheld: usize,
    /// This engine gave the marks of a Prolog file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prolog: Option<Prolog>,
    pub diagnostics: Vec<Diagnostic>,
    pub questions: Vec<QuestionReport>,
    /// The scores already include these adjustments.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub adjustments: Vec<Adjustment>,
    /// This is present only where a repair was asked for.
    #[serde(flatten, skip_deserializing)]
    pub repaired: Option<Repaired>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Repaired {
    /// This is the whole of the report's file, if a repair passes every test that was run.
    #[serde(rename = "repaired")]
    pub text: Option<String>,
    /// Each other file that the repair changes is listed by its name.
    #[serde(rename = "repaired_files", skip_serializing_if = "IndexMap::is_empty")]
    pub others: IndexMap<String, String>,
    /// Each changed file is held whole, as it was and as it becomes.
    #[serde(skip)]
    pub changes: Vec<Change>,
}

/// A repair makes one question pass.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    pub changes: Vec<Change>,
    /// The key is the same for repairs that differ only in layout and in the names of variables.
    pub key: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub file: String,
    /// `old` starts on this line.
    pub line: usize,
    pub old: String,
    pub new: String,
}

/// An adjustment is a person's word on a question or on the whole submission.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    pub question: Option<String>,
    /// The points replace the question's mark, or else are added to the total.
    pub points: Option<f64>,
    pub comment: String,
}

fn first_format() -> u32 {
    1
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct QuestionReport {
    pub name: String,
    pub score: Points,
    pub max_score: Points,
    /// The points of a question that a person marks join `max_score` once it is marked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub manual_points: Option<Points>,
    /// This keeps what the tests gave, where a person has replaced that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tested_score: Option<Points>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The failed test at this place has the smallest counterexample, and the fullest feedback.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lead: Option<usize>,
    /// The fault really lies in this other question's relation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caused_by: Option<String>,
    /// The reader may see this repair.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repair: Option<Repair>,
    /// This repair passes the hidden tests too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub staff_repair: Option<Repair>,
    pub tests: Vec<TestReport>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TestReport {
    pub name: String,
    pub status: Status,
    /// Every search ran to its end.
    pub finished: bool,
    pub hidden: bool,
    /// The program needs something that the grader lacks, and so may well be right.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unsupported: bool,
    /// A plunit test passed with a choice point that it does not expect.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub leaves_choice_point: bool,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub query: String,
    pub missing: Vec<Bindings>,
    pub unexpected: Vec<Bindings>,
    /// The expected and the actual answers are kept as lines, for a diff.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub expected: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub actual: Vec<String>,
    /// This one line is the same for everyone who made this mistake.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub mistake: String,
    pub feedback: String,
    /// The suspected clauses start on these lines, likeliest first.
    pub lines: Vec<usize>,
    /// In a submission of several files, each such line has its file here, and `lines` has only the main file's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub places: Vec<Place>,
    /// The caret marks the goal or argument at fault, in the first suspected clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caret: Option<Caret>,
    /// The fault is that a case is not covered. No line is then called wrong.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub missing_clause: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certainty: Option<Certainty>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picture: Option<Picture>,
}

/// Columns count characters from 1, and `end` is the first that is not marked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Caret {
    pub line: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Certainty {
    /// A change there makes the question's tests pass.
    Tested,
    /// A change there passes, but the tests are so few that a wrong change might pass them too.
    Likely,
    /// The failure was followed to that place.
    Traced,
    Guessed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
}

/// An answer gives each variable a value, printed in the query's notation.
pub type Bindings = IndexMap<String, String>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pass,
    /// The answers are wrong, or the search did not end.
    Fail,
    /// The program could not be run, or crashed.
    #[default]
    Error,
}

impl Report {
    /// Says whether all that was checked passed.
    pub fn is_success(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error) && self.questions.iter().all(QuestionReport::is_passed)
    }

    /// Sums the points that wait for a person.
    pub fn unmarked_points(&self) -> Points {
        self.questions.iter().filter_map(QuestionReport::unmarked_points).sum()
    }

    /// Finds the first test that needs something that the grader lacks.
    pub fn unsupported_test(&self) -> Option<&TestReport> {
        self.questions.iter().flat_map(|question| &question.tests).find(|test| test.unsupported)
    }

    /// Gives the report as a student may see it: of a hidden test, only its name and how it went.
    pub fn concealed(mut self) -> Report {
        for question in &mut self.questions {
            question.staff_repair = None;
            if question.lead_test().is_some_and(|test| test.hidden) {
                question.caused_by = None;
            }
            for test in question.tests.iter_mut().filter(|test| test.hidden) {
                let feedback = if test.is_passed() {
                    ""
                } else {
                    "This test is hidden. Reread the question, and try cases of your own."
                };
                let TestReport { status, finished, .. } = *test;
                *test = TestReport {
                    name: test.name.clone(),
                    status,
                    finished,
                    hidden: true,
                    feedback: feedback.into(),
                    ..TestReport::default()
                };
            }
        }
        self
    }
}

impl QuestionReport {
    pub fn is_passed(&self) -> bool {
        self.tests.iter().all(TestReport::is_passed)
    }

    pub fn unmarked_points(&self) -> Option<Points> {
        self.manual_points.filter(|_| self.tested_score.is_none())
    }

    pub fn lead_test(&self) -> Option<&TestReport> {
        self.tests.get(self.lead?)
    }
}

impl TestReport {
    pub fn is_passed(&self) -> bool {
        self.status == Status::Pass
    }
}
