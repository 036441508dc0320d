//! Lists the rules that `clause/2` and `retract/1` visit: those that existed when the call began.
//!
//! They come in batches that grow, so that taking the first of many costs little, and so does taking all.

use super::builtin::{Primitive, action};
use super::catalog::{self, Known};
use crate::engine::database::{Definition, NameScope, RuleId};
use crate::engine::store::{Cell, Step, Tag, names};
use crate::engine::{Engine, Indicator};

pub const ALL: &[Primitive] = &[action("$candidates", 4, candidates)];

/// A cursor records how far a call has come, and the size of the database when it began.
struct Cursor {
    /// This is the `order` of the last rule that was returned.
    after: i64,
    batch: usize,
    rules: usize,
    removals: usize,
}

/// `'$candidates'(Head, Cursor, Rules, Next)` gives one batch. `[]` marks both the first cursor and the end.
fn candidates(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let functor = engine.store.functor(args[0]);
    if functor.tag() != Tag::Atom {
        return Err(engine.type_error("callable", args[0]));
    }
    let id = engine.predicate_named(functor, NameScope::Student);
    let cursor = match *engine.store.args(args[1]) {
        [after, batch, rules, removals] => Cursor {
            after: after.as_int().unwrap_or_default(),
            batch: batch.index(),
            rules: rules.index(),
            removals: removals.index(),
        },
        _ => {
            if !matches!(engine.database.predicate(id).definition, Definition::Rules) {
                refuse_library_predicate(engine, functor)?;
            }
            Cursor {
                after: i64::MIN,
                batch: 3,
                rules: engine.database.rules.len(),
                removals: engine.database.removed.len(),
            }
        }
    };
    let (head, Engine { database, store, .. }) = (engine.store.args(args[0]).to_vec(), &mut *engine);
    let ((rules, key), order) = (database.candidates(store, database.predicate(id), &head), |rule: RuleId| {
        i64::from(database.rule(rule).order)
    });
    let is_visible = |rule: &RuleId| (rule.0 as usize) < cursor.rules && order(*rule) > cursor.after;
    let (mut found, mut next) = (Vec::new(), rules.partition_point(|listed| order(listed.id) <= cursor.after));
    while let Some((at, listed)) =
        key.next_in(&rules, next, store).filter(|(_, listed)| found.len() <= cursor.batch && is_visible(&listed.id))
    {
        found.push(listed.id);
        next = at + 1;
    }
    let gone = &database.removed[cursor.removals..];
    found.extend(gone.iter().filter(|rule| is_visible(rule) && database.rule(**rule).predicate == id));
    found.sort_by_key(|rule| order(*rule));
    store.spend(found.len() + gone.len() / 4)?;
    let mut next = names::NIL;
    if found.len() > cursor.batch {
        found.truncate(cursor.batch);
        let after = Cell::int(order(found[cursor.batch - 1])).unwrap_or(names::NIL);
        let [batch, rules, removals] = [4 * cursor.batch, cursor.rules, cursor.removals].map(Cell::number);
        next = store.compound(names::TUPLE, &[after, batch, rules, removals]);
    }
    let found: Vec<Cell> = found.into_iter().map(|rule| Cell::number(rule.0 as usize)).collect();
    Ok(engine.unify_list(args[2], &found)? && engine.unify(args[3], next)?)
}

fn refuse_library_predicate(engine: &mut Engine, functor: Cell) -> Step {
    let Indicator { name, arity } = engine.indicator(functor);
    if catalog::is_built_in(&name, arity) && !Known::Readable.has(&name, arity) {
        let indicator = engine.indicator_term(functor);
        return Err(engine.error("permission_error", &["access", "private_procedure"], &[indicator]));
    }
    if catalog::is_callable(&name, arity) || functor == names::COLON {
        return Err(engine.not_supported(&format!("the clauses of `{name}/{arity}`")));
    }
    Ok(())
}
