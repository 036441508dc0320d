//! Prints terms in Logic notation.

use std::borrow::Cow;

use crate::logic::{Const, Term};

enum LogicPiece<'a> {
    Term(&'a Term),
    /// This is the tail of a list, after an item.
    Rest(&'a Term),
    Text(&'static str),
}

pub fn print(term: &Term) -> String {
    let (mut out, mut pending) = (String::with_capacity(32), Vec::with_capacity(16));
    pending.push(LogicPiece::Term(term));
    while let Some(piece) = pending.pop() {
        match piece {
            LogicPiece::Text(text) => out.push_str(text),
            LogicPiece::Term(term) => match term.as_cons() {
                Some((first, rest)) => {
                    pending.extend([LogicPiece::Rest(rest), LogicPiece::Term(first), LogicPiece::Text("(")])
                }
                None => out += &leaf(term),
            },
            LogicPiece::Rest(rest) => match rest.as_cons() {
                Some((next, rest)) => {
                    pending.extend([LogicPiece::Rest(rest), LogicPiece::Term(next), LogicPiece::Text(" ")])
                }
                None if rest.is_atom(Term::NIL) => out.push(')'),
                None => pending.extend([LogicPiece::Text(")"), LogicPiece::Term(rest), LogicPiece::Text(" . ")]),
            },
        }
    }
    out
}

fn leaf(term: &Term) -> Cow<'_, str> {
    match term {
        Term::Var(var) if var.copy() == 0 => format!("?{}", var.name()).into(),
        Term::Var(var) => format!("?{}_{}", var.name(), var.copy()).into(),
        Term::Const(Const::Text(text)) => {
            let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("\n", "\\n"), ("\r", "\\r"), ("\t", "\\t")];
            format!("\"{}\"", escapes.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to))).into()
        }
        _ if term.is_atom(Term::NIL) => "()".into(),
        Term::Const(Const::Atom(name)) => Cow::Borrowed(name),
        _ => term.to_string().into(),
    }
}
