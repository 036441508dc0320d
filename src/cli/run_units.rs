//! `grader run --test` on plunit tests.

use super::run_swipl::mirrored;
use super::{CommandResult, ExitStatus, console};
use crate::authoring::run_units;
use crate::course::Prolog;
use crate::engine::Limits;
use crate::report;
use crate::report::Report;
use crate::runner::{Companion, Submission};
use crate::syntax::{Diagnostic, Dialect, Program, count};

pub fn has_units(program: &Program) -> bool {
    program.items.iter().any(|(item, _)| item.as_directive().is_some_and(|goal| goal.name() == Some("begin_tests")))
}

/// `roots` are the files that were named.
pub fn report(
    program: &Program,
    dialect: &Dialect,
    roots: &[String],
    prolog: Prolog,
    limits: Limits,
) -> Result<Report, Diagnostic> {
    let parts = program.source.split(program.source.text()).into_iter().rev();
    let mut files = parts
        .map(|(name, text)| Companion {
            name: name.to_owned(),
            text: Ok(text.to_owned()),
            path: mirrored(name),
            is_listed: roots.iter().any(|root| root == name),
        })
        .collect::<Vec<_>>();
    files.sort_by_key(|file| !file.is_listed);
    let Companion { name, text, path, .. } = files.remove(0);
    run_units(program, dialect, &Submission { name, text, path, companions: files }, prolog, limits)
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
