//! The slips that change one clause.

use crate::engine::Search;
use crate::hunt::replacing;
use crate::logic::{Clause, Const, Term};
use crate::syntax::Notation;

/// Operators that are mistaken for one another.
const CONFUSIONS: [(&str, &str); 8] =
    [("<", "=<"), ("=<", "<"), (">", ">="), (">=", ">"), ("is", "="), ("+", "-"), ("-", "+"), ("*", "+")];
const DEPTH: usize = 8;

pub fn variants(clause: &Clause, notation: Notation, search: Search) -> Vec<Clause> {
    let terms: Vec<Term> = clause.terms().cloned().collect();
    let fresh = |name: &str| match notation {
        Notation::Prolog | Notation::Ailog => Term::var(name),
        Notation::Logic | Notation::Aima => Term::var(&name.to_lowercase()),
    };
    let variables = Term::compound("", terms.iter().cloned()).vars().into_iter().map(Term::Var).collect();
    let slips = Slips { notation, fresh: fresh("Other"), variables };
    let mut options = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        options.extend(slips.in_goal(term, DEPTH).into_iter().map(|goal| replacing(&terms, at, [goal])));
        options.extend((at > 0).then(|| replacing(&terms, at, [])));
        // A test that comes too late, or a goal that runs before its input is bound.
        for later in [at + 1, terms.len() - 1]
            .into_iter()
            .filter(|later| search.is_depth_first() && (1..*later).contains(&at) && *later < terms.len())
        {
            let mut moved = terms.clone();
            moved[at..=later].rotate_left(1);
            options.push(moved);
        }
    }
    let mut variants: Vec<Clause> =
        options.into_iter().map(|terms| Clause { head: terms[0].clone(), body: terms[1..].to_vec() }).collect();
    // A case goes missing where the rest of a list must not be empty.
    let arguments = notation.arguments_of(&clause.head).into_iter().map(Term::as_list);
    for (_, rest) in arguments.filter(|(items, rest)| !items.is_empty() && matches!(rest, Term::Var(_))) {
        let longer = Term::cons(fresh("Second"), fresh("Later"));
        variants.push(clause.map(|term| {
            term.map_vars(|var| {
                Some(Term::Var(var.clone())).filter(|own| own != rest).unwrap_or_else(|| longer.clone())
            })
        }));
    }
    variants
}

struct Slips {
    notation: Notation,
    fresh: Term,
    variables: Vec<Term>,
}

impl Slips {
    /// Two arguments swapped, one of them changed, or the wrong operator. Inside a branch, also a goal dropped.
    fn in_goal(&self, goal: &Term, depth: usize) -> Vec<Term> {
        let args: Vec<Term> = self.notation.arguments_of(goal).into_iter().cloned().collect();
        let name = self.notation.relation_of(goal).unwrap_or_default();
        let is_connective = matches!(name, "," | ";" | "->" | "\\+" | "not" | "~") && depth > 0;
        let (mut changed, mut goals) = (Vec::new(), self.confusions(goal));
        for (at, arg) in args.iter().enumerate() {
            let inner = if is_connective { self.in_goal(arg, depth - 1) } else { self.in_value(arg, DEPTH) };
            changed.extend(inner.into_iter().map(|arg| replacing(&args, at, [arg])));
            goals.extend((is_connective && name != "->").then(|| arg.clone()));
            for other in (at + 1..args.len()).filter(|_| !is_connective) {
                changed.push(replacing(&replacing(&args, at, [args[other].clone()]), other, [arg.clone()]));
            }
        }
        goals.extend(changed.into_iter().map(|args| self.notation.with_arguments(goal, args)));
        goals
    }

    /// One part made a fresh variable, another variable of the clause, or the next number.
    fn in_value(&self, value: &Term, depth: usize) -> Vec<Term> {
        let mut changed = vec![self.fresh.clone()];
        match value {
            Term::Var(_) => changed.extend(self.variables.iter().cloned()),
            Term::Const(Const::Int(number)) if self.has_arithmetic() => {
                changed.push(Term::int(number.saturating_add(1)))
            }
            Term::Compound(name, args) if depth > 0 => {
                changed.extend(self.confusions(value));
                for (at, arg) in args.iter().enumerate() {
                    let options = self.in_value(arg, depth - 1).into_iter();
                    changed.extend(options.map(|arg| Term::compound(name.clone(), replacing(args, at, [arg]))));
                }
            }
            _ => {}
        }
        changed
    }

    fn has_arithmetic(&self) -> bool {
        matches!(self.notation, Notation::Prolog | Notation::Ailog)
    }

    fn confusions(&self, term: &Term) -> Vec<Term> {
        let known = CONFUSIONS
            .iter()
            .filter(|(meant, _)| self.has_arithmetic() && term.name() == Some(meant) && term.args().len() == 2);
        known.map(|(_, written)| self.notation.with_relation(term, written)).collect()
    }
}
