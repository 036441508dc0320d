//! Runs plunit tests with no course, by making a throwaway assignment of them.

use std::sync::Arc;

use indexmap::IndexSet;

use super::bless::{is_run, shadowed};
use crate::authoring::import::{Draft, Scratch};
use crate::course::{AnswerKey, Expected, Prolog, QueryTest, Snapshot};
use crate::engine::Limits;
use crate::grade::Grader;
use crate::report::Report;
use crate::runner::{RuleRunner, Submission};
use crate::syntax::{Diagnostic, Dialect, Item, Program, Source};
use crate::trust::Trust;

/// Blanks everything in `text` that is not kept, so that lines keep their numbers.
fn blanked(text: &str, is_kept: impl Fn(usize) -> bool) -> String {
    text.char_indices().map(|(at, c)| if c == '\n' || is_kept(at) { c } else { ' ' }).collect()
}

/// `files` are those that `program` was read from. Everything in them but the units is what is tested.
pub fn run_units(
    program: &Program,
    dialect: &Dialect,
    files: &Submission,
    prolog: Prolog,
    limits: Limits,
) -> Result<Report, Diagnostic> {
    let (source, suite) = (&program.source, dialect.suite(program)?);
    let in_unit = |at: usize| suite.units.iter().any(|unit| unit.span.contains(&at));
    let starts_tests = |item: &Item| {
        item.as_directive().is_some_and(|goal| goal.subterms().any(|part| matches!(part.name(), Some("run_tests"))))
    };
    let is_dropped = |at: usize| {
        in_unit(at) || suite.outside.iter().any(|(item, origin)| starts_tests(item) && origin.span.contains(&at))
    };
    let changes_syntax = |item: &Item| {
        item.as_directive().is_some_and(|goal| matches!(goal.name(), Some("op" | "use_module" | "set_prolog_flag")))
    };
    let declarations: Vec<_> =
        suite.outside.iter().filter(|(item, _)| changes_syntax(item)).map(|(_, origin)| origin).collect();
    // The flag `double_quotes` holds only in the file that sets it.
    let file_of = |line: usize| source.place(line).0;
    let holds = |at: usize| {
        declarations.iter().any(|origin| {
            let is_flag = source.text()[origin.span.clone()].contains("set_prolog_flag");
            origin.span.contains(&at)
                && (!is_flag
                    || suite.units.iter().any(|unit| file_of(source.line_of(unit.span.start)) == file_of(origin.line)))
        })
    };
    let modules = program.items.iter().filter_map(|(item, _)| {
        item.as_directive().filter(|goal| goal.name() == Some("module"))?.args().first()?.name()
    });
    let loads: String = modules
        .map(|name| format!("\n:- use_module({}).", Dialect::write_canonical(&crate::logic::Term::atom(name))))
        .collect();
    let tests = blanked(source.text(), |at| in_unit(at) || holds(at)) + &loads;
    let files = files.with_texts(&source.split(&blanked(source.text(), |at| !is_dropped(at))));

    let scratch = Scratch::new(b"name = 'Tests'")?;
    let mut draft = Draft::new("tests", "program.pl".into(), String::new(), &Source::new("", ""));
    draft.files.push(("tests.plt".into(), tests.into()));
    draft.set("steps", limits.steps.max(1) as i64);
    draft.set("memory_mb", (limits.memory_bytes >> 20) as i64);
    let units: IndexSet<&str> = suite.units.iter().map(|unit| &*unit.name).collect();
    let question = |unit: &&str| {
        Draft::question(unit, 1)
            .into_iter()
            .chain([("plunit".into(), "tests.plt".into()), ("unit".into(), (*unit).into())])
            .collect()
    };
    draft.set("question", units.iter().map(question).collect::<Vec<toml::Table>>());
    let assignment = scratch.lay(&draft).map_err(|fault| source.localised(fault))?.with_prolog(prolog);

    let mut loaded = RuleRunner::new(&assignment, &files, Trust::Trusted);
    let mut snapshot = |test: &Arc<QueryTest>| {
        let own = shadowed(&loaded.builtin.program, test, &assignment);
        let cases = if is_run(&mut loaded, test, &own).unwrap_or(true) {
            vec![Expected::of(vec![Vec::new()])]
        } else {
            Vec::new()
        };
        Snapshot { own, cases }
    };
    let key = assignment
        .questions
        .iter()
        .map(|question| question.tests.iter().filter_map(|test| test.as_query()).map(&mut snapshot).collect());
    let key = AnswerKey(key.collect());
    Grader::with_key(key, assignment.clone(), Trust::Trusted).grade(&files)
}
