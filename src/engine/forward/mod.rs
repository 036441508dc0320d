//! Searches bottom up, in semi-naive rounds, until no new fact follows.
//!
//! [`search`] takes a goal, and adds each fact that matches it to the pool of answers:
//!
//! ```text
//! edge(a,b). edge(b,c).                  stated
//! path(X,Y) :- edge(X,Y).                round 1: path(a,b), path(b,c)
//! path(X,Z) :- path(X,Y), edge(Y,Z).     round 2: path(a,c)
//! ```
//!
//! A rule that negates a relation starts only once that relation is complete. In a program that is not stratified this
//! never happens, and the negation is decided top down instead.

mod facts;
mod fire;
mod plan;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::facts::Facts;
use self::plan::{Join, Production};
use crate::engine::answers::AnswerPool;
use crate::engine::database::pattern::{TermPattern, TermPatterns};
use crate::engine::database::{EVERY, PredicateId, RuleId};
use crate::engine::solver::{GoalKind, Solver};
use crate::engine::store::{Cell, Halt, Step, StoreMark, weight};

pub type Rounds = Vec<Vec<Cell>>;

#[derive(Clone, Copy, PartialEq)]
enum RuleStatus {
    Waiting,
    /// The rule's negations can be looked up, as their relations are complete.
    Running,
    Unstratified,
}

/// The query is compiled once, to be matched with each new fact of its relation.
struct QueryPattern {
    relation: PredicateId,
    pattern: TermPattern,
    /// The registers hold the query's variables, and then the fact.
    registers: Vec<Cell>,
    variables: usize,
}

#[derive(Clone, Copy)]
struct Destination {
    /// These index [`Chainer::relations`]: the rule's own relation, and that of all facts.
    homes: [Option<usize>; 2],
    /// This is set if the rule's head is an instance of the query, so that every conclusion is an answer.
    always_answers: bool,
}

struct Chainer<'a, 'b> {
    solver: &'a mut Solver<'b>,
    answers: &'a mut AnswerPool,
    target: QueryPattern,
    relations: IndexMap<PredicateId, Facts, FxBuildHasher>,
    patterns: TermPatterns,
    rounds: Option<&'a mut Rounds>,
    grown: Vec<usize>,
    obstacle: Option<Halt>,
    registers: Vec<Cell>,
    /// Each step of the current join keeps the facts that it has yet to try.
    levels: Vec<(Vec<Cell>, StoreMark)>,
    known: Vec<(usize, Cell)>,
}

pub fn search(solver: &mut Solver, answers: &mut AnswerPool, rounds: Option<&mut Rounds>) -> Step {
    let GoalKind::Relation(predicate) = solver.kind(answers.goal)? else { return Err(Halt::Undecided) };
    let (store, mut patterns) = (&mut solver.engine.store, TermPatterns::default());
    let variables = store.occurrences(answers.goal)?.iter().map(|slot| slot.index() + 1).max().unwrap_or(0);
    let mut filled = vec![false; variables + 1];
    let pattern = patterns.prepare(store, &[(variables, answers.goal)], &mut filled)?;
    let target = QueryPattern { relation: predicate, pattern, registers: vec![Cell::UNSET; filled.len()], variables };
    let (relations, grown, registers, levels, known) = Default::default();
    let mut chainer = Chainer {
        solver,
        answers,
        target,
        relations,
        patterns,
        rounds,
        grown,
        obstacle: None,
        registers,
        levels,
        known,
    };
    let productions = chainer.state_facts()?;
    chainer.run(&productions)?;
    chainer.obstacle.map_or(Ok(()), Err)
}

impl Chainer<'_, '_> {
    fn state_facts(&mut self) -> Step<Vec<Production>> {
        self.relations.entry(self.target.relation).or_default();
        if let Some(rounds) = &mut self.rounds {
            rounds.push(Vec::new());
            for id in self.solver.engine.own_relations() {
                self.relations.entry(id).or_default();
            }
        }
        let (mut productions, mut facts, mut taken) = (Vec::new(), Vec::new(), FxHashSet::<RuleId>::default());
        let mut next = 0;
        while let Some((&relation, _)) = self.relations.get_index(next) {
            self.solver.engine.store.hold(weight::FACTS)?;
            for id in self.solver.engine.database.predicate(relation).index.all.clone().iter().map(|listed| listed.id) {
                self.solver.engine.store.spend(4)?;
                let rule = *self.solver.engine.database.rule(id);
                if !rule.goals.is_compound() {
                    facts.push(id);
                } else if taken.insert(id) {
                    let production = Production::new(self.solver, rule)?;
                    let negated = production.negations.iter().map(|(.., id)| *id);
                    for id in production.premises.iter().map(|(_, id)| *id).chain(negated) {
                        self.relations.entry(id).or_default();
                    }
                    productions.push((id.0, production));
                }
            }
            next += 1;
        }
        facts.sort_by_key(|id| id.0);
        for id in facts {
            let (rule, store) = (*self.solver.engine.database.rule(id), &mut self.solver.engine.store);
            // A head's slots are numbered by register, so the fact is renumbered from the left.
            let fact = store.tentatively(|store| store.thaw(rule.head).and_then(|head| store.freeze(head)))?;
            let destination = Destination { homes: self.homes(rule.predicate)?, always_answers: false };
            self.conclude(destination, fact)?;
        }
        productions.sort_by_key(|(id, _)| *id);
        Ok(productions.into_iter().map(|(_, production)| production).collect())
    }

    fn homes(&mut self, predicate: PredicateId) -> Step<[Option<usize>; 2]> {
        let own = self.solver.engine.resolve(predicate)?;
        let is_general = own != EVERY && !self.solver.engine.is_query_predicate(own);
        Ok([self.relations.get_index_of(&own), self.relations.get_index_of(&EVERY).filter(|_| is_general)])
    }

    fn run(&mut self, productions: &[Production]) -> Step {
        let mut status = vec![RuleStatus::Waiting; productions.len()];
        let mut joins: Vec<Vec<Option<Join>>> =
            productions.iter().map(|rule| (0..rule.premises.len().max(1)).map(|_| None).collect()).collect();
        let (mut recent, mut round) = (Vec::new(), 0_usize);
        loop {
            let grown = std::mem::take(&mut self.grown);
            for relation in FxHashSet::from_iter(recent.into_iter().chain(grown.iter().copied())) {
                self.relations[relation].age();
            }
            recent = grown;
            let starting = self.ready_to_start(productions, &status, &recent)?;
            if recent.is_empty() && starting.is_empty() {
                return Ok(());
            }
            round += 1;
            if round > 2 && round.is_power_of_two() {
                let may_grow = self.may_grow(productions, &status, &recent)?;
                self.share_finished(&may_grow);
            }
            self.rounds.iter_mut().for_each(|rounds| rounds.push(Vec::new()));
            for (at, production) in productions.iter().enumerate() {
                self.solver.engine.store.spend(1 + production.premises.len())?;
                let start = starting.binary_search_by_key(&at, |(rule, _)| *rule).ok().map(|found| starting[found].1);
                status[at] = start.unwrap_or(status[at]);
                for (first, join) in joins[at].iter_mut().enumerate().filter(|_| status[at] != RuleStatus::Waiting) {
                    // A rule's first firing takes in every fact. Later ones start from each premise's recent facts.
                    let has_news =
                        production.premises.get(first).is_some_and(|(_, id)| !self.relations[id].recent.is_empty());
                    if if start.is_some() { first == 0 } else { has_news } {
                        let join = match join {
                            Some(join) => join,
                            None => join.insert(production.join(self.solver, &mut self.patterns, first)?),
                        };
                        self.fire(production, join, start.is_none().then_some(first), status[at])?;
                    }
                }
            }
        }
    }

    fn ready_to_start(
        &mut self,
        productions: &[Production],
        status: &[RuleStatus],
        recent: &[usize],
    ) -> Step<Vec<(usize, RuleStatus)>> {
        let waiting: Vec<usize> = (0..productions.len()).filter(|at| status[*at] == RuleStatus::Waiting).collect();
        if waiting.iter().all(|at| productions[*at].negations.is_empty()) {
            return Ok(waiting.into_iter().map(|at| (at, RuleStatus::Running)).collect());
        }
        let may_grow = self.may_grow(productions, status, recent)?;
        let is_complete = |id: &PredicateId| self.relations.get_index_of(id).is_some_and(|at| !may_grow[at]);
        let ready = waiting.iter().filter(|at| productions[**at].negations.iter().all(|(.., id)| is_complete(id)));
        let ready: Vec<_> = ready.map(|at| (*at, RuleStatus::Running)).collect();
        Ok(if ready.is_empty() && recent.is_empty() {
            waiting.into_iter().map(|at| (at, RuleStatus::Unstratified)).collect()
        } else {
            ready
        })
    }

    /// Finds the relations that may still grow: those that just did, have a waiting rule, or depend on one that may.
    fn may_grow(&mut self, productions: &[Production], status: &[RuleStatus], recent: &[usize]) -> Step<Vec<bool>> {
        let mut may_grow = vec![false; self.relations.len()];
        recent.iter().for_each(|relation| may_grow[*relation] = true);
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (production, status) in productions.iter().zip(status) {
                self.solver.engine.store.spend(4 + production.premises.len())?;
                let is_fed = production
                    .premises
                    .iter()
                    .any(|(_, id)| self.relations.get_index_of(id).is_some_and(|at| may_grow[at]));
                for home in self
                    .homes(production.rule.predicate)?
                    .into_iter()
                    .flatten()
                    .filter(|_| is_fed || *status == RuleStatus::Waiting)
                {
                    is_settled &= std::mem::replace(&mut may_grow[home], true);
                }
            }
        }
        Ok(may_grow)
    }

    /// Hands the completed relations to the top-down searches, in case another relation never completes.
    fn share_finished(&mut self, may_grow: &[bool]) {
        /// Those searches scan the facts one by one, so large relations are not shared.
        const MOST_FACTS: usize = 2_000;
        for ((id, facts), may_grow) in self.relations.iter().zip(may_grow) {
            let has_rules = !self.solver.engine.database.predicate(*id).calls.is_empty();
            if !may_grow && has_rules && facts.all.len() <= MOST_FACTS && self.obstacle.is_none() {
                self.solver.finished.entry(*id).or_insert_with(|| facts.all[..].into());
            }
        }
    }

    #[inline]
    fn conclude(&mut self, destination: Destination, fact: Cell) -> Step {
        let store = &mut self.solver.engine.store;
        let mut is_news = false;
        for home in destination.homes.into_iter().flatten() {
            let facts = &mut self.relations[home];
            if !facts.insert(store, fact)? {
                continue;
            }
            self.grown.extend((facts.all.len() == facts.recent.end + 1).then_some(home));
            if let (false, Some(round)) =
                (std::mem::replace(&mut is_news, true), self.rounds.as_mut().and_then(|rounds| rounds.last_mut()))
            {
                round.push(fact);
            }
            // The query's relation was entered first.
            if home == 0 && destination.always_answers {
                self.answers.add(store, fact)?;
            } else if home == 0 {
                let QueryPattern { pattern, registers, variables, .. } = &mut self.target;
                let answer = store.tentatively(|store| {
                    let live = store.thaw(fact)?;
                    registers[*variables] = live;
                    self.patterns.unify(*pattern, store, registers)?.then(|| store.freeze(live)).transpose()
                })?;
                answer.map_or(Ok(()), |answer| self.answers.add(store, answer))?;
            }
        }
        Ok(())
    }
}
