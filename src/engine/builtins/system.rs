//! Implements halting, global variables, random seeds and operators.

use super::builtin::{Primitive, action, test};
use super::format::format;
use crate::engine::store::{Cell, Halt, Step, Tag, names};
use crate::engine::{Engine, SwiplName};
use crate::syntax::{self, Fixity};

pub const ALL: &[Primitive] = &[
    action("halt", 0, |_, _| Err(Halt::Quit)),
    action("halt", 1, |_, _| Err(Halt::Quit)),
    test("$unsupported", 2, |e, a| {
        let (what, _) = format(e, "", a[0], a[1]);
        Err(e.not_supported(&what))
    }),
    action("$note_failed_assertion", 0, |e, _| {
        e.env.is_past_catching = e.settings.are_assertions_fatal && !e.is_loading;
        Ok(true)
    }),
    test("$loading", 0, |e, _| Ok(e.is_loading)),
    test("$occurs_check", 0, |e, _| Ok(e.store.occurs_check)),
    test("$library", 2, |e, a| {
        let name = e.store.freeze(a[0]).and_then(|name| e.store.export_briefly(name))?;
        e.store.spend(1_000)?;
        let later = || syntax::library_path(&name).is_some_and(|path| e.is_later(&SwiplName::Library(path)));
        let Some(is_autoloaded) = syntax::is_autoloaded(&name).or_else(|| later().then_some(false)) else {
            return Ok(false);
        };
        let kind = e.term(if is_autoloaded { "autoloaded" } else { "other" }, &[]);
        e.unify(a[1], kind)
    }),
    action("nb_setval", 2, |e, a| {
        e.atom(a[0])?;
        let value = e.store.freeze(a[1])?;
        e.env.globals.insert(a[0], value);
        Ok(true)
    }),
    action("nb_getval", 2, |e, a| match global(e, a[0])? {
        Some(value) => e.unify(a[1], value),
        None => Err(e.error("existence_error", &["variable"], &a[..1])),
    }),
    action("nb_current", 2, |e, a| match a[0].is_variable() {
        true => Err(e.not_supported("a list of the global variables")),
        false => global(e, a[0])?.map_or(Ok(false), |value| e.unify(a[1], value)),
    }),
    action("$is_new", 2, |e, a| {
        let key = e.store.compound(names::TUPLE, a);
        let key = e.store.freeze(key)?;
        e.store.hold(4 * size_of::<Cell>())?;
        Ok(e.env.globals.insert(key, names::TRUE).is_none())
    }),
    action("$seed", 1, |e, a| {
        e.env.random = fastrand::Rng::with_seed(e.integer(a[0])?.cast_unsigned());
        Ok(true)
    }),
    action("op", 3, define_operators),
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

fn global(engine: &mut Engine, name: Cell) -> Step<Option<Cell>> {
    engine.atom(name)?;
    match engine.env.globals.get(&name) {
        Some(value) if !value.is_closed() => Err(engine.not_supported("global variables that hold unbound variables")),
        value => Ok(value.copied()),
    }
}

fn define_operators(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let fixity = engine.atom(args[1])?;
    let priority = u16::try_from(engine.integer(args[0])?).ok().filter(|priority| *priority <= 1200);
    let priority = priority.ok_or_else(|| engine.domain_error("operator_priority", args[0]))?;
    let fixity = Fixity::named(&fixity).ok_or_else(|| engine.domain_error("operator_specifier", args[1]))?;
    let names = match args[2] {
        name if engine.store.functor(name) == names::COLON => {
            return Err(engine.not_supported("modules, for an operator"));
        }
        name if name.tag() == Tag::Atom && name != names::NIL => vec![name],
        names => engine.list(names)?,
    };
    for cell in names {
        match &*engine.atom(cell)? {
            "," => return Err(engine.error("permission_error", &["modify", "operator"], &[cell])),
            "|" if (1..=1000).contains(&priority) => {
                return Err(engine.error("permission_error", &["create", "operator"], &[cell]));
            }
            name => engine.dialect.operators.define(priority, fixity, name),
        }
        engine.store.hold(128)?;
    }
    Ok(true)
}
