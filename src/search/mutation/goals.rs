//! These edits change which goals a clause has, and their order.

use super::editor::{Edit, Editor, Site, SiteRole, is_test, put, rewrite};
use super::fault::FaultKind;
use super::relation::is_same;
use super::vocabulary::{Vocabulary, choices};
use crate::course::replacing;
use crate::logic::{Clause, Term, Var};
use crate::syntax::{Notation, joined};

const MOST_CALLS: usize = 130;

/// Splits `a ; b ; c`, or any other chain that nests to the right. A bracketed part stays whole.
fn parts_of(name: &str, mut chain: &Term) -> Vec<Term> {
    let mut parts = Vec::new();
    while let (true, [first, rest]) = (chain.name() == Some(name), chain.args()) {
        parts.push(first.clone());
        chain = rest;
    }
    parts.push(chain.clone());
    parts
}

impl<'c> Editor<'c> {
    fn inserted(&self, place: usize, goal: Term, fault: FaultKind) -> Edit {
        let mut body = self.clause.body.clone();
        body.insert(place, goal);
        self.with_body(body, 0, fault)
    }

    pub fn dropped_goals(&self) -> Vec<Edit> {
        let body = &self.clause.body;
        let drop = |at: usize| {
            let fault = match body[at].is_atom("!") {
                true if body[at + 1..].iter().any(is_test) => FaultKind::EarlyCut,
                true => FaultKind::ExtraCut,
                false => FaultKind::ExtraGoal,
            };
            self.with_body(replacing(body, at, []), at + 1, fault)
        };
        let connectives = self.with_role(SiteRole::Connective).filter(|site| site.term.name() != Some("->"));
        let operands = self.each(connectives, FaultKind::Goal, |site| self.arguments(site.term));
        (0..body.len()).map(drop).chain(operands).collect()
    }

    pub fn moved(&self, from: usize, to: usize) -> Edit {
        let mut body = self.clause.body.clone();
        let goal = body.remove(from);
        body.insert(to, goal);
        let (early, late) = (&self.clause.body[from.min(to)], &self.clause.body[from.max(to)]);
        let (at, fault) = match (early.is_atom("!"), late.is_atom("!") || (is_test(late) && !is_test(early))) {
            (true, _) => (from.min(to), FaultKind::EarlyCut),
            (_, true) => (from.max(to), FaultKind::LateGoal),
            _ => (from.min(to), FaultKind::EarlyGoal),
        };
        self.with_body(body, at + 1, fault)
    }

    pub fn moved_goals(&self) -> Vec<Edit> {
        let count = self.clause.body.len().min(12);
        let moves = (1..count).flat_map(|far| (0..count - far).flat_map(move |at| [(at, at + far), (at + far, at)]));
        moves.map(|(from, to)| self.moved(from, to)).collect()
    }

    /// Moves a test or an `is` later, if a later goal may bind its input.
    pub fn later_tests(&self) -> Vec<Edit> {
        let (body, count) = (&self.clause.body, self.clause.body.len().min(12));
        let is_early = |at: &usize| {
            let inputs = if body[*at].name() == Some("is") {
                body[*at].args().last()
            } else {
                Some(&body[*at]).filter(|goal| is_test(goal))
            };
            let is_bound_later = |var: Var| {
                let uses = |goals: &[Term]| goals.iter().any(|goal| goal.vars().contains(&var));
                !uses(&body[..*at]) && uses(&body[at + 1..])
            };
            inputs.is_some_and(|inputs| inputs.vars().into_iter().any(is_bound_later))
        };
        (0..count).filter(is_early).flat_map(|at| (at + 1..count).map(move |to| self.moved(at, to))).collect()
    }

    /// Adds the brackets that turn `a, b ; c` into `a, (b ; c)`, or `a ; b, c` into `(a ; b), c`.
    pub fn bracketed(&self) -> Vec<Edit> {
        let ([whole], Notation::Prolog) = (&self.clause.body[..], self.notation) else { return Vec::new() };
        let ways = parts_of(";", whole);
        let (first, last) = (parts_of(",", &ways[0]), parts_of(",", &ways[ways.len() - 1]));
        let either = |at: usize, goals: &[Term]| joined(&replacing(&ways, at, [joined(goals, ",")]), ";");
        let edit =
            |body, at| Edit { clause: Clause { head: self.clause.head.clone(), body }, at, fault: FaultKind::Brackets };
        let fronts = (1..first.len())
            .map(|count| edit([&first[..count], &[either(0, &first[count..])]].concat(), vec![1, 0, 0]));
        let backs = (1..last.len()).map(|count| {
            let body = [&[either(ways.len() - 1, &last[..count])], &last[count..]].concat();
            edit(body, vec![1; ways.len() + count])
        });
        fronts.chain(backs).filter(|_| ways.len() > 1).collect()
    }

    pub fn added_cuts(&self) -> Vec<Edit> {
        let places = (0..=self.clause.body.len()).filter(|_| self.notation == Notation::Prolog);
        places.map(|place| self.inserted(place, Term::atom("!"), FaultKind::MissingCut)).collect()
    }

    /// Gives the first position in the body at which all these variables have occurred.
    fn place_after(&self, variables: &[Term]) -> usize {
        let first_use = |variable| self.values().find(|site| site.term == variable).map_or(0, |site| site.path[0]);
        variables.iter().map(first_use).max().unwrap_or(0)
    }

    pub fn added_tests(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let (mut edits, variables) = (Vec::new(), &self.variables[..self.variables.len().min(8)]);
        for (at, left) in variables.iter().enumerate().filter(|_| self.notation.has_arithmetic()) {
            for right in variables[at + 1..].iter().chain(vocabulary.constants.iter().take(3)) {
                let is_symbol = matches!(right, Term::Const(_)) && right.name().is_some();
                let names: &[&str] = if is_symbol { &["\\="] } else { &[">", "\\=", "<", ">=", "=<"] };
                let sides = [left.clone(), right.clone()];
                let place = self.place_after(&sides[..if matches!(right, Term::Var(_)) { 2 } else { 1 }]);
                let tests = names.iter().map(|name| Term::compound(*name, sides.clone()));
                edits.extend(tests.map(|test| self.inserted(place, test, FaultKind::MissingTest)));
            }
        }
        edits
    }

    pub fn negation_of(&self, goal: &Term) -> Option<Term> {
        match self.notation {
            Notation::Prolog => Some(Term::compound("\\+", [goal.clone()])),
            Notation::Ailog => Some(Term::compound("~", [goal.clone()])),
            Notation::Logic => Some(Term::list(vec![Term::atom("not"), goal.clone()], Term::nil())),
            Notation::Aima => None,
        }
    }

    pub fn negated(&self) -> Vec<Edit> {
        self.each(self.goals(), FaultKind::Negation, |site| self.negation_of(site.term))
    }

    fn calls(&self) -> impl Iterator<Item = &Site<'c>> {
        let is_call = |site: &&Site| {
            self.notation.relation_of(site.term).is_some_and(|name| name != "is" && name.contains(char::is_alphabetic))
        };
        self.goals().filter(is_call)
    }

    /// Calls another relation of the same arity, in one goal and then in all that call the same relation.
    pub fn other_relations(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let (mut edits, notation) = (Vec::new(), self.notation);
        for site in self.calls() {
            let alike =
                vocabulary.relations.iter().filter(|other| vocabulary.arity(other) == vocabulary.arity(site.term));
            for name in alike.filter_map(|other| notation.relation_of(other)) {
                let rename =
                    |clause: Clause, site: &Site| put(&clause, &site.path, notation.with_relation(site.term, &name));
                let same =
                    self.calls().filter(|other| notation.relation_of(other.term) == notation.relation_of(site.term));
                let clauses = [rename(self.clause.clone(), site), same.fold(self.clause.clone(), rename)];
                edits.extend(clauses.map(|clause| site.edited(clause, FaultKind::Relation)));
            }
        }
        edits
    }

    /// Swaps the arguments in all the calls of a binary relation at once, if there are several.
    pub fn conversed(&self) -> Vec<Edit> {
        let pairs = || self.calls().filter(|site| self.arguments(site.term).len() == 2);
        let converse = |clause: Clause, site: &Site| {
            let swapped = self.arguments(site.term).into_iter().rev().collect();
            put(&clause, &site.path, self.notation.with_arguments(site.term, swapped))
        };
        let edit = |site: &Site| {
            let alike: Vec<&Site> = pairs().filter(|other| is_same(self.notation, other.term, site.term)).collect();
            let clause = (alike.len() > 1 && alike[0].path == site.path)
                .then(|| alike.into_iter().fold(self.clause.clone(), converse))?;
            Some(site.edited(clause, FaultKind::Converse))
        };
        pairs().filter_map(edit).collect()
    }

    /// Adds or removes an argument of a head or a call, if its relation has that arity elsewhere.
    pub fn other_arities(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        self.each(self.with_role(SiteRole::Head).chain(self.calls()), FaultKind::Arity, |site| {
            let (args, notation) = (self.arguments(site.term), self.notation);
            let has = |arity: usize| {
                let is_it = |other: &Term| {
                    notation.relation_of(other) == notation.relation_of(site.term) && vocabulary.arity(other) == arity
                };
                vocabulary.relations.iter().any(is_it)
            };
            let mut options: Vec<Vec<Term>> =
                (0..args.len()).filter(|_| has(args.len() - 1)).map(|at| replacing(&args, at, [])).collect();
            // In Logic, `(num s ?n)` has lost the brackets of `(s ?n)`.
            for at in (1..args.len()).filter(|_| notation == Notation::Logic && has(args.len() - 1)) {
                let grouped = Term::list(args[at - 1..=at].to_vec(), Term::nil());
                options.push([&args[..at - 1], &[grouped], &args[at + 1..]].concat());
            }
            for at in (0..=args.len()).filter(|_| has(args.len() + 1)) {
                let known = self.variables.iter().chain(vocabulary.constants.iter().take(3));
                let extras = known.cloned().chain([self.fresh("Other")]);
                options.extend(extras.map(|extra| [&args[..at], &[extra], &args[at..]].concat()));
            }
            options.into_iter().map(|args| notation.with_arguments(site.term, args)).collect::<Vec<_>>()
        })
    }

    /// Delays the unification of a result until after the cut, or after the condition of an if-then-else.
    pub fn later_results(&self) -> Vec<Edit> {
        let (mut edits, result) = (Vec::new(), self.fresh("Result"));
        if let Some(cut) = self.clause.body.iter().position(|goal| goal.is_atom("!")) {
            for site in self.head_arguments() {
                let mut edit = self.edit(site, result.clone(), FaultKind::EarlyResult);
                edit.clause.body.insert(cut + 1, Term::compound("=", [result.clone(), site.term.clone()]));
                edits.push(edit);
            }
        }
        for site in self.with_role(SiteRole::Connective).filter(|site| site.term.name() == Some("->")) {
            if let [condition, then] = site.term.args()
                && let (Some(","), [test, last]) = (condition.name(), condition.args())
            {
                let then =
                    if then.is_atom("true") { last.clone() } else { Term::compound(",", [last.clone(), then.clone()]) };
                let edit = self.edit(site, Term::compound("->", [test.clone(), then]), FaultKind::EarlyResult);
                edits.push(Edit { at: [&site.path[..], &[0, 1]].concat(), ..edit });
            }
        }
        edits
    }

    /// Passes a part of the result through a recursive call, where the clause returned it unchanged.
    pub fn recursed(&self) -> Vec<Edit> {
        let (mut edits, args, done) = (Vec::new(), self.arguments(&self.clause.head), self.fresh("Done"));
        let Some((result, inputs)) = args.split_last() else { return edits };
        let parts: Vec<Vec<Term>> =
            inputs.iter().map(|input| input.vars().into_iter().map(Term::Var).collect()).collect();
        let last = self.head_arguments().last();
        for part in result.vars().into_iter().map(Term::Var) {
            let result = rewrite(result, &|own| (*own == part).then(|| done.clone()));
            for smaller in
                choices(&parts, 16).into_iter().filter(|smaller| smaller.contains(&part) && smaller != inputs)
            {
                let call = self.notation.with_arguments(&self.clause.head, [smaller, vec![done.clone()]].concat());
                edits.extend(last.map(|last| {
                    let mut edit = self.edit(last, result.clone(), FaultKind::StopsEarly);
                    edit.clause.body.push(call.clone());
                    edit
                }));
            }
        }
        edits
    }

    /// Makes the calls whose arguments are distinct variables of the clause.
    fn new_calls(&self, vocabulary: &Vocabulary) -> Vec<Term> {
        let calls =
            vocabulary.relations.iter().filter(|relation| vocabulary.arity(relation) <= 3).flat_map(|relation| {
                let all =
                    choices(&vec![self.variables.clone(); vocabulary.arity(relation)], 4 * MOST_CALLS).into_iter();
                let distinct = all.filter(|args| (1..args.len()).all(|at| !args[..at].contains(&args[at])));
                distinct.take(MOST_CALLS).map(|args| self.notation.with_arguments(relation, args))
            });
        calls.filter(|call| *call != self.clause.head).collect()
    }

    pub fn added_goals(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let add = |goal| self.inserted(self.clause.body.len(), goal, FaultKind::MissingGoal);
        self.new_calls(vocabulary).into_iter().map(add).collect()
    }

    pub fn added_negations(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let negations = self.new_calls(vocabulary).into_iter().filter_map(|call| self.negation_of(&call));
        negations.map(|goal| self.inserted(self.clause.body.len(), goal, FaultKind::MissingTest)).collect()
    }

    pub fn replaced_goals(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let calls = self.new_calls(vocabulary);
        self.each(self.goals(), FaultKind::Goal, |_| calls.clone())
    }
}
