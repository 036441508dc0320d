//! A handout's copy of the plunit files, in which hidden units leave no trace.

use toml::{Table, Value};

use super::Files;
use super::settings::tables;
use crate::course::{Assignment, read_source};
use crate::syntax::{Diagnostic, Item, Program, Span, Unit};

/// Gives the plunit files with only the units that students run, and removes the others' names from `settings`.
pub fn public_suites(assignment: &Assignment, settings: &mut Table) -> Result<Files, Diagnostic> {
    let mut files = Files::new();
    for name in &assignment.suites {
        let mut dialect = assignment.dialect.clone();
        let program = dialect.read(&read_source(&assignment.folder.join(name))?);
        let units = dialect.suite(&program)?.units;
        let mut is_public = vec![false; units.len()];
        for question in tables(settings, "question").filter(|table| table.get("plunit") == Some(&name.clone().into())) {
            let hidden = question.remove("hidden_units");
            let runs = |unit: &Unit| {
                let name = Value::from(&*unit.name);
                question.get("unit").is_none_or(|only| *only == name)
                    && !hidden.iter().filter_map(Value::as_array).any(|hidden| hidden.contains(&name))
            };
            let run: Vec<_> = units.iter().enumerate().filter(|(_, unit)| runs(unit)).collect();
            run.iter().for_each(|(at, _)| is_public[*at] = true);
            if let Some(Value::Array(skipped)) = question.get_mut("skip") {
                // Tests of one name are told apart by a number in brackets.
                let is_named = |name: &str| {
                    let plain = name.rsplit_once(" (").map_or(name, |(plain, _)| plain);
                    run.iter().flat_map(|(_, unit)| &unit.tests).any(|test| test.name == name || test.name == plain)
                };
                skipped.retain(|name| name.as_str().is_some_and(is_named));
            }
        }
        if is_public.contains(&true) {
            files.push((name.clone(), without_units(&program, &units, &is_public).into()));
        }
    }
    Ok(files)
}

/// Comments between units go too, and so does a directive that runs the tests, since either may tell of a unit.
fn without_units(program: &Program, units: &[Unit], is_kept: &[bool]) -> String {
    let text = program.source.text();
    if !is_kept.contains(&false) {
        return text.to_owned();
    }
    let runs_tests = |item: &Item| {
        item.as_directive().is_some_and(|goal| goal.subterms().any(|term| term.name() == Some("run_tests")))
    };
    let mut kept: Vec<Span> =
        units.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(unit, _)| unit.span.clone()).collect();
    let is_outside = |span: &Span| units.iter().all(|unit| !unit.span.contains(&span.start));
    let outside = program.items.iter().filter(|(item, origin)| is_outside(&origin.span) && !runs_tests(item));
    kept.extend(outside.map(|(_, origin)| origin.span.clone()));
    kept.sort_by_key(|span| span.start);
    kept.dedup();
    kept.into_iter().map(|span| format!("{}\n\n", &text[span])).collect()
}
