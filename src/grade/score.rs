//! Turns verdicts into points.

use super::{QuestionReport, Report, Results, TestReport};
use crate::course::{Assignment, FORMAT, Points, Question, Snapshot, Task, Test};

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
            hint: question.hint.clone().filter(|_| !result.tests.iter().all(TestReport::is_passed)),
            lead: result.lead,
            caused_by: result.caused_by,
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
            diagnostics: self.diagnostics,
            questions: reports,
        }
    }
}

fn score(question: &Question, snapshots: &[Snapshot], tests: &[TestReport]) -> Points {
    let passed = tests.iter().filter(|test| test.is_passed()).count();
    // An empty file passes every test that expects no answer, so those alone prove nothing.
    let shows_work = |((test, snapshot), report): ((&Test, &Snapshot), &TestReport)| {
        let is_random = matches!(test.task, Task::Algorithm(_)) && snapshot.cases.is_empty();
        report.is_passed() && (is_random || snapshot.cases.iter().any(|case| !case.answers.is_empty()))
    };
    if passed == tests.len() || (question.partial && question.tests.iter().zip(snapshots).zip(tests).any(shows_work)) {
        question.points.share(passed, tests.len())
    } else {
        Points::default()
    }
}
