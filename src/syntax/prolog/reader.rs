//! Reads a file of clauses that end in full stops. A syntax error loses only its own clause.

use super::chain::flatten;
use super::clause::{ClauseError, clause};
use super::lexer::{Lexeme, UNCLOSED_QUOTE};
use super::parser::Parser;
use super::{ailog, directive, grammar, review};
use crate::logic::{Const, Term};
use crate::syntax::program::SyntaxError;
use crate::syntax::text::is_title;
use crate::syntax::{Dialect, Item, Notation, Program, Source};

pub fn read(dialect: &mut Dialect, source: &Source) -> Program {
    let mut program = Program::new(source.clone());
    let is_prolog = dialect.notation() == Notation::Prolog;
    // SWI-Prolog skips any first line that starts with `#`, as in a script.
    let is_script = is_prolog && source.text().starts_with('#');
    let (mut at, mut module) = (if is_script { source.line_span(1).end } else { 0 }, None);
    loop {
        let mut parser = Parser::new(dialect, source.text(), at);
        if parser.is_at_end() {
            break;
        }
        let start = parser.token.span.start;
        let sentence = sentence(&mut parser);
        if let Some(what) = parser.unsupported.filter(|_| is_prolog) {
            // The parser may have given up halfway.
            let end = Parser::new(dialect, &source.text()[start..], 0)
                .end_of_sentence()
                .map_or(source.text().len(), |end| start + end);
            program.push(Item::Unsupported(what.to_owned()), start..end);
        }
        if let Some(span) = parser.spaced_number.clone() {
            let warning = source.warning(span, "this is one number, as a single space only groups digits");
            program.report(warning.help("if several are meant, put commas between them"));
        }
        match sentence {
            Ok(term) if is_prolog && term.is_atom("end_of_file") => break,
            Ok(term) => {
                at = parser.token.span.end;
                if let Some(goal) = as_directive(&term).filter(|_| is_prolog) {
                    directive::obey(dialect, goal)
                        .into_iter()
                        .for_each(|what| program.push(Item::Unsupported(what), start..at));
                    if let (Some("module"), [name, _]) = (goal.name(), goal.args()) {
                        module = Some(name.clone());
                    }
                }
                match if is_prolog { item(dialect, &term, module.as_ref()) } else { ailog::item(dialect, term) } {
                    Ok(item) => program.push(item, start..at),
                    Err((message, help)) => program.report(source.error(start..at, message).help(help)),
                }
            }
            Err(error) => {
                let (error, next) = recover(parser, error, start, source);
                at = next;
                let skipped = source.text()[start..next].trim_end();
                let (whole, help) = (start..start + skipped.len(), "start a comment with `%`");
                program.report(if program.items.is_empty() && is_title(skipped) {
                    source.warning(whole, "this is not a clause, so it is ignored").help(help)
                } else if skipped.starts_with('#') || skipped.starts_with("//") {
                    source.error(whole, "this is a comment in another language").help(help)
                } else {
                    error.error_in(source)
                });
            }
        }
    }
    if let Some((what, span)) = review::unsupported(&program).filter(|_| is_prolog) {
        program.push(Item::Unsupported(what), span);
    }
    program
}

fn sentence(parser: &mut Parser) -> Result<Term, SyntaxError> {
    let term = parser.term()?;
    if parser.token.kind == Lexeme::Stop { Ok(term) } else { Err(parser.unexpected("a comma or a full stop")) }
}

/// Returns the likeliest error in the broken clause at `start`, and the byte at which the next clause begins.
fn recover(mut parser: Parser, mut error: SyntaxError, start: usize, source: &Source) -> (SyntaxError, usize) {
    let text = source.text();
    loop {
        let span = parser.token.span.clone();
        let lost_quote = parser.long_quote.clone().or((parser.token.kind == UNCLOSED_QUOTE).then(|| span.clone()));
        if let (Some(quote), Lexeme::Broken(message, help)) = (lost_quote, UNCLOSED_QUOTE) {
            // After a missing quote, code and quoted text swap places, so only the margin shows the next clause.
            let mut line_starts = text[quote.start..].match_indices('\n').map(|(at, _)| quote.start + at + 1);
            let next = line_starts.find(|at| text[*at..].starts_with(|c: char| !c.is_whitespace()));
            if error.span.end > quote.start {
                error = SyntaxError::new(quote, message, help);
            }
            return (error, next.unwrap_or(text.len()));
        }
        let goes_on = match &parser.previous.kind {
            Lexeme::Punct(',' | '(' | '[' | '|') => true,
            Lexeme::Name(name) => matches!(&**name, ":-" | "-->" | ";" | "->" | "<-" | "&"),
            _ => false,
        };
        let at_margin = span.start > start && text[..span.start].ends_with('\n');
        match parser.token.kind {
            Lexeme::Stop | Lexeme::EndOfText => return (error, span.end),
            Lexeme::Name(_) if at_margin && !goes_on => return (error, span.start),
            _ => parser.advance(),
        }
    }
}

fn as_directive(sentence: &Term) -> Option<&Term> {
    match (sentence.name(), sentence.args()) {
        (Some(":-" | "?-"), [goal]) => Some(goal),
        _ => None,
    }
}

fn item(dialect: &Dialect, sentence: &Term, module: Option<&Term>) -> Result<Item, ClauseError> {
    let foreign = || Ok(Item::Unsupported("modules, for a clause that belongs to another".to_owned()));
    let Some(sentence) = unqualified(sentence, module) else { return foreign() };
    let (head, body) = match (sentence.name(), sentence.args()) {
        (Some("?-"), [goal]) if !directive::is_declaration(goal) => return Ok(Item::Query(dialect.query(goal))),
        (Some(":-" | "?-"), [goal]) => return Ok(directive::item(goal)),
        (Some("=>"), [_, _]) => return Ok(Item::Unsupported("rules with `=>`".to_owned())),
        (Some(":-"), [head, body]) => (head.clone(), flatten(body, ",")),
        (Some("-->"), [head, body]) => {
            let (head, body) = grammar::translate_rule(head, body)
                .ok_or(("this is not a grammar rule".to_owned(), "use only names, lists, strings and `{ }` in it"))?;
            (head, flatten(&body, ","))
        }
        _ => (sentence.clone(), Vec::new()),
    };
    unqualified(&head, module).map_or_else(foreign, |head| clause(head, body))
}

/// Strips the file's own module from a clause or a head. Returns `None` if it names another module.
fn unqualified<'t>(mut term: &'t Term, own: Option<&Term>) -> Option<&'t Term> {
    while let (Some(":"), [module @ Term::Const(Const::Atom(_)), inner]) = (term.name(), term.args()) {
        term = own.map_or(module.is_atom("user"), |own| own == module).then_some(inner)?;
    }
    Some(term)
}
