//! Compiles a head or a premise into the instructions that unify it with a goal.
//!
//! The first occurrence of a variable only fills a register. That is the one place where the occurs
//! check is skipped, and there it cannot fire.

use std::collections::VecDeque;

use crate::engine::store::{Cell, Step, Store, Tag, weight};

#[derive(Clone, Copy, Debug)]
pub struct TermPattern {
    start: u32,
    end: u32,
}

#[derive(Clone, Default)]
pub struct TermPatterns {
    instructions: Vec<Instruction>,
    parts: Vec<PatternArg>,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    /// Unifies a register with a part.
    Whole { register: u32, part: PatternArg },
    /// Unifies a register with a term of two arguments. Most terms are list cells, so pairs have fast paths.
    Pair { register: u32, functor: Cell, parts: [PatternArg; 2] },
    /// Unifies with a pair of two new variables, as in `[First|Rest]`.
    Split { register: u32, functor: Cell, first: u32, second: u32 },
    /// Unifies with a pair of a known variable and a new one, as when an output list is built.
    Extend { register: u32, functor: Cell, known: u32, new: u32 },
    /// Unifies with any other compound term, whose arguments start at index `parts`.
    Compound { register: u32, functor: Cell, parts: u32 },
}

#[derive(Clone, Copy, Debug)]
enum PatternArg {
    /// Fills this register.
    First(u32),
    /// Unifies with what this register holds.
    Again(u32),
    Closed(Cell),
}

impl TermPatterns {
    /// Prepares the unification of each register with its frozen template.
    ///
    /// `filled` has a flag for each register, and gains registers for nested terms.
    pub fn prepare(
        &mut self,
        store: &mut Store,
        templates: &[(usize, Cell)],
        filled: &mut Vec<bool>,
    ) -> Step<TermPattern> {
        let start = self.instructions.len() as u32;
        let mut pending: VecDeque<(usize, Cell)> = templates.iter().copied().collect();
        while let Some((register, template)) = pending.pop_front() {
            store.hold(weight::INSTRUCTION + store.args(template).len() * weight::PART)?;
            let mut part_for = |term: Cell| match term.tag() {
                Tag::Slot if std::mem::replace(&mut filled[term.index()], true) => {
                    PatternArg::Again(term.index() as u32)
                }
                Tag::Slot => PatternArg::First(term.index() as u32),
                Tag::Open => {
                    pending.push_back((filled.len(), term));
                    filled.push(true);
                    PatternArg::First(filled.len() as u32 - 1)
                }
                _ => PatternArg::Closed(term),
            };
            if let (Tag::Open, &[first, second]) = (template.tag(), store.args(template)) {
                let (functor, parts) = (store.functor(template), [part_for(first), part_for(second)]);
                let register = register as u32;
                self.instructions.push(match parts {
                    [PatternArg::First(first), PatternArg::First(second)] => {
                        Instruction::Split { register, functor, first, second }
                    }
                    [PatternArg::Again(known), PatternArg::First(new)] => {
                        Instruction::Extend { register, functor, known, new }
                    }
                    _ => Instruction::Pair { register, functor, parts },
                });
            } else if template.tag() == Tag::Open {
                let (functor, parts) = (store.functor(template), self.parts.len() as u32);
                self.instructions.push(Instruction::Compound { register: register as u32, functor, parts });
                self.parts.extend(store.args(template).iter().map(|arg| part_for(*arg)));
            } else if template != Cell::new(Tag::Slot, register) {
                self.instructions.push(Instruction::Whole { register: register as u32, part: part_for(template) });
            }
        }
        Ok(TermPattern { start, end: self.instructions.len() as u32 })
    }

    #[inline(always)]
    pub fn unify(&self, pattern: TermPattern, store: &mut Store, registers: &mut [Cell]) -> Step<bool> {
        if pattern.start == pattern.end { Ok(true) } else { self.run(pattern, store, registers) }
    }

    /// This is not inlined, as it would push its callers' values out of the processor's registers.
    #[inline(never)]
    fn run(&self, pattern: TermPattern, store: &mut Store, registers: &mut [Cell]) -> Step<bool> {
        store.meter.spent += 2 * u64::from(pattern.end - pattern.start);
        for instruction in &self.instructions[pattern.start as usize..pattern.end as usize] {
            let unifies = match instruction {
                Instruction::Whole { register, part } => part.unify(store, registers[*register as usize], registers)?,
                Instruction::Pair { register, functor, parts } => {
                    compound(store, *register, *functor, parts, registers)?
                }
                &Instruction::Split { register, functor, first, second } => {
                    let term = store.deref(registers[register as usize]);
                    let parts = if term.tag() == Tag::Var {
                        let parts = [1, 2].map(|distance| store.variable_ahead(distance));
                        store.bind_to_pair(term, functor, parts);
                        parts
                    } else {
                        let Some(parts) = store.parts(term, functor) else { return Ok(false) };
                        parts
                    };
                    [registers[first as usize], registers[second as usize]] = parts;
                    true
                }
                &Instruction::Extend { register, functor, known, new } => {
                    let (term, value) = (store.deref(registers[register as usize]), registers[known as usize]);
                    if term.tag() == Tag::Var {
                        let parts = [store.deref(value), store.variable_ahead(2)];
                        if store.would_loop(term, parts[0])? {
                            return Ok(false);
                        }
                        store.bind_to_pair(term, functor, parts);
                        registers[new as usize] = parts[1];
                        true
                    } else {
                        let Some([first, second]) = store.parts(term, functor) else { return Ok(false) };
                        registers[new as usize] = second;
                        value == first || store.unify(value, first)?
                    }
                }
                Instruction::Compound { register, functor, parts } => {
                    store.meter.spent += functor.arity() as u64;
                    compound(store, *register, *functor, &self.parts[*parts as usize..][..functor.arity()], registers)?
                }
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Matches like `unify` where every register that is read is closed, so that nothing has to be bound.
    pub fn match_closed(&self, pattern: TermPattern, store: &mut Store, registers: &mut [Cell]) -> bool {
        store.meter.spent += u64::from(pattern.end - pattern.start);
        self.instructions[pattern.start as usize..pattern.end as usize].iter().all(|instruction| match instruction {
            Instruction::Whole { register, part } => part.fits(registers[*register as usize], registers),
            &Instruction::Pair { register, functor, parts } => pair_fits(store, register, functor, parts, registers),
            &Instruction::Split { register, functor, first, second } => {
                pair_fits(store, register, functor, [PatternArg::First(first), PatternArg::First(second)], registers)
            }
            &Instruction::Extend { register, functor, known, new } => {
                pair_fits(store, register, functor, [PatternArg::Again(known), PatternArg::First(new)], registers)
            }
            Instruction::Compound { register, functor, parts } => {
                let cells = store.bank.ground(registers[*register as usize]);
                let parts = &self.parts[*parts as usize..][..functor.arity()];
                store.meter.spent += parts.len() as u64;
                cells.first() == Some(functor)
                    && parts.iter().zip(&cells[1..]).all(|(part, arg)| part.fits(*arg, registers))
            }
        })
    }
}

#[inline(always)]
fn pair_fits(
    store: &Store,
    register: u32,
    functor: Cell,
    [first, second]: [PatternArg; 2],
    registers: &mut [Cell],
) -> bool {
    let &[own, x, y, ..] = store.bank.ground(registers[register as usize]) else { return false };
    own == functor && first.fits(x, registers) && second.fits(y, registers)
}

impl PatternArg {
    #[inline(always)]
    fn fits(self, closed: Cell, registers: &mut [Cell]) -> bool {
        match self {
            PatternArg::First(register) => {
                registers[register as usize] = closed;
                true
            }
            PatternArg::Again(register) => registers[register as usize] == closed,
            PatternArg::Closed(constant) => constant == closed,
        }
    }

    #[inline(always)]
    fn unify(self, store: &mut Store, term: Cell, registers: &mut [Cell]) -> Step<bool> {
        match self {
            PatternArg::First(register) => {
                registers[register as usize] = term;
                Ok(true)
            }
            PatternArg::Again(register) => {
                Ok(registers[register as usize] == term || store.unify(registers[register as usize], term)?)
            }
            PatternArg::Closed(constant) => Ok(constant == term || (!term.is_closed() && store.unify(constant, term)?)),
        }
    }
}

#[inline(always)]
fn compound(
    store: &mut Store,
    register: u32,
    functor: Cell,
    parts: &[PatternArg],
    registers: &mut [Cell],
) -> Step<bool> {
    let term = store.deref(registers[register as usize]);
    if term.tag() == Tag::Var {
        return construct(store, term, functor, parts, registers);
    }
    if let [first, second] = parts {
        let Some([x, y]) = store.parts(term, functor) else { return Ok(false) };
        return Ok(first.unify(store, x, registers)? && second.unify(store, y, registers)?);
    }
    if store.functor(term) != functor {
        return Ok(false);
    }
    for (at, part) in parts.iter().enumerate() {
        if !part.unify(store, store.arg(term, at), registers)? {
            return Ok(false);
        }
    }
    Ok(true)
}

#[inline(always)]
fn construct(store: &mut Store, var: Cell, functor: Cell, parts: &[PatternArg], registers: &mut [Cell]) -> Step<bool> {
    let term = store.begin(functor);
    for part in parts {
        match *part {
            PatternArg::First(register) => registers[register as usize] = store.fresh(),
            PatternArg::Closed(constant) => store.push(constant),
            PatternArg::Again(register) => {
                let value = store.deref(registers[register as usize]);
                if store.would_loop(var, value)? {
                    return Ok(false);
                }
                store.push(value);
            }
        }
    }
    store.bind(var, term);
    Ok(true)
}
