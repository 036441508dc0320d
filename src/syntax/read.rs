//! Chooses the reader for each notation.

use super::program::SyntaxError;
use super::prolog::{self, Parser};
use super::{Diagnostic, Dialect, Item, Notation, Program, Query, Source, aima, logic};
use crate::logic::Term;

impl Dialect {
    /// Reads a file. Operators that it declares stay in force.
    pub fn read(&mut self, source: &Source) -> Program {
        match self.notation() {
            Notation::Logic => logic::read(source),
            Notation::Prolog | Notation::Ailog => prolog::read(self, source),
            Notation::Aima => aima::read(self, source),
        }
    }

    /// Returns an error for each `; expect` comment that follows no query, and so could never fail.
    pub fn stray_expectations(&self, program: &Program) -> Vec<Diagnostic> {
        if self.notation() == Notation::Logic { logic::stray_expectations(program) } else { Vec::new() }
    }

    pub fn read_term(&self, text: &str) -> Result<Term, Diagnostic> {
        let term = match self.notation() {
            Notation::Logic => logic::read_terms(text).and_then(|terms| match <[Term; 1]>::try_from(terms) {
                Ok([term]) => Ok(term),
                Err(_) => {
                    Err(SyntaxError::new(0..text.len(), "one term should come here", "put a list in parentheses"))
                }
            }),
            _ => Parser::new(self, text, 0).whole_term(),
        };
        term.map_err(|error| error.error_in(&Source::verbatim("term", text)))
    }

    /// Reads a term or a syntax error as `term_to_atom/2` does. The outer error is an unsupported feature.
    pub fn read_first_term(&self, text: &str) -> Result<Result<Term, String>, &'static str> {
        let mut parser = Parser::new(self, text, 0);
        let term = if parser.is_at_end() { Ok(Term::atom("end_of_file")) } else { parser.first_term() };
        parser.unsupported.map_or(Ok(term.map_err(|error| error.message)), Err)
    }

    pub fn end_of_sentence(&self, text: &str) -> Option<usize> {
        Parser::new(self, text, 0).end_of_sentence()
    }

    pub fn is_complete(&self, text: &str) -> bool {
        match self.notation() {
            Notation::Logic => logic::closes_brackets(text),
            Notation::Aima => prolog::closes_brackets(text, Notation::Aima),
            notation @ (Notation::Prolog | Notation::Ailog) => prolog::ends_in_stop(text, notation),
        }
    }

    pub fn read_query(&self, text: &str) -> Result<Query, Diagnostic> {
        let source = Source::verbatim("query", text);
        if self.notation() != Notation::Logic {
            let start = text.trim_start();
            let goals = start.strip_prefix("?-").or(aima::question(start)).unwrap_or(start);
            let goals = Parser::new(self, text, text.len() - goals.len()).whole_term();
            return goals.map(|goals| self.query(&goals)).map_err(|error| error.error_in(&source));
        }
        if logic::has_query_form(text)
            && let [(Item::Query(query), _)] = &logic::read(&source).items[..]
        {
            return Ok(query.clone());
        }
        match logic::read_terms(text).map_err(|error| error.error_in(&source))? {
            goals if goals.is_empty() => {
                Err(source.error(0..0, "the query is empty").help("write one like `(num ?n)`"))
            }
            goals => Ok(Query::new(goals)),
        }
    }
}
