//! Top-down search in which the order of goals is free, and what every order-free search shares.

mod goals;
mod negation;
mod resolve;
mod resolvents;
mod tabling;

pub use goals::GoalKind;
pub use tabling::{Cause, Tables, Ties};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::engine::database::PredicateId;
use crate::engine::link::Reach;
use crate::engine::store::Cell;
use crate::engine::store::budget::{Halt, Step};

/// Whether a frozen goal has an answer.
#[derive(Clone, Copy, Debug)]
pub enum Provability {
    /// It has this answer.
    Proved(Cell),
    Refuted,
    /// A search of so many steps ended for this reason.
    Open {
        steps: u64,
        halt: Halt,
    },
}

/// Searches for so many steps. A negation may need any of the searches, also those that stand on this floor.
type Prover = fn(&mut Solver, Cell, u64) -> Step<Provability>;

/// The state that the searches for one query share.
pub struct Solver<'a> {
    pub engine: &'a mut Engine,
    pub reach: &'a Reach,
    /// What is known of each negated goal.
    negations: FxHashMap<Cell, Provability>,
    /// All the facts of each small relation that bottom-up search has got to the end of.
    pub finished: FxHashMap<PredicateId, Rc<[Cell]>>,
    prover: Prover,
    nesting: usize,
    registers: Vec<Cell>,
}

impl<'a> Solver<'a> {
    pub fn new(engine: &'a mut Engine, reach: &'a Reach, prover: Prover) -> Solver<'a> {
        Solver {
            engine,
            reach,
            negations: FxHashMap::default(),
            finished: FxHashMap::default(),
            prover,
            nesting: 0,
            registers: Vec::new(),
        }
    }

    /// Runs `work` on so many steps, and then frees what it bound, built and held.
    pub fn within<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let store = &mut self.engine.store;
        let (mark, held) = (store.mark(), store.meter.held);
        let outer_limit = store.meter.replace_limit(store.meter.spent.saturating_add(steps));
        let result = work(self);
        let store = &mut self.engine.store;
        store.meter.replace_limit(outer_limit);
        store.meter.held = held;
        store.undo(mark);
        result
    }
}
