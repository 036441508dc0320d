//! Implements the standard order of terms, and sorting by it.

use std::cmp::Ordering;

use super::builtin::{Primitive, test};
use super::number::Number;
use crate::engine::Engine;
use crate::engine::store::{Boxed, Cell, Step, Tag, names};

pub const ALL: &[Primitive] = &[
    test("==", 2, |e, a| e.store.identical(a[0], a[1])),
    test("\\==", 2, |e, a| Ok(!e.store.identical(a[0], a[1])?)),
    test("@<", 2, |e, a| Ok(order(e, a[0], a[1])?.is_lt())),
    test("@>", 2, |e, a| Ok(order(e, a[0], a[1])?.is_gt())),
    test("@=<", 2, |e, a| Ok(order(e, a[0], a[1])?.is_le())),
    test("@>=", 2, |e, a| Ok(order(e, a[0], a[1])?.is_ge())),
    test("=@=", 2, are_variants),
    test("\\=@=", 2, |e, a| Ok(!are_variants(e, a)?)),
    test("compare", 3, compare),
    test("sort", 2, |e, a| sort(e, 0, "@<", a[0], a[1])),
    test("msort", 2, |e, a| sort(e, 0, "@=<", a[0], a[1])),
    test("sort", 4, |e, a| {
        let direction = e.atom(a[1])?;
        let key = match a[0].as_int() {
            Some(key) => usize::try_from(key).map_err(|_| e.domain_error("not_less_than_one", a[0]))?,
            None if a[0].is_variable() => return Err(e.instantiation_error()),
            None => return Err(e.not_supported("`sort/4` by a key that is not a number")),
        };
        sort(e, key, &direction, a[2], a[3])
    }),
    test("keysort", 2, |e, a| match e.list(a[0])?.into_iter().find(|item| e.store.functor(*item) != names::MINUS) {
        Some(item) => Err(e.type_error("pair", item)),
        None => sort(e, 1, "@=<", a[0], a[1]),
    }),
];

fn are_variants(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    Ok(engine.freeze_unconstrained(args[0])? == engine.freeze_unconstrained(args[1])?)
}

fn compare(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    if !args[0].is_variable() && !matches!(&*engine.atom(args[0])?, "<" | "=" | ">") {
        return Err(engine.domain_error("order", args[0]));
    }
    let symbol = [names::LESS, names::EQUAL, names::GREATER][(order(engine, args[1], args[2])? as i8 + 1) as usize];
    engine.unify(args[0], symbol.with_arity(0))
}

/// Compares in the standard order: variables, numbers, strings, `[]`, atoms, then compound terms.
pub fn order(engine: &mut Engine, left: Cell, right: Cell) -> Step<Ordering> {
    let (mut first, mut pending) = (Some((left, right)), Vec::new());
    while let Some((left, right)) = first.take().or_else(|| pending.pop()) {
        let (left, right) = (engine.store.deref(left), engine.store.deref(right));
        if left == right {
            continue;
        }
        let (ordering, work) = outer_order(engine, left, right);
        let store = &mut engine.store;
        store.spend(2 + work + 2 * store.args(left).len())?;
        if ordering.is_ne() {
            return Ok(ordering);
        }
        let mut pairs = store.args(left).iter().copied().zip(store.args(right).iter().copied());
        first = pairs.next();
        pending.extend(pairs.rev());
    }
    Ok(Ordering::Equal)
}

fn outer_order(engine: &Engine, left: Cell, right: Cell) -> (Ordering, usize) {
    let (store, bank) = (&engine.store, &engine.store.bank);
    if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
        return (left.cmp(&right), 0);
    }
    if let (Some(x), Some(y)) = (engine.number(left), engine.number(right)) {
        let is_int = |number: &Number| matches!(number, Number::Int(_));
        let by_value = x
            .compare(&y)
            .unwrap_or_else(|| y.float().is_nan().cmp(&x.float().is_nan()))
            .then(is_int(&x).cmp(&is_int(&y)));
        return (by_value.then(x.float().total_cmp(&y.float())), 8 + (x.words() + y.words()) as usize);
    }
    let key = |cell: Cell| match (cell.tag(), bank.unbox(cell)) {
        (Tag::Var, _) => (0, cell.index(), ""),
        (Tag::Atom, _) => (3, usize::from(cell != names::NIL), &**bank.name(cell)),
        (_, Some(Boxed::Text(text))) => (2, 0, &**text),
        (Tag::Int | Tag::Boxed, _) => (1, 0, ""),
        _ => (4, store.functor(cell).arity(), &**bank.name(store.functor(cell))),
    };
    let (left, right) = (key(left), key(right));
    (left.cmp(&right), left.2.len().min(right.2.len()) / 16)
}

/// Implements `sort/4`: it sorts by argument `key` of each item, or by the whole item for 0.
fn sort(engine: &mut Engine, key: usize, direction: &str, list: Cell, sorted: Cell) -> Step<bool> {
    if !matches!(direction, "@<" | "@=<" | "@>" | "@>=") {
        let culprit = engine.store.bank.atom(direction);
        return Err(engine.domain_error("order", culprit));
    }
    let keyed = engine.list(list)?.into_iter().map(|item| match key.checked_sub(1) {
        None => Ok((item, item)),
        Some(at) => engine.store.args(item).get(at).map(|key| (*key, item)).ok_or(item),
    });
    let mut items: Vec<(Cell, Cell)> = keyed.collect::<Result<_, _>>().map_err(|item| match item.is_compound() {
        true => engine.error("existence_error", &["argument"], &[Cell::number(key), item]),
        false => engine.type_error("compound", item),
    })?;
    let out_of_order = if direction.contains('<') { Ordering::Greater } else { Ordering::Less };
    // This merge sort is written out because a comparison can run out of budget, and `sort_by` cannot stop.
    let mut width = 1;
    while width < items.len() {
        let mut merged = Vec::with_capacity(items.len());
        for run in items.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let (Some(x), Some(y)) = (left.first(), right.first()) {
                let side = if order(engine, x.0, y.0)? == out_of_order { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        engine.store.spend(items.len())?;
        (items, width) = (merged, 2 * width);
    }
    let mut kept = Vec::new();
    for (at, (key, item)) in items.iter().enumerate() {
        if at == 0 || direction.contains('=') || order(engine, items[at - 1].0, *key)?.is_ne() {
            kept.push(*item);
        }
    }
    engine.unify_list(sorted, &kept)
}
