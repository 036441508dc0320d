//! The verdicts on a submission, before they are turned into points.

use crate::course::{Prolog, Question, Snapshot};
use crate::report::{Repair, TestReport};
use crate::syntax::Diagnostic;

pub struct Results {
    pub prolog: Option<Prolog>,
    pub diagnostics: Vec<Diagnostic>,
    pub questions: Vec<QuestionResult>,
    /// The name and text of each file with every repair made, where those were asked for.
    pub mended: Vec<(String, String)>,
}

#[derive(Clone, Default)]
pub struct QuestionResult {
    pub tests: Vec<TestReport>,
    pub lead: Option<usize>,
    pub caused_by: Option<String>,
    pub repair: Option<Repair>,
    pub staff_repair: Option<Repair>,
}

impl Results {
    /// No test could run, which earns one clear message instead of one a test.
    pub fn unrun(questions: &[(&Question, &[Snapshot])], diagnostics: Vec<Diagnostic>) -> Results {
        let unrun = |(question, _): &(&Question, _)| {
            let feedback = "This test could not be run: see the error about the file.";
            let tests = question.tests.iter().map(|test| TestReport {
                name: test.name.clone(),
                hidden: test.hidden,
                feedback: feedback.into(),
                ..TestReport::default()
            });
            QuestionResult { tests: tests.collect(), ..QuestionResult::default() }
        };
        Results { diagnostics, questions: questions.iter().map(unrun).collect(), prolog: None, mended: Vec::new() }
    }
}
