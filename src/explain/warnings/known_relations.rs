//! Records which relations exist, to tell why a call fits none of them.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Indicator;
use crate::logic::Term;
use crate::syntax::{Item, Notation, Program, listing, names_in, nearest};

/// Each relation that a program can use is kept with its arities. An arity of `None` stands for any number.
#[derive(Clone, Debug, Default)]
pub struct KnownRelations {
    pub(super) defined: BTreeMap<String, BTreeSet<Option<usize>>>,
    /// The assignment asks for these relations.
    pub(super) asked: BTreeMap<String, BTreeSet<Option<usize>>>,
    /// These names occur in a body or a directive.
    mentioned: BTreeSet<String>,
    has_wildcard: bool,
}

/// A Logic goal that ends in a variable, such as `(p . ?rest)`, has no fixed arity.
pub fn arity(notation: Notation, goal: &Term) -> Option<usize> {
    (notation != Notation::Logic || goal.as_list().1.is_atom(Term::NIL)).then(|| notation.arguments_of(goal).len())
}

pub enum CallMismatch {
    Undefined,
    /// The call has this many arguments, and its relation takes those listed.
    Arity(usize, String),
}

pub(super) fn arity_mismatch(
    notation: Notation,
    goal: &Term,
    arities: &BTreeSet<Option<usize>>,
) -> Option<CallMismatch> {
    let given = arity(notation, goal).filter(|given| !arities.contains(&None) && !arities.contains(&Some(*given)))?;
    Some(CallMismatch::Arity(given, listing(arities.iter().flatten())))
}

impl KnownRelations {
    pub fn define(&mut self, notation: Notation, program: &Program) {
        program.clauses().for_each(|(clause, _)| self.define_relation(notation, &clause.head));
        let bodies = program.clauses().flat_map(|(clause, _)| &clause.body);
        let directives = program.items.iter().filter_map(|(item, _)| item.as_directive());
        let names: BTreeSet<_> = bodies.chain(directives).flat_map(names_in).collect();
        self.mentioned.extend(names.into_iter().map(String::from));
        // Text that could not be read or loaded may define anything.
        self.has_wildcard |= program.unsupported().is_some();
        // Whatever is declared or asserted may come to be defined.
        let goals = program.items.iter().flat_map(|(item, _)| match item {
            Item::Directive(goal) => std::slice::from_ref(goal),
            Item::Clause(clause) if notation == Notation::Prolog => &clause.body,
            Item::Query(query) if notation == Notation::Prolog => &query.goals,
            _ => &[],
        });
        let is_change = |name: &str| {
            matches!(name, "dynamic" | "discontiguous" | "multifile")
                || name.starts_with("assert")
                || name.starts_with("retract")
        };
        let changes = goals.flat_map(Term::subterms).filter(|goal| goal.name().is_some_and(is_change));
        for name in changes.flat_map(|change| names_in(change).take(1_000)) {
            self.defined.entry(name.to_string()).or_default().insert(None);
        }
    }

    pub fn define_relation(&mut self, notation: Notation, head: &Term) {
        match notation.relation_of(head) {
            Some(name) => self.defined.entry(name.to_string()).or_default().extend([arity(notation, head)]),
            None => self.has_wildcard |= head.as_cons().is_none_or(|(first, _)| matches!(first, Term::Var(_))),
        }
    }

    pub fn mismatch(&self, notation: Notation, goal: &Term) -> Option<CallMismatch> {
        let name = &*notation.relation_of(goal).filter(|_| !self.has_wildcard)?;
        let provided = || Indicator { name: name.to_owned(), arity: goal.args().len() }.is_callable();
        let is_built_in = || match notation {
            Notation::Prolog => provided(),
            Notation::Ailog => provided() && (matches!(name, "is" | "true") || !name.contains(char::is_alphabetic)),
            Notation::Logic => name == "not",
            Notation::Aima => name == "~",
        };
        let mismatch = match self.defined.get(name).or(self.asked.get(name)) {
            Some(arities) => arity_mismatch(notation, goal, arities),
            None => Some(CallMismatch::Undefined),
        };
        mismatch.filter(|_| !is_built_in())
    }

    /// Finds a relation that the tests ask for and nothing defines, of which `name` may be a misspelling.
    pub fn meant_by(&self, name: &str) -> Option<&str> {
        let undefined = self.asked.keys().filter(|asked| !self.defined.contains_key(*asked));
        nearest(name, undefined.map(String::as_str)).filter(|_| !self.asked.contains_key(name))
    }

    pub(super) fn is_used(&self, name: &str) -> bool {
        self.mentioned.contains(name) || self.asked.contains_key(name)
    }

    pub fn expect(&mut self, notation: Notation, goal: &Term) {
        if let Some(name) = notation.relation_of(goal) {
            self.asked.entry(name.to_string()).or_default().insert(arity(notation, goal));
        }
    }
}
