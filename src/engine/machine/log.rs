//! A record of the rules on the current branch, kept only when someone asks for a proof.

use super::Machine;
use crate::engine::database::index::Layout;
use crate::engine::database::{PredicateId, RuleId};
use crate::engine::store::Cell;
use crate::engine::store::budget::Step;

#[derive(Default)]
pub struct Log {
    /// Each rule after the one whose body called it.
    pub entries: Vec<Entry>,
    /// The entry that was running when the search halted.
    pub current: u32,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub call: Call,
    pub rule: RuleId,
    pub parent: u32,
}

#[derive(Clone, Copy)]
pub struct Call {
    /// The goal, which goes on gaining bindings.
    pub live: Cell,
    /// The goal as it was called.
    pub frozen: Cell,
}

impl Log {
    /// The parent of the first entry.
    pub const ROOT: u32 = u32::MAX;

    pub(super) fn record(&mut self, call: Call, rule: RuleId, parent: u32) -> u32 {
        self.entries.push(Entry { call, rule, parent });
        self.entries.len() as u32 - 1
    }
}

impl Machine<'_> {
    #[cold]
    pub(super) fn describe_call(&mut self, id: PredicateId) -> Step<Call> {
        let (predicate, store) = (self.engine.database.predicate(id), &mut self.engine.store);
        let live = match self.engine.database.layout {
            Layout::Arguments => store.compound(predicate.name, &self.registers[..predicate.arity]),
            Layout::ListItems => self.registers[0],
        };
        Ok(Call { live, frozen: store.freeze(live)? })
    }
}
