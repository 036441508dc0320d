//! Parses by operator precedence, with an explicit stack so that deep nesting cannot overflow the native one.

use std::borrow::Cow;

use super::lexer::{Lexeme, Lexer, Token};
use super::number::{OTHER_DIGITS, is_other_digit, negate};
use super::quotes::DoubleQuotes;
use crate::logic::{Const, Name, Term, Var};
use crate::syntax::program::SyntaxError;
use crate::syntax::{Dialect, MAX_NESTING, Notation, Span};

/// Each `_` gets a name that no one can type.
const ANONYMOUS: &str = "_#";

pub fn is_anonymous(var: &Var) -> bool {
    var.name().starts_with(ANONYMOUS)
}

pub struct Parser<'a> {
    dialect: &'a Dialect,
    lexer: Lexer<'a>,
    pub(super) token: Token<'a>,
    pub(super) previous: Token<'a>,
    /// The first quoted token that spans lines is kept, as a missing quote may be the real error.
    pub(super) long_quote: Option<Span>,
    /// This names the first syntax that only SWI-Prolog reads correctly.
    pub unsupported: Option<&'static str>,
    /// The first number such as `1 2` is kept for a warning, as a comma is probably missing.
    pub(super) spaced_number: Option<Span>,
    unfinished: Vec<(Unfinished, OperandPlace)>,
    context: OperandPlace,
    anonymous: usize,
}

/// The place of an operand limits the operators that it may contain.
#[derive(Clone, Copy)]
struct OperandPlace {
    max_priority: u16,
    /// This punctuation separates items here, and so is not an operator.
    separators: &'static str,
}

const ANYTHING: OperandPlace = OperandPlace { max_priority: 1200, separators: "" };

enum Unfinished {
    Operator { name: Name, left: Option<Term>, priority: u16 },
    Parentheses,
    Braces,
    Arguments(Name, Vec<Term>),
    Items(Vec<Term>),
    Tail(Vec<Term>),
}

/// A parsing step gives a whole term and its priority, or `None` if an operand has to come next.
type Parsed = Result<Option<(Term, u16)>, SyntaxError>;

impl<'a> Parser<'a> {
    pub fn new(dialect: &'a Dialect, text: &'a str, at: usize) -> Parser<'a> {
        let start = Token { kind: Lexeme::Stop, span: at..at };
        let mut parser = Parser {
            dialect,
            lexer: Lexer { text, at, notation: dialect.notation() },
            token: start.clone(),
            previous: start,
            long_quote: None,
            unsupported: None,
            spaced_number: None,
            unfinished: Vec::new(),
            context: ANYTHING,
            anonymous: 0,
        };
        parser.advance();
        parser
    }

    pub(super) fn advance(&mut self) {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next_token());
        let is_quoted = matches!(self.token.kind, Lexeme::Quoted(_) | Lexeme::Text(_) | Lexeme::Codes(_));
        if is_quoted && self.long_quote.is_none() && self.lexer.text[self.token.span.clone()].contains('\n') {
            self.long_quote = Some(self.token.span.clone());
        }
        if let (Lexeme::Number(_), None) = (&self.token.kind, &self.spaced_number) {
            let text = &self.lexer.text[self.token.span.clone()];
            let is_odd = !text.starts_with("0'") && text.split(' ').skip(1).any(|group| group.len() != 3);
            self.spaced_number = is_odd.then(|| self.token.span.clone());
        }
        self.unsupported = self.unsupported.or_else(|| self.foreign_syntax());
    }

    /// Names the unsupported syntax that the last two tokens begin, if any.
    fn foreign_syntax(&self) -> Option<&'static str> {
        let mut ahead = self.lexer.clone();
        let starts_digits = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        match (&self.previous.kind, &self.token.kind) {
            (_, Lexeme::Quoted(name)) if name == Term::NIL => Some("an atom `'[]'` that differs from `[]`"),
            (_, Lexeme::Name(name)) if name.starts_with(is_other_digit) => Some(OTHER_DIGITS),
            _ if !self.touches() => None,
            (Lexeme::Var(_), Lexeme::Name(dot)) if dot == "." => Some("dicts"),
            (Lexeme::Quoted(dot), Lexeme::Punct('(')) if dot == "." => Some("dicts"),
            (Lexeme::Var(_) | Lexeme::Name(_) | Lexeme::Quoted(_), Lexeme::Punct('{')) => {
                let (key, colon) = (ahead.next_token().kind, ahead.next_token().kind);
                (key == Lexeme::Punct('}') || matches!(colon, Lexeme::Name(name) if name.starts_with(':')))
                    .then_some("dicts")
            }
            (Lexeme::Name(_) | Lexeme::Quoted(_), Lexeme::Punct('(')) => {
                (ahead.next_token().kind == Lexeme::Punct(')')).then_some("terms with no arguments, such as `f()`")
            }
            (Lexeme::Number(_), Lexeme::Name(name)) if name.strip_prefix('r').is_some_and(starts_digits) => {
                Some("rational numbers")
            }
            (Lexeme::Punct('{'), Lexeme::Punct('|')) => Some("quasi quotations"),
            _ => None,
        }
    }

    fn eat(&mut self, punct: char) -> bool {
        let found = self.token.kind == Lexeme::Punct(punct);
        if found {
            self.advance();
        }
        found
    }

    pub fn is_at_end(&self) -> bool {
        self.token.kind == Lexeme::EndOfText
    }

    pub fn end_of_sentence(&mut self) -> Option<usize> {
        while self.token.kind != Lexeme::Stop && !self.is_at_end() {
            self.advance();
        }
        (!self.is_at_end()).then_some(self.token.span.start + 1)
    }

    pub fn whole_term(&mut self) -> Result<Term, SyntaxError> {
        let term = self.term()?;
        if self.token.kind == Lexeme::Stop {
            self.advance();
        }
        if self.is_at_end() { Ok(term) } else { Err(self.unexpected("the end")) }
    }

    pub fn first_term(&mut self) -> Result<Term, SyntaxError> {
        let term = self.term()?;
        if matches!(self.token.kind, Lexeme::Stop | Lexeme::EndOfText) {
            Ok(term)
        } else {
            Err(self.unexpected("the end"))
        }
    }

    pub(super) fn term(&mut self) -> Result<Term, SyntaxError> {
        let mut whole = None;
        loop {
            whole = match whole {
                None => self.operand()?,
                Some((term, priority)) => match self.operator_after(priority) {
                    Some((name, infix)) => self.operator(term, name, infix)?,
                    None => match self.unfinished.pop() {
                        Some((unfinished, outer)) => self.complete(unfinished, outer, term)?,
                        None => return Ok(term),
                    },
                },
            };
        }
    }

    fn begin(&mut self, unfinished: Unfinished, inner: OperandPlace) -> Parsed {
        if self.unfinished.len() > MAX_NESTING {
            return Err(SyntaxError::too_deep(self.previous.span.clone()));
        }
        self.unfinished.push((unfinished, std::mem::replace(&mut self.context, inner)));
        Ok(None)
    }

    fn operand(&mut self) -> Parsed {
        if !starts_term(&self.token.kind) {
            return Err(self.unexpected("a term"));
        }
        self.advance();
        let term = match self.previous.kind.clone() {
            Lexeme::Name(name) => return self.after_name(name),
            Lexeme::Quoted(name) => return self.atom_or_compound(&name),
            Lexeme::Punct('(') => return self.begin(Unfinished::Parentheses, ANYTHING),
            Lexeme::Punct('[') if self.eat(']') => return self.atom_or_compound(Term::NIL),
            Lexeme::Punct('[') => {
                return self.begin(Unfinished::Items(Vec::new()), OperandPlace { separators: ",|", ..ANYTHING });
            }
            Lexeme::Punct(_) if self.eat('}') => return self.atom_or_compound("{}"),
            Lexeme::Var("_") => {
                self.anonymous += 1;
                Term::var(&format!("{ANONYMOUS}{}", self.anonymous))
            }
            Lexeme::Var(name) => Term::var(name),
            Lexeme::Number(number) => Term::Const(number),
            Lexeme::Text(text) => string(&text, self.dialect.double_quotes),
            Lexeme::Codes(text) => string(&text, DoubleQuotes::Codes),
            _ => return self.begin(Unfinished::Braces, ANYTHING),
        };
        Ok(Some((term, 0)))
    }

    fn touches(&self) -> bool {
        self.previous.span.end == self.token.span.start
    }

    fn opens_arguments(&self) -> bool {
        let space_is_allowed =
            self.dialect.notation() == Notation::Aima && self.previous.kind != Lexeme::Name("~".into());
        self.token.kind == Lexeme::Punct('(') && (self.touches() || space_is_allowed)
    }

    fn after_name(&mut self, name: Cow<str>) -> Parsed {
        if let (Lexeme::Number(number), "-", true) = (&self.token.kind, &*name, self.touches()) {
            let negative = Term::Const(negate(number.clone()));
            self.advance();
            return Ok(Some((negative, 0)));
        }
        let prefix = self.dialect.operators.prefix(&name);
        let Some(prefix) =
            prefix.filter(|_| starts_term(&self.token.kind) && !self.opens_arguments() && !self.is_only_infix())
        else {
            return self.atom_or_compound(&name);
        };
        let max_priority = self.context.max_priority;
        let operator =
            Unfinished::Operator { name: name.into(), left: None, priority: prefix.priority.min(max_priority) };
        self.begin(operator, OperandPlace { max_priority: prefix.right().min(max_priority), ..self.context })
    }

    /// Checks whether the next token can only be infix, as `=` is in `- = X` and `mod` is not in `dynamic mod/2`.
    fn is_only_infix(&self) -> bool {
        let operators = &self.dialect.operators;
        let is_infix = |kind: &Lexeme, lexer: &Lexer| {
            matches!(kind, Lexeme::Name(name) if operators.infix(name).is_some() && operators.prefix(name).is_none())
                && !lexer.text[lexer.at..].starts_with('(')
        };
        if !is_infix(&self.token.kind, &self.lexer) {
            return false;
        }
        let mut ahead = self.lexer.clone();
        let after = ahead.next_token().kind;
        starts_term(&after) && !(is_infix(&after, &ahead) && starts_term(&ahead.next_token().kind))
    }

    fn atom_or_compound(&mut self, name: &str) -> Parsed {
        if !self.opens_arguments() {
            return Ok(Some((Term::atom(name), 0)));
        }
        self.advance();
        if self.eat(')') {
            return Ok(Some((Term::atom(name), 0)));
        }
        self.begin(Unfinished::Arguments(name.into(), Vec::new()), OperandPlace { separators: ",", ..ANYTHING })
    }

    fn operator_after(&self, priority: u16) -> Option<(Name, bool)> {
        let name = match &self.token.kind {
            Lexeme::Name(name) => name,
            Lexeme::Punct(c) if self.context.separators.contains(*c) => return None,
            Lexeme::Punct(',') => ",",
            Lexeme::Quoted(name) if name == "," => ",",
            Lexeme::Punct('|') => "|",
            _ => return None,
        };
        let fits = |operator: &super::operators::Operator| {
            operator.priority <= self.context.max_priority && priority <= operator.left()
        };
        let operators = &self.dialect.operators;
        match (operators.infix(name).filter(fits), operators.postfix(name).filter(fits)) {
            (None, None) => None,
            (Some(_), Some(_)) => {
                let after = self.lexer.clone().next_token().kind;
                Some((name.into(), !matches!(after, Lexeme::Punct(')' | ']' | '}' | ',' | '|') | Lexeme::Stop)))
            }
            (infix, _) => Some((name.into(), infix.is_some())),
        }
    }

    fn operator(&mut self, left: Term, name: Name, is_infix: bool) -> Parsed {
        self.advance();
        let operators = &self.dialect.operators;
        match operators.infix(&name).filter(|_| is_infix) {
            Some(infix) => self.begin(
                Unfinished::Operator { name, left: Some(left), priority: infix.priority },
                OperandPlace { max_priority: infix.right(), ..self.context },
            ),
            None => {
                Ok(operators.postfix(&name).map(|postfix| (Term::compound(name.clone(), [left]), postfix.priority)))
            }
        }
    }

    /// Hands `term` to the unfinished term that awaited it.
    fn complete(&mut self, unfinished: Unfinished, outer: OperandPlace, term: Term) -> Parsed {
        let inner = std::mem::replace(&mut self.context, outer);
        let with = |mut terms: Vec<Term>, term| {
            terms.push(term);
            terms
        };
        let (closer, expected, whole) = match unfinished {
            Unfinished::Operator { name, left, priority } => {
                return Ok(Some((Term::compound(name, left.into_iter().chain([term])), priority)));
            }
            Unfinished::Arguments(name, args) if self.eat(',') => {
                return self.begin(Unfinished::Arguments(name, with(args, term)), inner);
            }
            Unfinished::Items(items) if self.eat(',') => {
                return self.begin(Unfinished::Items(with(items, term)), inner);
            }
            Unfinished::Items(items) if self.eat('|') => return self.begin(Unfinished::Tail(with(items, term)), inner),
            Unfinished::Parentheses => (')', "`)`", term),
            Unfinished::Braces => ('}', "`}`", Term::compound("{}", [term])),
            Unfinished::Arguments(name, args) => (')', "`,` or `)`", Term::compound(name, with(args, term))),
            Unfinished::Items(items) => (']', "`,` or `]`", Term::list(with(items, term), Term::nil())),
            Unfinished::Tail(items) => (']', "`]`", Term::list(items, term)),
        };
        if self.eat(closer) { Ok(Some((whole, 0))) } else { Err(self.unexpected(expected)) }
    }

    /// Reports the next token as unexpected, with advice for the likeliest mistake.
    pub(super) fn unexpected(&self, expected: &str) -> SyntaxError {
        let (span, text) = (self.token.span.clone(), self.lexer.text);
        let before = &text[self.previous.span.clone()];
        let help = match (&self.previous.kind, &self.token.kind) {
            (_, Lexeme::Broken(message, help)) => return SyntaxError::new(span, *message, *help),
            (Lexeme::Var(_), Lexeme::Punct('(')) => match self.dialect.notation() {
                Notation::Aima => {
                    format!("`{before}` is a variable: start a predicate or function with a capital letter")
                }
                _ => format!("`{before}` is a variable: start a predicate or functor with a lower-case letter"),
            },
            (Lexeme::Name(_), Lexeme::Punct('(')) => format!("remove the space between `{before}` and `(`"),
            (_, Lexeme::Name(name)) if let Some(right) = self.respelling(name) => format!("write `{right}` instead"),
            (_, Lexeme::Name(name)) if name == "." => "put a space or a new line after the full stop".to_owned(),
            (_, Lexeme::Name(name)) if self.is_constraint(name) => {
                "start the file with `:- use_module(library(clpfd)).`".to_owned()
            }
            (_, Lexeme::Name(name)) if name == ":-" && expected != "a term" => {
                "if a new clause starts here, end the one before it with a full stop".to_owned()
            }
            // `¡¡` is a Chinese editor's wide space, read as Latin-1.
            (Lexeme::Name(name), _) if name.starts_with("¡¡") || name.starts_with('\u{FFFD}') => {
                let help = "remove them: they may be spaces that were saved in another encoding";
                return SyntaxError::new(self.previous.span.clone(), "these characters mean nothing here", help);
            }
            (_, Lexeme::Name(name)) if self.dialect.operators.infix(name).is_some() => {
                "add parentheses to say which operator comes first".to_owned()
            }
            (_, kind) if expected == "a term" => {
                let help = format!("finish what `{before}` begins, or remove it");
                if *kind == Lexeme::EndOfText {
                    return SyntaxError::new(self.previous.span.clone(), "a term should come after this", help);
                }
                help
            }
            (_, Lexeme::Punct(')' | ']' | '}') | Lexeme::Stop) => {
                "check that the brackets of this clause match".to_owned()
            }
            _ => {
                let help = format!("add {expected} after `{before}`");
                return SyntaxError::new(
                    self.previous.span.clone(),
                    format!("{expected} should come after this"),
                    help,
                );
            }
        };
        SyntaxError::new(span, format!("{expected} should come here"), help)
    }

    fn is_constraint(&self, name: &str) -> bool {
        self.dialect.notation() == Notation::Prolog
            && !self.dialect.operators.contains(name)
            && matches!(name, "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "ins")
    }

    fn respelling(&self, name: &str) -> Option<&'static str> {
        Some(match (self.dialect.notation(), name) {
            (Notation::Aima, "->" | "<-" | ":-") => "PREMISES ==> CONCLUSION",
            (Notation::Aima, _) => return None,
            (_, "<=") => "=<",
            (_, "!" | "/=" | "<>") => "\\=",
            (Notation::Prolog, "<-" | "←") => ":-",
            (Notation::Prolog, "&" | "&&" | "∧") => ",",
            _ => return None,
        })
    }
}

fn starts_term(kind: &Lexeme) -> bool {
    !matches!(kind, Lexeme::Punct(')' | ']' | '}' | ',' | '|') | Lexeme::Stop | Lexeme::EndOfText | Lexeme::Broken(..))
}

fn string(text: &str, kind: DoubleQuotes) -> Term {
    let list = |item: fn(char) -> Term| Term::list(text.chars().map(item).collect(), Term::nil());
    match kind {
        DoubleQuotes::Text => Term::Const(Const::Text(text.into())),
        DoubleQuotes::Atom => Term::atom(text),
        DoubleQuotes::Codes => list(|c| Term::int(i64::from(u32::from(c)))),
        DoubleQuotes::Chars => list(|c| Term::atom(c.to_string())),
    }
}
