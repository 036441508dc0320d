//! Searches top down with a free order of goals, and holds what all order-free searches share.
//!
//! A frozen goal comes in, and its answers go to a pool. `tabling` solves each distinct call once, and `resolvents`
//! takes branches and goals in turn. Both delay negation and arithmetic until their inputs are bound, so `X > 1, p(X)`
//! has the answers of `p(X), X > 1`.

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
use crate::engine::store::{Cell, Halt, Step};

#[derive(Clone, Copy, Debug)]
pub enum Provability {
    Proved(Cell),
    Refuted,
    /// A search of `steps` steps ended undecided, for this reason.
    Open {
        steps: u64,
        halt: Halt,
    },
}

/// A prover decides a negated goal within some steps. It is passed in, as it may use searches from higher layers.
type Prover = fn(&mut Solver, Cell, u64) -> Step<Provability>;

pub struct Solver<'a> {
    pub engine: &'a mut Engine,
    pub reach: &'a Reach,
    negations: FxHashMap<Cell, Provability>,
    /// These are all the facts of each small relation that bottom-up search has completed.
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

    /// Runs `work` with a budget of `steps`, and then frees what it bound, built and held.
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
