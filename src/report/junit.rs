//! JUnit XML, as GitLab and most other CI services read it.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::data::{Report, Status};
use super::text::{awaited_mark, plain_explanation};
use crate::syntax::visible;

pub fn junit(report: &Report) -> String {
    let mut document = quick_junit::Report::new(visible(&report.assignment).into_owned());
    let case = |suite: &str, name: &str, failure: Option<(NonSuccessKind, &str, String)>| {
        let status = failure.map_or_else(TestCaseStatus::success, |(kind, message, description)| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(visible(message).into_owned()).set_description(visible(&description).into_owned());
            status
        });
        // GitLab keeps only one of the cases that share a name.
        let mut case = TestCase::new(visible(&format!("{suite}: {name}")).into_owned(), status);
        case.set_classname(visible(&format!("{}.{suite}", report.assignment)).into_owned());
        case
    };
    let errors: Vec<String> =
        report.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).map(ToString::to_string).collect();
    if !errors.is_empty() {
        let mut suite = TestSuite::new("file");
        suite.add_test_case(case(
            "file",
            "can be read",
            Some((NonSuccessKind::Error, "the file has errors", errors.join("\n\n"))),
        ));
        document.add_test_suite(suite);
    }
    for question in &report.questions {
        let mut suite = TestSuite::new(visible(&question.name).into_owned());
        suite
            .add_property(("score".to_owned(), question.score.to_string()))
            .add_property(("max_score".to_owned(), question.max_score.to_string()));
        for test in &question.tests {
            let kind = if test.status == Status::Error { NonSuccessKind::Error } else { NonSuccessKind::Failure };
            let failure = (!test.is_passed()).then(|| (kind, &*test.mistake, plain_explanation(question, test)));
            suite.add_test_case(case(&question.name, &test.name, failure));
        }
        if let Some(wait) = awaited_mark(question) {
            let mut skipped = case(&question.name, "manual", None);
            skipped.status = TestCaseStatus::skipped();
            skipped.status.set_description(wait);
            suite.add_test_case(skipped);
        }
        document.add_test_suite(suite);
    }
    // Writing to a string cannot fail.
    document.to_string().unwrap_or_default()
}
