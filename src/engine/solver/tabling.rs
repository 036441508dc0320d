//! Implements tabling: each distinct call is solved once, and repeated calls share its answers.
//!
//! So a call that leads back to itself waits for answers instead of looping. Work is done first come,
//! first served, so every answer is found in time, even when some table grows for ever.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Solver;
use super::goals::{Expansion, Move};
use super::resolve::Resolvent;
use crate::engine::answers::AnswerPool;
use crate::engine::database::{PredicateId, RuleId};
use crate::engine::store::{Cell, Halt, Step, names, weight};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ties {
    #[default]
    Leftmost,
    Rightmost,
    /// Goals are not ranked at all, but called from left to right.
    AsWritten,
}

impl Ties {
    pub fn flipped(self) -> Ties {
        if self == Ties::Leftmost { Ties::Rightmost } else { Ties::Leftmost }
    }
}

/// A node is a frozen resolvent that works towards an answer for one table. With no goals left, it is that answer.
#[derive(Clone, Copy)]
pub struct TableNode {
    table: usize,
    pub resolvent: Cell,
    pub cause: Cause,
}

/// The cause records how a node came about, which is all that a proof needs.
#[derive(Clone, Copy)]
pub enum Cause {
    Query,
    Rule(RuleId),
    /// A goal of the node `previous` was dealt with, by the node `answer` if it was a relation.
    Step {
        previous: usize,
        answer: Option<usize>,
    },
}

#[derive(Default)]
struct CallTable {
    /// These nodes have no goals left.
    answers: Vec<usize>,
    consumers: Vec<usize>,
    /// This is set once the call itself is an answer, which covers any other.
    is_covered: bool,
    call: Option<Cell>,
}

/// A consumer is a node that waits for the answers of its goal `at`.
struct Consumer {
    node: usize,
    at: usize,
    table: usize,
    fed: usize,
}

enum TableTask {
    Expand(usize),
    /// Gives a consumer its next answer. It is queued exactly while it has one to get.
    Feed(usize),
}

#[derive(Default)]
pub struct Tables {
    ties: Ties,
    /// If this is set, a completed relation is answered from its facts, which leaves no proof.
    takes_facts: bool,
    pub nodes: Vec<TableNode>,
    pub last_answer: Option<usize>,
    tables: Vec<CallTable>,
    by_call: FxHashMap<Cell, usize>,
    consumers: Vec<Consumer>,
    seen: FxHashSet<(usize, Cell)>,
    queue: VecDeque<TableTask>,
    obstacle: Option<Halt>,
}

const QUERY: usize = 0;

impl Tables {
    pub fn new(ties: Ties) -> Tables {
        Tables { ties, ..Tables::default() }
    }

    pub fn on_finished_relations(ties: Ties) -> Tables {
        Tables { takes_facts: true, ..Tables::new(ties) }
    }

    pub fn run(&mut self, solver: &mut Solver, answers: &mut AnswerPool) -> Step {
        self.tables.push(CallTable::default());
        let start = solver.engine.store.bank.compound(names::TUPLE, &[answers.goal; 2]);
        self.add(solver, TableNode { table: QUERY, resolvent: start, cause: Cause::Query })?;
        let mut reported = 0;
        while let Some(task) = self.queue.pop_front() {
            let mark = solver.engine.store.mark();
            match task {
                TableTask::Expand(node) => self.expand(solver, node)?,
                TableTask::Feed(consumer) => self.feed(solver, consumer)?,
            }
            solver.engine.store.undo(mark);
            while let Some(&node) = self.tables[QUERY].answers.get(reported) {
                (self.last_answer, reported) = (Some(node), reported + 1);
                let answer = solver.engine.store.arg(self.nodes[node].resolvent, 0);
                answers.add(&mut solver.engine.store, answer)?;
            }
        }
        self.obstacle.map_or(Ok(()), Err)
    }

    fn add(&mut self, solver: &mut Solver, node: TableNode) -> Step {
        let (store, table) = (&mut solver.engine.store, &mut self.tables[node.table]);
        store.hold(weight::NODE + 64)?;
        if table.is_covered || !self.seen.insert((node.table, node.resolvent)) {
            return Ok(());
        }
        self.nodes.push(node);
        let [answer] = *store.args(node.resolvent) else {
            self.queue.push_back(TableTask::Expand(self.nodes.len() - 1));
            return Ok(());
        };
        store.spend(table.consumers.len())?;
        let idle = table.consumers.iter().filter(|consumer| self.consumers[**consumer].fed == table.answers.len());
        self.queue.extend(idle.map(|consumer| TableTask::Feed(*consumer)));
        table.answers.push(self.nodes.len() - 1);
        table.is_covered = table.call == Some(answer);
        Ok(())
    }

    fn expand(&mut self, solver: &mut Solver, id: usize) -> Step {
        let node = self.nodes[id];
        if self.tables[node.table].is_covered {
            return Ok(());
        }
        let live = solver.thaw_resolvent(node.resolvent)?;
        match solver.next_move(&live.goals)? {
            Move::Stuck(halt) => self.obstacle = self.obstacle.or(Some(halt)),
            Move::Replace(at, expansions) => solver.each_expansion(live.goals[at], expansions, |solver, goals| {
                let resolvent = solver.freeze_resolvent(&live, at, goals)?;
                self.add(solver, TableNode { resolvent, cause: Cause::Step { previous: id, answer: None }, ..node })
            })?,
            Move::Choose(relations) => {
                let (at, predicate) = self.most_bound(solver, &live.goals, &relations)?;
                let table = self.table_for(solver, live.goals[at], predicate)?;
                self.consumers.push(Consumer { node: id, at, table, fed: 0 });
                self.tables[table].consumers.push(self.consumers.len() - 1);
                if !self.tables[table].answers.is_empty() {
                    self.queue.push_back(TableTask::Feed(self.consumers.len() - 1));
                }
            }
        }
        Ok(())
    }

    fn table_for(&mut self, solver: &mut Solver, goal: Cell, predicate: PredicateId) -> Step<usize> {
        let (call, table) = (solver.engine.store.freeze(goal)?, self.tables.len());
        if let Some(known) = self.by_call.get(&call) {
            return Ok(*known);
        }
        solver.engine.store.hold(weight::TABLE + 96)?;
        self.by_call.insert(call, table);
        self.tables.push(CallTable { call: Some(call), ..CallTable::default() });
        let start = Resolvent { head: goal, goals: vec![goal] };
        if let Some(facts) = solver.finished.get(&predicate).filter(|_| self.takes_facts) {
            solver.engine.store.spend(facts.len())?;
            let answers = facts.iter().map(|fact| Expansion::Answer(*fact)).collect();
            solver.each_expansion(goal, answers, |solver, _| {
                let resolvent = solver.freeze_resolvent(&start, 0, &[])?;
                self.add(solver, TableNode { table, resolvent, cause: Cause::Query })
            })?;
            return Ok(table);
        }
        solver.each_match(goal, predicate, |solver, rule| {
            let body = solver.body_of(rule)?;
            let resolvent = solver.freeze_resolvent(&start, 0, &body)?;
            self.add(solver, TableNode { table, resolvent, cause: Cause::Rule(rule) })?;
            Ok(!self.tables[table].is_covered)
        })?;
        Ok(table)
    }

    fn feed(&mut self, solver: &mut Solver, id: usize) -> Step {
        let Consumer { node: previous, at, table, fed } = self.consumers[id];
        let (node, answer) = (self.nodes[previous], self.tables[table].answers[fed]);
        self.consumers[id].fed += 1;
        if fed + 1 < self.tables[table].answers.len() {
            self.queue.push_back(TableTask::Feed(id));
        }
        let live = solver.thaw_resolvent(node.resolvent)?;
        let store = &mut solver.engine.store;
        let proved = store.thaw(store.arg(self.nodes[answer].resolvent, 0))?;
        if store.unify(live.goals[at], proved)? {
            let resolvent = solver.freeze_resolvent(&live, at, &[])?;
            self.add(solver, TableNode { resolvent, cause: Cause::Step { previous, answer: Some(answer) }, ..node })?;
        }
        Ok(())
    }

    /// Picks the goal whose table is likeliest to be small. Any choice gives the same answers.
    fn most_bound(
        &self,
        solver: &mut Solver,
        goals: &[Cell],
        relations: &[(usize, PredicateId)],
    ) -> Step<(usize, PredicateId)> {
        let mut best = (None, relations[0]);
        for &(at, predicate) in relations.iter().filter(|_| relations.len() > 1 && self.ties != Ties::AsWritten) {
            let is_hopeless = solver.count_matches(goals[at], predicate)? == 0;
            let (database, store) = (&solver.engine.database, &mut solver.engine.store);
            let goal = store.deref(goals[at]);
            let columns = database.layout.columns_of(store, goal);
            let arguments =
                columns.iter().skip(database.layout.name_columns()).filter(|column| **column != Cell::UNSET);
            let (mut bound, mut unbound) = (0, 0);
            for argument in arguments {
                *(if store.is_ground(*argument)? { &mut bound } else { &mut unbound }) += 1;
            }
            let may_be_stuck = unbound > 0 && solver.reach.traits(predicate).waits;
            let has_only_facts = database.predicate(predicate).calls.is_empty()
                || (self.takes_facts && solver.finished.contains_key(&predicate));
            let promise = Some((is_hopeless, unbound == 0, !may_be_stuck, bound > 0, has_only_facts, -unbound));
            if promise > best.0 || (promise == best.0 && self.ties == Ties::Rightmost) {
                best = (promise, (at, predicate));
            }
        }
        Ok(best.1)
    }
}
