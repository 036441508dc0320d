//! Answers the questions about a text that need only its tokens.

use super::lexer::{Lexeme, Lexer, Token, UNCLOSED_QUOTE};
use super::number::negate;
use crate::logic::Const;
use crate::syntax::{Notation, Span};

/// Reads all of `text` as a number with an optional sign, as `atom_number/2` does.
pub fn parse_number(text: &str) -> Option<Const> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let mut lexer = Lexer { text: unsigned, at: 0, notation: Notation::Prolog };
    let Token { kind: Lexeme::Number(number), span } = lexer.next_token() else { return None };
    if span != (0..unsigned.len()) || unsigned.starts_with("0'\\") && unsigned.len() > 3 {
        return None;
    }
    Some(if text.starts_with('-') { negate(number) } else { number })
}

fn tokens(text: &str, notation: Notation) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer { text, at: 0, notation };
    std::iter::repeat_with(move || lexer.next_token()).take_while(|token| token.kind != Lexeme::EndOfText)
}

fn kinds(text: &str, notation: Notation) -> impl Iterator<Item = Lexeme<'_>> {
    tokens(text, notation).map(|token| token.kind)
}

pub fn token_spans(text: &str, notation: Notation) -> Vec<Span> {
    tokens(text, notation).map(|token| token.span).collect()
}

pub fn ends_in_stop(text: &str, notation: Notation) -> bool {
    // A missing quote swallows the full stop. It is better to report that than to wait for more input.
    kinds(text, notation)
        .last()
        .is_none_or(|kind| kind == Lexeme::Stop || (kind == UNCLOSED_QUOTE && text.ends_with('.')))
}

pub fn closes_brackets(text: &str, notation: Notation) -> bool {
    let step = |kind| match kind {
        Lexeme::Punct('(' | '[') => 1,
        Lexeme::Punct(')' | ']') => -1,
        _ => 0,
    };
    kinds(text, notation).map(step).sum::<isize>() <= 0
}
