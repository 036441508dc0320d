//! Tells work on an assignment from its starter, and from work on something else.

use crate::course::{Assignment, Language};
use crate::files::read_text;
use crate::logic::{Clause, Term};
use crate::runner::MAX_SUBMISSION;
use crate::syntax::{Diagnostic, Item, Names, Program, Source};

const TRAITS: [&str; 3] = ["Unifier", "BackwardChainer", "ForwardChainer"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contents {
    /// The file is what was handed out, apart from comments and layout.
    Starter,
    /// The file defines nothing that is asked for.
    Unrelated,
    /// The file defines something that is asked for, or tries to.
    Work,
}

impl Contents {
    pub fn of(text: &str, assignment: &Assignment) -> Contents {
        let starter = read_text(&assignment.starter_path(), MAX_SUBMISSION).unwrap_or_default();
        let (is_starter, is_work) = match assignment.language {
            Language::Rust => (rust_code(text) == rust_code(&starter), TRAITS.iter().any(|name| mentions(text, name))),
            Language::Rules(_) => {
                let (program, starter) = (read(text, assignment), read(&starter, assignment));
                let is_starter = program.first_error().is_none()
                    && program.items.len() == starter.items.len()
                    && clauses(&program) == clauses(&starter);
                (is_starter && loads(&program).eq(loads(&starter)), is_attempt(&program, assignment))
            }
        };
        match (is_starter, is_work) {
            (true, _) => Contents::Starter,
            (_, true) => Contents::Work,
            _ => Contents::Unrelated,
        }
    }
}

fn read(text: &str, assignment: &Assignment) -> Program {
    assignment.dialect.clone().read(&Source::new(&assignment.file, text))
}

fn clauses(program: &Program) -> Vec<&Clause> {
    program.clauses().map(|(clause, _)| clause).collect()
}

fn loads(program: &Program) -> impl Iterator<Item = &String> {
    program.items.iter().flat_map(|(item, _)| if let Item::Load(files) = item { &files[..] } else { &[] })
}

fn rust_code(text: &str) -> String {
    text.lines().filter_map(|line| line.split("//").next()).flat_map(str::split_whitespace).collect()
}

fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| !(c.is_alphanumeric() || c == '_' || name.contains(c))).any(|word| word == name)
}

fn is_attempt(program: &Program, assignment: &Assignment) -> bool {
    let (notation, asked) = (assignment.dialect.notation(), asked_relations(assignment));
    let defines = |clause: &&Clause| notation.relation_of(&clause.head).is_none_or(|name| asked.contains(&*name));
    // A clause that cannot be read is an attempt all the same.
    let tries = |error: &Diagnostic| {
        let line = &program.source.text()[program.source.line_span(error.line)];
        error.is_error() && asked.iter().any(|name| name.starts_with(char::is_alphabetic) && mentions(line, name))
    };
    // Anything that may add clauses as the file loads is an attempt too.
    let may_define = |(item, _): &(Item, _)| match item {
        Item::Directive(goal) => goal.subterms().any(|term| term.name().is_some_and(|name| name.starts_with("assert"))),
        item => matches!(item, Item::Load(_) | Item::Include(_) | Item::Unsupported(_)),
    };
    clauses(program).iter().any(defines)
        || program.diagnostics.iter().any(tries)
        || program.items.iter().any(may_define)
}

/// Returns the relations that the tests call: directly, inside another goal, or through a given rule.
fn asked_relations(assignment: &Assignment) -> Names<'_> {
    let queried = assignment.tests().filter_map(|(_, test)| test.as_query()).flat_map(|test| &test.query.goals);
    let given = assignment.given.iter().flat_map(|(_, program)| program.clauses()).flat_map(|(clause, _)| &clause.body);
    let goals = queried.chain(given).flat_map(Term::subterms);
    goals.filter_map(|goal| assignment.dialect.notation().relation_of(goal)).collect()
}
