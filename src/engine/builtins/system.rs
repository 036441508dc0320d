//! The state around a program: its output, random numbers, global variables and operators.

use rustc_hash::FxHashMap;

use super::format::format;
use super::{Builtin, action, test};
use crate::engine::Engine;
use crate::engine::budget::{Halt, Step};
use crate::engine::store::Cell;
use crate::syntax::{Dialect, Fixity};

#[derive(Clone)]
pub struct World {
    pub(super) output: String,
    pub(super) output_limit: usize,
    /// Where output goes instead, for each `with_output_to/2` under way.
    pub(super) captures: Vec<String>,
    pub(super) random: Random,
    globals: FxHashMap<Cell, Cell>,
}

/// Cloning `fastrand::Rng` keeps its state, so every test draws the same numbers.
type Random = fastrand::Rng;

impl Default for World {
    fn default() -> World {
        World {
            output: String::new(),
            output_limit: 0,
            captures: Vec::new(),
            random: Random::with_seed(0),
            globals: FxHashMap::default(),
        }
    }
}

impl World {
    pub fn limit_output(&mut self, bytes: usize) {
        self.output_limit = bytes;
        self.captures.clear();
    }

    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }
}

pub const ALL: &[Builtin] = &[
    action("halt", 0, |_, _| Err(Halt::Quit)),
    action("halt", 1, |_, _| Err(Halt::Quit)),
    test("$lack", 2, |e, a| format(e, a[0], a[1]).and_then(|what| Err(e.lacks(&what)))),
    test("$loading", 0, |e, _| Ok(e.is_loading)),
    test("$occurs_check", 0, |e, _| Ok(e.store.occurs_check)),
    test("$library", 2, |e, a| {
        let name = e.store.freeze(a[0]).and_then(|name| e.store.export_briefly(name))?;
        e.store.spend(1_000)?;
        let Some(is_autoloaded) = Dialect::is_autoloaded(&name) else { return Ok(false) };
        let kind = e.term(if is_autoloaded { "autoloaded" } else { "other" }, &[]);
        e.unify(a[1], kind)
    }),
    action("nb_setval", 2, |e, a| {
        e.atom(a[0])?;
        let value = e.store.freeze(a[1])?;
        e.world.globals.insert(a[0], value);
        Ok(true)
    }),
    action("nb_current", 2, |e, a| match e.world.globals.get(&a[0]) {
        Some(&value) => e.store.thaw(value).and_then(|value| e.unify(a[1], value)),
        None => Ok(false),
    }),
    action("$seed", 1, |e, a| {
        e.world.random = Random::with_seed(e.integer(a[0])?.cast_unsigned());
        Ok(true)
    }),
    action("$op", 3, define_operator),
    action("$operators", 1, |e, a| {
        let operators = e.dialect.operators.clone();
        let mut items = Vec::new();
        for (name, operator) in operators.iter() {
            e.store.spend(16)?;
            let parts =
                [Cell::number(operator.priority.into()), e.term(operator.fixity.name(), &[]), e.term(name, &[])];
            items.push(e.term("op", &parts));
        }
        e.unify_list(a[0], &items)
    }),
];

fn define_operator(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let priority = u16::try_from(engine.integer(args[0])?).ok().filter(|priority| *priority <= 1200);
    let priority = priority.ok_or_else(|| engine.domain_error("operator_priority", args[0]))?;
    let fixity =
        Fixity::named(&engine.atom(args[1])?).ok_or_else(|| engine.domain_error("operator_specifier", args[1]))?;
    let name = engine.atom(args[2])?;
    if &*name == "," {
        return Err(engine.error("permission_error", &["modify", "operator"], &[args[2]]));
    }
    engine.store.hold(128)?;
    engine.dialect.operators.define(priority, fixity, &name);
    Ok(true)
}
