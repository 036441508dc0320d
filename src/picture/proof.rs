//! Draws the proof of an answer, with the substitution of each step.

use std::collections::VecDeque;

use indexmap::IndexSet;

use super::figure::{Picture, PictureNode, Tone, short, substitution};
use crate::logic::{Substitution, Term, Var};
use crate::proof::{Author, Derivation, is_too_large, unify};
use crate::syntax::{Dialect, Program, count};

type StepBindings = Vec<(Var, Term)>;

enum Premise {
    Proved(usize),
    BuiltIn(Term),
}

struct ProofDrawer<'a> {
    proof: &'a Derivation,
    program: &'a Program,
    dialect: &'a Dialect,
}

#[derive(Clone, Copy, Default)]
pub struct ProofFault<'a> {
    /// These lead from a false conclusion down to the deepest step that is known to be false.
    pub false_steps: &'a [usize],
    pub blamed_line: Option<usize>,
}

pub fn proof(proof: &Derivation, fault: ProofFault, (program, dialect): (&Program, &Dialect), most: usize) -> Picture {
    let false_steps = fault.false_steps;
    let drawer = ProofDrawer { proof, program, dialect };
    let conclusions: Vec<Term> = proof.roots.iter().map(|root| proof.inferences[*root].conclusion.clone()).collect();
    let whose = if false_steps.is_empty() { "The proof" } else { "The wrong proof" };
    let mut picture =
        Picture { title: format!("{whose} of {}", short(&dialect.print_goals(&conclusions))), ..Picture::default() };
    let culprit = false_steps
        .last()
        .map(|last| fault.blamed_line.and_then(|line| drawer.first_use(line, *last)).unwrap_or(*last));
    // A long path down to the false step is folded, so that the step itself fits.
    let skipped = false_steps.len().saturating_sub(most / 3);
    let top = (skipped > 0).then(|| picture.add(PictureNode::folded(count(skipped, "false step") + " above", None)));
    let roots = if skipped > 0 { &false_steps[skipped..=skipped] } else { &proof.roots[..] };
    let (mut pending, mut folded): (VecDeque<_>, _) =
        (roots.iter().take(most).map(|root| (Premise::Proved(*root), top)).collect(), skipped);
    while let Some((premise, parent)) = pending.pop_front() {
        let from = Vec::from_iter(parent);
        let at = match premise {
            Premise::Proved(at) => at,
            Premise::BuiltIn(goal) => {
                let (lines, below) = (vec![drawer.show(&goal)], vec!["built in".to_owned()]);
                picture.add(PictureNode { lines, below, tone: Tone::Given, from, ..PictureNode::default() });
                continue;
            }
        };
        let (mut node, premises) = drawer.step(at);
        match (culprit == Some(at), false_steps.contains(&at)) {
            (true, true) => (node.tone, node.above) = (Tone::Culprit, vec!["✗ the false step".to_owned()]),
            (true, false) => (node.tone, node.above) = (Tone::Culprit, vec!["✗ the blamed line".to_owned()]),
            (false, true) => (node.tone, node.above) = (Tone::Failed, vec!["false".to_owned()]),
            (false, false) => {}
        }
        let drawn = picture.add(PictureNode { from, ..node });
        if false_steps.contains(&at) || picture.nodes.len() + pending.len() + premises.len() <= most {
            pending.extend(premises.into_iter().take(most).map(|premise| (premise, Some(drawn))));
        } else if !premises.is_empty() {
            let steps = (drawer.at_and_under(at).len() - 1).max(premises.len());
            picture.add(PictureNode::folded(count(steps, "more step"), Some(drawn)));
            folded += steps;
        }
    }
    if folded > 0 {
        picture.left_out = format!("{} left out.", count(folded, "step"));
    }
    picture
}

impl ProofDrawer<'_> {
    fn show(&self, goal: &Term) -> String {
        if is_too_large(goal) { "a term too large to show".to_owned() } else { self.dialect.print(goal) }
    }

    /// A given clause's premises may be the staff's secret.
    fn premises(&self, at: usize) -> &[usize] {
        let inference = &self.proof.inferences[at];
        if inference.author == Author::Staff { &[] } else { &inference.premises }
    }

    fn first_use(&self, line: usize, top: usize) -> Option<usize> {
        self.at_and_under(top).into_iter().find(|at| self.proof.inferences[*at].author == Author::Student { line })
    }

    /// Lists the steps at and under `top`, level by level. A shared step comes once.
    fn at_and_under(&self, top: usize) -> IndexSet<usize> {
        let (mut steps, mut next) = (IndexSet::from([top]), 0);
        while let Some(&at) = steps.get_index(next) {
            steps.extend(self.premises(at));
            next += 1;
        }
        steps
    }

    fn step(&self, at: usize) -> (PictureNode, Vec<Premise>) {
        let inference = &self.proof.inferences[at];
        let node = PictureNode { lines: vec![self.show(&inference.conclusion)], ..PictureNode::default() };
        let proved = || self.premises(at).iter().copied().map(Premise::Proved).collect();
        let Author::Student { line } = inference.author else {
            let how = if inference.author == Author::Running { "asserted" } else { "given" };
            return (PictureNode { below: vec![how.to_owned()], tone: Tone::Given, ..node }, proved());
        };
        let (bindings, premises) = self.instance(at, line).unwrap_or_else(|| (Vec::new(), proved()));
        let below = [vec![format!("by line {}", self.program.source.cite(line))], substitution(self.dialect, bindings)]
            .concat();
        (PictureNode { below, ..node }, premises)
    }

    fn instance(&self, at: usize, line: usize) -> Option<(StepBindings, Vec<Premise>)> {
        // Each conclusion has variables of its own.
        let conclusion = |at: usize| {
            let conclusion = Some(&self.proof.inferences[at].conclusion).filter(|term| !is_too_large(term))?;
            Some(conclusion.map_vars(|var| Term::Var(var.numbered(at as u64 + 1))))
        };
        let mut clauses =
            self.program.clauses().filter(|(clause, origin)| origin.line == line && !clause.terms().any(is_too_large));
        let (clause, mut theta) =
            clauses.find_map(|(clause, _)| Some((clause, unify(&clause.head, &conclusion(at)?)?)))?;
        let (mut unused, mut found) = (self.premises(at).to_vec(), Vec::new());
        for goal in &clause.body {
            let goal_now = Some(theta.apply(goal)).filter(|goal| !is_too_large(goal))?;
            let fit = unused
                .iter()
                .enumerate()
                .find_map(|(place, premise)| Some((place, unify(&goal_now, &conclusion(*premise)?)?)));
            found.push(fit.map(|(place, more)| {
                more.iter().for_each(|(var, value)| theta.insert(var.clone(), value.clone()));
                unused.remove(place)
            }));
        }
        let plain = |term: &Term, theta: &Substitution| theta.apply(term).map_vars(|var| Term::var(var.name()));
        let goals = clause
            .body
            .iter()
            .zip(found)
            .map(|(goal, found)| found.map_or_else(|| Premise::BuiltIn(plain(goal, &theta)), Premise::Proved));
        let vars = Term::compound("", clause.terms().cloned()).vars().into_iter();
        let bindings = vars
            .map(|var| (var.clone(), plain(&Term::Var(var), &theta)))
            .filter(|(_, value)| !matches!(value, Term::Var(_)) && !is_too_large(value));
        Some((bindings.collect(), goals.chain(unused.into_iter().map(Premise::Proved)).collect()))
    }
}
