//! Picks the rule that a call starts on.

use super::call::Next;
use super::log::LoggedCall;
use super::{Alternative, Machine};
use crate::engine::database::PredicateId;
use crate::engine::database::code::Op;
use crate::engine::database::index::{GoalLayout, Key, RuleList, Switch};
use crate::engine::store::{Step, Tag};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn pick_rule(&mut self, id: PredicateId) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let predicate = database.predicate(id);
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
        self.enter_rules(id)
    }

    #[inline(never)]
    pub(super) fn enter_rules(&mut self, id: PredicateId) -> Next {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let (rules, key) = database.candidates(store, database.predicate(id), &self.registers);
        self.try_rules(id, rules.into_owned(), key, 0)
    }

    /// Enters the first of `rules`, from `first` on, whose head unifies with the registers.
    ///
    /// It leaves a choice point only if another rule may match, and the opening tests neither fail nor end in a cut.
    #[inline(always)]
    pub(super) fn try_rules(&mut self, predicate: PredicateId, rules: RuleList, key: Key, first: usize) -> Next {
        let call = if self.log.is_some() { Some(self.describe_call(predicate)?) } else { None };
        let mark = self.engine.store.mark();
        self.context.cut = self.choices.len() as u32;
        let mut candidate = key.next_in(&rules, first, &mut self.engine.store);
        while let Some((at, listed)) = candidate {
            let (id, mut start) = (listed.id, None);
            candidate = key.next_in(&rules, at + 1, &mut self.engine.store);
            if self.engine.database.patterns.unify(listed.pattern, &mut self.engine.store, &mut self.registers)?
                && self.engine.difs_hold()?
            {
                start = if candidate.is_none() || self.is_watched {
                    Some(listed.entry)
                } else {
                    self.run_guard(listed.entry)?
                };
            }
            let Some(mut start) = start else {
                self.engine.store.undo(mark);
                self.engine.store.spend(2)?;
                continue;
            };
            match candidate.map(|(next, _)| next as u32) {
                None => {}
                Some(_) if matches!(self.engine.database.code[start as usize], Op::Cut) => start += 1,
                Some(next) => {
                    let arity = self.engine.database.predicate(predicate).arity;
                    self.push_choice(Alternative::Rules { predicate, rules, next, key }, arity, mark)?;
                }
            }
            if let (Some(call), Some(log)) = (call, &mut self.log) {
                self.context.entry = log.record(call, id, self.context.entry);
            }
            return Ok(Some(start));
        }
        Ok(None)
    }

    #[cold]
    fn describe_call(&mut self, id: PredicateId) -> Step<LoggedCall> {
        let (predicate, store) = (self.engine.database.predicate(id), &mut self.engine.store);
        let live = match self.engine.database.layout {
            GoalLayout::Arguments => store.compound(predicate.name, &self.registers[..predicate.arity]),
            GoalLayout::ListItems => self.registers[0],
        };
        Ok(LoggedCall { live, frozen: store.freeze(live)? })
    }
}
