//! Gradescope's `results.json`.

use serde_json::json;

use super::data::Report;
use super::pretty;
use super::text::{awaited_mark, plain_explanation};
use crate::syntax::{Diagnostic, count, visible};

pub fn gradescope(report: &Report) -> String {
    // Gradescope keeps the questions that a person marks apart from the autograder's.
    let tested = report.questions.iter().enumerate().filter(|(_, question)| question.manual_points.is_none());
    let tests = tested.map(|(at, question)| {
        let passed = question.tests.iter().filter(|test| test.is_passed()).count();
        let summary = format!("{passed} of {} passed.", count(question.tests.len(), "test"));
        json!({
            "number": (at + 1).to_string(),
            "name": question.name,
            "score": question.score,
            "max_score": question.max_score,
            "status": if question.is_passed() { "passed" } else { "failed" },
            "output": question.lead_test().map_or(summary.clone(), |test| format!("{summary}\n\n{}", plain_explanation(question, test))),
        })
    });
    let diagnostics =
        report.diagnostics.iter().take(10).map(ToString::to_string).chain(Diagnostic::rest(&report.diagnostics, 10));
    let manual = report
        .questions
        .iter()
        .filter_map(|question| Some(format!("{} is {}.", visible(&question.name), awaited_mark(question)?)));
    let output: Vec<String> =
        [format!("Graded {}.", visible(&report.file))].into_iter().chain(manual).chain(diagnostics).collect();
    // Unless told otherwise, Gradescope reads the top-level output as HTML.
    pretty(&json!({
        "score": report.score,
        "output": output.join("\n\n"),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "visibility": "visible",
        "stdout_visibility": "hidden",
        "tests": tests.collect::<Vec<_>>(),
    }))
}
