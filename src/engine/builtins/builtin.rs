//! One predicate that is written in Rust.

use crate::engine::Engine;
use crate::engine::database::Purity;
use crate::engine::store::Cell;
use crate::engine::store::budget::Step;

/// Gets its arguments dereferenced, and says whether the goal holds.
type BuiltinFn = fn(&mut Engine, &[Cell]) -> Step<bool>;

pub struct Primitive {
    pub name: &'static str,
    pub arity: usize,
    pub purity: Purity,
    pub run: BuiltinFn,
}

/// A built-in whose result depends only on its arguments as they stand.
pub const fn test(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Ordered, run }
}

/// A built-in that, like arithmetic, gives the same whenever it runs, or else an error for want of an input.
pub const fn calculation(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Pure, run }
}

/// A built-in that changes something, or depends on something that changes.
pub const fn action(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Effects, run }
}
