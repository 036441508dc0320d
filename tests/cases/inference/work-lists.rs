// Right, with no recursion: it keeps every binding fully applied, and searches breadth first and from an agenda.
use logic::*;
use std::collections::VecDeque;

pub struct Unify;
pub struct Backward;
pub struct Forward;

impl Unifier for Unify {
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution> {
        let (mut theta, mut equations) = (theta.clone(), vec![(x.clone(), y.clone())]);
        while let Some((x, y)) = equations.pop() {
            match (theta.apply(&y), theta.apply(&x)) {
                (a, b) if a == b => {}
                (Term::Var(v), t) | (t, Term::Var(v)) if !t.vars().contains(&v) => {
                    let step = Substitution::new().bind(v.clone(), t.clone());
                    theta = theta.iter().map(|(w, u)| (w.clone(), step.apply(u))).chain([(v, t)]).collect();
                }
                (a @ Term::Compound(..), b) if a.name() == b.name() && a.args().len() == b.args().len() => {
                    equations.extend(a.args().iter().cloned().zip(b.args().iter().cloned()));
                }
                _ => return None,
            }
        }
        Some(theta)
    }
}

struct Search<'a> {
    unifier: &'a dyn Unifier,
    clauses: &'a [Clause],
    renamer: Renamer,
    queue: VecDeque<(VecDeque<Term>, Substitution)>,
}

impl Iterator for Search<'_> {
    type Item = Substitution;

    fn next(&mut self) -> Option<Substitution> {
        loop {
            let (mut goals, theta) = self.queue.pop_front()?;
            let Some(goal) = goals.pop_front() else { return Some(theta) };
            for Clause { head, body } in self.clauses.iter().rev().map(|clause| self.renamer.rename(clause)) {
                if let Some(theta) = self.unifier.unify(&goal, &head, &theta) {
                    self.queue.push_back((body.into_iter().chain(goals.clone()).collect(), theta));
                }
            }
        }
    }
}

impl BackwardChainer for Backward {
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a> {
        let queue = [(goals.iter().cloned().collect(), Substitution::new())].into();
        Box::new(Search { unifier, clauses, renamer: Renamer::new(), queue })
    }
}

impl ForwardChainer for Forward {
    // Resolves each fact with the first premise of each rule, which gives shorter rules and in the end facts.
    fn ask(&self, unifier: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution> {
        let (renamer, none) = (Renamer::new(), Substitution::new());
        let (mut agenda, mut done, mut shapes) = (VecDeque::from(clauses.to_vec()), Vec::<Clause>::new(), Vec::new());
        while let Some(clause) = agenda.pop_front() {
            let whole = Term::compound("clause", clause.terms().cloned());
            let fixed = whole.map_vars(|var| Term::compound("#", [Term::atom(var.to_string())]));
            if shapes.iter().any(|shape| unifier.unify(shape, &fixed, &none).is_some()) {
                continue;
            }
            shapes.push(whole);
            let clause = renamer.rename(&clause);
            if let (true, Some(answer)) = (clause.body.is_empty(), unifier.unify(query, &clause.head, &none)) {
                return Some(answer);
            }
            for other in done.iter().filter(|other| other.body.is_empty() != clause.body.is_empty()) {
                let (fact, rule) = if clause.body.is_empty() { (&clause, other) } else { (other, &clause) };
                if let Some(theta) = unifier.unify(&rule.body[0], &fact.head, &none) {
                    agenda.push_back(Clause { head: rule.head.clone(), body: rule.body[1..].to_vec() }.map(|term| theta.apply(term)));
                }
            }
            done.push(clause);
        }
        None
    }
}
