//! Classifies terms as lists, records, numbers and symbols. Logic notation writes the first two alike.

use std::collections::HashSet;

use crate::course::Assignment;
use crate::logic::{Const, Term};
use crate::syntax::{Notation, Program};

pub enum ValueShape<'t> {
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

pub fn constants_in(program: &Program, notation: Notation) -> Vec<Term> {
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
        Shapes { notation, meaningful: programs.flat_map(|program| constants_in(program, notation)).collect() }
    }

    pub fn of<'t>(&self, term: &'t Term) -> ValueShape<'t> {
        let (items, tail) = term.as_list();
        match (term, &items[..]) {
            (_, [first, fields @ ..]) if self.notation == Notation::Logic && tail.is_atom(Term::NIL) => {
                let is_functor =
                    |name: &&str| *name != Term::NIL && !fields.is_empty() && self.meaningful.contains(first);
                match first.name().filter(is_functor) {
                    Some(name) => ValueShape::Record(name, fields.to_vec()),
                    None => ValueShape::List(items),
                }
            }
            _ if tail.is_atom(Term::NIL) => ValueShape::List(items),
            (Term::Compound(name, args), []) => ValueShape::Record(name, args.iter().collect()),
            _ if self.notation.has_arithmetic() && value_of(term).is_some() => ValueShape::Number,
            _ => ValueShape::Symbol,
        }
    }

    pub fn parts(&self, term: &Term) -> Vec<Term> {
        match self.of(term) {
            ValueShape::List(parts) | ValueShape::Record(_, parts) => parts.into_iter().cloned().collect(),
            ValueShape::Number | ValueShape::Symbol => Vec::new(),
        }
    }

    pub fn with_parts(&self, term: &Term, parts: Vec<Term>) -> Term {
        match self.of(term) {
            ValueShape::List(_) => Term::list(parts, Term::nil()),
            ValueShape::Record(..) if self.notation == Notation::Logic => self.notation.with_arguments(term, parts),
            ValueShape::Record(name, _) => Term::compound(name, parts),
            ValueShape::Number | ValueShape::Symbol => term.clone(),
        }
    }

    /// Tells whether either term could replace the other. Records and symbols are one kind, as `s(0)` and `z` are.
    pub fn is_same_kind(&self, one: &Term, other: &Term) -> bool {
        matches!(
            (self.of(one), self.of(other)),
            (ValueShape::List(_), ValueShape::List(_))
                | (ValueShape::Number, ValueShape::Number)
                | (ValueShape::Record(..) | ValueShape::Symbol, ValueShape::Record(..) | ValueShape::Symbol)
        )
    }

    pub fn is_arbitrary_name(&self, term: &Term) -> bool {
        matches!(term, Term::Const(Const::Atom(_))) && !term.is_atom(Term::NIL) && !self.meaningful.contains(term)
    }

    pub fn renamed(&self, term: &Term, old: &Term, new: &Term) -> Term {
        if term == old {
            return new.clone();
        }
        self.with_parts(term, self.parts(term).iter().map(|part| self.renamed(part, old, new)).collect())
    }
}
