//! The instructions that a rule's body becomes, for the depth-first machine.
//!
//! Terms in them are frozen templates, whose slots are the rule's registers.

use std::cmp::Ordering;

use super::PredicateId;
use super::pattern::TermPattern;
use crate::engine::store::{Cell, names};

pub type Register = u32;
/// A place in the code.
pub type Address = u32;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// The query is proved.
    Answer,
    /// The body is proved.
    Proceed,
    Fail,
    /// Makes a call, and keeps `live` registers for afterwards.
    Call {
        site: CallSite,
        live: u32,
    },
    /// The same for a last goal, which needs nothing kept.
    LastCall(CallSite),
    Fresh(Register),
    /// Leaves a variable that is used once to be made in place, inside the argument that holds it.
    Unset(Register),
    /// `X = Term`, where `X` is new.
    Let(Register, Cell),
    Unify(Cell, Cell),
    /// `X = f(Y, Z)`, as in a head, so that nothing is built only to be taken apart.
    Match(TermPattern),
    Dif(Cell, Cell),
    /// `X is Expression`, where `X` is new.
    LetValue(Register, Cell),
    Is(Cell, Cell),
    Compare(Comparison, Cell, Cell),
    Goto(Address),
    /// Where order is free: goes to the body's goals in reverse, if its last is better bound than its first.
    ///
    /// `ends` holds, for each of the two, how many variables it has and those that the head has filled.
    Mirror {
        ends: Cell,
        reversed: Address,
    },
    /// Leaves a choice point that resumes at `otherwise`, and notes its height in `mark`.
    Try {
        otherwise: Address,
        mark: Register,
        live: u32,
        /// How many instructions come before its `Commit`, if they are all tests and calls. Otherwise 0.
        plain: u8,
    },
    /// Drops the choice points made since the rule was called.
    Cut,
    /// Drops the marked choice point and those after it.
    Commit(Register),
    /// Drops only those after it.
    CutAbove(Register),
    /// Drops only the marked choice point.
    Disarm(Register),
    /// A negation of a goal with these inputs begins.
    Negate(Cell),
    /// Starts a list of results for `findall/3`, and notes which it is.
    OpenBag(Register),
    Collect(Register, Cell),
    CloseBag(Register, Cell),
    /// Like `Try`, but resumes only for a thrown term that unifies with `ball`. Uses `mark + 1` too.
    Catch {
        ball: Cell,
        recovery: Address,
        mark: Register,
        live: u32,
    },
    LeaveCatch(Register),
}

#[derive(Clone, Copy, Debug)]
pub struct CallSite {
    pub predicate: PredicateId,
    /// Where its arguments start among the operands.
    pub operands: u32,
    /// The place of its goal in the body.
    pub position: u16,
    /// Whether an argument is a compound term with variables.
    pub builds: bool,
}

/// The orders of two numbers in which a comparison such as `=<` holds, a bit for each.
#[derive(Clone, Copy, Debug)]
pub struct Comparison(u8);

impl Comparison {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    const UNORDERED: u8 = 8;

    pub fn named(functor: Cell) -> Comparison {
        Comparison(match functor {
            names::LESS => Self::LESS,
            names::AT_MOST => Self::LESS | Self::EQUAL,
            names::SAME_VALUE => Self::EQUAL,
            names::AT_LEAST => Self::GREATER | Self::EQUAL,
            names::GREATER => Self::GREATER,
            _ => Self::LESS | Self::GREATER | Self::UNORDERED,
        })
    }

    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        self.0 & order.map_or(Self::UNORDERED, |order| 1 << (order as i8 + 1)) != 0
    }
}

/// Where every program's code has [`Op::Answer`] and [`Op::Proceed`].
pub const ANSWER: Address = 0;
pub const PROCEED: Address = 1;
