//! Defines [`Engine`]: a loaded program, and all that running it can change.
//!
//! It is made from a dialect, settings and a policy, and the higher layers add its methods. All state is in this one
//! value, so that a clone gives each test a fresh database, input and random seed.

mod difs;
mod env;
mod errors;
mod modules;
mod sections;

use std::rc::Rc;

pub use sections::LoadAction;

use self::env::Environment;
use self::modules::Modules;
use self::sections::Sections;
use crate::engine::database::Database;
use crate::engine::database::index::GoalLayout;
use crate::engine::store::{Cell, Limits, Meter, Store};
use crate::engine::{AskSwipl, Policy, UnsupportedFeature, Watcher};
use crate::syntax::{Dialect, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub occurs_check: bool,
    /// Under `classic`, a goal deeper than this fails.
    pub depth_limit: u16,
    /// No `catch/3` can save a query in which an `assertion/1` has failed, as under plunit.
    pub are_assertions_fatal: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { occurs_check: true, depth_limit: 20, are_assertions_fatal: false }
    }
}

#[derive(Clone)]
pub struct Engine {
    pub(super) store: Store,
    pub(super) database: Database,
    pub(super) dialect: Dialect,
    pub(super) settings: Settings,
    pub(super) policy: Rc<Policy>,
    pub(super) env: Environment,
    /// These `dif/2` goals of the running machine are still undecided.
    pub(super) difs: Vec<(Cell, Cell)>,
    pub(super) unsupported: Option<UnsupportedFeature>,
    pub(super) modules: Modules,
    pub(super) sections: Sections,
    pub(super) watcher: Option<Watcher>,
    pub(super) is_loading: bool,
    pub ask_swipl: AskSwipl,
}

impl Engine {
    pub fn new(dialect: Dialect, settings: Settings, policy: Policy) -> Engine {
        let layout = if dialect.notation() == Notation::Logic { GoalLayout::ListItems } else { GoalLayout::Arguments };
        let (store, database) = (Store::new(settings.occurs_check), Database::new(layout));
        Engine {
            store,
            database,
            dialect,
            settings,
            policy: Rc::new(policy),
            env: Environment::default(),
            difs: Vec::new(),
            unsupported: None,
            modules: Modules::default(),
            sections: Sections::default(),
            watcher: None,
            is_loading: false,
            ask_swipl: |_| None,
        }
    }

    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// Returns the first unsupported feature that loading met. Queries still run, but no mark may rest on them.
    pub fn unsupported(&self) -> Option<&UnsupportedFeature> {
        self.unsupported.as_ref()
    }

    pub fn dialect_mut(&mut self) -> &mut Dialect {
        &mut self.dialect
    }

    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.env.output)
    }

    /// Runs `work` with a meter of its own, and then frees what it bound and built.
    pub(super) fn metered<T>(&mut self, limits: Limits, work: impl FnOnce(&mut Engine) -> T) -> T {
        self.store.meter = Meter::new(limits.steps, self.store.bytes().saturating_add(limits.memory_bytes));
        self.env.output_limit = limits.output_bytes;
        self.env.captures.clear();
        self.env.is_past_catching = false;
        let mark = self.store.mark();
        let result = work(self);
        self.store.undo(mark);
        result
    }

    /// Runs `work`, which is small and must not be cut short, free of charge.
    pub(super) fn unmetered<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let meter = std::mem::replace(&mut self.store.meter, Meter::unlimited());
        let result = work(self);
        self.store.meter = meter;
        result
    }
}
