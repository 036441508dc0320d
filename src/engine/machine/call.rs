//! Calls predicates, and picks their rules.

use super::log::Call;
use super::{Alternative, Coverage, Machine, UNDER_NEGATION};
use crate::engine::builtins;
use crate::engine::database::code::{Address, CallSite, PROCEED};
use crate::engine::database::index::{Key, Layout, RuleList, Switch};
use crate::engine::database::{Database, Definition, EVERY, PredicateId, RuleId, Scope};
use crate::engine::program::form::Form;
use crate::engine::store::budget::Step;
use crate::engine::store::{Cell, Mark, Store, Tag, names};

/// Where to go on, or `None` to backtrack.
pub(super) type Next = Step<Option<Address>>;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn call(&mut self, site: CallSite) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let predicate = database.predicate(site.predicate);
        store.spend(2 + predicate.arity)?;
        let operands = &database.operands[site.operands as usize..][..predicate.arity];
        for (argument, operand) in self.arguments.iter_mut().zip(operands) {
            *argument = match operand.tag() {
                Tag::Slot => self.registers[operand.index()],
                Tag::Open => store.build(*operand, &mut self.registers)?,
                _ => *operand,
            };
        }
        std::mem::swap(&mut self.registers, &mut self.arguments);
        if self.is_watched || !matches!(predicate.definition, Definition::Rules) {
            return if self.is_within_bounds(site.position)? { self.enter(site.predicate) } else { Ok(None) };
        }
        if let Some(Switch { argument, cases }) = &predicate.index.switch
            && let term = store.deref(self.registers[*argument])
            && term.tag() != Tag::Var
        {
            let functor = store.functor(term);
            let Some((_, rule)) = cases.iter().find(|(own, _)| *own == functor) else { return Ok(None) };
            let entry = rule.entry;
            self.context.cut = self.choices.len() as u32;
            return Ok((database.patterns.unify(rule.pattern, store, &mut self.registers)?
                && self.engine.difs_hold()?)
            .then_some(entry));
        }
        self.enter_unwatched(site.predicate)
    }

    #[inline(never)]
    fn enter_unwatched(&mut self, id: PredicateId) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let (rules, key) = database.candidates(store, database.predicate(id), &self.registers);
        let found = select(database, store, &mut self.registers, &rules, key, 0)?;
        self.start(id, key, found, None)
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
                Definition::Rules if predicate.is_tabled && self.needs_tables() => {
                    return Err(self.engine.lacks("tables under depth-first search"));
                }
                Definition::Rules => return self.enter_rules(id),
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

    fn enter_rules(&mut self, id: PredicateId) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let (rules, key) = database.candidates(store, database.predicate(id), &self.registers);
        let rules = rules.into_owned();
        self.try_rules(id, &rules, key, 0)
    }

    /// Enters the first of `rules`, from `first` on, whose head unifies with the registers.
    #[inline(always)]
    pub(super) fn try_rules(&mut self, predicate: PredicateId, rules: &RuleList, key: Key, first: usize) -> Next {
        let call = if self.log.is_some() { Some(self.describe_call(predicate)?) } else { None };
        let found = select(&self.engine.database, &mut self.engine.store, &mut self.registers, rules, key, first)?;
        self.start(predicate, key, found, call)
    }

    /// Starts on the body of a rule whose head has matched. It leaves a choice point only if another may match.
    #[inline(always)]
    fn start(&mut self, predicate: PredicateId, key: Key, found: Option<Found>, call: Option<Call>) -> Next {
        let Some(Found { id, entry, mark, others }) = found else { return Ok(None) };
        let cut = self.choices.len() as u32;
        if let Some((rules, next)) = others {
            let arity = self.engine.database.predicate(predicate).arity;
            self.push_choice(Alternative::Rules { predicate, rules, next, key }, arity, mark)?;
        }
        self.context.cut = cut;
        if let (Some(call), Some(log)) = (call, &mut self.log) {
            self.context.entry = log.record(call, id, self.context.entry);
        }
        Ok(self.engine.difs_hold()?.then_some(entry))
    }
}

/// A rule whose head has been unified with the registers.
struct Found {
    id: RuleId,
    entry: Address,
    /// From just before that.
    mark: Mark,
    /// The list and the place of the next rule that may match.
    others: Option<(RuleList, u32)>,
}

#[inline(always)]
fn select(
    database: &Database,
    store: &mut Store,
    registers: &mut [Cell],
    rules: &RuleList,
    key: Key,
    first: usize,
) -> Step<Option<Found>> {
    let mark = store.mark();
    let mut candidate = key.next_in(rules, first, store);
    while let Some((at, listed)) = candidate {
        candidate = key.next_in(rules, at + 1, store);
        if database.patterns.unify(listed.pattern, store, registers)? {
            let others = candidate.map(|(next, _)| (rules.clone(), next as u32));
            return Ok(Some(Found { id: listed.id, entry: listed.entry, mark, others }));
        }
        store.undo(mark);
        store.spend(2)?;
    }
    Ok(None)
}
