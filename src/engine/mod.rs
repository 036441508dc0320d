//! The fast searches, with their budgets, built-ins and proofs.
//!
//! `store` holds and unifies terms, and `database` holds the prepared rules. On them stand the three
//! ways of searching: `machine` (depth first), `forward` (bottom up), and `fair`, which uses them all.

mod answers;
mod budget;
mod builtins;
mod database;
mod difs;
mod fair;
mod fault;
mod forward;
mod load;
mod machine;
mod modules;
mod outcome;
mod proof;
mod query;
mod sections;
mod store;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use budget::{INTERRUPT, Limits};
pub use database::{Author, Indicator, Policy};
pub use load::Role;
pub use outcome::{
    Answer, Asker, ChoicePoint, Ending, Fault, Lack, Listing, Outcome, Request, Search, Stop, canonical,
};
pub use proof::Proof;

use self::builtins::World;
use self::database::Database;
use self::database::index::Layout;
use self::modules::Modules;
use self::sections::Sections;
use self::store::{Cell, Store};
use crate::syntax::{Dialect, Notation};

/// What holds for every query of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub occurs_check: bool,
    /// Under `classic`, a goal deeper than this fails.
    pub depth_limit: u16,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { occurs_check: true, depth_limit: 20 }
    }
}

/// A loaded program, ready for queries.
#[derive(Clone)]
pub struct Engine {
    store: Store,
    database: Database,
    dialect: Dialect,
    settings: Settings,
    policy: Rc<Policy>,
    world: World,
    /// The open `dif/2` goals of the machine that is running.
    difs: Vec<(Cell, Cell)>,
    lack: Option<Lack>,
    modules: Modules,
    sections: Sections,
    /// Whether the goal being run is a directive.
    is_loading: bool,
}

impl Engine {
    pub fn new(dialect: Dialect, settings: Settings, policy: Policy) -> Engine {
        let layout = if dialect.notation() == Notation::Logic { Layout::ListItems } else { Layout::Arguments };
        let (store, database) = (Store::new(settings.occurs_check), Database::new(layout));
        Engine {
            store,
            database,
            dialect,
            settings,
            policy: Rc::new(policy),
            world: World::default(),
            difs: Vec::new(),
            lack: None,
            modules: Modules::default(),
            sections: Sections::default(),
            is_loading: false,
        }
    }

    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The first thing that loading called for in vain. Queries still run, but no mark may rest on their answers.
    pub fn lack(&self) -> Option<&Lack> {
        self.lack.as_ref()
    }

    pub fn dialect_mut(&mut self) -> &mut Dialect {
        &mut self.dialect
    }

    /// What directives have written since the last query.
    pub fn take_output(&mut self) -> String {
        self.world.take_output()
    }

    /// Runs `work` with a meter of its own, and then frees what it bound and built.
    fn metered<T>(&mut self, limits: Limits, work: impl FnOnce(&mut Engine) -> T) -> T {
        self.store.meter = budget::Meter::new(limits.steps, self.store.bytes().saturating_add(limits.memory_bytes));
        self.world.limit_output(limits.output_bytes);
        let mark = self.store.mark();
        let result = work(self);
        self.store.undo(mark);
        result
    }

    /// Runs `work`, which is small and must not be cut short, free of charge.
    fn unmetered<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let meter = std::mem::replace(&mut self.store.meter, budget::Meter::unlimited());
        let result = work(self);
        self.store.meter = meter;
        result
    }
}
