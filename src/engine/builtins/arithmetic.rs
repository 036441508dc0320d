//! Evaluates expressions, straight from a rule's templates.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive};

use super::arguments::Accept;
use super::number::{self, MathError, Number};
use crate::engine::Engine;
use crate::engine::database::code::Comparison;
use crate::engine::store::{Boxed, Cell, Step, Store, Tag, names};

#[inline(always)]
pub fn value(engine: &mut Engine, expression: Cell, registers: &mut Vec<Cell>) -> Step<Cell> {
    match small(&mut engine.store, expression, registers, SMALL_DEPTH).and_then(Cell::int) {
        Some(value) => Ok(value),
        None => engine.evaluate(expression, registers).map(|number| engine.number_cell(number)),
    }
}

#[inline(always)]
pub fn compare(
    engine: &mut Engine,
    test: Comparison,
    [left, right]: [Cell; 2],
    registers: &mut Vec<Cell>,
) -> Step<bool> {
    let store = &mut engine.store;
    if let Some(left) = small(store, left, registers, SMALL_DEPTH)
        && let Some(right) = small(store, right, registers, SMALL_DEPTH)
    {
        return Ok(test.holds(Some(left.cmp(&right))));
    }
    engine.order_of_values(left, right, registers).map(|order| test.holds(order))
}

const SMALL_DEPTH: u32 = 6;

/// Evaluates shallow expressions of small integers quickly. It leaves all else, errors too, to `evaluate`.
#[inline(always)]
fn small(store: &mut Store, expression: Cell, registers: &[Cell], depth: u32) -> Option<i64> {
    let expression = if expression.has(Tag::Slot) { registers[expression.index()] } else { expression };
    let expression = store.deref(expression);
    if expression.has(Tag::Int) { expression.as_int() } else { small_compound(store, expression, registers, depth) }
}

fn small_compound(store: &mut Store, expression: Cell, registers: &[Cell], depth: u32) -> Option<i64> {
    let (&[functor, first, ref others @ ..], depth) = (store.cells_from(expression), depth.checked_sub(1)?) else {
        return None;
    };
    let second = others.first().copied().filter(|_| functor.arity() == 2);
    store.meter.spent += 1;
    let x = small(store, first, registers, depth)?;
    let Some(second) = second else {
        return if functor == names::MINUS.with_arity(1) {
            x.checked_neg()
        } else {
            x.checked_abs().filter(|_| functor == names::ABS)
        };
    };
    let y = small(store, second, registers, depth)?;
    match functor {
        names::PLUS => x.checked_add(y),
        names::MINUS => x.checked_sub(y),
        names::TIMES => x.checked_mul(y),
        names::QUOTIENT => x.checked_div(y),
        names::SLASH if x.checked_rem(y)? == 0 => x.checked_div(y),
        names::MOD if y > 0 => Some(x.rem_euclid(y)),
        names::REM => x.checked_rem(y),
        names::SHIFT_LEFT if (0..62).contains(&y) => x.checked_mul(1 << y),
        names::SHIFT_RIGHT if (0..62).contains(&y) => Some(x >> y),
        names::BIT_AND => Some(x & y),
        names::BIT_OR => Some(x | y),
        names::MIN => Some(x.min(y)),
        names::MAX => Some(x.max(y)),
        _ => None,
    }
}

impl Engine {
    #[inline(never)]
    fn order_of_values(&mut self, left: Cell, right: Cell, registers: &mut Vec<Cell>) -> Step<Option<Ordering>> {
        Ok(self.evaluate(left, registers)?.compare(&self.evaluate(right, registers)?))
    }

    #[inline(never)]
    pub(super) fn evaluate(&mut self, expression: Cell, registers: &mut Vec<Cell>) -> Step<Number> {
        let (mark, held) = (self.store.mark(), self.store.meter.held);
        let (mut values, mut pending) = (Vec::new(), vec![(self.store.build(expression, registers)?, 0)]);
        while let Some((term, args_done)) = pending.pop() {
            self.store.hold(64)?;
            let term = self.store.deref(term);
            if let Some(number) = self.number(term) {
                self.store.hold(8 * number.words() as usize)?;
                values.push(number);
            } else if let Some([item, rest]) = self.store.parts(term, names::CONS).filter(|_| args_done == 0) {
                let item = self.store.deref(item);
                if self.store.deref(rest) != names::NIL {
                    self.character(item)?;
                    return Err(self.type_error("[]", term));
                }
                let code = self.character(item)?;
                values.push(Number::Int(u32::from(code).into()));
            } else if let Some(arg) = self.store.args(term).get(args_done) {
                pending.extend([(term, args_done + 1), (*arg, 0)]);
            } else {
                let value = self.apply(term, &values[values.len() - args_done..])?;
                values.truncate(values.len() - args_done);
                values.push(value);
            }
        }
        self.store.undo(mark);
        self.store.meter.held = held;
        Ok(values.swap_remove(0))
    }

    fn apply(&mut self, term: Cell, args: &[Number]) -> Step<Number> {
        let functor = self.store.functor(term);
        if functor.tag() != Tag::Atom {
            let code = self.text(term, Accept::Atomic)?.parse::<char>().map_err(|_| self.type_error("[]", term))?;
            return Ok(Number::Int(u32::from(code).into()));
        }
        let name = self.store.bank.name(functor).clone();
        self.store.spend_long(number::cost(&name, args))?;
        let result = match (&*name, args) {
            ("random", [Number::Int(bound)]) => match bound.to_u64().filter(|bound| *bound > 0) {
                Some(bound) => Ok(Number::Int(self.env.random.u64(..bound).into())),
                None if bound.is_positive() => Err(MathError::UnsupportedFeature),
                None => Err(MathError::Domain("not_less_than_one", args[0].clone())),
            },
            ("random", [_]) => Err(MathError::UnsupportedFeature),
            ("random_float", []) => Ok(Number::Float(self.env.random.f64().max(f64::EPSILON))),
            _ => number::apply(&name, args),
        };
        result.map_err(|error| match error {
            MathError::Evaluation(cause) => self.error("evaluation_error", &[cause], &[]),
            MathError::UnsupportedFeature => {
                self.not_supported(&format!("the function `{name}/{}` for numbers such as these", args.len()))
            }
            MathError::Domain(expected, culprit) => {
                let culprit = self.number_cell(culprit);
                self.domain_error(expected, culprit)
            }
            MathError::Unknown if self.is_swipl_function(&name, args.len()) => {
                self.not_supported(&format!("the function `{name}/{}`", args.len()))
            }
            MathError::Unknown if term == names::NIL => self.type_error("evaluable", term),
            MathError::Unknown => {
                let culprit = self.indicator_term(functor);
                self.type_error("evaluable", culprit)
            }
            MathError::Type(expected, culprit) => {
                let culprit = self.number_cell(culprit);
                self.type_error(expected, culprit)
            }
        })
    }

    pub(super) fn number(&self, cell: Cell) -> Option<Number> {
        match self.store.bank.unbox(cell) {
            Some(Boxed::Big(value)) => Some(Number::Int(value.clone())),
            Some(Boxed::Float(bits)) => Some(Number::Float(f64::from_bits(*bits))),
            _ => cell.as_int().map(|value| Number::Int(value.into())),
        }
    }

    fn number_cell(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) => self.store.bank.integer(value),
            Number::Float(value) => self.store.bank.boxed(Boxed::Float(value.to_bits())),
        }
    }
}
