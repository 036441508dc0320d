//! Prints terms in Logic notation.

use crate::logic::{Const, Term};

enum Piece<'a> {
    Term(&'a Term),
    /// What follows an item of a list.
    Rest(&'a Term),
    Text(&'static str),
}

pub fn print(term: &Term) -> String {
    let mut out = String::new();
    let mut pending = vec![Piece::Term(term)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out.push_str(text),
            Piece::Term(term) => match term.as_cons() {
                Some((first, rest)) => pending.extend([Piece::Rest(rest), Piece::Term(first), Piece::Text("(")]),
                None => out.push_str(&leaf(term)),
            },
            Piece::Rest(rest) => match rest.as_cons() {
                Some((next, rest)) => pending.extend([Piece::Rest(rest), Piece::Term(next), Piece::Text(" ")]),
                None if rest.is_atom(Term::NIL) => out.push(')'),
                None => pending.extend([Piece::Text(")"), Piece::Term(rest), Piece::Text(" . ")]),
            },
        }
    }
    out
}

fn leaf(term: &Term) -> String {
    match term {
        Term::Var(var) if var.copy() == 0 => format!("?{}", var.name()),
        Term::Var(var) => format!("?{}_{}", var.name(), var.copy()),
        Term::Const(Const::Text(text)) => {
            let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("\n", "\\n"), ("\r", "\\r"), ("\t", "\\t")];
            format!("\"{}\"", escapes.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to)))
        }
        _ if term.is_atom(Term::NIL) => "()".to_owned(),
        _ => term.to_string(),
    }
}
