//! `grader run --test` on plunit tests.

use super::{CommandResult, ExitStatus, console};
use crate::report;
use crate::report::Report;
use crate::syntax::{Program, count};

pub fn has_units(program: &Program) -> bool {
    program.items.iter().any(|(item, _)| item.as_directive().is_some_and(|goal| goal.name() == Some("begin_tests")))
}

pub fn print(report: &Report) -> CommandResult {
    report.diagnostics.iter().take(20).for_each(console::report);
    let tests = || report.questions.iter().flat_map(|question| question.tests.iter().map(move |test| (question, test)));
    for (question, test) in tests().filter(|(_, test)| !test.is_passed()) {
        let explanation = report::plain_explanation(question, test).replace('\n', "\n    ");
        console::line(format!("FAIL {}:{}\n    {explanation}", question.name, test.name))?;
    }
    let passed = tests().filter(|(_, test)| test.is_passed()).count();
    console::line(format!("{passed} of {} passed.", count(tests().count(), "test")))?;
    Ok(ExitStatus::of(report.is_success()))
}
