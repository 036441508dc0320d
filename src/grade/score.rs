//! Turns verdicts into points, and lets a person overrule them.

use serde::Deserialize;
use serde::de::value::{Error, F64Deserializer};

use super::results::Results;
use crate::course::{Assignment, FORMAT, Points, Question, Snapshot, Task, Test};
use crate::report::{Adjustment, QuestionReport, Report, TestReport};

impl Results {
    pub(super) fn into_report(
        self,
        assignment: &Assignment,
        file: &str,
        questions: &[(&Question, &[Snapshot])],
    ) -> Report {
        let reports = questions.iter().zip(self.questions).map(|((question, snapshots), result)| QuestionReport {
            name: question.name.clone(),
            score: score(question, snapshots, &result.tests),
            // A question whose tests are all withheld, or that waits for a person, is not in play.
            max_score: if question.tests.is_empty() { Points::default() } else { question.points },
            manual_points: question.manual.then_some(question.points),
            tested_score: None,
            hint: question.hint.clone().filter(|_| !result.tests.iter().all(TestReport::is_passed)),
            lead: result.lead,
            caused_by: result.caused_by,
            repair: result.repair,
            staff_repair: result.staff_repair,
            tests: result.tests,
        });
        let reports: Vec<QuestionReport> = reports.collect();
        Report {
            format: FORMAT,
            assignment: assignment.name.clone(),
            title: assignment.title.clone(),
            file: file.to_owned(),
            score: reports.iter().map(|question| question.score).sum(),
            max_score: reports.iter().map(|question| question.max_score).sum(),
            tests_withheld: questions.iter().map(|(question, _)| question.tests_withheld).sum(),
            prolog: self.prolog,
            diagnostics: self.diagnostics,
            questions: reports,
            adjustments: Vec::new(),
            repaired: None,
        }
    }
}

fn score(question: &Question, snapshots: &[Snapshot], tests: &[TestReport]) -> Points {
    let passed = tests.iter().filter(|test| test.is_passed()).count();
    // An empty file passes every test that expects no answer, so those alone prove nothing.
    let shows_work = |((test, snapshot), report): ((&Test, &Snapshot), &TestReport)| {
        let is_random = matches!(test.task, Task::Algorithm(_)) && snapshot.cases.is_empty();
        let judging = test.as_query().map(|test| &test.judging);
        let throws = judging.is_some_and(|judging| judging.throws.is_some());
        let plunit = judging.and_then(|judging| judging.plunit.as_ref());
        let is_negated =
            plunit.is_some_and(|test| test.goals.iter().all(|goal| matches!(goal.name(), Some("\\+" | "not"))));
        report.is_passed()
            && (is_random || throws || (!is_negated && snapshot.cases.iter().any(|case| !case.answers.is_empty())))
    };
    if passed == tests.len() || (question.partial && question.tests.iter().zip(snapshots).zip(tests).any(shows_work)) {
        // Weights have four decimal places at most, as points do.
        let weights = || question.tests.iter().map(|test| (test.weight * 1e4).round() as usize);
        let earned = weights().zip(tests).filter(|(_, test)| test.is_passed()).map(|(weight, _)| weight);
        question.points.share(earned.sum(), weights().sum())
    } else {
        Points::default()
    }
}

/// `None` for a number that is negative, vast, or has more than four decimal places.
fn exactly(value: f64) -> Option<Points> {
    Points::deserialize(F64Deserializer::<Error>::new(value)).ok()
}

impl Adjustment {
    pub fn can_hold(points: f64) -> bool {
        points.abs() <= 1e6 && exactly(points.abs()).is_some()
    }
}

impl Report {
    /// For a report as the tests left it. The total may pass the maximum, but stops at 0.
    pub fn adjust(&mut self, adjustments: Vec<Adjustment>) {
        let points_for = |question: Option<&str>| -> Vec<f64> {
            adjustments.iter().filter(|own| own.question.as_deref() == question).filter_map(|own| own.points).collect()
        };
        for question in &mut self.questions {
            if let Some(mark) = points_for(Some(&question.name)).pop().and_then(exactly) {
                question.tested_score = Some(std::mem::replace(&mut question.score, mark));
                question.max_score = question.manual_points.unwrap_or(question.max_score);
            }
        }
        let marks: Points = self.questions.iter().map(|question| question.score).sum();
        let total = marks.as_f64() + points_for(None).iter().sum::<f64>();
        self.score = exactly((total.max(0.0) * 1e4).round() / 1e4).unwrap_or(marks);
        self.max_score = self.questions.iter().map(|question| question.max_score).sum();
        self.adjustments = adjustments;
    }
}
