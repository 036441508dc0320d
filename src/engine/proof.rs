//! Proofs as data, worked out only on request.

use rustc_hash::FxHashMap;

use super::answers::AnswerPool;
use super::database::{NameScope, Purity, RuleId};
use super::machine::{Log, Machine, Mode};
use super::query::QueryGoal;
use super::solver::{Cause, Solver, Tables};
use super::store::{Cell, Halt, Meter, Step};
use super::{Asker, Engine, Limits};
use crate::logic::Term;
use crate::proof::{Author, Derivation, Inference};
use crate::syntax::Query;

impl Engine {
    /// A proof of `query` as it stands, variables and all, or else of some answer to it.
    pub fn prove(&self, query: &Query, limits: Limits) -> Option<Derivation> {
        let quarter = Limits { steps: limits.steps / 4, ..limits };
        let tabled =
            |answers| self.clone().metered(quarter, |engine| engine.prove_with_tables(query, answers)).ok().flatten();
        tabled(AnswerPool::set as fn(Cell) -> AnswerPool)
            .or_else(|| tabled(AnswerPool::first))
            .or_else(|| self.prove_depth_first(query, None, quarter))
    }

    /// The proof by which depth-first search reaches its answer of this number, or else its first.
    pub fn prove_depth_first(&self, query: &Query, number: Option<usize>, limits: Limits) -> Option<Derivation> {
        self.clone().metered(limits, |engine| {
            let (log, halt) = engine.run_logged(query, number.map_or(1, |number| number + 1)).ok()?;
            engine.store.meter.replace_limit(2 * limits.steps);
            (halt == Some(Halt::Enough)).then(|| engine.proof_from_log(&log).ok())?
        })
    }

    /// The calls, outermost first, that depth-first search is inside when it is stopped or throws an error.
    pub fn calls_at_halt(&self, query: &Query, limits: Limits) -> Vec<(Term, Author)> {
        /// A loop shows long before this depth.
        const MAX_CALLS: usize = 200;
        self.clone().metered(limits, |engine| {
            let Ok((log, Some(_))) = engine.run_logged(query, usize::MAX) else { return Vec::new() };
            let innermost = log.entries.get(log.current as usize);
            let mut path: Vec<_> =
                std::iter::successors(innermost, |entry| log.entries.get(entry.parent as usize)).collect();
            path.retain(|entry| engine.is_own(entry.rule));
            path.drain(1.min(path.len())..path.len().saturating_sub(MAX_CALLS).max(1).min(path.len()));
            engine.store.meter = Meter::new(limits.steps, usize::MAX);
            let calls = path.into_iter().rev().map_while(|entry| {
                Some((engine.store.export(entry.call.frozen).ok()?, engine.database.rule(entry.rule).author))
            });
            calls.collect()
        })
    }

    /// Says whether depth-first search is proved never to end: a call leads to the same call, and nothing can change.
    pub fn is_endless(&self, query: &Query) -> bool {
        /// A loop that has not shown within this many steps is left unproved.
        const LIMITS: Limits = Limits { steps: 50_000, ..Limits::TEST };
        let goal = self.clone().metered(LIMITS, |engine| engine.target(query, Asker::User));
        let calls = self.calls_at_halt(query, LIMITS);
        goal.is_ok_and(|goal| goal.reach.traits(goal.predicate).purity != Purity::Effects)
            && (1..calls.len()).any(|at| calls[..at].contains(&calls[at]))
    }

    fn run_logged(&mut self, query: &Query, take: usize) -> Step<(Log, Option<Halt>)> {
        let (mut log, mut answers) = (Log::default(), AnswerPool::sequence(self.target(query, Asker::User)?.goal));
        answers.take = take;
        let halt = Machine::new(self, Mode::default()).logging(&mut log).run(&mut answers).err();
        Ok((log, halt))
    }

    fn is_own(&self, rule: RuleId) -> bool {
        let rule = self.database.rule(rule);
        self.database.predicate(rule.predicate).scope == NameScope::Student
    }

    fn infer(&mut self, proof: &mut Derivation, conclusion: Cell, rule: RuleId) -> Step<usize> {
        let conclusion = self.store.export(conclusion)?;
        proof.inferences.push(Inference { conclusion, author: self.database.rule(rule).author, premises: Vec::new() });
        Ok(proof.inferences.len() - 1)
    }

    fn proof_from_log(&mut self, log: &Log) -> Step<Derivation> {
        let mut proof = Derivation::default();
        // For each entry, its inference, or that of the nearest caller that has one.
        let mut nearest: Vec<Option<usize>> = Vec::new();
        for entry in &log.entries {
            let parent = nearest.get(entry.parent as usize).copied().flatten();
            if !self.is_own(entry.rule) {
                nearest.push(parent);
                continue;
            }
            let conclusion = self.store.freeze(entry.call.live)?;
            let inference = self.infer(&mut proof, conclusion, entry.rule)?;
            proof.premises_of(parent).push(inference);
            nearest.push(Some(inference));
        }
        Ok(proof)
    }

    fn prove_with_tables(&mut self, query: &Query, answers: fn(Cell) -> AnswerPool) -> Step<Option<Derivation>> {
        let QueryGoal { goal, reach, predicate } = self.target(query, Asker::User)?;
        let mut tables = Tables::default();
        if reach.traits(predicate).purity != Purity::Pure
            || !matches!(
                tables.run(&mut Solver::fair(self, &reach), &mut answers(goal)),
                Err(Halt::Enough | Halt::Covered)
            )
        {
            return Ok(None);
        }
        let (mut proof, mut done) = (Derivation::default(), FxHashMap::default());
        let mut pending: Vec<(usize, Option<usize>)> =
            tables.last_answer.map(|node| (node, None)).into_iter().collect();
        while let Some((answer, parent)) = pending.pop() {
            if let Some(&inference) = done.get(&answer) {
                proof.premises_of(parent).push(inference);
                continue;
            }
            // Walks back from the answer to the rule that it came from, past each answer that was used.
            let (mut node, mut used) = (answer, Vec::new());
            while let Cause::Step { previous, answer } = tables.nodes[node].cause {
                used.extend(answer);
                node = previous;
            }
            let inference = match tables.nodes[node].cause {
                Cause::Rule(rule) if self.is_own(rule) => {
                    let inference = self.infer(&mut proof, self.store.arg(tables.nodes[answer].resolvent, 0), rule)?;
                    proof.premises_of(parent).push(inference);
                    done.insert(answer, inference);
                    Some(inference)
                }
                _ => parent,
            };
            pending.extend(used.into_iter().map(|premise| (premise, inference)));
        }
        Ok(Some(proof))
    }
}
