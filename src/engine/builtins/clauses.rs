//! Implements the built-ins that read and change the database.

use super::builtin::{Primitive, action};
use super::catalog::{Known, is_built_in, is_hook};
use crate::engine::Engine;
use crate::engine::database::{Access, Definition, EVERY, NameScope, PredicateId, RuleId};
use crate::engine::program::Insertion;
use crate::engine::program::form::GoalForm;
use crate::engine::store::{Cell, Halt, Step, Tag, names};
use crate::proof::Author;

pub const ALL: &[Primitive] = &[
    action("assert", 1, |e, a| assert(e, a[0], Insertion::Last)),
    action("assertz", 1, |e, a| assert(e, a[0], Insertion::Last)),
    action("asserta", 1, |e, a| assert(e, a[0], Insertion::First)),
    action("$dynamic", 1, |e, a| {
        let id = own_predicate(e, a[0])?;
        if matches!(e.database.predicate(id).access, Access::Static | Access::Asserted) {
            e.claim(id);
            e.database.predicate_mut(id).access = Access::Dynamic;
        }
        Ok(true)
    }),
    action("$abolish", 1, |e, a| {
        let id = own_predicate(e, a[0])?;
        let predicate = e.database.predicate_mut(id);
        if predicate.access == Access::Dynamic {
            (predicate.access, predicate.definition) = (Access::Static, Definition::Unknown);
        }
        Ok(true)
    }),
    action("$table", 1, |e, a| {
        let id = own_predicate(e, a[0])?;
        (e.database.predicate_mut(id).is_tabled, e.database.has_tables) = (true, true);
        Ok(true)
    }),
    action("$declare", 1, |e, a| own_predicate(e, a[0]).map(|id| e.claim(id)).map(|()| true)),
    action("$changeable", 1, |e, a| changeable(e, a[0]).map(|_| true)),
    action("$rule", 3, rule),
    // A rule that was removed since the call began still counts as retracted.
    action("$erase", 1, |e, a| e.remove_rule(RuleId(a[0].index() as u32)).map(|()| true)),
    action("$defined", 1, defined),
    action("$built_in", 2, |e, a| {
        let (name, arity) = (e.atom(a[0])?, e.natural(a[1])?);
        Ok(is_built_in(&name, arity))
    }),
];

impl Engine {
    pub(super) fn has_own(&mut self, name: &str, arity: usize) -> bool {
        let functor = self.store.bank.atom(name).with_arity(arity);
        let id = self.predicate_named(functor, NameScope::Student);
        matches!(self.database.predicate(id).definition, Definition::Rules)
    }
}

fn refusal(engine: &mut Engine, action: &str, kind: &str, head: Cell) -> Halt {
    let indicator = engine.indicator_term(engine.store.functor(head));
    engine.error("permission_error", &[action, kind], &[indicator])
}

fn own_predicate(engine: &mut Engine, head: Cell) -> Step<PredicateId> {
    match engine.form(head)? {
        _ if engine.store.functor(head) == names::COLON => {
            Err(engine.not_supported("modules, to change or read the database"))
        }
        GoalForm::Relation if !engine.is_query_rule(head) => Ok(engine.predicate_for(head, NameScope::Student)),
        GoalForm::Variable | GoalForm::NotCallable => Err(engine.type_error("callable", head)),
        _ => Err(refusal(engine, "modify", "static_procedure", head)),
    }
}

/// Returns the predicate for `head` if it may be changed. A new one becomes dynamic.
fn changeable(engine: &mut Engine, head: Cell) -> Step<PredicateId> {
    let id = own_predicate(engine, head)?;
    let predicate = engine.database.predicate(id);
    if matches!(predicate.access, Access::Static | Access::Given) {
        if matches!(predicate.definition, Definition::Rules)
            || Known::Iso.has(engine.store.bank.name(predicate.name), predicate.arity)
        {
            return Err(refusal(engine, "modify", "static_procedure", head));
        }
        engine.claim(id);
        engine.database.predicate_mut(id).access = Access::Asserted;
    }
    Ok(id)
}

/// Checks that no goal between the connectives of `body` is a number or a string.
fn check_callable(engine: &mut Engine, body: Cell) -> Step {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        let goal = engine.store.deref(goal);
        match engine.store.functor(goal) {
            names::AND | names::OR | names::IF_THEN | names::SOFT_IF_THEN | names::NOT_PROVABLE => {
                engine.store.spend(1)?;
                pending.extend(engine.store.args(goal));
            }
            _ if matches!(goal.tag(), Tag::Int | Tag::Boxed) => return Err(engine.type_error("callable", body)),
            _ => {}
        }
    }
    Ok(())
}

/// `'$rule'(Rule, Head, Body)` unifies a fresh copy of the rule with `Head` and `Body`.
fn rule(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (rule, mut registers) = (*engine.database.rule(RuleId(args[0].index() as u32)), Vec::new());
    let predicate = engine.database.predicate(rule.predicate);
    let first = engine.store.args(rule.goals).first().and_then(|goal| engine.store.parts(*goal, names::EQUAL));
    let is_argument = |side: Cell| side.tag() == Tag::Slot && side.index() < predicate.arity;
    if matches!(predicate.access, Access::Static | Access::Given)
        && first.is_some_and(|[x, y]| (is_argument(x) && !y.is_variable()) || (is_argument(y) && !x.is_variable()))
    {
        return Err(
            engine.not_supported("the way in which `clause/2` moves a first `=` of a static rule into its head")
        );
    }
    let (head, body) = (engine.store.build(rule.head, &mut registers)?, engine.store.build(rule.body, &mut registers)?);
    Ok(engine.unify(args[1], head)? && engine.unify(args[2], body)?)
}

fn assert(engine: &mut Engine, clause: Cell, place: Insertion) -> Step<bool> {
    // A copy has no cycles, whatever the occurs check.
    let clause = engine.store.freeze(clause).and_then(|frozen| engine.store.thaw(frozen))?;
    let (head, body) =
        engine.store.parts(clause, names::NECK).map_or((clause, None), |[head, body]| (head, Some(body)));
    body.map_or(Ok(()), |body| check_callable(engine, body))?;
    let id = changeable(engine, head)?;
    let functor = engine.store.functor(head);
    if is_hook(engine.store.bank.name(functor), functor.arity()) {
        return Err(engine.not_supported(&format!("the hook `{}`", engine.indicator(functor))));
    }
    engine.store.spend(64)?;
    engine.add_rule(id, head, body, Author::Running, place).map(|()| true)
}

fn defined(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    engine.store.spend(engine.database.predicates().count())?;
    let own = engine.database.predicates().filter(|(id, predicate)| {
        *id != EVERY && predicate.scope == NameScope::Student && matches!(predicate.definition, Definition::Rules)
    });
    let functors: Vec<Cell> = own.map(|(_, predicate)| predicate.name).collect();
    let indicators: Vec<Cell> = functors.into_iter().map(|functor| engine.indicator_term(functor)).collect();
    engine.unify_list(args[0], &indicators)
}
