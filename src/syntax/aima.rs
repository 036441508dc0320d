//! Reads and prints Russell and Norvig's notation as aima-python spells it: one sentence a line.

use super::prolog::{Parser, flatten};
use super::text::is_title;
use super::{Dialect, Item, Program, Source};
use crate::logic::{Clause, Const, Term};

pub fn read(dialect: &Dialect, source: &Source) -> Program {
    let mut program = Program::new(source.clone());
    for line in 1..=source.line_of(source.text().len()) {
        let bounds = source.line_span(line);
        let text = &source.text()[..bounds.end];
        let span = bounds.end - text[bounds.start..].trim_start().len()..bounds.end;
        let question = question(&text[span.clone()]);
        let mut parser = Parser::new(dialect, text, question.map_or(span.start, |goals| span.end - goals.len()));
        if parser.is_at_end() {
            continue;
        }
        let item = parser.whole_term().map(|sentence| match question {
            Some(_) => {
                Some(dialect.query(&sentence)).filter(|query| query.goals.iter().all(is_atomic)).map(Item::Query)
            }
            None => definite_clause(&sentence).map(Item::Clause),
        });
        match item {
            Ok(Some(item)) => program.push(item, span),
            Ok(None) => program.report(source.error(span, "this sentence is not a definite clause").help(
                "write a fact, `King(John)`, or a rule with one conclusion and no `~` or `|`, \
                 `King(x) & Greedy(x) ==> Evil(x)`; predicates start with a capital letter",
            )),
            Err(_) if program.items.is_empty() && is_title(&text[span.clone()]) => {
                program.report(
                    source.warning(span, "this is not a sentence, so it is ignored").help("start a comment with `#`"),
                );
            }
            Err(error) => program.report(error.error_in(source)),
        }
    }
    program
}

pub fn question(line: &str) -> Option<&str> {
    line.strip_prefix("ask").filter(|rest| rest.starts_with(char::is_whitespace))
}

fn definite_clause(sentence: &Term) -> Option<Clause> {
    let clause = match (sentence.name(), sentence.args()) {
        (Some("==>" | "=>"), [body, head]) | (Some("<=="), [head, body]) => {
            Clause { head: head.clone(), body: flatten(body, "&") }
        }
        _ => Clause::fact(sentence.clone()),
    };
    Some(clause).filter(|clause| clause.terms().all(is_atomic))
}

/// Checks whether a sentence is a predicate applied to terms, with no connective or other symbol anywhere in it.
fn is_atomic(sentence: &Term) -> bool {
    let is_plain = |term: &Term| match term {
        Term::Const(Const::Float(bits)) => f64::from_bits(*bits).is_finite(),
        _ => term.name().is_none_or(|name| name.starts_with(|c: char| c.is_alphanumeric() || c == '_')),
    };
    sentence.name().is_some() && sentence.subterms().all(is_plain)
}

pub fn print(term: &Term) -> String {
    let spelled = term.map_vars(|var| match (var.name().strip_prefix('_'), var.copy()) {
        (Some(number), _) => Term::var(&format!("v{number}")),
        (None, 0) => Term::Var(var.clone()),
        (None, copy) => Term::var(&format!("{}_{copy}", var.name())),
    });
    spelled.to_string()
}
