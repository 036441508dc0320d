//! Runs built-ins, and conditions made of them, without a frame or a choice point.

use super::Machine;
use crate::engine::builtins;
use crate::engine::database::code::{Address, CallSite, Op};
use crate::engine::database::{Definition, Predicate};
use crate::engine::store::Step;

impl Machine<'_> {
    #[inline(always)]
    fn target(&self, site: CallSite) -> &Predicate {
        let database = &self.engine.database;
        database.predicate(database.linked(site.predicate))
    }

    /// Decides a goal at once if it is a built-in or has a shortcut.
    #[inline(always)]
    pub(super) fn call_directly(&mut self, site: CallSite) -> Step<Option<bool>> {
        match self.engine.database.predicate(site.predicate).definition {
            Definition::Alias(_) | Definition::Builtin(_) if !self.is_watched => self.call_provided(site),
            _ => Ok(None),
        }
    }

    #[inline(never)]
    fn call_provided(&mut self, site: CallSite) -> Step<Option<bool>> {
        let &Predicate { definition, arity, shortcut, .. } = self.target(site);
        if !matches!(definition, Definition::Builtin(_)) && shortcut.is_none() {
            return Ok(None);
        }
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        store.spend(2 + arity)?;
        for (argument, operand) in self.arguments[..arity].iter_mut().zip(&database.operands[site.operands as usize..])
        {
            let term = store.build(*operand, &mut self.registers)?;
            *argument = store.deref(term);
        }
        let holds = match (definition, shortcut) {
            (Definition::Builtin(builtin), _) => {
                Some((builtins::get(builtin).run)(self.engine, &self.arguments[..arity])?)
            }
            (_, Some(shortcut)) => shortcut(store, &self.arguments[..arity])?,
            _ => None,
        };
        // `assert/1` may have added a rule that needs more registers.
        self.make_room();
        holds.map(|holds| Ok(holds && self.engine.difs_hold()?)).transpose()
    }

    /// Runs the tests that open a body. Returns the address after them, or `None` if one fails.
    #[inline(always)]
    pub(super) fn run_guard(&mut self, entry: Address) -> Step<Option<Address>> {
        match self.engine.database.code[entry as usize] {
            Op::Proceed | Op::Cut | Op::LastCall(_) => Ok(Some(entry)),
            _ => self.run_tests(entry),
        }
    }

    #[inline(never)]
    fn run_tests(&mut self, mut address: Address) -> Step<Option<Address>> {
        loop {
            let holds = match self.engine.database.code[address as usize] {
                Op::Call { site, .. } => self.call_directly(site)?,
                Op::Fresh(_)
                | Op::Let(..)
                | Op::LetValue(..)
                | Op::Compare(..)
                | Op::Is(..)
                | Op::Unify(..)
                | Op::Match(_) => Some(self.perform(address)?),
                _ => None,
            };
            match holds {
                Some(true) => address += 1,
                Some(false) => return Ok(None),
                None => return Ok(Some(address)),
            }
        }
    }

    /// Decides a condition at once, unless it may succeed in several ways.
    #[inline(always)]
    pub(super) fn test_directly(&mut self, start: Address, length: u8) -> Step<Option<bool>> {
        let places = start as usize..start as usize + usize::from(length);
        let needs_search = |op: &Op| match op {
            Op::Call { site, .. } => !matches!(self.target(*site).definition, Definition::Builtin(_)),
            _ => false,
        };
        if length == 0
            || self.is_watched
            || self.mode.logical
            || self.engine.database.code[places.clone()].iter().any(needs_search)
        {
            return Ok(None);
        }
        let mark = self.engine.store.mark();
        for at in places {
            let holds = match self.engine.database.code[at] {
                Op::Call { site, .. } => self.call_provided(site)? == Some(true),
                Op::Negate(_) => true,
                _ => self.perform(at as Address)?,
            };
            if !holds {
                self.engine.store.undo(mark);
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }
}
