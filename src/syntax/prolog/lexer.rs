//! Splits Prolog, AILog or AIMA text into tokens.

use std::borrow::Cow;

use super::number;
use crate::logic::Const;
use crate::syntax::text::{is_blank, straighten};
use crate::syntax::{Notation, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme<'a> {
    Name(Cow<'a, str>),
    Quoted(String),
    Var(&'a str),
    Number(Const),
    Text(String),
    Codes(String),
    Punct(char),
    Stop,
    EndOfText,
    Broken(&'static str, &'static str),
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Lexeme<'a>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
    pub notation: Notation,
}

pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        matches!(
            c,
            '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@' | '#' | '&' | '$'
        )
    } else {
        !c.is_alphanumeric() && !c.is_control() && straighten(c) == c
    }
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    fn take(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    pub fn next_token(&mut self) -> Token<'a> {
        let comment = if self.notation == Notation::Aima { '#' } else { '%' };
        loop {
            self.take_while(is_blank);
            let start = self.at;
            if self.rest().starts_with(comment) || (start == 0 && self.rest().starts_with("#!")) {
                self.take_while(|c| c != '\n');
            } else if let Some(inside) = self.rest().strip_prefix("/*") {
                let Some(len) = inside.find("*/") else {
                    self.at = self.text.len();
                    let kind = Lexeme::Broken("this comment is never closed", "end it with `*/`");
                    return Token { kind, span: start..start + 2 };
                };
                self.at += len + 4;
            } else {
                let kind = self.kind();
                return Token { kind, span: start..self.at };
            }
        }
    }

    fn kind(&mut self) -> Lexeme<'a> {
        let Some(first) = self.rest().chars().next() else { return Lexeme::EndOfText };
        if first.is_ascii_digit() {
            return self.number();
        }
        if is_word(first) {
            let word = self.take_while(is_word);
            let is_var = match self.notation {
                Notation::Aima => first.is_lowercase(),
                _ => first.is_uppercase() || first == '_',
            };
            return if is_var { Lexeme::Var(word) } else { Lexeme::Name(word.into()) };
        }
        if let Some(spelled) = self.book_symbol(first) {
            self.take();
            return Lexeme::Name(spelled.into());
        }
        if is_symbol(first) {
            // Outside Prolog, `a &~b` means what it looks like.
            let stands_alone = |c| self.notation != Notation::Prolog && matches!(c, '~' | '&');
            let rest = self.rest();
            let len = if stands_alone(first) { Some(1) } else { rest.find(|c| !is_symbol(c) || stands_alone(c)) };
            let (symbols, after) = rest.split_at(len.unwrap_or(rest.len()));
            self.at += symbols.len();
            let ends_clause = symbols == "." && after.chars().next().is_none_or(|c| is_blank(c) || c == '%');
            return if ends_clause { Lexeme::Stop } else { Lexeme::Name(symbols.into()) };
        }
        self.take();
        match straighten(first) {
            '[' | '{' | '\'' | '"' | '`' if self.notation == Notation::Aima => Lexeme::Broken(
                "AIMA notation has no lists or quotes",
                "write a constant with a capital letter, like `John`",
            ),
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Lexeme::Punct(first),
            '!' => Lexeme::Name("!".into()),
            ';' => Lexeme::Name(";".into()),
            '\'' => self.quoted(first, Lexeme::Quoted),
            '"' => self.quoted(first, Lexeme::Text),
            '`' => self.quoted(first, Lexeme::Codes),
            _ => Lexeme::Broken("this character means nothing here", "remove it"),
        }
    }

    /// Returns the typed form of a connective that was copied from a textbook.
    fn book_symbol(&self, c: char) -> Option<&'static str> {
        const SYMBOLS: [(char, &str); 7] =
            [('←', "<-"), ('∧', "&"), ('∨', "|"), ('¬', "~"), ('∼', "~"), ('⇒', "==>"), ('⇔', "<=>")];
        SYMBOLS.iter().find(|(symbol, _)| *symbol == c && self.notation != Notation::Prolog).map(|(_, typed)| *typed)
    }

    fn number(&mut self) -> Lexeme<'a> {
        if let Some(code) = self.rest().strip_prefix("0'") {
            self.at += if code.starts_with("''") { 3 } else { 2 };
            return match self.take().and_then(|c| if c == '\\' { self.escape().flatten() } else { Some(c) }) {
                Some(c) => Lexeme::Number(Const::Int(i64::from(u32::from(c)))),
                None => Lexeme::Broken("this character code is unfinished", "write it like `0'a`"),
            };
        }
        match number::scan(self.rest(), self.notation == Notation::Prolog) {
            Some((number, len)) => {
                self.at += len;
                Lexeme::Number(number)
            }
            None => {
                self.take_while(is_word);
                Lexeme::Broken("this number is too large to read", "work it out with `is` instead")
            }
        }
    }

    fn quoted(&mut self, opener: char, kind: fn(String) -> Lexeme<'a>) -> Lexeme<'a> {
        /// More line ends than this inside quotes mean that the closing quote is lost.
        const MAX_LINES: usize = 50;
        let (start, mut text, mut lines, mut escapes_are_known) = (self.at, String::new(), 0, true);
        let closes = |c: char| c == opener || (!opener.is_ascii() && straighten(c) == straighten(opener));
        while let Some(c) = self.take().filter(|_| lines <= MAX_LINES) {
            match c {
                '\\' => match self.escape() {
                    Some(escaped) => text.extend(escaped),
                    None => escapes_are_known = false,
                },
                _ if closes(c) && self.rest().starts_with(c) => text.extend(self.take()),
                _ if closes(c) && escapes_are_known => return kind(text),
                _ if closes(c) => {
                    return Lexeme::Broken("this holds an unknown `\\` escape", "write a backslash as `\\\\`");
                }
                _ => text.push(c),
            }
            lines += usize::from(c == '\n');
        }
        self.at = start;
        self.take_while(|c| c != '\n');
        UNCLOSED_QUOTE
    }

    /// Reads the escape after a backslash, which may stand for nothing. Returns `None` if it is unknown.
    fn escape(&mut self) -> Option<Option<char>> {
        const LETTERS: &str = "abefnrstv\\'\"`";
        const MEANINGS: &[u8] = b"\x07\x08\x1B\x0C\n\r \t\x0B\\'\"`";
        let (digits, radix) = match self.take()? {
            '\n' => {
                self.take_while(|c| is_blank(c) && c != '\n');
                return Some(None);
            }
            'c' => {
                self.take_while(is_blank);
                return Some(None);
            }
            'x' => (self.numeric_escape(16), 16),
            '0'..='7' => {
                self.at -= 1;
                (self.numeric_escape(8), 8)
            }
            letter @ ('u' | 'U') => {
                let digits = self.rest().get(..if letter == 'u' { 4 } else { 8 })?;
                self.at += digits.len();
                (digits, 16)
            }
            letter => return LETTERS.find(letter).map(|at| Some(char::from(MEANINGS[at]))),
        };
        u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).map(Some)
    }

    fn numeric_escape(&mut self, radix: u32) -> &'a str {
        let digits = self.take_while(|c| c.is_digit(radix));
        self.at += usize::from(self.rest().starts_with('\\'));
        digits
    }
}

pub const UNCLOSED_QUOTE: Lexeme = Lexeme::Broken("this quote is never closed", "add the closing quote");
