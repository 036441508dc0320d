//! Describes a built-in predicate that is written in Rust.

use crate::engine::Engine;
use crate::engine::database::Purity;
use crate::engine::store::{Cell, Step};

/// A built-in gets its arguments dereferenced, and returns whether the goal holds.
type BuiltinFn = fn(&mut Engine, &[Cell]) -> Step<bool>;

pub struct Primitive {
    pub name: &'static str,
    pub arity: usize,
    pub purity: Purity,
    pub run: BuiltinFn,
}

/// Declares a built-in whose result depends on what is bound when it runs, such as `var/1`.
pub const fn test(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Ordered, run }
}

/// Declares a built-in that, like `is/2`, gives the same result whenever its inputs are bound.
pub const fn calculation(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Pure, run }
}

/// Declares a built-in that changes or reads state, such as `assert/1`.
pub const fn action(name: &'static str, arity: usize, run: BuiltinFn) -> Primitive {
    Primitive { name, arity, purity: Purity::Effects, run }
}
