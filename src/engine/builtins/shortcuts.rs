//! Runs the commonest deterministic modes of library predicates. `None` leaves a goal to the library's clauses.

use crate::engine::database::Shortcut;
use crate::engine::store::{Cell, Step, Store, Tag, names};

pub fn shortcut(name: &str, arity: usize) -> Option<Shortcut> {
    match (name, arity) {
        ("arg", 3) => Some(arg),
        ("length", 2) => Some(length),
        ("succ", 2) => Some(succ),
        ("nth0", 3) => Some(|store, args| nth(store, args, 0)),
        ("nth1", 3) => Some(|store, args| nth(store, args, 1)),
        _ => None,
    }
}

fn natural(cell: Cell) -> Option<usize> {
    usize::try_from(cell.as_int()?).ok()
}

fn arg(store: &mut Store, args: &[Cell]) -> Step<Option<bool>> {
    let Some(at) = natural(args[0]).filter(|_| args[1].is_compound()) else { return Ok(None) };
    let found = at.checked_sub(1).and_then(|at| store.args(args[1]).get(at).copied());
    found.map_or(Ok(false), |found| store.unify(args[2], found)).map(Some)
}

fn length(store: &mut Store, args: &[Cell]) -> Step<Option<bool>> {
    let (count, tail) = store.skip_items(args[0], usize::MAX)?;
    let is_plain = tail == names::NIL && (args[1].tag() == Tag::Var || natural(args[1]).is_some());
    is_plain.then(|| store.unify(args[1], Cell::number(count))).transpose()
}

fn succ(store: &mut Store, args: &[Cell]) -> Step<Option<bool>> {
    let next = args[0].as_int().filter(|value| *value >= 0 && args[1].tag() == Tag::Var);
    next.and_then(|value| Cell::int(value + 1)).map(|next| store.unify(args[1], next)).transpose()
}

fn nth(store: &mut Store, args: &[Cell], base: usize) -> Step<Option<bool>> {
    let Some(place) = natural(args[0]).and_then(|index| index.checked_sub(base)) else { return Ok(None) };
    let (_, rest) = store.skip_items(args[1], place)?;
    store.parts(rest, names::CONS).map(|[item, _]| store.unify(args[2], item)).transpose()
}
