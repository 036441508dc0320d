//! One submission to one report. `check`, `batch` and `validate` all take this path.

mod algorithms;
mod compare;
mod examiner;
mod explain;
mod failure;
mod handover;
mod leniency;
mod narrow;
mod report;
mod rules;
mod score;
mod submission;
mod verdict;

pub use algorithms::reference_answers;
pub use compare::{Difference, general_set};
pub use examiner::{Examiner, Failure, request_for};
pub use failure::{answer_line, bindings};
pub use report::{Adjustment, Bindings, Place, QuestionReport, Report, Status, TestReport};
pub use rules::Loaded;
pub use submission::{Companion, MAX_SUBMISSION, Submission};
pub use verdict::Patience;

use self::explain::Knowledge;
use crate::course::{AnswerKey, Assignment, Language, Question, Snapshot};
use crate::sandbox::Trust;
use crate::swipl::Prolog;
use crate::syntax::{Diagnostic, Source};

/// An assignment with its expected answers. One serves any number of submissions, on any thread.
pub struct Grader {
    pub assignment: Assignment,
    key: AnswerKey,
    pub feedback: Feedback,
    pub patience: Patience,
    pub trust: Trust,
    knowledge: Knowledge,
    algorithms: algorithms::Prepared,
}

/// Feedback never changes a mark, so it can be left out where only marks matter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feedback {
    Full,
    Off,
}

/// What running the tests gave, before it is turned into points.
struct Results {
    prolog: Option<Prolog>,
    diagnostics: Vec<Diagnostic>,
    questions: Vec<QuestionResult>,
}

#[derive(Default)]
struct QuestionResult {
    tests: Vec<TestReport>,
    lead: Option<usize>,
    caused_by: Option<String>,
}

impl Grader {
    pub fn new(assignment: Assignment, trust: Trust) -> Result<Grader, Diagnostic> {
        Ok(Grader::with_key(AnswerKey::load(&assignment)?, assignment, trust))
    }

    pub fn with_key(mut key: AnswerKey, mut assignment: Assignment, trust: Trust) -> Grader {
        key.drop_tests_not_run(&mut assignment);
        Grader {
            assignment,
            key,
            feedback: Feedback::Full,
            patience: Patience::SecondTry,
            trust,
            knowledge: Knowledge::default(),
            algorithms: Default::default(),
        }
    }

    /// An error is the grader's or the course's fault, never the student's.
    pub fn grade(&self, submission: &Submission) -> Result<Report, Diagnostic> {
        self.grade_questions(submission, |_| true)
    }

    pub fn grade_questions(
        &self,
        submission: &Submission,
        is_wanted: impl Fn(&Question) -> bool,
    ) -> Result<Report, Diagnostic> {
        let all = self.assignment.questions.iter().zip(self.key.0.iter().map(Vec::as_slice));
        let questions: Vec<(&Question, &[Snapshot])> = all.filter(|(question, _)| is_wanted(question)).collect();
        let results = match (&submission.text, self.assignment.language) {
            (Err(problem), _) => Results::unrun(&questions, vec![problem.clone()]),
            (Ok(_), Language::Rules(_)) => self.run_rules(submission, &questions)?,
            (Ok(text), Language::Rust) => self.run_algorithms(&Source::new(&submission.name, text), &questions)?,
        };
        Ok(results.into_report(&self.assignment, &submission.name, &questions))
    }

    pub fn key(&self) -> &AnswerKey {
        &self.key
    }
}

impl Results {
    /// No test could run, which earns one clear message instead of one a test.
    fn unrun(questions: &[(&Question, &[Snapshot])], diagnostics: Vec<Diagnostic>) -> Results {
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
        Results { diagnostics, questions: questions.iter().map(unrun).collect(), prolog: None }
    }
}
