//! Classifies terms as lists, records, numbers and symbols. Logic notation writes the first two alike.

use std::collections::HashSet;

use crate::course::Assignment;
use crate::logic::{Const, Term};
use crate::syntax::{Notation, Program};

pub enum Shape<'t> {
    List(Vec<&'t Term>),
    /// A record is a term such as `s(0)`, or Logic's `(s 0)` if the solution mentions `s`.
    Record(&'t str, Vec<&'t Term>),
    Number,
    /// A symbol is any other term, and is not taken apart.
    Symbol,
}

pub struct Shapes {
    pub notation: Notation,
    /// The solution or a given file mentions these constants. Any other atom is an arbitrary name.
    meaningful: HashSet<Term>,
}

/// Lists the constants in the arguments of a program's clauses, in order, with repeats.
pub fn constants(program: &Program, notation: Notation) -> Vec<Term> {
    let calls = program.clauses().flat_map(|(clause, _)| notation.calls(clause.terms()));
    let inside = |goal: &Term| -> Vec<Term> {
        let parts = notation.arguments_of(goal).into_iter().flat_map(Term::subterms);
        parts.filter(|term| matches!(term, Term::Const(_))).cloned().collect()
    };
    calls.flat_map(|call| inside(&call.goal)).collect()
}

pub fn float(term: &Term) -> Option<f64> {
    match term {
        Term::Const(Const::Float(bits)) => Some(f64::from_bits(*bits)),
        _ => None,
    }
}

pub fn from_float(value: f64) -> Term {
    Term::Const(Const::Float(value.to_bits()))
}

pub fn value_of(term: &Term) -> Option<f64> {
    match term {
        Term::Const(Const::Int(value)) => Some(*value as f64),
        Term::Const(Const::BigInt(digits)) => digits.parse().ok(),
        _ => float(term),
    }
}

impl Shapes {
    pub fn new(assignment: &Assignment, solution: &Program) -> Shapes {
        let notation = assignment.dialect.notation();
        let programs = assignment.given.iter().map(|(_, given)| given).chain([solution]);
        Shapes { notation, meaningful: programs.flat_map(|program| constants(program, notation)).collect() }
    }

    pub fn of<'t>(&self, term: &'t Term) -> Shape<'t> {
        let ((items, tail), has_arithmetic) =
            (term.as_list(), matches!(self.notation, Notation::Prolog | Notation::Ailog));
        match (term, &items[..]) {
            (_, [first, fields @ ..]) if self.notation == Notation::Logic && tail.is_atom(Term::NIL) => {
                match first
                    .name()
                    .filter(|name| *name != Term::NIL && !fields.is_empty() && self.meaningful.contains(first))
                {
                    Some(name) => Shape::Record(name, fields.to_vec()),
                    None => Shape::List(items),
                }
            }
            _ if tail.is_atom(Term::NIL) => Shape::List(items),
            (Term::Compound(name, args), []) => Shape::Record(name, args.iter().collect()),
            _ if has_arithmetic && value_of(term).is_some() => Shape::Number,
            _ => Shape::Symbol,
        }
    }

    pub fn parts(&self, term: &Term) -> Vec<Term> {
        match self.of(term) {
            Shape::List(parts) | Shape::Record(_, parts) => parts.into_iter().cloned().collect(),
            Shape::Number | Shape::Symbol => Vec::new(),
        }
    }

    pub fn with_parts(&self, term: &Term, parts: Vec<Term>) -> Term {
        match self.of(term) {
            Shape::List(_) => Term::list(parts, Term::nil()),
            Shape::Record(..) if self.notation == Notation::Logic => self.notation.with_arguments(term, parts),
            Shape::Record(name, _) => Term::compound(name, parts),
            Shape::Number | Shape::Symbol => term.clone(),
        }
    }

    /// Tells whether either term could replace the other. Records and symbols are one kind, as `s(0)` and `z` are.
    pub fn is_same_kind(&self, one: &Term, other: &Term) -> bool {
        matches!(
            (self.of(one), self.of(other)),
            (Shape::List(_), Shape::List(_))
                | (Shape::Number, Shape::Number)
                | (Shape::Record(..) | Shape::Symbol, Shape::Record(..) | Shape::Symbol)
        )
    }

    pub fn is_mere_name(&self, term: &Term) -> bool {
        matches!(term, Term::Const(Const::Atom(_))) && !term.is_atom(Term::NIL) && !self.meaningful.contains(term)
    }

    /// Replaces `old` by `new` throughout `term`.
    pub fn renamed(&self, term: &Term, old: &Term, new: &Term) -> Term {
        if term == old {
            return new.clone();
        }
        self.with_parts(term, self.parts(term).iter().map(|part| self.renamed(part, old, new)).collect())
    }
}
