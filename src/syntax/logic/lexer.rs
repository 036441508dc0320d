//! Splits Logic text into tokens.

use crate::syntax::Span;
use crate::syntax::text::{is_blank, straighten};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Open,
    Close,
    Quote,
    Dot,
    Word,
    Text,
    UnclosedText,
    Comment,
}

#[derive(Clone, Debug)]
pub struct LogicToken<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl LogicToken<'_> {
    pub fn span(&self) -> Span {
        self.start..self.start + self.text.len()
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = LogicToken<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        let first = rest.chars().next()?;
        let (kind, len) = match straighten(first) {
            '(' | '[' => (TokenKind::Open, 1),
            ')' | ']' => (TokenKind::Close, 1),
            '\'' => (TokenKind::Quote, first.len_utf8()),
            ';' => (TokenKind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '"' => string(rest, first),
            _ => {
                let ends_word = |c| is_blank(c) || matches!(straighten(c), '(' | ')' | '[' | ']' | ';' | '"' | '\'');
                let len = rest.find(ends_word).unwrap_or(rest.len());
                (if &rest[..len] == "." { TokenKind::Dot } else { TokenKind::Word }, len)
            }
        };
        let token = LogicToken { kind, text: &rest[..len], start: text.len() - rest.len() };
        rest = &rest[len..];
        Some(token)
    })
}

/// A string ends on the line where it starts, so that a missing quote breaks only one clause.
fn string(text: &str, opener: char) -> (TokenKind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        let closes = if opener == '"' { c == '"' } else { straighten(c) == '"' };
        match c {
            '\n' => return (TokenKind::UnclosedText, at),
            _ if closes && !escaped => return (TokenKind::Text, at + c.len_utf8()),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    (TokenKind::UnclosedText, text.len())
}

pub fn closes_brackets(text: &str) -> bool {
    let count = |kind| tokens(text).filter(|token| token.kind == kind).count();
    count(TokenKind::Open) <= count(TokenKind::Close)
}

pub fn token_spans(text: &str) -> Vec<Span> {
    tokens(text).filter(|token| token.kind != TokenKind::Comment).map(|token| token.span()).collect()
}
