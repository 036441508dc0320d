//! Calls predicates of every kind.

use super::{Coverage, Machine, UNDER_NEGATION};
use crate::engine::builtins;
use crate::engine::database::code::{Address, CallSite, PROCEED};
use crate::engine::database::index::GoalLayout;
use crate::engine::database::{Definition, EVERY, NameScope, Predicate, PredicateId};
use crate::engine::program::form::GoalForm;
use crate::engine::store::{Cell, Step, Tag, names};
use crate::syntax::Notation;

/// The machine goes on at this address, or backtracks on `None`.
pub(super) type Next = Step<Option<Address>>;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn call(&mut self, site: CallSite) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let predicate = database.predicate(site.predicate);
        store.spend(2 + predicate.arity)?;
        let operands = &database.operands[site.operands as usize..][..predicate.arity];
        let (arguments, registers) = (&mut self.arguments[..operands.len()], &self.registers[..]);
        for (argument, operand) in arguments.iter_mut().zip(operands) {
            *argument = if operand.has(Tag::Slot) { registers[operand.index()] } else { *operand };
        }
        if site.builds {
            for (argument, operand) in arguments.iter_mut().zip(operands).filter(|(_, operand)| operand.has(Tag::Open))
            {
                *argument = store.build(*operand, &mut self.registers)?;
            }
        }
        std::mem::swap(&mut self.registers, &mut self.arguments);
        if self.is_watched || !matches!(predicate.definition, Definition::Rules) {
            return if self.is_within_bounds(site.position)? { self.enter(site.predicate) } else { Ok(None) };
        }
        self.pick_rule(site.predicate)
    }

    #[inline(never)]
    fn is_within_bounds(&mut self, position: u16) -> Step<bool> {
        if self.context.depth == UNDER_NEGATION {
            return Ok(true);
        }
        self.context.depth = self.context.depth.saturating_add(1 + i32::from(position));
        if self.mode.depth_limit.is_some_and(|limit| self.context.depth > limit) {
            self.coverage = Coverage::CutOff;
            return Ok(false);
        }
        match &self.size_limit {
            Some((variables, max)) => Ok(!self.engine.store.exceed(variables, *max)?),
            None => Ok(true),
        }
    }

    pub(super) fn call_term(&mut self, goal: Cell, scope: NameScope) -> Next {
        let predicate = self.load_goal(goal, scope)?;
        self.enter(predicate)
    }

    #[inline(never)]
    fn enter(&mut self, mut id: PredicateId) -> Next {
        loop {
            id = self.engine.resolve(id)?;
            self.make_room();
            let predicate = self.engine.database.predicate(id);
            let &Predicate { arity, definition, is_tabled, .. } = predicate;
            match definition {
                Definition::Rules if is_tabled && self.needs_tables() => {
                    return Err(self.engine.not_supported("tables under depth-first search"));
                }
                Definition::Rules if self.is_watched => return self.enter_rules(id),
                Definition::Rules => return self.pick_rule(id),
                Definition::Builtin(builtin) => {
                    for register in &mut self.registers[..arity] {
                        *register = self.engine.store.deref(*register);
                    }
                    self.engine.store.spend(4)?;
                    let holds = (builtins::get(builtin).run)(self.engine, &self.registers[..arity])?;
                    // `assert/1` may have added a rule that needs more registers.
                    self.make_room();
                    return Ok((holds && self.engine.difs_hold()?).then_some(PROCEED));
                }
                Definition::Call if let Some(known) = self.load_known_closure(arity)? => id = known,
                Definition::Call => {
                    let goal = self.called_goal(arity)?;
                    id = self.load_goal(goal, NameScope::Student)?;
                }
                Definition::Refused(halt) => return Err(halt),
                Definition::Unknown | Definition::Alias(_) => return Err(self.engine.undefined(id)),
            }
        }
    }

    /// Sets up `call/N` of a predicate that is already linked, without building its goal.
    fn load_known_closure(&mut self, arity: usize) -> Step<Option<PredicateId>> {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let closure = store.deref(self.registers[0]);
        let (functor, given) = (store.functor(closure), store.args(closure));
        if functor.tag() != Tag::Atom || functor == names::COLON || self.engine.dialect.notation() != Notation::Prolog {
            return Ok(None);
        }
        let known = database.by_name.get(&(functor.with_arity(given.len() + arity - 1), NameScope::Student)).copied();
        let known =
            known.filter(|id| matches!(database.predicate(*id).definition, Definition::Rules | Definition::Alias(_)));
        if known.is_some() {
            self.registers.copy_within(1..arity, given.len());
            self.registers[..given.len()].copy_from_slice(given);
            store.spend(4 + arity)?;
        }
        Ok(known)
    }

    fn called_goal(&mut self, arity: usize) -> Step<Cell> {
        let store = &mut self.engine.store;
        let (mut goal, mut module) = (store.deref(self.registers[0]), None);
        while let Some([qualifier, unqualified]) = store.parts(goal, names::COLON) {
            store.spend(1)?;
            (goal, module) = (store.deref(unqualified), Some(store.deref(qualifier)));
        }
        if arity > 1 && store.functor(goal).tag() == Tag::Atom {
            let args = [store.args(goal), &self.registers[1..arity]].concat();
            goal = store.compound(store.functor(goal), &args);
        }
        module.map_or(Ok(()), |module| self.engine.admit_qualified(module, goal)).map(|()| goal)
    }

    fn load_goal(&mut self, goal: Cell, scope: NameScope) -> Step<PredicateId> {
        let (engine, mut args) = (&mut *self.engine, Vec::new());
        let (goal, layout) = (engine.store.deref(goal), engine.database.layout);
        layout.spread(&engine.store, goal, &mut args);
        engine.store.spend(8 + args.len())?;
        let predicate = match engine.form(goal)? {
            GoalForm::Relation => engine.predicate_for(goal, scope),
            GoalForm::Variable if layout == GoalLayout::ListItems => EVERY,
            GoalForm::Variable | GoalForm::NotCallable => return Err(engine.type_error("callable", goal)),
            _ => {
                let predicate;
                (predicate, args) = engine.outline(goal, scope)?;
                predicate
            }
        };
        self.make_room();
        self.registers[..args.len()].copy_from_slice(&args);
        Ok(predicate)
    }

    #[inline(always)]
    pub(super) fn make_room(&mut self) {
        for registers in [&mut self.registers, &mut self.arguments] {
            if registers.len() < self.engine.database.registers {
                registers.resize(self.engine.database.registers, Cell::UNSET);
            }
        }
    }
}
