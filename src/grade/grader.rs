//! Grades submissions, and keeps what one can share with the next.

use crate::cache::Cache;
use crate::course::{AnswerKey, Assignment, FORMAT, Points, Question};
use crate::explain::{Feedback, Knowledge, Pictures, describe_question};
use crate::judge::{Blessed, Conclusion, Failure, Patience, Verdict};
use crate::logic::Clause;
use crate::marks::score;
use crate::report::{QuestionReport, Report};
use crate::runner::{RuleRunner, Runners, Submission, Work};
use crate::search::{RepairProblem, Solution};
use crate::syntax::Diagnostic;
use crate::trust::Trust;

/// A grader is an assignment with its expected answers. One serves any number of submissions, on any thread.
pub struct Grader {
    pub assignment: Assignment,
    pub key: AnswerKey,
    pub runners: Runners,
    pub feedback: Feedback,
    pub pictures: Pictures,
    pub patience: Patience,
    pub(super) knowledge: Knowledge,
    /// Verdicts are kept by the place of their question and the clauses that it reaches.
    pub(super) verdicts: Cache<(usize, Vec<Clause>), Vec<Verdict<Failure>>>,
    pub(super) repairs: Cache<RepairProblem, Solution>,
}

/// The name and text of each file come with a report if repairs were asked for.
pub(super) type Graded = (Report, Vec<(String, String)>);

impl Grader {
    pub fn new(assignment: Assignment, trust: Trust) -> Result<Grader, Diagnostic> {
        Ok(Grader::with_key(AnswerKey::load(&assignment)?, assignment, trust))
    }

    pub fn with_key(mut key: AnswerKey, mut assignment: Assignment, trust: Trust) -> Grader {
        key.drop_tests_not_run(&mut assignment);
        Grader {
            assignment,
            key,
            runners: Runners::new(trust),
            feedback: Feedback::Full,
            pictures: Pictures::Left,
            patience: Patience::SecondTry,
            knowledge: Knowledge::default(),
            verdicts: Cache::default(),
            repairs: Cache::default(),
        }
    }

    /// An error is the grader's or the course's fault, never the student's.
    pub fn grade(&self, submission: &Submission) -> Result<Report, Diagnostic> {
        self.grade_questions(submission, &|_| true)
    }

    pub fn grade_questions(
        &self,
        submission: &Submission,
        is_wanted: &dyn Fn(&Question) -> bool,
    ) -> Result<Report, Diagnostic> {
        Ok(self.grade_with(submission, &self.questions(is_wanted), self.feedback)?.0)
    }

    /// Loads a rule file as grading would, for those who ask it other things.
    pub fn load_rules(&self, submission: &Submission) -> RuleRunner<'_> {
        RuleRunner::new(&self.assignment, submission, self.runners.trust).for_tests_of(&self.key)
    }

    pub fn questions(&self, is_wanted: &dyn Fn(&Question) -> bool) -> Vec<Blessed<'_>> {
        let all = self.assignment.questions.iter().zip(self.key.0.iter().map(Vec::as_slice));
        all.filter(|(question, _)| is_wanted(question)).collect()
    }

    pub(super) fn grade_with(
        &self,
        submission: &Submission,
        questions: &[Blessed],
        feedback: Feedback,
    ) -> Result<Graded, Diagnostic> {
        let load = || self.runners.load(&self.assignment, &self.key, submission);
        #[cfg(not(target_family = "wasm"))]
        let load = || self.while_drawing_problems(questions, load);
        let report = match load()? {
            Work::Rules(mut runner) => return self.grade_rules(&mut runner, submission, questions, feedback),
            #[cfg(not(target_family = "wasm"))]
            Work::Implementation(program, warning) => {
                let report = self.grade_implementation(&program, &submission.name, questions, feedback)?;
                Report { diagnostics: warning.into_iter().collect(), ..report }
            }
            Work::Unrunnable(diagnostics) => {
                let unrun = |(_, tests): &Blessed| vec![Verdict::of(Conclusion::NotRun); tests.len()];
                Report {
                    diagnostics,
                    ..self.report(&submission.name, questions, &questions.iter().map(unrun).collect::<Vec<_>>())
                }
            }
        };
        Ok((report, Vec::new()))
    }

    /// Gives the points and the plain findings of these verdicts.
    pub(super) fn report(&self, file: &str, questions: &[Blessed], verdicts: &[Vec<Verdict<Failure>>]) -> Report {
        let reports = questions.iter().zip(verdicts).map(|(blessed @ (question, _), verdicts)| QuestionReport {
            score: score(*blessed, verdicts),
            // A question whose tests are all withheld, or that waits for a person, is not in play.
            max_score: if question.tests.is_empty() { Points::default() } else { question.points },
            manual_points: question.manual.then_some(question.points),
            ..describe_question(question, verdicts, &self.assignment.dialect)
        });
        let reports: Vec<QuestionReport> = reports.collect();
        Report {
            format: FORMAT,
            assignment: self.assignment.name.clone(),
            title: self.assignment.title.clone(),
            file: file.to_owned(),
            score: reports.iter().map(|question| question.score).sum(),
            max_score: reports.iter().map(|question| question.max_score).sum(),
            tests_withheld: questions.iter().map(|(question, _)| question.tests_withheld).sum(),
            questions: reports,
            ..Report::default()
        }
    }
}
