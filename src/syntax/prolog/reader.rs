//! Reads a file of clauses that end in full stops. A broken clause costs only itself.

use super::lexer::{Kind, UNCLOSED_QUOTE};
use super::parser::{DoubleQuotes, Parser};
use super::{ailog, grammar};
use crate::logic::{Clause, Const, Term};
use crate::syntax::program::Slip;
use crate::syntax::text::is_title;
use crate::syntax::{Dialect, Item, Notation, Program, Source};

/// A sentence that parses but cannot stand in a program: what is wrong, and what to do.
pub type Refusal = (String, &'static str);

pub fn read(dialect: &mut Dialect, source: &Source) -> Program {
    let mut program = Program::new(source.clone());
    let mut at = 0;
    loop {
        let mut parser = Parser::new(dialect, source.text(), at);
        if parser.is_at_end() {
            return program;
        }
        let start = parser.token.span.start;
        match sentence(&mut parser) {
            Ok(term) => {
                at = parser.token.span.end;
                let item = if dialect.notation() == Notation::Ailog {
                    ailog::item(dialect, term)
                } else {
                    item(dialect, term)
                };
                match item {
                    Ok(item) => program.push(item, start..at),
                    Err((message, help)) => program.report(source.error(start..at, message).help(help)),
                }
            }
            Err(slip) => {
                let (slip, next) = recover(parser, slip, start, source);
                at = next;
                let skipped = source.text()[start..next].trim_end();
                program.report(match program.items.is_empty() && is_title(skipped) {
                    true => source
                        .warning(start..start + skipped.len(), "this is not a clause, so it is ignored")
                        .help("start a comment with `%`"),
                    false => slip.error_in(source),
                });
            }
        }
    }
}

fn sentence(parser: &mut Parser) -> Result<Term, Slip> {
    let term = parser.term()?;
    if parser.token.kind == Kind::Stop { Ok(term) } else { Err(parser.unexpected("a comma or a full stop")) }
}

/// The likeliest fault of the broken clause at `start`, and the byte at which the next clause begins.
fn recover(mut parser: Parser, mut slip: Slip, start: usize, source: &Source) -> (Slip, usize) {
    let text = source.text();
    loop {
        let span = parser.token.span.clone();
        let lost_quote = parser.long_quote.clone().or((parser.token.kind == UNCLOSED_QUOTE).then(|| span.clone()));
        if let (Some(quote), Kind::Broken(message, help)) = (lost_quote, UNCLOSED_QUOTE) {
            // The tokens after a lost quote are inside out, so go by the margin alone.
            let mut line_starts = text[quote.start..].match_indices('\n').map(|(at, _)| quote.start + at + 1);
            let next = line_starts.find(|at| text[*at..].starts_with(|c: char| !c.is_whitespace()));
            if slip.span.end > quote.start {
                slip = Slip::new(quote, message, help);
            }
            return (slip, next.unwrap_or(text.len()));
        }
        let goes_on = match &parser.previous.kind {
            Kind::Punct(',' | '(' | '[' | '|') => true,
            Kind::Name(name) => matches!(&**name, ":-" | "-->" | ";" | "->" | "<-" | "&"),
            _ => false,
        };
        let at_margin = span.start > start && text[..span.start].ends_with('\n');
        match parser.token.kind {
            Kind::Stop | Kind::EndOfText => return (slip, span.end),
            Kind::Name(_) if at_margin && !goes_on => return (slip, span.start),
            _ => parser.advance(),
        }
    }
}

fn item(dialect: &mut Dialect, term: Term) -> Result<Item, Refusal> {
    match (term.name(), term.args()) {
        (Some(":-"), [goal]) => Ok(directive(dialect, goal)),
        (Some("?-"), [goal]) if goal.name() == Some("op") => Ok(directive(dialect, goal)),
        (Some("?-"), [goal]) => Ok(Item::Query(dialect.query(goal))),
        (Some(":-"), [head, body]) => clause(head, flatten(body, ",")),
        (Some("-->"), [head, body]) => {
            let (head, body) = grammar::translate_rule(head, body)
                .ok_or(("this is not a grammar rule".to_owned(), "use only names, lists, strings and `{ }` in it"))?;
            clause(&head, flatten(&body, ","))
        }
        (Some("=>"), [_, _]) => Ok(Item::Lacking("rules with `=>`".to_owned())),
        _ => clause(&term, Vec::new()),
    }
}

pub fn clause(head: &Term, body: Vec<Term>) -> Result<Item, Refusal> {
    let refuse = |message: &str, help| Err((message.to_owned(), help));
    match (head.name(), head.args()) {
        (None, _) if matches!(head, Term::Var(_)) => {
            refuse("a clause cannot start with a variable", "start the predicate's name with a lower-case letter")
        }
        (None, _) => refuse("a clause cannot start with a number or a string", "start it with a predicate's name"),
        (Some("," | "&"), [_, _]) => {
            refuse("a clause has only one head", "look for a full stop, here or just above, that should be a comma")
        }
        (Some(":"), [Term::Const(_module), head]) if head.name() != Some(":") => clause(head, body),
        _ if body.iter().any(|goal| goal.name().is_none() && !matches!(goal, Term::Var(_))) => {
            refuse("a number or a string cannot be a goal", "to give a result, unify it with an argument: `X = 1`")
        }
        _ => Ok(Item::Clause(Clause { head: head.clone(), body })),
    }
}

/// Applies at once whatever changes how the rest of the file reads.
fn directive(dialect: &mut Dialect, directive: &Term) -> Item {
    for goal in flatten(directive, ",") {
        dialect.operators.obey(&goal);
        match (goal.name(), goal.args()) {
            (Some("module"), [_, exports]) => {
                exports.as_list().0.into_iter().for_each(|export| dialect.operators.obey(export))
            }
            (Some("use_module"), [library, ..]) if library.args().iter().any(|name| name.is_atom("clpfd")) => {
                dialect.operators = dialect.operators.clone().with_constraints();
            }
            (Some("set_prolog_flag"), [flag, value]) if flag.is_atom("double_quotes") => {
                dialect.double_quotes = match value.name() {
                    Some("codes") => DoubleQuotes::Codes,
                    Some("chars") => DoubleQuotes::Chars,
                    Some("atom") => DoubleQuotes::Atom,
                    _ => DoubleQuotes::Text,
                };
            }
            _ => {}
        }
    }
    let (listed, last) = match (directive.name(), directive.args()) {
        (Some("include"), [Term::Const(Const::Atom(path) | Const::Text(path))]) => {
            return Item::Include(path.to_string());
        }
        (Some("ensure_loaded" | "consult" | "use_module"), [files, ..]) => files.as_list(),
        (Some(Term::CONS), _) => directive.as_list(),
        _ => return Item::Directive(directive.clone()),
    };
    let paths = listed.into_iter().chain([last]).filter(|file| !file.is_atom(Term::NIL)).map(|file| match file {
        Term::Const(Const::Atom(path) | Const::Text(path)) => Some(path.to_string()),
        _ => None,
    });
    paths.collect::<Option<_>>().map_or_else(|| Item::Directive(directive.clone()), Item::Load)
}

/// The operands of a chain of one binary operator, from left to right.
pub fn flatten(term: &Term, operator: &str) -> Vec<Term> {
    let (mut operands, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.args() {
            [left, right] if term.name() == Some(operator) => pending.extend([right, left]),
            _ => operands.push(term.clone()),
        }
    }
    operands
}
