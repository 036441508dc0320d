//! Checks the assignment itself: that it can be passed, that it is not passed for free, and that its tests are strong.

use rayon::prelude::*;

use super::bless::{answer_sets, changes, load_solution};
use super::distinguish::{distinguish, probes};
use super::mutants::{Mutant, mutants};
use crate::course::{Assignment, Course, Language, Points, Task};
use crate::grade::{Feedback, Grader, Loaded, Patience, Submission};
use crate::sandbox::Trust;
use crate::syntax::{Diagnostic, Source, count, listing};

pub enum Finding {
    Holds(String),
    /// Worth a look, but no reason to fail.
    Note(String),
    Fails(String),
}

/// A right program that is this many times slower than the solution should still pass.
const MARGIN: u64 = 10;

pub fn validate(course: &Course, assignment: Assignment) -> Result<Vec<Finding>, Diagnostic> {
    let mut grader = Grader::new(assignment, Trust::Trusted)?;
    grader.feedback = Feedback::Off;
    let assignment = &grader.assignment;
    let sets = answer_sets(course, assignment)?;
    let stale = changes(assignment, &sets)?;
    let mut findings = vec![match stale.first() {
        None => Finding::Holds("the snapshots are current".into()),
        Some(first) => Finding::Fails(format!(
            "{} out of date, such as {}: run `grader bless {}`",
            count(stale.len(), "snapshot"),
            first.path.display(),
            assignment.name
        )),
    }];
    let solution = Submission::from_file(&course.solution_path(assignment));
    let report = grader.grade(&solution)?;
    let failed = report.questions.iter().filter(|question| !question.is_passed()).map(|question| &question.name);
    findings.push(match report.is_success() {
        true => Finding::Holds(format!("the solution gets {}/{}", report.score, report.max_score)),
        false => Finding::Fails(format!(
            "the solution fails {}: see `grader check {} {}`",
            listing(failed),
            assignment.name,
            solution.name
        )),
    });
    findings.push(check_starter(&grader)?);
    if report.is_success() && matches!(assignment.language, Language::Rules(_)) {
        findings.extend(check_margin(assignment, &solution)?);
        findings.extend(check_mutants(course, &grader)?);
    }
    Ok(findings)
}

fn check_starter(grader: &Grader) -> Result<Finding, Diagnostic> {
    let report = grader.grade(&Submission::from_file(&grader.assignment.starter_path()))?;
    let earning =
        report.questions.iter().filter(|question| question.score > Points::default()).map(|question| &question.name);
    Ok(match report.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(error) => Finding::Fails(format!(
            "the starter, {}, has an error at line {}: {}",
            error.file, error.line, error.message
        )),
        None if report.score > Points::default() => Finding::Fails(format!(
            "the starter earns points for {}: add a test that only real work passes",
            listing(earning)
        )),
        None => Finding::Holds("the starter gets 0".into()),
    })
}

fn check_margin(assignment: &Assignment, solution: &Submission) -> Result<Option<Finding>, Diagnostic> {
    let mut tight = assignment.clone();
    for test in tight.questions.iter_mut().flat_map(|question| &mut question.tests) {
        if let Task::Query(test) = &mut test.task {
            test.limits.steps /= MARGIN;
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
    Ok((!failed.is_empty()).then_some(Finding::Note(note)))
}

fn check_mutants(course: &Course, grader: &Grader) -> Result<Vec<Finding>, Diagnostic> {
    let (assignment, mut solution) = (&grader.assignment, load_solution(course, &grader.assignment)?);
    let mutants = mutants(&solution.program, solution.dialect());
    let passes = |mutant: &&Mutant| {
        let submission = Submission { name: assignment.file.clone(), text: Ok(mutant.text.clone()) };
        grader.grade(&submission).is_ok_and(|report| report.is_success())
    };
    let survivors: Vec<&Mutant> = mutants.par_iter().filter(passes).collect();
    let probes = if survivors.is_empty() { Vec::new() } else { probes(grader, &mut solution) };
    let judged = survivors.par_iter().map(|mutant| {
        let change = mutant.clause.as_ref().map_or("is dropped".to_owned(), |clause| format!("becomes {clause}"));
        match distinguish(&probes, &mut Loaded::new(assignment, &Source::new("mutant", &mutant.text))) {
            Some(query) => Finding::Fails(format!(
                "the tests still pass if line {} {change}\nthis query tells that from the solution: {}",
                mutant.line,
                assignment.dialect.print_goals(&query.goals)
            )),
            None => Finding::Note(format!("no query was found that tells if line {} {change}", mutant.line)),
        }
    });
    let caught = Finding::Holds(format!(
        "the tests catch {} of {}",
        mutants.len() - survivors.len(),
        count(mutants.len(), "mutant")
    ));
    Ok([caught].into_iter().chain(judged.collect::<Vec<_>>()).collect())
}
