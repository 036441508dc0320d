//! The vocabulary is what an edit may bring into a clause: only what the program or its tests already mention.

use indexmap::IndexSet;

use super::editor::{Editor, SiteRole, is_operation};
use super::spelling::Respelling;
use crate::logic::{Clause, Const, Term};
use crate::syntax::Notation;

const MOST_CONSTANTS: usize = 7;

pub struct Vocabulary {
    pub notation: Notation,
    pub constants: Vec<Term>,
    /// A successor is a functor of one argument, such as `s`.
    pub successors: Vec<Term>,
    pub has_lists: bool,
    /// Each relation that a clause may call has one goal here.
    pub relations: Vec<Term>,
    /// These heads and true goals show what kind of value each argument takes.
    pub examples: Vec<Term>,
    pub respellings: Vec<Respelling>,
}

impl Vocabulary {
    /// `truths` are a few goals that the tests want proved.
    pub fn new(notation: Notation, clauses: &[Clause], truths: &[Term], relations: Vec<Term>) -> Vocabulary {
        let examples = clauses.iter().map(|clause| &clause.head).chain(truths).cloned().collect();
        let facts: Vec<Clause> = truths.iter().cloned().map(Clause::fact).collect();
        let (constants, successors, respellings) = (Vec::new(), Vec::new(), Respelling::all(clauses, &facts, notation));
        let mut vocabulary =
            Vocabulary { notation, constants, successors, has_lists: false, relations, examples, respellings };
        let (mut constants, mut successors) = (IndexSet::new(), IndexSet::new());
        for (at, clause) in clauses.iter().chain(&facts).enumerate() {
            for site in Editor::new(clause, notation).with_role(SiteRole::Value) {
                match (site.term, vocabulary.as_successor(site.term)) {
                    // In a test, Logic's `(a b)` is likelier a list than a term with one part.
                    (_, Some((name, part))) if at < clauses.len() || vocabulary.is_numeral(&name, part) => {
                        successors.insert(name);
                    }
                    (term, _) if term.as_cons().is_some() || term.is_atom(Term::NIL) => vocabulary.has_lists = true,
                    (Term::Const(Const::Int(_)), _) if notation.has_arithmetic() => {
                        constants.shift_insert(0, Term::int(1));
                        constants.shift_insert(0, Term::int(0));
                    }
                    (Term::Const(_), _) => drop(constants.insert(site.term.clone())),
                    (term, _) if is_operation(term) => constants.extend([Term::int(0), Term::int(1)]),
                    _ => {}
                }
            }
        }
        let empty = vocabulary.has_lists.then(Term::nil);
        vocabulary.constants = empty.into_iter().chain(constants).take(MOST_CONSTANTS).collect();
        vocabulary.successors = successors.into_iter().take(2).collect();
        vocabulary
    }

    fn is_numeral(&self, name: &Term, part: &Term) -> bool {
        self.notation != Notation::Logic
            || *part == Term::int(0)
            || self.as_successor(part).is_some_and(|(inner, _)| inner == *name)
    }

    pub fn as_successor<'t>(&self, term: &'t Term) -> Option<(Term, &'t Term)> {
        match (self.notation, term.args(), &term.as_list().0[..]) {
            (Notation::Logic, _, [name @ Term::Const(Const::Atom(_)), part]) if term.as_list().1.is_atom(Term::NIL) => {
                Some(((*name).clone(), *part))
            }
            (_, [part], _) => Some((Term::atom(term.name()?), part)),
            _ => None,
        }
    }

    pub fn successors_of(&self, part: &Term) -> Vec<Term> {
        let wrap = |name: &Term| match self.notation {
            Notation::Logic => Term::list(vec![name.clone(), part.clone()], Term::nil()),
            _ => Term::compound(name.name().unwrap_or_default(), [part.clone()]),
        };
        self.successors.iter().map(wrap).collect()
    }

    pub fn arity(&self, goal: &Term) -> usize {
        self.notation.arguments_of(goal).len()
    }
}

/// Lists up to `most` ways to take one item from each of `options`.
pub fn choices(options: &[Vec<Term>], most: usize) -> Vec<Vec<Term>> {
    options.iter().fold(vec![Vec::new()], |chosen, options| {
        let longer = chosen
            .iter()
            .flat_map(|start| options.iter().map(move |next| [&start[..], std::slice::from_ref(next)].concat()));
        longer.take(most).collect()
    })
}
