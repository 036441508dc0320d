//! Finds the unsupported features that show only in a file as a whole.

use crate::logic::Term;
use crate::syntax::{Item, Program, Span};

pub fn unsupported(program: &Program) -> Option<(String, Span)> {
    let (what, span) = sections(program).or_else(|| computed_operators(program))?;
    Some((what.to_owned(), span))
}

/// The branch of an `:- if` is chosen as the file loads, which is too late for a directive that changes the syntax.
fn sections(program: &Program) -> Option<(&'static str, Span)> {
    let mut open: Vec<(&str, &Span)> = Vec::new();
    for (item, origin) in &program.items {
        let innermost = open.last().map(|(opener, _)| *opener);
        let is_conditional = open.iter().any(|(opener, _)| *opener != "begin_tests");
        let word = item.as_directive().and_then(|goal| Some((goal.name()?, goal.args().len())));
        match (word, innermost) {
            (Some((opener @ "if", 1) | (opener @ "begin_tests", 1 | 2)), _) if open.len() < DEEPEST => {
                open.push((opener, &origin.span));
            }
            (Some(("elif", 1) | ("else", 0)), Some("if")) => {}
            (Some(("endif", 0)), Some("if")) | (Some(("end_tests", 1)), Some("begin_tests")) => {
                let (opener, span) = open.pop()?;
                let lines = program.source.line_of(span.start)..=origin.line;
                if opener == "if" && program.diagnostics.iter().any(|error| lines.contains(&error.line)) {
                    return Some(("a way to skip broken clauses under `:- if`", span.clone()));
                }
            }
            (Some(("if" | "elif", 1) | ("else" | "endif", 0) | ("begin_tests", 1 | 2)), _) => {
                return Some((UNMATCHED, origin.span.clone()));
            }
            _ if match item {
                Item::Load(_) | Item::Include(_) => innermost.is_some(),
                Item::Query(_) => is_conditional,
                Item::Directive(goal) => is_conditional && goal.subterms().any(steers_reader),
                _ => false,
            } =>
            {
                return Some(("this directive under `:- if` or `:- begin_tests`", origin.span.clone()));
            }
            _ => {}
        }
    }
    // A broken clause may have swallowed the end of a unit of tests.
    let unclosed = open.pop().filter(|(opener, _)| *opener == "if" || program.first_error().is_none());
    unclosed.map(|(_, span)| (UNMATCHED, span.clone()))
}

const UNMATCHED: &str = "a way to load an `:- if` or `:- begin_tests` that is not matched by its end";
const DEEPEST: usize = 32;

fn steers_reader(goal: &Term) -> bool {
    match (goal.name(), goal.args()) {
        (Some("set_prolog_flag"), [flag, _]) => flag.is_atom("double_quotes"),
        (Some("op"), [_, _, _]) | (Some("module"), [_, _]) => true,
        _ => false,
    }
}

/// The reader obeys only an `op/3` that is spelled out, so a later syntax error may be due to a computed one.
fn computed_operators(program: &Program) -> Option<(&'static str, Span)> {
    let last_error = program.diagnostics.iter().rfind(|error| error.is_error())?.line;
    let is_op = |goal: &Term| goal.name() == Some("op") && goal.args().len() == 3;
    let hides_op =
        |goal: &Term| goal.name() != Some("module") && !(is_op(goal) && goal.is_ground()) && goal.subterms().any(is_op);
    let mut is_callable = false;
    let mut before = program.items.iter().take_while(|(_, origin)| origin.line <= last_error);
    let (_, origin) = before.find(|(item, _)| {
        let goals = match item {
            Item::Directive(goal) => super::flatten(goal, ","),
            Item::Query(query) => query.goals.clone(),
            Item::Clause(clause) => {
                is_callable |= clause.body.iter().flat_map(Term::subterms).any(is_op);
                return false;
            }
            _ => return false,
        };
        is_callable || goals.iter().any(hides_op)
    })?;
    Some(("operators that are worked out as the file loads", origin.span.clone()))
}
