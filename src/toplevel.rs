//! What every way of asking queries by hand shares: its warnings, and its answers in words.

use crate::engine::{Ending, Outcome, Stop};
use crate::explain::{KnownRelations, lint, singletons};
use crate::grade::answer_line;
use crate::logic::{Term, Var};
use crate::syntax::{Diagnostic, Dialect, Notation, Program, Query, count};

/// How many answers of a search that did not finish are listed, unless `--take` says otherwise.
pub const SHOWN_IF_STOPPED: usize = 100;

/// The notation of a term or query that comes with no file.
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

/// Two terms to unify. Each `_` is a variable of its own, on either side.
pub fn read_pair(dialect: &Dialect, left: &str, right: &str) -> Result<[Term; 2], Diagnostic> {
    let apart = |var: &Var| {
        if var.name().starts_with("_#") { Term::var(&format!("{}b", var.name())) } else { Term::Var(var.clone()) }
    };
    Ok([dialect.read_term(left)?, dialect.read_term(right)?.map_vars(apart)])
}

/// The readers' errors, and warnings.
pub fn diagnostics(program: &Program, notation: Notation) -> Vec<Diagnostic> {
    let mut known_relations = KnownRelations::default();
    known_relations.define(notation, program);
    // The Logic interpreter has no `_`, so its programs are full of variables that are used once.
    let lone = if notation == Notation::Logic { Vec::new() } else { singletons(program, notation) };
    let all = [lint(program, notation, &known_relations), program.diagnostics.clone(), lone].concat();
    all.into_iter().map(|diagnostic| program.source.localised(diagnostic)).collect()
}

/// The lines that the notation's own interpreter would print.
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

/// What has to be said of a search that did not simply finish.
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
