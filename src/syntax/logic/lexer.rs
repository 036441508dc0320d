//! Splits Logic text into tokens.

use crate::syntax::Span;
use crate::syntax::text::{is_blank, straighten};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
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
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Span {
        self.start..self.start + self.text.len()
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        let first = rest.chars().next()?;
        let (kind, len) = match straighten(first) {
            '(' | '[' => (Kind::Open, 1),
            ')' | ']' => (Kind::Close, 1),
            '\'' => (Kind::Quote, first.len_utf8()),
            ';' => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '"' => string(rest, first),
            _ => {
                let ends_word = |c| is_blank(c) || matches!(straighten(c), '(' | ')' | '[' | ']' | ';' | '"' | '\'');
                let len = rest.find(ends_word).unwrap_or(rest.len());
                (if &rest[..len] == "." { Kind::Dot } else { Kind::Word }, len)
            }
        };
        let token = Token { kind, text: &rest[..len], start: text.len() - rest.len() };
        rest = &rest[len..];
        Some(token)
    })
}

/// A string ends on its own line, so that a lost quote costs only its clause.
fn string(text: &str, opener: char) -> (Kind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        let closes = if opener == '"' { c == '"' } else { straighten(c) == '"' };
        match c {
            '\n' => return (Kind::UnclosedText, at),
            _ if closes && !escaped => return (Kind::Text, at + c.len_utf8()),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    (Kind::UnclosedText, text.len())
}

pub fn closes_brackets(text: &str) -> bool {
    let count = |kind| tokens(text).filter(|token| token.kind == kind).count();
    count(Kind::Open) <= count(Kind::Close)
}

pub fn token_spans(text: &str) -> Vec<Span> {
    tokens(text).filter(|token| token.kind != Kind::Comment).map(|token| token.span()).collect()
}
