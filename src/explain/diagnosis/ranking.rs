//! Ranks clauses by the evidence against them, where the oracle alone cannot single one out.
//!
//! The ranking decides the blame when no repair is found. It finds a fault in a helper more often than source order.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};

use super::subject::Subject;
use crate::logic::{Clause, Term};
use crate::proof::Derivation;
use crate::search::is_same;

/// This many of the smallest true goals serve as the passing cases.
const SAMPLE: usize = 16;
const MOST_SUSPECTS: usize = 12;

/// Each kind of evidence against a clause has a weight.
const NEVER_HELPS: i32 = 4;
const WARNED: i32 = 3;
const MATCHES_GOAL: i32 = 3;
const IN_FAILING_PROOF: i32 = 2;

impl Subject<'_> {
    fn by_weight(&self, weights: IndexMap<usize, i32>) -> Vec<usize> {
        let mut lines: Vec<usize> = weights.keys().copied().filter(|line| !self.cleared.contains(line)).collect();
        lines.sort_by_key(|line| Reverse(weights[line]));
        lines
    }

    /// Tells whether `clause` proves some known true goal of the relation of `goal`.
    pub(super) fn helps(&self, clause: &Clause, goal: &Term) -> bool {
        self.sample(goal).any(|truth| self.body_for(clause, truth).is_some_and(|body| !self.witnesses(body).is_empty()))
    }

    /// Ranks `involved`, the lines of a wrong proof that the oracle could not clear, starting with its false step.
    pub(super) fn rank_for_wrong(&self, involved: &[usize], conclusion: Option<&Term>) -> Vec<usize> {
        let mut weights: IndexMap<usize, i32> =
            involved.iter().take(MOST_SUSPECTS).map(|line| (*line, IN_FAILING_PROOF)).collect();
        if self.search.is_depth_first() {
            // A clause that says too much may be meant to run only where an earlier one does not cut.
            for line in weights.keys().copied().collect::<Vec<_>>() {
                for earlier in self.guards_of(line) {
                    weights.entry(earlier).or_insert(0);
                }
            }
        }
        if let (Some(conclusion), 2..) = (conclusion, weights.len()) {
            let helpful = self.lines_in_passing_proofs(conclusion);
            // Ties go to rules before facts, then to the false step's relation unless it only calls a helper, and then
            // to the clause that the fewest right answers use.
            let works_itself = |line: usize| {
                self.clause_at(line).is_some_and(|clause| {
                    is_same(self.notation(), &clause.head, conclusion)
                        && !matches!(&clause.body[..], [goal] if !self.oracle.knows(goal) && !self.clauses_for(goal).is_empty())
                })
            };
            let uses = |line: usize| helpful.iter().filter(|own| **own == line).count();
            weights.sort_by_cached_key(|line, _| (self.is_fact(*line), !works_itself(*line), uses(*line)));
            for (line, weight) in &mut weights {
                // An unused fact is not suspect, since a few tests may never reach a base case.
                *weight += WARNED * i32::from(self.warned.contains(line))
                    + NEVER_HELPS * i32::from(!self.is_fact(*line) && !helpful.contains(line));
            }
        }
        self.by_weight(weights)
    }

    fn is_fact(&self, line: usize) -> bool {
        self.clause_at(line).is_none_or(|clause| clause.body.is_empty())
    }

    /// Gives the lines of the earlier clauses of the same predicate that have a cut.
    fn guards_of(&self, line: usize) -> Vec<usize> {
        let Some(clause) = self.clause_at(line) else { return Vec::new() };
        let earlier: Vec<_> =
            self.clauses_for(&clause.head).into_iter().filter(|(_, origin)| origin.line < line).collect();
        let cuts = |clause: &Clause| clause.body.iter().any(|goal| goal.is_atom("!"));
        earlier.iter().filter(|(clause, _)| cuts(clause)).map(|(_, origin)| origin.line).take(MOST_SUSPECTS).collect()
    }

    /// Ranks the clauses of the relation of `goal`, which is true and unproved, and those of its helpers.
    pub(super) fn rank_for_missing(&self, goal: &Term) -> Vec<usize> {
        let own: Vec<_> = self.clauses_for(goal).into_iter().take(MOST_SUSPECTS).collect();
        let (mut weights, mut run) = (IndexMap::new(), Vec::new());
        for (clause, origin) in &own {
            let (matches, never_helps) =
                (self.body_for(clause, goal).is_some(), own.len() > 1 && !self.helps(clause, goal));
            run.extend(matches.then_some(*clause));
            // A clause that did not run here, and does its work elsewhere, is not to blame.
            if matches || never_helps || own.len() == 1 {
                weights.insert(origin.line, MATCHES_GOAL * i32::from(matches) + NEVER_HELPS * i32::from(never_helps));
            }
        }
        let helpers = self.helpers_of(run);
        let helpful = if helpers.is_empty() { Vec::new() } else { self.lines_in_passing_proofs(goal) };
        for line in helpers {
            weights.entry(line).or_insert(MATCHES_GOAL + NEVER_HELPS * i32::from(!helpful.contains(&line)));
        }
        weights.iter_mut().for_each(|(line, weight)| *weight += WARNED * i32::from(self.warned.contains(line)));
        self.by_weight(weights)
    }

    fn helpers_of<'c>(&'c self, mut pending: Vec<&'c Clause>) -> Vec<usize> {
        let mut lines = Vec::new();
        while let Some(clause) = pending.pop() {
            for goal in clause.body.iter().filter(|goal| !self.oracle.knows(goal)).take(MOST_SUSPECTS) {
                for (helper, origin) in self.clauses_for(goal) {
                    if !lines.contains(&origin.line) && lines.len() < MOST_SUSPECTS {
                        lines.push(origin.line);
                        pending.push(helper);
                    }
                }
            }
        }
        lines
    }

    fn sample(&self, goal: &Term) -> impl Iterator<Item = &Term> {
        self.oracle.truths(goal).iter().take(SAMPLE)
    }

    /// Lists the lines that prove known true goals of the relation of `goal`, each once for every proof that uses it.
    pub(super) fn lines_in_passing_proofs(&self, goal: &Term) -> Vec<usize> {
        let lines = |proof: Derivation| -> IndexSet<usize> {
            proof.inferences.iter().filter_map(|inference| inference.author.student_line()).collect()
        };
        let proofs = self.sample(goal).filter_map(|truth| self.proof(std::slice::from_ref(truth)));
        proofs.flat_map(lines).collect()
    }
}
