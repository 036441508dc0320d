//! Prints terms as SWI-Prolog's `write`, `writeq` and `write_canonical` do.

use std::borrow::Cow;

use super::lexer::{Lexeme, Lexer, is_symbol, is_word};
use super::{Operators, format_float, is_anonymous};
use crate::logic::{Const, Term};
use crate::syntax::Notation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quoting {
    /// Atoms are never quoted, as with `write`.
    Bare,
    /// The text reads back, except that `'$VAR'(1)` is `B`, as with `writeq`.
    Quoted,
    /// The text reads back as exactly the same term.
    Exact,
}

enum Piece<'a> {
    /// The term is bracketed if its priority is above this one.
    Term(&'a Term, u16),
    /// Next to an operator, an atom that is itself an operator needs brackets too.
    Operand(&'a Term, u16),
    /// This is the tail of a list, after an item.
    Rest(&'a Term),
    Arguments(&'a [Term]),
    Token(Cow<'a, str>),
    /// A prefix operator must not run into a bracket or (for `-`) a digit.
    Prefix(Cow<'a, str>),
    /// An infix operator gets a space on both sides or on neither: `a rem -1`, but `f(x)is[a]`.
    Infix(Cow<'a, str>),
}

fn token(text: &str) -> Piece<'_> {
    Piece::Token(text.into())
}

pub fn print(term: &Term, notation: Notation, operators: &Operators, quoting: Quoting, max_priority: u16) -> String {
    let (out, pending) = (String::with_capacity(32), Vec::new());
    let mut printer = Printer { notation, operators, quoting, out, prefix: None, pending };
    printer.term(term, max_priority);
    while let Some(piece) = printer.pending.pop() {
        match piece {
            Piece::Token(text) => _ = printer.write(&text),
            Piece::Prefix(text) => {
                printer.write(&text);
                printer.prefix = Some(text);
            }
            Piece::Infix(text) => {
                if printer.write(&text) {
                    printer.out.push(' ');
                }
            }
            Piece::Operand(atom @ Term::Const(Const::Atom(name)), _) if operators.contains(name) => {
                printer.then([token("("), Piece::Term(atom, 0), token(")")]);
            }
            Piece::Term(term, max) | Piece::Operand(term, max) => printer.term(term, max),
            Piece::Rest(rest) => match rest.as_cons() {
                Some((next, rest)) => printer.mark(',', [Piece::Term(next, 999), Piece::Rest(rest)]),
                None if rest.is_atom(Term::NIL) => printer.mark(']', []),
                None => printer.mark('|', [Piece::Term(rest, 999), token("]")]),
            },
            Piece::Arguments([next, rest @ ..]) => printer.mark(',', [Piece::Term(next, 999), Piece::Arguments(rest)]),
            Piece::Arguments([]) => printer.mark(')', []),
        }
    }
    printer.out
}

struct Printer<'a> {
    notation: Notation,
    operators: &'a Operators,
    quoting: Quoting,
    out: String,
    /// This is the prefix operator that was written last, if nothing has followed it.
    prefix: Option<Cow<'a, str>>,
    pending: Vec<Piece<'a>>,
}

impl<'a> Printer<'a> {
    fn then<const N: usize>(&mut self, pieces: [Piece<'a>; N]) {
        for piece in pieces.into_iter().rev() {
            self.pending.push(piece);
        }
    }

    /// Writes punctuation that never needs a space before it, and prints these pieces next.
    fn mark<const N: usize>(&mut self, mark: char, pieces: [Piece<'a>; N]) {
        self.out.push(mark);
        self.prefix = None;
        self.then(pieces);
    }

    /// Writes a token, and returns whether it needed a space before it.
    fn write(&mut self, token: &str) -> bool {
        let prefix = self.prefix.take();
        let is_apart = self.out.chars().next_back().zip(token.chars().next()).is_some_and(|(last, first)| {
            let would_join = (is_word(last) && is_word(first)) || (is_symbol(last) && is_symbol(first));
            let would_bind =
                prefix.is_some_and(|prefix| matches!(first, '(' | '{') || (prefix == "-" && first.is_ascii_digit()));
            would_join || would_bind || (first == '\'' && (last == '\'' || last.is_ascii_digit()))
        });
        if is_apart {
            self.out.push(' ');
        }
        self.out.push_str(token);
        is_apart
    }

    fn term(&mut self, term: &'a Term, max: u16) {
        let leaf: Cow<str> = match term {
            Term::Compound(name, args) => return self.compound(name, args, max),
            Term::Var(var) if is_anonymous(var) && var.copy() == 0 => "_".into(),
            Term::Var(var) if var.copy() == 0 => var.name().replace('#', "").into(),
            Term::Var(var) => format!("{}_{}", var.name().replace('#', ""), var.copy()).into(),
            Term::Const(Const::Atom(name)) => self.atom(name),
            Term::Const(Const::Text(text)) if self.quoting != Quoting::Bare => quote(text, '"').into(),
            Term::Const(Const::Text(text) | Const::BigInt(text)) => Cow::Borrowed(text),
            Term::Const(Const::Float(bits)) => format_float(f64::from_bits(*bits)).into(),
            Term::Const(Const::Int(value)) => value.to_string().into(),
        };
        self.write(&leaf);
    }

    fn compound(&mut self, name: &'a str, args: &'a [Term], max: u16) {
        match (name, args) {
            (Term::CONS, [first, rest]) => self.mark('[', [Piece::Term(first, 999), Piece::Rest(rest)]),
            ("{}", [inside]) if self.operators.contains(",") => {
                self.then([token("{"), Piece::Term(inside, 1200), token("}")])
            }
            ("$VAR", [Term::Const(Const::Int(number @ 0..))]) if self.quoting != Quoting::Exact => {
                let suffix = if *number < 26 { String::new() } else { (number / 26).to_string() };
                self.then([Piece::Token(format!("{}{suffix}", char::from(b'A' + (number % 26) as u8)).into())]);
            }
            ("$VAR", [Term::Const(Const::Int(number))]) if self.quoting != Quoting::Exact => {
                self.then([Piece::Token(format!("S_{}", number.unsigned_abs()).into())]);
            }
            ("$VAR", [Term::Const(Const::Atom(name))]) if self.quoting != Quoting::Exact && is_variable_name(name) => {
                self.then([token(name)]);
            }
            (_, [left, right]) if let Some(infix) = self.operators.infix(name) => {
                let name = if matches!(name, "," | "|") { name.into() } else { self.atom(name) };
                let name = match self.quoting {
                    Quoting::Bare | Quoting::Quoted => Piece::Infix(name),
                    // Snapshots hold this text, so its spacing must never change.
                    _ if name.starts_with(is_word) && !matches!(left, Term::Compound(..)) => {
                        Piece::Token(format!("{name} ").into())
                    }
                    _ => Piece::Token(name),
                };
                let pieces = [Piece::Operand(left, infix.left()), name, Piece::Operand(right, infix.right())];
                self.bracketed(infix.priority > max, pieces);
            }
            (_, [operand]) if let Some(prefix) = self.operators.prefix(name) => {
                self.bracketed(
                    prefix.priority > max,
                    [Piece::Prefix(self.atom(name)), Piece::Operand(operand, prefix.right())],
                );
            }
            (_, [operand]) if let Some(postfix) = self.operators.postfix(name) => {
                self.bracketed(
                    postfix.priority > max,
                    [Piece::Operand(operand, postfix.left()), Piece::Token(self.atom(name))],
                );
            }
            (_, [first, rest @ ..]) => {
                self.write(&self.atom(name));
                self.mark('(', [Piece::Term(first, 999), Piece::Arguments(rest)]);
            }
            (_, []) => _ = self.write(&self.atom(name)),
        }
    }

    fn bracketed<const N: usize>(&mut self, needs_brackets: bool, pieces: [Piece<'a>; N]) {
        self.pending.extend(needs_brackets.then(|| token(")")));
        self.then(pieces);
        self.pending.extend(needs_brackets.then(|| token("(")));
    }

    fn atom(&self, name: &'a str) -> Cow<'a, str> {
        let is_name = name.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) && name.chars().all(is_word);
        let is_symbolic = || {
            name.chars().all(is_symbol)
                && Lexer { text: name, at: 0, notation: self.notation }.next_token().kind == Lexeme::Name(name.into())
        };
        let is_plain = is_name || matches!(name, "[]" | "{}" | "!" | ";") || is_symbolic();
        if is_plain || self.quoting == Quoting::Bare { name.into() } else { quote(name, '\'').into() }
    }
}

fn is_variable_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_uppercase() || c == '_') && name.chars().all(is_word)
}

fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        match c {
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            '\x07' => quoted.push_str("\\a"),
            '\x08' => quoted.push_str("\\b"),
            '\x0B' => quoted.push_str("\\v"),
            '\x0C' => quoted.push_str("\\f"),
            _ if c == mark || c == '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || c == '\u{A0}' => quoted.push_str(&format!("\\x{:X}\\", u32::from(c))),
            _ => quoted.push(c),
        }
    }
    quoted.push(mark);
    quoted
}
