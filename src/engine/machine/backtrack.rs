//! Manages the stacks of frames and choice points, for failure, cut and exceptions.

use super::call::Next;
use super::{Alternative, Choice, Machine, Saved};
use crate::engine::ChoicePoint;
use crate::engine::database::code::Address;
use crate::engine::store::{Cell, Halt, Step, StoreMark, weight};
use crate::proof::Author;

const FEW: usize = 8;

impl Machine<'_> {
    /// Saves the first `count` registers, for a frame or a choice point that is pushed next.
    #[inline(always)]
    pub(super) fn save(&mut self, count: usize) -> Step<Saved> {
        let start = self.saved.len() as u32;
        // Few registers are saved at a time, and a copy of fixed size is inlined.
        match self.registers.first_chunk::<FEW>() {
            Some(few) if count <= FEW => self.saved.extend_from_slice(few),
            _ => self.saved.extend_from_slice(&self.registers[..count]),
        }
        self.saved.truncate(start as usize + count);
        let bytes = self.saved.len() * size_of::<Cell>()
            + self.frames.len() * weight::FRAME
            + self.choices.len() * weight::CHOICE;
        if bytes > self.stack_bytes {
            self.engine.store.meter.held += bytes - std::mem::replace(&mut self.stack_bytes, bytes);
        }
        self.engine.store.spend(1 + count / 4)?;
        Ok(Saved { start, end: start + count as u32 })
    }

    #[inline(always)]
    pub(super) fn restore(&mut self, saved: Saved) {
        let values = &self.saved[saved.start as usize..saved.end as usize];
        self.engine.store.meter.spent += values.len() as u64 / 4;
        match *values {
            [a, b] => self.registers[..2].copy_from_slice(&[a, b]),
            [a, b, c] => self.registers[..3].copy_from_slice(&[a, b, c]),
            [a, b, c, d] => self.registers[..4].copy_from_slice(&[a, b, c, d]),
            [a, b, c, d, e] => self.registers[..5].copy_from_slice(&[a, b, c, d, e]),
            [a, b, c, d, e, f] => self.registers[..6].copy_from_slice(&[a, b, c, d, e, f]),
            _ => self.registers[..values.len()].copy_from_slice(values),
        }
    }

    /// Drops the frames and saved registers that neither the current rule nor a choice point needs.
    #[inline(always)]
    pub(super) fn trim(&mut self) {
        let (frames, saved) = self.choices.last().map_or((0, 0), |choice| (choice.frames, choice.saved.end));
        self.saved.truncate(saved.max(self.frames[self.context.frame as usize].saved.end) as usize);
        self.frames.truncate(frames.max(self.context.frame + 1) as usize);
    }

    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Alternative, registers: usize, mark: StoreMark) -> Step {
        let saved = self.save(registers)?;
        let (frames, difs) = (self.frames.len() as u32, self.engine.difs.len() as u32);
        let log = self.log.as_ref().map_or(0, |log| log.entries.len() as u32);
        self.choices.push(Choice { alternative, context: self.context, saved, mark, frames, difs, log });
        Ok(())
    }

    #[inline(always)]
    pub(super) fn cut_to(&mut self, choices: usize) {
        self.choices.truncate(choices);
        self.trim();
    }

    #[inline(always)]
    fn rewind(&mut self) -> Option<Alternative> {
        let choice = self.choices.pop()?;
        self.engine.store.undo(choice.mark);
        self.restore(choice.saved);
        self.context = choice.context;
        self.engine.difs.truncate(choice.difs as usize);
        self.log.iter_mut().for_each(|log| log.entries.truncate(choice.log as usize));
        self.trim();
        Some(choice.alternative)
    }

    pub(super) fn choice_point(&self) -> Option<ChoicePoint> {
        self.choices.iter().rev().find_map(|choice| match &choice.alternative {
            Alternative::Rules { rules, next, .. } => {
                match self.engine.database.rule(rules[*next as usize].id).author {
                    Author::Student { line } => Some(ChoicePoint { line: Some(line) }),
                    _ => Some(ChoicePoint { line: None }),
                }
            }
            Alternative::Branch(_) => Some(ChoicePoint { line: None }),
            Alternative::Catch { .. } | Alternative::Disarmed => None,
        })
    }

    pub(super) fn backtrack(&mut self) -> Next {
        while let Some(alternative) = self.rewind() {
            self.engine.store.spend(3)?;
            let next = match alternative {
                Alternative::Rules { predicate, rules, next, key } => {
                    self.try_rules(predicate, rules, key, next as usize)?
                }
                Alternative::Branch(address) => Some(address),
                Alternative::Catch { .. } | Alternative::Disarmed => None,
            };
            if next.is_some() {
                return Ok(next);
            }
        }
        Ok(None)
    }

    /// Finds the handler for a thrown ball, and returns its address, or else `Halt::Thrown`.
    pub(super) fn unwind(&mut self, thrown: Cell) -> Step<Address> {
        if self.engine.env.is_past_catching {
            return Err(Halt::Thrown(thrown));
        }
        for at in (0..self.choices.len()).rev() {
            self.engine.store.spend(1)?;
            let Alternative::Catch { ball, recovery, exited } = self.choices[at].alternative else { continue };
            if self.engine.store.deref(exited) != exited {
                continue;
            }
            self.choices.truncate(at + 1);
            self.rewind();
            let (ball, thrown) = (self.build(ball)?, self.engine.store.thaw(thrown)?);
            if self.engine.store.unifiable(ball, thrown)? {
                if self.engine.error_context(ball).is_some_and(|context| !context.is_variable())
                    && self.engine.error_context(thrown).is_some_and(Cell::is_variable)
                {
                    return Err(self.engine.not_supported("the second argument of `error/2`"));
                }
                self.engine.store.unify(ball, thrown)?;
                return Ok(recovery);
            }
        }
        Err(Halt::Thrown(thrown))
    }
}
