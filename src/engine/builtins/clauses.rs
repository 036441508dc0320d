//! Reading and changing the database.

use super::{Builtin, Provided, action, is_hook, provided};
use crate::engine::budget::{Halt, Step};
use crate::engine::database::form::Form;
use crate::engine::database::{Access, Definition, Place, PredicateId, RuleId, Scope};
use crate::engine::store::{Cell, Tag, names};
use crate::engine::{Author, Engine};

pub const ALL: &[Builtin] = &[
    action("assert", 1, |e, a| assert(e, a[0], Place::Last)),
    action("assertz", 1, |e, a| assert(e, a[0], Place::Last)),
    action("asserta", 1, |e, a| assert(e, a[0], Place::First)),
    action("$dynamic", 1, |e, a| {
        let id = own_predicate(e, a[0])?;
        if e.database.predicate(id).access == Access::Static {
            e.claim(id);
            e.database.predicate_mut(id).access = Access::Dynamic;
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
    action("$candidates", 2, candidates),
    action("$rule", 3, |e, a| {
        let (rule, mut registers) = (*e.database.rule(RuleId(a[0].index() as u32)), Vec::new());
        let (head, body) = (e.store.build(rule.head, &mut registers)?, e.store.build(rule.body, &mut registers)?);
        Ok(e.unify(a[1], head)? && e.unify(a[2], body)?)
    }),
    action("$erase", 1, |e, a| e.remove_rule(RuleId(a[0].index() as u32))),
    action("$defined", 1, defined),
];

impl Engine {
    /// Whether the program defines this predicate.
    pub(super) fn has_own(&mut self, name: &str, arity: usize) -> bool {
        let functor = self.store.bank.atom(name).with_arity(arity);
        let id = self.predicate_named(functor, Scope::Student);
        matches!(self.database.predicate(id).definition, Definition::Rules)
    }
}

fn refusal(engine: &mut Engine, action: &str, kind: &str, head: Cell) -> Halt {
    let indicator = engine.indicator_term(engine.store.functor(head));
    engine.error("permission_error", &[action, kind], &[indicator])
}

/// The program's own predicate for `head`, whether or not it is defined.
fn own_predicate(engine: &mut Engine, head: Cell) -> Step<PredicateId> {
    match engine.form(head)? {
        _ if engine.store.functor(head) == names::COLON => Err(engine.lacks("modules, to change or read the database")),
        Form::Relation if !engine.is_query_rule(head) => Ok(engine.predicate_for(head, Scope::Student)),
        Form::Variable | Form::NotCallable => Err(engine.type_error("callable", head)),
        _ => Err(refusal(engine, "modify", "static_procedure", head)),
    }
}

/// The same, made dynamic if it is new.
fn changeable(engine: &mut Engine, head: Cell) -> Step<PredicateId> {
    let id = own_predicate(engine, head)?;
    let predicate = engine.database.predicate(id);
    if !matches!(predicate.access, Access::Dynamic | Access::GivenDynamic) {
        let name = engine.store.bank.name(predicate.name);
        if matches!(predicate.definition, Definition::Rules)
            || matches!(provided(name, predicate.arity), Some(Provided::Builtin(_)))
        {
            return Err(refusal(engine, "modify", "static_procedure", head));
        }
        engine.claim(id);
        engine.database.predicate_mut(id).access = Access::Dynamic;
    }
    Ok(id)
}

fn assert(engine: &mut Engine, clause: Cell, place: Place) -> Step<bool> {
    // A copy has no cycles, whatever the occurs check.
    let clause = engine.store.freeze(clause).and_then(|frozen| engine.store.thaw(frozen))?;
    let (head, body) =
        engine.store.parts(clause, names::NECK).map_or((clause, None), |[head, body]| (head, Some(body)));
    if let Some(body) = body.filter(|body| matches!(body.tag(), Tag::Int | Tag::Boxed)) {
        return Err(engine.type_error("callable", body));
    }
    let id = changeable(engine, head)?;
    let functor = engine.store.functor(head);
    if is_hook(engine.store.bank.name(functor), functor.arity()) {
        return Err(engine.lacks(&format!("the hook `{}`", engine.indicator(functor))));
    }
    engine.store.spend(64)?;
    engine.add_rule(id, head, body, Author::Running, place).map(|()| true)
}

/// `'$candidates'(Head, Rules)`: the rules that may match, as they are now.
fn candidates(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let id = own_predicate(engine, args[0])?;
    let predicate = engine.database.predicate(id);
    let name = engine.store.bank.name(predicate.name);
    let is_private = !matches!(predicate.definition, Definition::Rules) && provided(name, predicate.arity).is_some();
    if is_private {
        return Err(refusal(engine, "access", "private_procedure", args[0]));
    }
    let head_args = engine.store.args(args[0]).to_vec();
    let (rules, key) = engine.database.candidates(&mut engine.store, engine.database.predicate(id), &head_args);
    engine.store.spend(rules.len())?;
    let admitted: Vec<Cell> =
        rules.iter().filter(|listed| key.admits(listed.key)).map(|listed| Cell::number(listed.id.0 as usize)).collect();
    engine.unify_list(args[1], &admitted)
}

/// `'$defined'(Indicators)`: the program's predicates that have clauses.
fn defined(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    engine.store.spend(engine.database.predicates().count())?;
    let own = engine
        .database
        .predicates()
        .filter(|(_, predicate)| predicate.scope == Scope::Student && !predicate.index.all.is_empty());
    let functors: Vec<Cell> = own.map(|(_, predicate)| predicate.name).collect();
    let indicators: Vec<Cell> = functors.into_iter().map(|functor| engine.indicator_term(functor)).collect();
    engine.unify_list(args[0], &indicators)
}
