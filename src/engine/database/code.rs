//! Defines the instructions that a rule's body becomes, for the depth-first machine.
//!
//! Terms in them are frozen templates, whose slots are the rule's registers.

use std::cmp::Ordering;

use super::PredicateId;
use super::pattern::TermPattern;
use crate::engine::store::{Cell, names};

pub type Register = u32;
pub type Address = u32;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// Reports that the query is proved.
    Answer,
    /// Returns to the caller, as the body is proved.
    Proceed,
    Fail,
    /// Makes a call, and keeps `live` registers for afterwards.
    Call {
        site: CallSite,
        live: u32,
    },
    /// Makes the body's last call, which needs no registers kept.
    LastCall(CallSite),
    Fresh(Register),
    /// Leaves a variable that occurs once to be created inside the argument that holds it.
    Unset(Register),
    /// Runs `X = Term` where `X` is new, by filling its register.
    Let(Register, Cell),
    Unify(Cell, Cell),
    /// Runs `X = f(Y, Z)` as a head is matched, so that nothing is built only to be taken apart.
    Match(TermPattern),
    Dif(Cell, Cell),
    /// Runs `X is Expression` where `X` is new.
    LetValue(Register, Cell),
    Is(Cell, Cell),
    Compare(Comparison, Cell, Cell),
    Goto(Address),
    /// Jumps to the reversed body if the mode allows it and the last goal is better bound than the first.
    ///
    /// For each of those two goals, `ends` holds the number of its variables and those that the head has filled.
    Mirror {
        ends: Cell,
        reversed: Address,
    },
    /// Leaves a choice point that resumes at `otherwise`, and notes its height in `mark`.
    Try {
        otherwise: Address,
        mark: Register,
        live: u32,
        /// This counts the instructions before the `Commit` if they are all tests and calls, and is otherwise 0.
        plain: u8,
    },
    /// Drops the choice points made since the rule was called.
    Cut,
    /// Drops the marked choice point and those after it.
    Commit(Register),
    /// Drops only the choice points after the marked one.
    CutAbove(Register),
    /// Drops only the marked choice point.
    Disarm(Register),
    /// Starts the negation of a goal with these inputs.
    Negate(Cell),
    /// Starts a list of results for `findall/3`, and notes its number.
    OpenBag(Register),
    Collect(Register, Cell),
    CloseBag(Register, Cell),
    /// Works like `Try`, but resumes only for a thrown term that unifies with `ball`. It also uses `mark + 1`.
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
    /// The arguments start at this index of `Database::operands`.
    pub operands: u32,
    /// The goal's position in the body adds to its depth under `classic`.
    pub position: u16,
    /// This is set if an argument is a compound term with variables.
    pub builds: bool,
}

/// A comparison such as `=<` has one bit for each ordering in which it holds.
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

/// Every program's code starts with [`Op::Answer`] and [`Op::Proceed`].
pub const ANSWER: Address = 0;
pub const PROCEED: Address = 1;
