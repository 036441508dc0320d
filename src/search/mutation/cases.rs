//! Makes new clauses for a relation, from variables and the simplest values only, so that none can list an answer.

use std::collections::HashSet;

use super::editor::{COMPARISONS, Editor, is_test, variable};
use super::fault::FaultKind;
use super::relation::is_same;
use super::vocabulary::{Vocabulary, choices};
use crate::engine::canonical;
use crate::logic::{Clause, Const, Term};

const MOST_FACTS: usize = 1_300;

impl Vocabulary {
    fn variables<const N: usize>(&self, names: [&str; N]) -> [Term; N] {
        names.map(|name| variable(self.notation, name))
    }

    fn seen_at(&self, goal: &Term, place: usize) -> Vec<&Term> {
        let examples = self.examples.iter().filter(|other| is_same(self.notation, goal, other));
        let values = examples.map(|other| self.notation.arguments_of(other)[place]);
        values.filter(|value| !matches!(value, Term::Var(_))).collect()
    }

    fn is_successor(&self, value: &Term) -> bool {
        self.as_successor(value).is_some_and(|(name, _)| self.successors.contains(&name))
    }

    fn is_list(&self, value: &Term) -> bool {
        (value.as_cons().is_some() || value.is_atom(Term::NIL)) && !self.is_successor(value)
    }

    fn may_be_list(&self, seen: &[&Term]) -> bool {
        seen.iter().any(|value| self.is_list(value)) || (seen.is_empty() && self.has_lists)
    }

    /// Tells whether a value is among the smallest of its kind: `[]`, 0, 1, `s(0)`, or a tree's `nil`.
    pub fn is_simplest(&self, value: &Term) -> bool {
        let arguments = || self.examples.iter().flat_map(|goal| self.notation.arguments_of(goal));
        let is_leaf = || {
            arguments().any(|other| !self.is_list(other) && other.args().contains(value))
                && arguments().any(|other| other == value)
        };
        [Term::nil(), Term::int(0), Term::int(1)].contains(value)
            || self.successors_of(&Term::int(0)).contains(value)
            || (matches!(value, Term::Const(Const::Atom(_))) && is_leaf())
    }

    pub fn base_cases(&self, goal: &Term) -> Vec<Clause> {
        let [x, y] = self.variables(["X", "Y"]);
        let options = |place: usize| {
            let (seen, mut options) = (self.seen_at(goal, place), vec![x.clone(), y.clone()]);
            if self.may_be_list(&seen) {
                options.extend([Term::nil(), Term::cons(x.clone(), Term::nil()), Term::cons(x.clone(), y.clone())]);
            }
            if seen.iter().any(|value| self.is_successor(value)) {
                options.extend([&x, &y, &Term::int(0)].into_iter().flat_map(|part| self.successors_of(part)));
            }
            let is_number = |value: &Term| matches!(value, Term::Const(Const::Int(_)));
            let structures = || seen.iter().filter(|value| !self.is_list(value) && !value.args().is_empty());
            let fits = |constant: &&Term| match is_number(constant) {
                true => seen.is_empty() || seen.iter().any(|value| is_number(value) || self.is_successor(value)),
                false => {
                    !constant.is_atom(Term::NIL)
                        && structures().any(|value| value.subterms().any(|part| part == *constant))
                }
            };
            options.extend(self.constants.iter().filter(fits).take(2).cloned());
            options
        };
        let mut seen = HashSet::new();
        let mut all = choices(&(0..self.arity(goal)).map(options).collect::<Vec<_>>(), MOST_FACTS);
        all.retain(|args| seen.insert(canonical(args)));
        all.sort_by_cached_key(|args| {
            (args.iter().flat_map(Term::subterms).count(), args.iter().filter(|arg| !arg.is_ground()).count())
        });
        all.into_iter().map(|args| Clause::fact(self.notation.with_arguments(goal, args))).collect()
    }

    /// Makes rules that recurse on a part of some arguments, or that follow another relation for one step.
    pub fn recursive_cases(&self, goal: &Term) -> Vec<Clause> {
        let ([first, x, y, z, w], arity) = (self.variables(["First", "X", "Y", "Z", "W"]), self.arity(goal));
        let of = |relation: &Term, args: &[&Term]| {
            self.notation.with_arguments(relation, args.iter().copied().cloned().collect())
        };
        let Some(parts) = [&x, &y, &z, &w].get(..arity).map(<[&Term]>::to_vec) else { return Vec::new() };
        let options = |(place, part): (usize, &&Term)| {
            let (seen, mut options) = (self.seen_at(goal, place), vec![(*part).clone()]);
            options.extend(self.may_be_list(&seen).then(|| Term::cons(first.clone(), (*part).clone())));
            options.extend(self.successors_of(part));
            options
        };
        let heads = choices(&parts.iter().enumerate().map(options).collect::<Vec<_>>(), 64).into_iter().skip(1);
        let rule = |args| Clause { head: self.notation.with_arguments(goal, args), body: vec![of(goal, &parts)] };
        let chain =
            |step: &Term| Clause { head: of(goal, &[&x, &z]), body: vec![of(step, &[&x, &y]), of(goal, &[&y, &z])] };
        heads.map(rule).chain(self.steps_for(goal).filter(|_| arity == 2).map(chain)).collect()
    }

    fn steps_for(&self, goal: &Term) -> impl Iterator<Item = &Term> {
        self.relations
            .iter()
            .filter(|other| self.arity(other) == self.arity(goal) && !is_same(self.notation, goal, other))
    }

    /// Makes rules by which the relation of `goal` holds wherever another relation does.
    pub fn single_steps(&self, goal: &Term) -> Vec<Clause> {
        let args: Vec<Term> = self.variables(["X", "Y", "Z"]).into_iter().take(self.arity(goal)).collect();
        let of = |relation: &Term| self.notation.with_arguments(relation, args.clone());
        let steps = self.steps_for(goal).filter(|_| args.len() == self.arity(goal));
        steps.map(|step| Clause { head: of(goal), body: vec![of(step)] }).collect()
    }
}

impl Editor<'_> {
    /// Makes clauses for the case in which a test of this one fails, with at most one more change to the head.
    pub fn other_cases(&self, vocabulary: &Vocabulary) -> Vec<Clause> {
        const OPPOSITES: [&str; 6] = [">=", ">", "=<", "<", "=\\=", "=:="];
        const CONVERSES: [&str; 6] = [">", ">=", "<", "=<", "<", ">"];
        let opposites = |test: &Term| match (test.name().unwrap_or_default(), test.args()) {
            ("\\+", [goal]) => vec![goal.clone()],
            ("\\=" | "\\==" | "dif", sides) => vec![Term::compound("=", sides.to_vec())],
            (name, sides) => match COMPARISONS.iter().position(|known| *known == name) {
                Some(at) => [OPPOSITES[at], CONVERSES[at]].map(|name| Term::compound(name, sides.to_vec())).to_vec(),
                None => Vec::from_iter(self.negation_of(test)),
            },
        };
        let is_guard = |goal: &Term| {
            is_test(goal) || matches!(self.notation.relation_of(goal).as_deref(), Some("member" | "memberchk"))
        };
        let tests = self.sites.iter().filter(|site| site.path[0] > 0 && site.path.len() == 1 && is_guard(site.term));
        let mut clauses = Vec::new();
        for mirror in self.each(tests, FaultKind::MissingCase, |site| opposites(site.term)) {
            let editor = Editor::new(&mirror.clause, self.notation);
            let edits = [
                editor.other_variables(),
                editor.unwrapped(vocabulary),
                editor.other_constants(vocabulary),
                editor.wrapped(vocabulary),
            ];
            clauses.extend(edits.into_iter().flatten().filter(|edit| edit.at[0] == 0).map(|edit| edit.clause));
            clauses.push(mirror.clause);
        }
        clauses
    }
}
