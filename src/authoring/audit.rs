//! Runs the solution alongside a class, and hunts for what the tests let through. It changes no mark.

use indexmap::IndexMap;
use rayon::prelude::*;
use toml::Table;

use super::Progress;
use super::bless::solution;
use super::settings::test_tables;
use crate::course::{Course, Language};
use crate::grade::{Grader, Loaded, Submission};
use crate::hunt::{Asking, Counterexample, Effort, Hunt, Shapes};
use crate::syntax::{Diagnostic, Source};

const EFFORT: Effort = Effort { probes: 400, steps: 60_000_000 };

/// A query on which submissions with a question's full marks differ from the solution.
#[derive(Clone, Debug)]
pub struct Gap {
    /// The place of the question.
    pub question: usize,
    pub query: String,
    pub message: String,
    /// The keys of a test that asks it, all but `name` and `hidden`.
    pub test: Table,
    pub students: Vec<String>,
}

/// By question, and within one the most widespread first.
pub fn audit(
    course: &Course,
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn Progress,
) -> Result<Vec<Gap>, Diagnostic> {
    let assignment = &grader.assignment;
    if assignment.language == Language::Rust {
        return audit_with(grader, class, progress, |question, submission| {
            let source = Source::new(&submission.name, submission.text.as_deref().unwrap_or_default());
            let found = grader.hunt_algorithms(&source, &assignment.questions[question])?;
            Ok(found.map(|found| Gap {
                question,
                query: found.query,
                message: found.message,
                test: found.test,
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
    let hunt = Hunt::new(grader, &files, &solution, &shapes, EFFORT);
    audit_with(grader, class, progress, |question, submission| {
        let found = hunt.counterexample(question, &mut Loaded::new(assignment, submission));
        Ok(found.map(|found| gap(grader, question, tables[question][found.like].clone(), &found)))
    })
}

fn audit_with(
    grader: &Grader,
    class: &[(String, Submission)],
    progress: &dyn Progress,
    hunt: impl Fn(usize, &Submission) -> Result<Option<Gap>, Diagnostic> + Sync,
) -> Result<Vec<Gap>, Diagnostic> {
    let audit_one = |submission: &Submission| -> Result<Vec<Gap>, Diagnostic> {
        let report = grader.grade(submission)?;
        let passed = report
            .questions
            .iter()
            .enumerate()
            .filter(|(_, question)| question.is_passed() && !question.tests.is_empty());
        passed.filter_map(|(question, _)| hunt(question, submission).transpose()).collect()
    };
    progress.start(class.len());
    let found = class.par_iter().map(|(_, submission)| audit_one(submission).inspect(|_| progress.advance()));
    let mut groups: IndexMap<(usize, String, String), Gap> = IndexMap::new();
    for ((student, _), gaps) in class.iter().zip(found.collect::<Result<Vec<_>, _>>()?) {
        for gap in gaps {
            groups
                .entry((gap.question, gap.query.clone(), gap.message.clone()))
                .or_insert(gap)
                .students
                .push(student.clone());
        }
    }
    let mut gaps: Vec<Gap> = groups.into_values().collect();
    gaps.sort_by_key(|gap| (gap.question, std::cmp::Reverse(gap.students.len())));
    Ok(gaps)
}

/// `test` has the keys of the test in whose direction this was found.
fn gap(grader: &Grader, question: usize, mut test: Table, found: &Counterexample) -> Gap {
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
    Gap { question, query, message: failure.setting(dialect) + &failure.gist(dialect), test, students: Vec::new() }
}
