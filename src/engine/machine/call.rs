//! Calls predicates, and picks their rules.

use super::{Alternative, Coverage, Machine, UNDER_NEGATION};
use crate::engine::budget::Step;
use crate::engine::database::code::{Address, PROCEED};
use crate::engine::database::form::Form;
use crate::engine::database::index::{Key, Layout, RuleList};
use crate::engine::database::{Definition, EVERY, PredicateId, Scope};
use crate::engine::store::{Cell, Tag, names};

/// Where to go on, or `None` to backtrack.
pub(super) type Next = Step<Option<Address>>;

impl Machine<'_> {
    /// Calls the goal at this position of the current rule's body.
    #[inline(always)]
    pub(super) fn call(&mut self, predicate: PredicateId, goal: Cell, position: u16) -> Next {
        let arity = self.engine.database.predicate(predicate).arity;
        self.engine.store.spend(2 + arity)?;
        if self.engine.database.layout == Layout::ListItems {
            self.registers[0] = self.build(goal)?;
        } else {
            for at in 0..arity {
                self.arguments[at] = self.build(self.engine.store.arg(goal, at))?;
            }
            std::mem::swap(&mut self.registers, &mut self.arguments);
        }
        if (self.mode.depth_limit.is_some() || self.size_limit.is_some()) && !self.is_within_bounds(position)? {
            return Ok(None);
        }
        match self.engine.database.predicate(predicate).definition {
            Definition::Rules => self.enter_rules(predicate),
            _ => self.enter(predicate),
        }
    }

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

    pub(super) fn call_term(&mut self, goal: Cell, scope: Scope) -> Next {
        let predicate = self.load_goal(goal, scope)?;
        self.enter(predicate)
    }

    /// Enters any kind of predicate, whose arguments are in the registers.
    #[inline(never)]
    fn enter(&mut self, mut id: PredicateId) -> Next {
        loop {
            id = self.engine.resolve(id)?;
            self.make_room();
            let predicate = self.engine.database.predicate(id);
            let (name, arity) = (predicate.name, predicate.arity);
            match predicate.definition {
                Definition::Rules => return self.enter_rules(id),
                Definition::Builtin(builtin) => {
                    for register in &mut self.registers[..arity] {
                        *register = self.engine.store.deref(*register);
                    }
                    self.engine.store.spend(4)?;
                    let holds = (builtin.run)(self.engine, &self.registers[..arity])?;
                    // `assert/1` may have added a rule that needs more registers.
                    self.make_room();
                    return Ok((holds && self.difs_hold()?).then_some(PROCEED));
                }
                Definition::Call => {
                    let goal = self.called_goal(arity)?;
                    id = self.load_goal(goal, Scope::Student)?;
                }
                Definition::Refused(halt) => return Err(halt),
                Definition::Unknown | Definition::Alias(_) => return Err(self.engine.unknown_procedure(name)),
            }
        }
    }

    /// The goal that `call/N` makes of the registers.
    fn called_goal(&mut self, arity: usize) -> Step<Cell> {
        let store = &mut self.engine.store;
        let mut goal = store.deref(self.registers[0]);
        while let Some([_module, unqualified]) = store.parts(goal, names::COLON) {
            store.spend(1)?;
            goal = store.deref(unqualified);
        }
        if arity == 1 || store.functor(goal).tag() != Tag::Atom {
            return Ok(goal);
        }
        let args = [store.args(goal), &self.registers[1..arity]].concat();
        Ok(store.compound(store.functor(goal), &args))
    }

    /// Puts the arguments of a live goal in the registers, and gives its predicate.
    fn load_goal(&mut self, goal: Cell, scope: Scope) -> Step<PredicateId> {
        let (engine, mut args) = (&mut *self.engine, Vec::new());
        let (goal, layout) = (engine.store.deref(goal), engine.database.layout);
        layout.spread(&engine.store, goal, &mut args);
        engine.store.spend(8 + args.len())?;
        let predicate = match engine.form(goal)? {
            Form::Relation => engine.predicate_for(goal, scope),
            Form::Variable if layout == Layout::ListItems => EVERY,
            Form::Variable | Form::NotCallable => return Err(engine.type_error("callable", goal)),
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

    fn make_room(&mut self) {
        for registers in [&mut self.registers, &mut self.arguments] {
            registers.resize(registers.len().max(self.engine.database.registers), Cell::UNSET);
        }
    }

    #[inline(always)]
    fn enter_rules(&mut self, predicate: PredicateId) -> Next {
        let (rules, key) = self.engine.database.candidates(&mut self.engine.store, predicate, &self.registers);
        self.try_rules(predicate, rules, key, 0)
    }

    /// Enters the first rule from `start` on whose head unifies. It leaves a choice point only if another may.
    #[inline(always)]
    pub(super) fn try_rules(&mut self, predicate: PredicateId, rules: RuleList, key: Key, start: usize) -> Next {
        let logged_call = if self.log.is_some() { Some(self.describe_call(predicate)?) } else { None };
        let mark = self.engine.store.mark();
        let mut candidate = self.engine.database.next_match(&mut self.engine.store, &rules, key, start);
        while let Some((at, id)) = candidate {
            let (database, store) = (&self.engine.database, &mut self.engine.store);
            let (pattern, entry) = (database.rule(id).pattern, database.rule(id).entry);
            candidate = database.next_match(store, &rules, key, at + 1);
            if database.patterns.unify(pattern, store, &mut self.registers)? && self.difs_hold()? {
                let cut = self.choices.len() as u32;
                if let Some((next, _)) = candidate {
                    let arity = self.engine.database.predicate(predicate).arity;
                    self.push_choice(Alternative::Rules { predicate, rules, next: next as u32, key }, arity, mark)?;
                }
                self.context.cut = cut;
                if let (Some(log), Some(call)) = (&mut self.log, logged_call) {
                    self.context.entry = log.record(call, id, self.context.entry);
                }
                return Ok(Some(entry));
            }
            self.engine.store.undo(mark);
            self.engine.store.spend(2)?;
        }
        Ok(None)
    }
}
