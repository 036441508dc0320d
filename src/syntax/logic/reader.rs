//! Reads a Logic file, one top-level form at a time. A syntax error loses only its own form.

use super::lexer::{LogicToken, TokenKind, tokens};
use super::term::{build, extra_close};
use crate::logic::{Clause, Const, Term};
use crate::syntax::program::SyntaxError;
use crate::syntax::{Diagnostic, Item, Program, Query, Source, Span, nearest};

const KEYWORDS: [&str; 5] = ["fact", "query", "load", "!", "?"];

pub fn read(source: &Source) -> Program {
    let (comments, code): (Vec<_>, Vec<_>) = tokens(source.text()).partition(|token| token.kind == TokenKind::Comment);
    let mut reader = LogicReader::new(source, &code, &comments);
    let mut at = 0;
    while at < code.len() {
        at = if reader.keyword_at(at).is_some() { reader.form(at) } else { reader.stray(at) };
    }
    reader.program
}

/// Checks for a query keyword. A text without one need not be parsed as a file to see whether it is a query.
pub fn has_query_form(text: &str) -> bool {
    tokens(text).any(|token| token.text == "?" || token.text.eq_ignore_ascii_case("query"))
}

fn expected_text<'t>(comment: &LogicToken<'t>) -> Option<&'t str> {
    comment.text.trim_start_matches([';', ' ', '\t']).strip_prefix("expect ")
}

pub fn stray_expectations(program: &Program) -> Vec<Diagnostic> {
    let follows_query = |comment: &LogicToken| {
        let before = program.items.iter().filter(|(_, origin)| origin.span.start < comment.start);
        matches!(before.max_by_key(|(_, origin)| origin.span.start), Some((Item::Query(_), _)))
    };
    let comments = tokens(program.source.text())
        .filter(|token| token.kind == TokenKind::Comment && expected_text(token).is_some());
    let error = |comment: LogicToken| {
        let error = program.source.error(comment.span(), "this expectation has no query");
        error.help("put it right after its `(query ...)`, and check that the query is not commented out")
    };
    comments.take(1_000).filter(|comment| !follows_query(comment)).map(error).collect()
}

struct LogicReader<'a> {
    source: &'a Source,
    tokens: &'a [LogicToken<'a>],
    comments: &'a [LogicToken<'a>],
    /// Each `(` maps to the token that closes it.
    closers: Vec<Option<usize>>,
    /// The file also uses these keywords as relations, as in `(fact (fact 3 6))` for factorials.
    relations: Vec<&'static str>,
    program: Program,
}

impl<'a> LogicReader<'a> {
    fn new(source: &'a Source, tokens: &'a [LogicToken], comments: &'a [LogicToken]) -> LogicReader<'a> {
        let (mut closers, mut open) = (vec![None; tokens.len()], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Open => open.push(at),
                TokenKind::Close => open.pop().into_iter().for_each(|opener| closers[opener] = Some(at)),
                _ => {}
            }
        }
        let program = Program::new(source.clone());
        let mut reader = LogicReader { source, tokens, comments, closers, relations: Vec::new(), program };
        for at in 0..tokens.len() {
            if let (Some("fact" | "!"), Some(relation)) = (reader.keyword_at(at), reader.keyword_at(at + 2))
                && !reader.starts_line(at + 2)
                && !reader.relations.contains(&relation)
            {
                reader.relations.push(relation);
            }
        }
        reader
    }

    fn keyword_at(&self, at: usize) -> Option<&'static str> {
        match self.tokens.get(at..at + 2)? {
            [LogicToken { kind: TokenKind::Open, .. }, word] => {
                KEYWORDS.into_iter().find(|key| word.text.eq_ignore_ascii_case(key))
            }
            _ => None,
        }
    }

    fn line(&self, at: usize) -> usize {
        self.source.line_of(self.tokens[at].start)
    }

    fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.line(at - 1) < self.line(at)
    }

    fn column(&self, at: usize) -> usize {
        self.source.before_on_line(self.tokens[at].start).len()
    }

    fn span(&self, first: usize, last: usize) -> Span {
        self.tokens[first].start..self.tokens[last].span().end
    }

    fn fail(&mut self, error: SyntaxError) {
        self.program.report(error.error_in(self.source));
    }

    fn form(&mut self, start: usize) -> usize {
        let closer = self.closers[start];
        let starts_another = |at: &usize| {
            self.keyword_at(*at).is_some_and(|keyword| {
                let at_margin = self.starts_line(*at) && self.column(*at) <= self.column(start);
                let is_relation = self.relations.contains(&keyword);
                if closer.is_some() { at_margin && !is_relation } else { at_margin || !is_relation }
            })
        };
        match ((start + 1..closer.unwrap_or(self.tokens.len())).find(starts_another), closer) {
            (None, Some(end)) => {
                match build(&self.tokens[start..=end]).and_then(|terms| self.item(&terms[0], start, end)) {
                    Ok(Item::Clause(Clause { head: Term::Var(_), .. })) if self.continues_broken_clause(start) => {}
                    Ok(item) => self.program.push(item, self.span(start, end)),
                    Err(error) => self.fail(error),
                }
                end + 1
            }
            (next, _) => {
                let next = next.unwrap_or(self.tokens.len());
                self.fail(self.unclosed(start, next));
                next
            }
        }
    }

    /// Checks whether a form is indented after an extra `)`. As a fact whose head is a variable, it would prove
    /// anything.
    fn continues_broken_clause(&self, start: usize) -> bool {
        let follows_extra =
            |before: usize| self.tokens[before].kind == TokenKind::Close && !self.closers.contains(&Some(before));
        self.column(start) > 0
            && !self.program.diagnostics.is_empty()
            && start.checked_sub(1).is_some_and(follows_extra)
    }

    fn unclosed(&self, start: usize, next: usize) -> SyntaxError {
        let form = &self.tokens[start..next];
        if let (true, Err(error)) = (form.iter().any(|token| token.kind == TokenKind::UnclosedText), build(form)) {
            return error;
        }
        let count = |kind| form.iter().filter(|token| token.kind == kind).count();
        let help = match count(TokenKind::Open) - count(TokenKind::Close) {
            1 => "add a `)`".to_owned(),
            missing => format!("add {missing} more `)`"),
        };
        let help = format!("{help}, most likely at the end of line {}", self.line(next - 1));
        SyntaxError::new(self.span(start, start + 1), "this `(` is never closed, so its clause is left out", help)
    }

    fn item(&self, form: &Term, start: usize, end: usize) -> Result<Item, SyntaxError> {
        let error = |message: &str, help: &str| Err(SyntaxError::new(self.span(start, end), message, help));
        let (parts, tail) = form.as_list();
        if !tail.is_atom(Term::NIL) {
            return error(
                "a dot cannot join the parts of a fact or query",
                "put the dot inside a relation's parentheses",
            );
        }
        let owned = |terms: &[&Term]| terms.iter().map(|term| (*term).clone()).collect();
        match (self.keyword_at(start), &parts[1..]) {
            (Some("fact" | "!"), [head, body @ ..]) => {
                Ok(Item::Clause(Clause { head: (*head).clone(), body: owned(body) }))
            }
            (Some("query" | "?"), goals @ [_, ..]) => {
                Ok(Item::Query(Query { expect: self.expectation(end), ..Query::new(owned(goals)) }))
            }
            (Some("load"), [Term::Const(Const::Text(path))]) => Ok(Item::Load(vec![path.to_string()])),
            (Some("load"), [Term::Const(_)]) => Ok(Item::Load(vec![self.tokens[start + 2].text.to_owned()])),
            (Some("load"), _) => error("`load` takes one file name", "write `(load facts.logic)`"),
            _ => error("there is no relation here", "write `(fact CONCLUSION HYPOTHESIS...)` or `(query RELATION...)`"),
        }
    }

    fn expectation(&self, end: usize) -> Vec<String> {
        let next = self.tokens.get(end + 1).map_or(usize::MAX, |token| token.start);
        let first = self.comments.partition_point(|comment| comment.start < self.tokens[end].start);
        let following = self.comments[first..].iter().take_while(|comment| comment.start < next);
        following
            .filter_map(expected_text)
            .flat_map(|expected_text| expected_text.split(';'))
            .map(|line| line.trim().to_owned())
            .collect()
    }

    fn stray(&mut self, start: usize) -> usize {
        let first = &self.tokens[start];
        let is_keyword = KEYWORDS.iter().any(|keyword| first.text.eq_ignore_ascii_case(keyword));
        let is_prose = !matches!(first.kind, TokenKind::Open | TokenKind::Close) && !is_keyword;
        let ends_run = |at: &usize| {
            self.keyword_at(*at).is_some()
                || (is_prose && self.starts_line(*at) && self.tokens[*at].kind == TokenKind::Open)
        };
        let next = (start + 1..self.tokens.len()).find(ends_run).unwrap_or(self.tokens.len());
        let span = self.span(start, next - 1);
        if is_prose {
            self.program.report(
                self.source
                    .warning(span, "this is not a fact or a query, so it is ignored")
                    .help("start a comment with `;`"),
            );
        } else if first.kind == TokenKind::Close {
            self.fail(extra_close(first.span()));
        } else if is_keyword {
            self.fail(SyntaxError::new(first.span(), "a `(` is missing here", format!("write `({} ...)`", first.text)));
        } else {
            let error = self.unknown_form(start, next);
            self.fail(error);
        }
        next
    }

    fn unknown_form(&mut self, start: usize, next: usize) -> SyntaxError {
        let count = |kind| self.tokens[start..next].iter().filter(|token| token.kind == kind).count();
        let previous_end = start.checked_sub(1).map(|at| self.tokens[at].span());
        if let Some(closer) = previous_end.filter(|_| count(TokenKind::Close) > count(TokenKind::Open))
            // Without its hypotheses the clause would prove too much.
            && self.program.items.pop_if(|(_, origin)| origin.span.end == closer.end).is_some()
        {
            return SyntaxError::new(closer, "this `)` ends the clause too early, so it is left out", "remove it");
        }
        let word = self.tokens[start + 1..next].first().filter(|token| token.kind == TokenKind::Word);
        match word.and_then(|word| Some((word, nearest(word.text, KEYWORDS[..3].iter().copied())?))) {
            Some((word, keyword)) => SyntaxError::new(
                word.span(),
                format!("`{}` starts no form", word.text),
                format!("did you mean `{keyword}`?"),
            ),
            None => SyntaxError::new(
                self.span(start, next - 1),
                "this is not a fact or a query",
                "state it with `(fact ...)`, or ask it with `(query ...)`",
            ),
        }
    }
}
