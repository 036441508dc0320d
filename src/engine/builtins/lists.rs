//! Implements the predicates on lists and ordered sets that take fewer steps in Rust than in Prolog.

use std::cmp::Ordering;

use super::arithmetic;
use super::builtin::{Primitive, calculation, test};
use super::order::order;
use crate::engine::Engine;
use crate::engine::store::{Cell, Halt, Step, names};

pub const ALL: &[Primitive] = &[
    test("memberchk", 2, memberchk),
    test("$proper", 2, |e, a| match e.store.skip_items(a[0], usize::MAX)? {
        (_, names::NIL) => Ok(true),
        _ => Err(no_rule(e, a[1])),
    }),
    calculation("$open_list", 1, |e, a| match e.store.items(a[0])?.1 {
        tail if tail == names::NIL || tail.is_variable() => Ok(true),
        _ => Err(e.type_error("list", a[0])),
    }),
    calculation("sum_list", 2, |e, a| fold(e, a, "sum_list", "+", Some(Cell::number(0)))),
    calculation("sumlist", 2, |e, a| fold(e, a, "sumlist", "+", Some(Cell::number(0)))),
    calculation("max_list", 2, |e, a| fold(e, a, "max_list", "max", None)),
    calculation("min_list", 2, |e, a| fold(e, a, "min_list", "min", None)),
    test("ord_union", 3, |e, a| merge(e, a, |_| true)),
    test("ord_intersection", 3, |e, a| merge(e, a, Ordering::is_eq)),
    test("ord_subtract", 3, |e, a| merge(e, a, Ordering::is_lt)),
    test("ord_symdiff", 3, |e, a| merge(e, a, Ordering::is_ne)),
    test("ord_memberchk", 2, ord_memberchk),
];

fn memberchk(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (mark, mut rest) = (engine.store.mark(), args[1]);
    while let Some([item, tail]) = engine.store.parts(rest, names::CONS) {
        engine.store.spend(1)?;
        let item = engine.store.deref(item);
        if !(item.is_closed() && args[0].is_closed()) || item == args[0] {
            if engine.unify(args[0], item)? && engine.difs_hold()? {
                return Ok(true);
            }
            engine.store.undo(mark);
        }
        rest = engine.store.deref(tail);
    }
    if !rest.is_variable() {
        return if rest == names::NIL { Ok(false) } else { Err(engine.type_error("list", rest)) };
    }
    let tail = engine.store.fresh();
    let longer = engine.store.list(&args[..1], tail)?;
    engine.unify(rest, longer)
}

/// Returns the items of a proper list, or else SWI-Prolog's error that no rule matches `goal`.
fn items(engine: &mut Engine, list: Cell, goal: Cell) -> Step<Vec<Cell>> {
    match engine.store.items(list)? {
        (items, names::NIL) => Ok(items),
        _ => Err(no_rule(engine, goal)),
    }
}

fn no_rule(engine: &mut Engine, goal: Cell) -> Halt {
    let module = engine.term("lists", &[]);
    let goal = engine.term(":", &[module, goal]);
    engine.error("existence_error", &["matching_rule"], &[goal])
}

fn fold(engine: &mut Engine, args: &[Cell], name: &str, function: &str, start: Option<Cell>) -> Step<bool> {
    let (goal, function) = (engine.term(name, args), engine.term(function, &[]));
    let mut items = start.into_iter().chain(items(engine, args[0], goal)?);
    let Some(mut result) = items.next() else { return Ok(false) };
    for item in items {
        let mark = engine.store.mark();
        let expression = engine.store.compound(function, &[result, item]);
        result = arithmetic::value(engine, expression, &mut Vec::new())?;
        engine.store.undo(mark);
    }
    engine.unify(args[1], result)
}

/// Returns the items of a proper list. SWI-Prolog's result for any other term depends on its clause order.
fn set(engine: &mut Engine, list: Cell) -> Step<Vec<Cell>> {
    match engine.store.items(list)? {
        (items, names::NIL) => Ok(items),
        _ => Err(engine.not_supported("ordered sets that are not proper lists")),
    }
}

/// Merges two ordered sets. `keeps` gets `Less` for an item only in the first, and `Equal` for one in both.
fn merge(engine: &mut Engine, args: &[Cell], keeps: fn(Ordering) -> bool) -> Step<bool> {
    let (left, right, mut merged) = (set(engine, args[0])?, set(engine, args[1])?, Vec::new());
    let (mut left, mut right) = (&left[..], &right[..]);
    while let (Some(&x), Some(&y)) = (left.first(), right.first()) {
        let ordering = order(engine, x, y)?;
        merged.extend(keeps(ordering).then_some(if ordering.is_gt() { y } else { x }));
        (left, right) = (&left[usize::from(ordering.is_le())..], &right[usize::from(ordering.is_ge())..]);
    }
    merged
        .extend(left.iter().filter(|_| keeps(Ordering::Less)).chain(right.iter().filter(|_| keeps(Ordering::Greater))));
    engine.unify_list(args[2], &merged)
}

fn ord_memberchk(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    /// SWI-Prolog steps over this many items at a time, so it can miss one that is near a misplaced item.
    const STRIDE: usize = 4;
    let (mut rest, mut is_in_order, mut since_found) = (args[1], true, None);
    while let Some([item, tail]) = engine.store.parts(rest, names::CONS).filter(|_| since_found != Some(STRIDE)) {
        engine.store.spend(2)?;
        let ordering = order(engine, item, args[0])?;
        is_in_order &= if since_found.is_some() { ordering.is_ge() } else { ordering.is_le() };
        since_found = since_found.map(|count| count + 1).or(ordering.is_eq().then_some(0));
        rest = engine.store.deref(tail);
    }
    match since_found {
        None if rest == names::NIL => Ok(false),
        Some(count) if is_in_order && (count == STRIDE || rest == names::NIL) => Ok(true),
        _ => Err(engine.not_supported("`ord_memberchk/2` on what is not an ordered set")),
    }
}
