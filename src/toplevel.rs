//! Words the warnings and answers that `run`, `repl` and the web page share.

use crate::engine::{Ending, Outcome, Stop};
use crate::explain::{KnownRelations, lint, singletons};
use crate::logic::{Term, Var};
use crate::report::answer_line;
use crate::syntax::{Diagnostic, Dialect, Notation, Program, Query, count};

/// A search that did not finish lists this many answers, unless `--take` says otherwise.
pub const SHOWN_IF_STOPPED: usize = 100;

pub fn guess_notation(texts: &[&str]) -> Notation {
    let has_variable = |text: &str| {
        text.match_indices('?').any(|(at, _)| text[at + 1..].starts_with(|c: char| c.is_alphanumeric() || c == '_'))
    };
    if texts.iter().any(|text| text.trim_start().starts_with('(') || has_variable(text)) {
        Notation::Logic
    } else {
        Notation::Prolog
    }
}

/// Reads two terms to unify. Each `_` is a variable of its own, on either side.
pub fn read_pair(dialect: &Dialect, left: &str, right: &str) -> Result<[Term; 2], Diagnostic> {
    let apart = |var: &Var| {
        if var.name().starts_with("_#") { Term::var(&format!("{}b", var.name())) } else { Term::Var(var.clone()) }
    };
    Ok([dialect.read_term(left)?, dialect.read_term(right)?.map_vars(apart)])
}

pub fn diagnostics(program: &Program, notation: Notation) -> Vec<Diagnostic> {
    let mut known_relations = KnownRelations::default();
    known_relations.define(notation, program);
    // The Logic interpreter has no `_`, so its programs are full of variables that are used once.
    let lone = if notation == Notation::Logic { Vec::new() } else { singletons(program, notation) };
    let all = [lint(program, notation, &known_relations), program.diagnostics.clone(), lone].concat();
    all.into_iter().map(|diagnostic| program.source.localised(diagnostic)).collect()
}

pub fn answer_lines(dialect: &Dialect, query: &Query, outcome: &Outcome) -> Vec<String> {
    let is_logic = dialect.notation() == Notation::Logic;
    let verdict = match (outcome.count, &outcome.ending) {
        (0, Ending::Finished) => Some(if is_logic { "Failed." } else { "false" }),
        (0, _) => None,
        _ => is_logic.then_some("Success!"),
    };
    let answers = outcome.answers.iter().filter(|answer| !(is_logic && answer.is_empty()));
    let answers = answers.map(|answer| {
        if answer.is_empty() { answer_line(dialect, query, answer) } else { dialect.print_answer(&query.vars, answer) }
    });
    verdict.map(String::from).into_iter().chain(answers).collect()
}

pub fn remark(dialect: &Dialect, outcome: &Outcome) -> Option<String> {
    match &outcome.ending {
        Ending::Finished | Ending::Stopped(Stop::Enough) => None,
        Ending::Failed(fault) => Some(format!("error: {}", fault.describe(dialect))),
        Ending::Stopped(stop) => {
            let shown = if outcome.answers.len() < outcome.count && !outcome.answers.is_empty() {
                format!(", of which {} are shown", outcome.answers.len())
            } else {
                String::new()
            };
            Some(format!("The search did not finish: {stop}. It found {}{shown}.", count(outcome.count, "answer")))
        }
    }
}
