//! Finds the relations that a goal calls, through connectives and through predicates that take goals.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::{Notation, hyphenated};
use crate::logic::{Clause, Const, Term};

/// A call is a goal, or a closure to which its caller adds `extra` arguments.
#[derive(Clone, Debug)]
pub struct Call {
    pub goal: Term,
    pub extra: usize,
}

/// Goals that are nested deeper are taken as they stand.
const MAX_DEPTH: usize = 200;

pub type Names<'t> = IndexSet<Cow<'t, str>>;

pub fn names_in(term: &Term) -> impl Iterator<Item = Cow<'_, str>> {
    term.subterms().filter_map(hyphenated::name)
}

impl Notation {
    pub fn map_calls(self, goal: &Term, change: &mut impl FnMut(Call) -> Term) -> Term {
        self.map_call(goal, 0, 0, change)
    }

    pub fn calls<'t>(self, goals: impl IntoIterator<Item = &'t Term>) -> Vec<Call> {
        let mut calls = Vec::new();
        for goal in goals {
            self.map_calls(goal, &mut |call| {
                calls.push(call.clone());
                call.goal
            });
        }
        calls
    }

    /// Adds every name that `clauses` can lead to from `names`.
    pub fn reach<'c>(self, names: &mut Names<'c>, clauses: &[&'c Clause]) {
        let mut unreached = clauses.to_vec();
        loop {
            let is_reached =
                |clause: &mut &Clause| self.relation_of(&clause.head).is_none_or(|name| names.contains(&*name));
            let reached: Vec<&Clause> = unreached.extract_if(.., is_reached).collect();
            if reached.is_empty() {
                return;
            }
            names.extend(reached.into_iter().flat_map(Clause::terms).flat_map(names_in));
        }
    }

    pub fn with_arguments(self, goal: &Term, args: Vec<Term>) -> Term {
        match goal.as_cons() {
            Some((name, rest)) if self == Notation::Logic => {
                Term::cons(name.clone(), Term::list(args, rest.as_list().1.clone()))
            }
            _ if args.is_empty() => goal.clone(),
            _ => hyphenated::with_arguments(goal, &args)
                .unwrap_or_else(|| Term::compound(goal.name().unwrap_or_default(), args)),
        }
    }

    pub fn with_relation(self, goal: &Term, name: &str) -> Term {
        match goal.as_cons() {
            Some((_, rest)) if self == Notation::Logic => Term::cons(Term::atom(name), rest.clone()),
            _ => {
                let args = hyphenated::last_part(goal).unwrap_or(goal).args();
                let joined = hyphenated::goal(name, args).filter(|_| self.has_arithmetic());
                joined.unwrap_or_else(|| Term::compound(name, args.iter().cloned()))
            }
        }
    }

    fn map_call(self, goal: &Term, extra: usize, depth: usize, change: &mut impl FnMut(Call) -> Term) -> Term {
        let (name, args) = (self.relation_of(goal).unwrap_or_default(), self.arguments_of(goal));
        let name = &*name;
        if let (Notation::Prolog, "/" | "//", [named, Term::Const(Const::Int(arity @ 0..))]) = (self, name, &args[..]) {
            // An indicator names a predicate too, as in `:- dynamic seen/1`.
            let extra = *arity as usize + if name == "//" { 2 } else { 0 };
            return Term::compound(name, [change(Call { goal: (*named).clone(), extra }), args[1].clone()]);
        }
        let Some(places) = self.goal_places(name, args.len(), extra).filter(|_| depth < MAX_DEPTH) else {
            return change(Call { goal: goal.clone(), extra });
        };
        let args = args.into_iter().enumerate().map(|(at, arg)| match places.iter().find(|(place, _)| *place == at) {
            Some((_, extra)) => self.map_call(arg, *extra, depth + 1, change),
            None => arg.clone(),
        });
        self.with_arguments(goal, args.collect())
    }

    /// Returns the arguments of a construct that are called, each with the number of arguments that it is given.
    fn goal_places(self, name: &str, arity: usize, extra: usize) -> Option<Vec<(usize, usize)>> {
        Some(match (name, arity) {
            ("not" | "~", 1) | ("&", 2) => (0..arity).map(|at| (at, extra)).collect(),
            _ if self != Notation::Prolog => return None,
            ("," | ";" | "|" | "->" | "*->" | ":-" | Term::CONS, 2) | ("\\+", 1) => {
                (0..arity).map(|at| (at, extra)).collect()
            }
            ("^" | ":", 2) => vec![(1, extra)],
            (">>", 2) => vec![(1, 0)],
            _ if extra > 0 => return None,
            ("once" | "ignore" | "assertion" | "time" | "initialization" | "distinct", 1)
            | ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish", 1)
            | ("dynamic" | "discontiguous" | "table", 1)
            | ("clause" | "initialization" | "call_nth", 2) => vec![(0, 0)],
            ("findall", 3 | 4)
            | ("bagof" | "setof" | "aggregate" | "aggregate_all", 3)
            | ("limit" | "offset" | "distinct" | "with_output_to", 2) => {
                vec![(1, 0)]
            }
            ("forall", 2) | ("setup_call_cleanup", 3) => (0..arity).map(|at| (at, 0)).collect(),
            ("catch", 3) => vec![(0, 0), (2, 0)],
            ("call" | "maplist" | "checklist" | "foldl" | "scanl" | "convlist", 1..) => vec![(0, arity - 1)],
            ("include" | "exclude", 3) | ("partition", 4) => vec![(0, 1)],
            ("phrase", 2 | 3) | ("map_list_to_pairs" | "max_member" | "min_member", 3) | ("partition", 5) => {
                vec![(0, 2)]
            }
            ("predsort", 3) => vec![(0, 3)],
            _ => return None,
        })
    }
}
