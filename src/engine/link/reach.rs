//! Works out, before a query runs, which predicates it can reach and how pure they are.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::Engine;
use crate::engine::database::{CALL, Definition, EVERY, PredicateId, Purity, Traits};
use crate::engine::store::{Halt, Step};
use crate::syntax::Notation;

#[derive(Default)]
pub struct Reach(IndexMap<PredicateId, Reached, FxBuildHasher>);

#[derive(Default)]
struct Reached {
    /// These traits include those of everything that the predicate reaches.
    traits: Traits,
    callers: Vec<PredicateId>,
}

impl Reach {
    /// Fails if a reachable rule uses what the exercise forbids, even if that rule would never run.
    pub fn from(engine: &mut Engine, root: PredicateId) -> Step<Reach> {
        let mut reach = Reach([(root, Reached::default())].into_iter().collect());
        let mut next = 0;
        while let Some(&id) = reach.0.get_index(next).map(|(id, _)| id) {
            let predicate = engine.database.predicate(id);
            if let Definition::Refused(halt @ Halt::Forbidden(_)) = predicate.definition {
                return Err(halt);
            }
            reach.0[next].traits = predicate.traits;
            let mut calls: Vec<PredicateId> = predicate.calls.iter().copied().collect();
            match engine.dialect.notation() {
                Notation::Logic if id == CALL => {
                    reach.0[next].traits.waits = true;
                    calls.push(EVERY);
                }
                _ if id == CALL => reach.0[next].traits.purity = Purity::Effects,
                _ => {}
            }
            for callee in calls {
                reach.0.entry(engine.resolve(callee)?).or_default().callers.push(id);
            }
            next += 1;
        }
        let mut changed: Vec<PredicateId> = reach.predicates().collect();
        while let Some(id) = changed.pop() {
            let traits = reach.traits(id);
            for at in 0..reach.callers(id).len() {
                let caller = reach.callers(id)[at];
                let known = &mut reach.0[&caller].traits;
                if known.with(traits) != *known {
                    *known = known.with(traits);
                    changed.push(caller);
                }
            }
        }
        Ok(reach)
    }

    pub fn predicates(&self) -> impl Iterator<Item = PredicateId> {
        self.0.keys().copied()
    }

    pub fn traits(&self, id: PredicateId) -> Traits {
        self.0.get(&id).map(|reached| reached.traits).unwrap_or_default()
    }

    pub fn callers(&self, id: PredicateId) -> &[PredicateId] {
        self.0.get(&id).map_or(&[], |reached| &reached.callers)
    }
}
