//! Runs the solution alongside a class, and hunts for what the tests let through. It changes no mark.

use indexmap::IndexMap;
use rayon::prelude::*;
use toml::Table;

use super::ProgressSink;
use super::bless::solution;
use super::settings::test_tables;
use crate::course::{Assignment, Course, Language, Prolog};
use crate::engine::Search;
use crate::grade::{Feedback, Grader, Loaded};
use crate::report::Report;
use crate::runner::{Installation, Submission};
use crate::search::{Asking, Counterexample, ProbeBudget, QuerySearch, Shapes};
use crate::syntax::{Diagnostic, Notation, Source};

const EFFORT: ProbeBudget = ProbeBudget { probes: 400, steps: 60_000_000 };

/// A query on which submissions with a question's full marks differ from the solution.
#[derive(Clone, Debug)]
pub struct TestGap {
    /// The place of the question.
    pub question: usize,
    pub query: String,
    pub message: String,
    /// The keys of a test that asks it, all but `name` and `hidden`. A difference between engines has none.
    pub test: Option<Table>,
    pub students: Vec<String>,
}

/// By question, and within one the most widespread first.
pub fn audit(
    course: &Course,
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn ProgressSink,
) -> Result<Vec<TestGap>, Diagnostic> {
    let assignment = &grader.assignment;
    if assignment.language == Language::Rust {
        return audit_with(grader, class, progress, |question, submission| {
            let source = Source::new(&submission.name, submission.text.as_deref().unwrap_or_default());
            let found = grader.hunt_algorithms(&source, &assignment.questions[question])?;
            Ok(found.map(|found| TestGap {
                question,
                query: found.query,
                message: found.message,
                test: Some(found.test),
                students: Vec::new(),
            }))
        });
    }
    let files = solution(course, assignment)?;
    let solution = Loaded::new(assignment, &files).program;
    if !grader.grade(&files)?.is_success() {
        return Err(Diagnostic::about_file(&files.name, "the solution fails its own tests")
            .help(format!("mend it, or run `grader bless {}`", assignment.name)));
    }
    let (shapes, tables) = (Shapes::new(assignment, &solution), test_tables(assignment)?);
    let hunt = QuerySearch::new(grader, &files, &solution, &shapes, EFFORT);
    audit_with(grader, class, progress, |question, submission| {
        let found = hunt.counterexample(question, &mut grader.load(submission));
        Ok(found.map(|found| gap(grader, question, tables[question][found.like].clone(), &found)))
    })
}

fn audit_with(
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn ProgressSink,
    hunt: impl Fn(usize, &Submission) -> Result<Option<TestGap>, Diagnostic> + Sync,
) -> Result<Vec<TestGap>, Diagnostic> {
    let is_prolog = grader.assignment.language == Language::Rules(Notation::Prolog);
    let on_swipl = || Grader::new(Assignment::with_prolog(grader.assignment.clone(), Prolog::Swipl), grader.trust);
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
            passed.filter_map(|(question, _)| hunt(question, submission).transpose()).collect::<Result<_, _>>()?;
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

/// For each question, the first test to which SWI-Prolog gives another verdict. It has no search but depth-first.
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

/// `test` has the keys of the test in whose direction this was found.
fn gap(grader: &Grader, question: usize, mut test: Table, found: &Counterexample) -> TestGap {
    let (dialect, failure) = (&grader.assignment.dialect, &found.failure);
    let query = dialect.print_goals(&failure.case.query.goals);
    test.retain(|key, _| {
        !matches!(key, "name" | "hidden" | "for_each" | "guess" | "random" | "seed" | "facts")
            && (key != "compare_output" || found.asking == Asking::AsTheTestsDo)
    });
    test.insert("query".into(), query.clone().into());
    if let Some(world) = &failure.case.world {
        let facts =
            world.drawn.iter().map(|fact| dialect.print_clause(&crate::logic::Clause::fact(fact.clone())) + "\n");
        test.insert("facts".into(), facts.collect::<String>().into());
    }
    TestGap {
        question,
        query,
        message: failure.setting(dialect) + &failure.gist(dialect),
        test: Some(test),
        students: Vec::new(),
    }
}
