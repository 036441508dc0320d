//! Runs the solution alongside a class, and searches for what the tests let through. It changes no mark.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::bless::solution;
use super::finding::ProgressSink;
use super::gap::TestGap;
use super::settings::test_tables;
use crate::course::{Assignment, Course, Language, Prolog};
use crate::engine::Search;
use crate::explain::Feedback;
use crate::grade::Grader;
use crate::report::Report;
use crate::runner::{EngineRunner, Installation, Submission, Work};
use crate::search::{ProbeBudget, ProblemSearch, QuerySearch, Shapes};
use crate::syntax::{Diagnostic, Notation};

const BUDGET: ProbeBudget = ProbeBudget { probes: 400, steps: 60_000_000 };

/// A search looks into one question, by its place, of one submission.
type GapSearch<'a> = dyn Fn(usize, &Submission) -> Result<Option<TestGap>, Diagnostic> + Sync + 'a;

/// Lists the gaps by question, and within one the most widespread first.
pub fn audit(
    course: &Course,
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn ProgressSink,
) -> Result<Vec<TestGap>, Diagnostic> {
    let assignment = &grader.assignment;
    if !assignment.is_rules() {
        let search = ProblemSearch::new(assignment);
        return audit_with(grader, class, progress, &|question, submission| {
            let Work::Implementation(mut program, _) = grader.runners.load(assignment, &grader.key, submission)? else {
                return Ok(None);
            };
            let found = search.counterexample(question, &mut program);
            program
                .fault
                .map_or(Ok(found.map(|(draw, failure)| TestGap::of_problem(assignment, question, draw, &failure))), Err)
        });
    }
    let files = solution(course, assignment)?;
    let solution = EngineRunner::new(assignment, &files).program;
    if !grader.grade(&files)?.is_success() {
        return Err(Diagnostic::about_file(&files.name, "the solution fails its own tests")
            .help(format!("mend it, or run `grader bless {}`", assignment.name)));
    }
    let (shapes, tables) = (Shapes::new(assignment, &solution), test_tables(assignment)?);
    let load_solution = || grader.load_rules(&files);
    let search = QuerySearch::new((assignment, &grader.key), &load_solution, &solution, &shapes, BUDGET);
    audit_with(grader, class, progress, &|question, submission| {
        let found = search.counterexample(question, &mut grader.load_rules(submission));
        Ok(found.map(|found| TestGap::of_query(assignment, question, tables[question][found.like].clone(), &found)))
    })
}

fn audit_with(
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn ProgressSink,
    search: &GapSearch,
) -> Result<Vec<TestGap>, Diagnostic> {
    let is_prolog = grader.assignment.language == Language::Rules(Notation::Prolog);
    let on_swipl =
        || Grader::new(Assignment::with_prolog(grader.assignment.clone(), Prolog::Swipl), grader.runners.trust);
    let mut second_opinion = (is_prolog && Installation::get().is_some()).then(on_swipl).transpose()?;
    second_opinion.iter_mut().for_each(|swipl| swipl.feedback = Feedback::Off);
    let audit_one = |submission: &Submission| -> Result<Vec<TestGap>, Diagnostic> {
        let report = grader.grade(submission)?;
        let passed = report
            .questions
            .iter()
            .enumerate()
            .filter(|(_, question)| question.is_passed() && !question.tests.is_empty());
        let mut gaps: Vec<TestGap> =
            passed.filter_map(|(question, _)| search(question, submission).transpose()).collect::<Result<_, _>>()?;
        if let Some(swipl) = second_opinion.as_ref().filter(|_| report.prolog == Some(Prolog::Builtin)) {
            gaps.extend(disagreements(grader, &report, &swipl.grade(submission)?));
        }
        Ok(gaps)
    };
    progress.start(class.len());
    let found = class.par_iter().map(|(_, submission)| audit_one(submission).inspect(|_| progress.advance()));
    let mut groups: IndexMap<(usize, String, String), TestGap> = IndexMap::new();
    for ((student, _), gaps) in class.iter().zip(found.collect::<Result<Vec<_>, _>>()?) {
        for gap in gaps {
            groups
                .entry((gap.question, gap.query.clone(), gap.message.clone()))
                .or_insert(gap)
                .students
                .push(student.clone());
        }
    }
    let mut gaps: Vec<TestGap> = groups.into_values().collect();
    gaps.sort_by_key(|gap| (gap.question, std::cmp::Reverse(gap.students.len())));
    Ok(gaps)
}

/// Finds in each question the first depth-first test to which SWI-Prolog gives another verdict.
fn disagreements(grader: &Grader, ours: &Report, theirs: &Report) -> Vec<TestGap> {
    let questions = grader.assignment.questions.iter().zip(ours.questions.iter().zip(&theirs.questions)).enumerate();
    let first = questions.filter_map(|(at, (question, (ours, theirs)))| {
        let tests = question.tests.iter().zip(ours.tests.iter().zip(&theirs.tests));
        let mut comparable = tests.filter(|(test, (ours, theirs))| {
            test.as_query().is_some_and(|test| test.search == Search::Dfs) && !ours.unsupported && !theirs.unsupported
        });
        let (test, (ours, theirs)) = comparable.find(|(_, (ours, theirs))| ours.is_passed() != theirs.is_passed())?;
        let (failed, how) = if ours.is_passed() {
            (theirs, "fails in SWI-Prolog, but passes here")
        } else {
            (ours, "passes in SWI-Prolog, but fails here")
        };
        let message = format!("The test `{}` {how}. {}", test.name, failed.mistake);
        Some(TestGap { question: at, query: failed.query.clone(), message, test: None, students: Vec::new() })
    });
    first.collect()
}
