//! Checks the assignment itself: that it can be passed, that it is not passed for free, and that its tests are strong.

use std::sync::Arc;

use super::bless::{answer_sets, changes};
use super::finding::{ProgressSink, ValidationFinding};
use super::strength::strength;
use crate::course::{Assignment, Course, Points, Task};
use crate::explain::Feedback;
use crate::grade::Grader;
use crate::judge::Patience;
use crate::locate;
use crate::runner::Submission;
use crate::syntax::{Diagnostic, count, listing};
use crate::trust::Trust;

/// A right program that is this many times slower than the solution should still pass.
const MARGIN: u64 = 10;

pub fn validate(
    course: &Course,
    assignment: Assignment,
    progress: &dyn ProgressSink,
) -> Result<Vec<ValidationFinding>, Diagnostic> {
    let mut grader = Grader::new(assignment.clone(), Trust::Trusted)?;
    grader.feedback = Feedback::Off;
    let assignment = &assignment;
    let sets = answer_sets(course, assignment)?;
    let stale = changes(assignment, &sets)?;
    let mut findings = vec![match stale.first() {
        None => ValidationFinding::Holds("the snapshots are current".into()),
        Some(first) => ValidationFinding::Fails(format!(
            "{} out of date, such as {}: run `grader bless {}`",
            count(stale.len(), "snapshot"),
            first.path.display(),
            assignment.name
        )),
    }];
    let solution = locate::find(&course.solution_path(assignment), assignment);
    let report = grader.grade(&solution)?;
    let failed = report.questions.iter().filter(|question| !question.is_passed()).map(|question| &question.name);
    findings.push(match report.is_success() {
        true => ValidationFinding::Holds(format!("the solution gets {}/{}", report.score, report.max_score)),
        false => ValidationFinding::Fails(format!(
            "the solution fails {}: see `grader check {} {}`",
            listing(failed),
            assignment.name,
            solution.name
        )),
    });
    findings.push(check_starter(&grader)?);
    if report.is_success() && assignment.is_rules() {
        findings.extend(check_margin(assignment, &solution)?);
        findings.extend(strength(&grader, &solution, progress));
    }
    Ok(findings)
}

fn check_starter(grader: &Grader) -> Result<ValidationFinding, Diagnostic> {
    let report = grader.grade(&locate::find(&grader.assignment.starter_path(), &grader.assignment))?;
    let earning =
        report.questions.iter().filter(|question| question.score > Points::default()).map(|question| &question.name);
    Ok(match report.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(error) => ValidationFinding::Fails(format!(
            "the starter, {}, has an error at line {}: {}",
            error.file, error.line, error.message
        )),
        None if report.score > Points::default() => ValidationFinding::Fails(format!(
            "the starter earns points for {}: add a test that only real work passes",
            listing(earning)
        )),
        None => ValidationFinding::Holds("the starter gets 0".into()),
    })
}

fn check_margin(assignment: &Assignment, solution: &Submission) -> Result<Option<ValidationFinding>, Diagnostic> {
    let mut tight = assignment.clone();
    for test in tight.questions.iter_mut().flat_map(|question| &mut question.tests) {
        if let Task::Query(test) = &mut test.task {
            Arc::make_mut(test).limits.steps /= MARGIN;
        }
    }
    let mut grader = Grader::new(tight, Trust::Trusted)?;
    grader.patience = Patience::StatedStepsOnly;
    let report = grader.grade(solution)?;
    let failed: Vec<_> =
        report.questions.iter().filter(|question| !question.is_passed()).map(|question| &question.name).collect();
    let note = format!(
        "on {} the solution needs over a tenth of its `steps`: raise them, or a slower right program will fail",
        listing(&failed)
    );
    Ok((!failed.is_empty()).then_some(ValidationFinding::Note(note)))
}
