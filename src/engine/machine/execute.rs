//! Runs the instructions of rule bodies.

use std::cmp::Reverse;

use super::{Alternative, CallFrame, Machine, UNDER_NEGATION};
use crate::engine::builtins::arithmetic;
use crate::engine::database::code::{ANSWER, Address, Op, Register};
use crate::engine::store::{Cell, Halt, Step, names};

impl Machine<'_> {
    /// Runs from `address` until the query is proved. Returns `None` when no choice is left.
    pub(super) fn execute(&mut self, mut address: Address) -> Step<Option<Address>> {
        loop {
            let next = match self.engine.database.code[address as usize] {
                Op::Answer => return Ok(Some(ANSWER)),
                Op::Proceed => Some(self.return_to_caller()),
                Op::Call { site, live } => match self.call_directly(site)? {
                    Some(holds) => holds.then_some(address + 1),
                    None => {
                        let saved = self.save(live as usize)?;
                        self.frames.push(CallFrame { resume: address + 1, context: self.context, saved });
                        self.context.frame = self.frames.len() as u32 - 1;
                        self.call(site)?
                    }
                },
                Op::LastCall(site) => match self.call_directly(site)? {
                    Some(holds) => holds.then_some(address + 1),
                    None => self.call(site)?,
                },
                Op::Try { otherwise, mark, live, plain } => match self.test_directly(address + 1, plain)? {
                    Some(holds) => Some(if holds { address + 2 + Address::from(plain) } else { otherwise }),
                    None => {
                        self.engine.store.meter.spent += 1;
                        self.registers[mark as usize] = Cell::number(self.choices.len());
                        self.push_choice(Alternative::Branch(otherwise), live as usize, self.engine.store.mark())?;
                        Some(address + 1)
                    }
                },
                Op::Goto(target) => Some(target),
                Op::Mirror { ends, reversed } => {
                    let is_better = self.mode.either_end && self.boundness(ends, 1) > self.boundness(ends, 0);
                    Some(if is_better { reversed } else { address + 1 })
                }
                _ => self.perform(address)?.then_some(address + 1),
            };
            address = match next {
                Some(next) => next,
                None => match self.backtrack()? {
                    Some(next) => next,
                    None => return Ok(None),
                },
            };
        }
    }

    /// Carries out an instruction after which the next one runs, unless it fails.
    #[inline(always)]
    pub(super) fn perform(&mut self, address: Address) -> Step<bool> {
        // These instructions cannot loop by themselves, so the budget is checked later.
        self.engine.store.meter.spent += 1;
        match self.engine.database.code[address as usize] {
            Op::Fresh(register) => self.registers[register as usize] = self.engine.store.fresh(),
            Op::Unset(register) => self.registers[register as usize] = Cell::UNSET,
            Op::Let(register, term) => self.registers[register as usize] = self.build(term)?,
            Op::LetValue(register, value) => {
                self.registers[register as usize] = arithmetic::value(self.engine, value, &mut self.registers)?;
            }
            Op::Compare(test, left, right) => {
                return arithmetic::compare(self.engine, test, [left, right], &mut self.registers);
            }
            Op::Is(result, value) => {
                let value = arithmetic::value(self.engine, value, &mut self.registers)?;
                return self.unify_with(result, value);
            }
            Op::Unify(left, right) => {
                let right = self.build(right)?;
                return self.unify_with(left, right);
            }
            Op::Match(pattern) => {
                let engine = &mut *self.engine;
                return Ok(engine.database.patterns.unify(pattern, &mut engine.store, &mut self.registers)?
                    && engine.difs_hold()?);
            }
            Op::Cut => self.cut_to(self.context.cut as usize),
            Op::Commit(mark) => self.cut_to(self.number_in(mark)),
            Op::CutAbove(mark) => self.cut_to(self.number_in(mark) + 1),
            Op::Fail => return Ok(false),
            _ => return self.perform_rare(address),
        }
        Ok(true)
    }

    #[inline(never)]
    fn perform_rare(&mut self, address: Address) -> Step<bool> {
        match self.engine.database.code[address as usize] {
            Op::Dif(left, right) => {
                let (left, right) = (self.build(left)?, self.build(right)?);
                if self.engine.store.unifiable(left, right)? {
                    self.engine.difs.push((left, right));
                    return self.engine.difs_hold();
                }
            }
            Op::Disarm(mark) => {
                let at = self.number_in(mark);
                self.choices[at].alternative = Alternative::Disarmed;
            }
            Op::Negate(inputs) if self.mode.logical => {
                let inputs = self.build(inputs)?;
                if !self.engine.store.is_ground(inputs)? {
                    return Err(Halt::Undecided);
                }
                self.context.depth = UNDER_NEGATION;
            }
            Op::Negate(_) if self.mode.depth_limit.is_none() => self.context.depth = UNDER_NEGATION,
            Op::OpenBag(register) => {
                self.registers[register as usize] = Cell::number(self.bags.len());
                self.bags.push(Vec::new());
            }
            Op::Collect(bag, template) => {
                let (bag, result) = (self.number_in(bag), self.build(template)?);
                self.engine.store.hold(size_of::<Cell>())?;
                self.bags[bag].push(self.engine.freeze_unconstrained(result)?);
            }
            Op::CloseBag(bag, results) => {
                // An exception may have left later bags open.
                let frozen = self.bags.drain(self.registers[bag as usize].index()..).next().unwrap_or_default();
                let store = &mut self.engine.store;
                store.meter.held -= frozen.len() * size_of::<Cell>();
                let items = frozen.into_iter().map(|result| store.thaw(result)).collect::<Step<Vec<_>>>()?;
                let list = store.list(&items, names::NIL)?;
                return self.unify_with(results, list);
            }
            Op::Catch { ball, recovery, mark, live } => {
                let exited = self.engine.store.fresh();
                self.registers[mark as usize..][..2].copy_from_slice(&[Cell::number(self.choices.len()), exited]);
                self.push_choice(
                    Alternative::Catch { ball, recovery, exited },
                    live as usize,
                    self.engine.store.mark(),
                )?;
            }
            Op::LeaveCatch(mark) if self.number_in(mark) + 1 == self.choices.len() => self.cut_to(self.number_in(mark)),
            Op::LeaveCatch(mark) => self.engine.store.bind(self.registers[mark as usize + 1], names::TRUE),
            _ => {}
        }
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn build(&mut self, template: Cell) -> Step<Cell> {
        self.engine.store.build(template, &mut self.registers)
    }

    fn unify_with(&mut self, template: Cell, term: Cell) -> Step<bool> {
        let built = self.build(template)?;
        Ok(self.engine.store.unify(built, term)? && self.engine.difs_hold()?)
    }

    /// Ranks one end of a body: first by having a bound variable, then by having few unbound ones.
    fn boundness(&mut self, ends: Cell, which: usize) -> (bool, Reverse<usize>) {
        let store = &mut self.engine.store;
        let end = store.arg(ends, which);
        let (variables, known) = (store.arg(end, 0).index(), store.args(end).len());
        store.meter.spent += known as u64;
        let bound =
            (1..known).filter(|at| !store.deref(self.registers[store.arg(end, *at).index()]).is_variable()).count();
        (bound > 0 || variables == 0, Reverse(variables - bound))
    }

    fn number_in(&self, register: Register) -> usize {
        self.registers[register as usize].index()
    }

    #[inline(always)]
    fn return_to_caller(&mut self) -> Address {
        let CallFrame { resume, context, saved } = self.frames[self.context.frame as usize];
        self.restore(saved);
        self.context = context;
        self.trim();
        resume
    }
}
