//! Writes the verdicts on a question's tests into its report.

use crate::course::{Question, Test};
use crate::judge::{Conclusion, Failure, Verdict};
use crate::report::{QuestionReport, Status, TestReport};
use crate::syntax::{Diagnostic, Dialect, Severity, listing};

/// Gives the report with no points yet. Its `lead` is the test whose failure is the one to explain.
pub fn describe_question(question: &Question, verdicts: &[Verdict<Failure>], dialect: &Dialect) -> QuestionReport {
    let describe = |(test, verdict): (&Test, &Verdict<Failure>)| {
        let Verdict { finished, leaves_choice_point, .. } = *verdict;
        let unrun = |feedback| TestReport { feedback, ..TestReport::default() };
        let report = match &verdict.result {
            Conclusion::Passed => {
                TestReport { status: Status::Pass, finished, leaves_choice_point, ..TestReport::default() }
            }
            Conclusion::Failed(failure) => match &**failure {
                Failure::Query(failure) => failure.report(dialect),
                Failure::Problem(failure) => failure.report_for(test),
            },
            Conclusion::Skipped { after } => {
                unrun(format!("This test was not run, to save time. Mend `{}` first.", question.tests[*after].name))
            }
            Conclusion::NotRun | Conclusion::OutOfBudget => {
                unrun("This test could not be run: see the error about the file.".into())
            }
        };
        TestReport { name: test.name.clone(), hidden: test.hidden, ..report }
    };
    QuestionReport {
        name: question.name.clone(),
        hint: question.hint.clone().filter(|_| !verdicts.iter().all(Verdict::is_passed)),
        lead: lead_test(question, verdicts),
        tests: question.tests.iter().zip(verdicts).map(describe).collect(),
        ..QuestionReport::default()
    }
}

/// Finds the test with the lightest failure. It is a hidden one only if every public test passes.
pub fn lead_test(question: &Question, verdicts: &[Verdict<Failure>]) -> Option<usize> {
    let failures = verdicts.iter().enumerate().filter_map(|(at, verdict)| Some((at, verdict.failure()?)));
    failures.min_by_key(|(at, failure)| (question.tests[*at].hidden, failure.weight())).map(|(at, _)| at)
}

/// As in plunit, a choice point that a test does not expect costs no mark.
pub fn choice_point_warning(questions: &[QuestionReport], file: &str) -> Option<Diagnostic> {
    let tests =
        questions.iter().flat_map(|question| &question.tests).filter(|test| test.leaves_choice_point && !test.hidden);
    let names: Vec<String> = tests.map(|test| format!("`{}`", test.name)).collect();
    let more = names.len().checked_sub(3).filter(|more| *more > 0).map(|more| format!("{more} more"));
    let message = format!("a choice point is left in {}", listing(names.iter().take(3).cloned().chain(more)));
    let warning = Diagnostic::about_file(file, message)
        .help("make the clauses exclude one another, or cut once the answer is known");
    (!names.is_empty()).then_some(Diagnostic { severity: Severity::Warning, ..warning })
}
