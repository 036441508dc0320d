//! Builds terms from Logic tokens.

use std::borrow::{Borrow, Cow};

use num_bigint::BigInt;

use super::lexer::{LogicToken, TokenKind, tokens};
use crate::logic::{Const, Term};
use crate::syntax::program::SyntaxError;
use crate::syntax::{MAX_DIGITS, MAX_NESTING, Span};

enum OpenTerm {
    List { open: Span, items: Vec<Term>, dot: Option<(Span, usize)> },
    Quote(Span),
}

pub fn read_terms(text: &str) -> Result<Vec<Term>, SyntaxError> {
    build(tokens(text))
}

pub fn build<'t>(tokens: impl IntoIterator<Item = impl Borrow<LogicToken<'t>>>) -> Result<Vec<Term>, SyntaxError> {
    let (mut terms, mut unfinished) = (Vec::new(), Vec::new());
    for token in tokens {
        let token = token.borrow();
        if unfinished.len() > MAX_NESTING {
            return Err(SyntaxError::too_deep(token.span()));
        }
        let Some(mut term) = advance(token, &mut unfinished)? else { continue };
        while unfinished.pop_if(|open| matches!(open, OpenTerm::Quote(_))).is_some() {
            term = Term::list(vec![Term::atom("quote"), term], Term::nil());
        }
        match unfinished.last_mut() {
            Some(OpenTerm::List { items, .. }) => items.push(term),
            _ => terms.push(term),
        }
    }
    match unfinished.pop() {
        None => Ok(terms),
        Some(OpenTerm::List { open, .. }) => Err(SyntaxError::new(open, "this `(` is never closed", "add a `)`")),
        Some(OpenTerm::Quote(span)) => Err(lone_quote(span)),
    }
}

fn advance(token: &LogicToken, unfinished: &mut Vec<OpenTerm>) -> Result<Option<Term>, SyntaxError> {
    match token.kind {
        TokenKind::Comment => {}
        TokenKind::Open => unfinished.push(OpenTerm::List { open: token.span(), items: Vec::new(), dot: None }),
        TokenKind::Quote => unfinished.push(OpenTerm::Quote(token.span())),
        TokenKind::Dot => match unfinished.last_mut() {
            Some(OpenTerm::List { items, dot: dot @ None, .. }) if !items.is_empty() => {
                *dot = Some((token.span(), items.len()));
            }
            _ => return Err(misplaced_dot(token.span())),
        },
        TokenKind::Word => {
            return match word(token.text) {
                Term::Const(Const::BigInt(digits)) if digits.len() > MAX_DIGITS => {
                    Err(SyntaxError::new(token.span(), "this number is too large to read", "use a shorter one"))
                }
                term => Ok(Some(term)),
            };
        }
        TokenKind::Text => return Ok(Some(string(token.text))),
        TokenKind::UnclosedText => {
            return Err(SyntaxError::new(
                token.span(),
                "this string is never closed",
                "end it with `\"` on the same line",
            ));
        }
        TokenKind::Close => return close(unfinished.pop(), token).map(Some),
    }
    Ok(None)
}

fn close(innermost: Option<OpenTerm>, token: &LogicToken) -> Result<Term, SyntaxError> {
    match innermost {
        Some(OpenTerm::List { items, dot: None, .. }) => Ok(Term::list(items, Term::nil())),
        Some(OpenTerm::List { mut items, dot: Some((span, before)), .. }) => match items.pop() {
            Some(tail) if items.len() == before => Ok(Term::list(items, tail)),
            _ => Err(misplaced_dot(span)),
        },
        Some(OpenTerm::Quote(span)) => Err(lone_quote(span)),
        None => Err(extra_close(token.span())),
    }
}

pub fn extra_close(span: Span) -> SyntaxError {
    SyntaxError::new(span, "this `)` closes nothing", "remove it")
}

fn misplaced_dot(span: Span) -> SyntaxError {
    SyntaxError::new(
        span,
        "this dot is out of place",
        "a dot stands just before the last part of a list: `(?first . ?rest)`",
    )
}

fn lone_quote(span: Span) -> SyntaxError {
    SyntaxError::new(span, "nothing follows this quote mark", "remove it: symbols need no quotes")
}

fn word(text: &str) -> Term {
    let is_folded = text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    let folded = if is_folded { Cow::Borrowed(text) } else { Cow::Owned(text.to_lowercase()) };
    match folded.strip_prefix('?') {
        Some(name) if !name.is_empty() => Term::var(name),
        _ if folded == "nil" => Term::nil(),
        _ => number(&folded).map_or_else(|| Term::atom(&*folded), Term::Const),
    }
}

/// `1`, `01` and `1.0` are one number.
fn number(text: &str) -> Option<Const> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if let Ok(small) = text.parse() {
        return Some(Const::Int(small));
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.bytes().all(|digit| digit.is_ascii_digit()) && fraction.bytes().all(|digit| digit == b'0') {
        let sign = if text.starts_with('-') { "-" } else { "" };
        let digits = format!("{sign}{:0>1}", whole.trim_start_matches('0'));
        return Some(digits.parse().map_or_else(|_| Const::BigInt(digits.into()), Const::Int));
    }
    let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
    match <BigInt as num_traits::FromPrimitive>::from_f64(value) {
        Some(whole) if value.fract() == 0.0 => number(&whole.to_string()),
        _ => Some(Const::Float(value.to_bits())),
    }
}

fn string(quoted: &str) -> Term {
    let mut chars = quoted.chars();
    chars.next();
    chars.next_back();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match if c == '\\' { chars.next() } else { None } {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(escaped) => escaped,
            None => c,
        });
    }
    Term::Const(Const::Text(text.into()))
}
