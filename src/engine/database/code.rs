//! The instructions that a rule's body becomes, for the depth-first machine.
//!
//! Terms in them are frozen templates, whose slots are the rule's registers.

use super::PredicateId;
use crate::engine::store::Cell;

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
    /// Calls the predicate for `goal`, which is at this `position` in the body, and keeps `live` registers.
    Call {
        predicate: PredicateId,
        goal: Cell,
        position: u16,
        live: u32,
    },
    /// The same for a last goal, which needs nothing kept.
    LastCall {
        predicate: PredicateId,
        goal: Cell,
        position: u16,
    },
    Fresh(Register),
    /// `X = Term`, where `X` is new.
    Let(Register, Cell),
    Unify(Cell, Cell),
    Dif(Cell, Cell),
    /// `X is Expression`, where `X` is new.
    LetValue(Register, Cell),
    Is(Cell, Cell),
    /// A whole goal such as `X < Y`.
    Compare(Cell),
    Goto(Address),
    /// Leaves a choice point that resumes at `otherwise`, and notes its height in `mark`.
    Try {
        otherwise: Address,
        mark: Register,
        live: u32,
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

/// Where every program's code has [`Op::Answer`] and [`Op::Proceed`].
pub const ANSWER: Address = 0;
pub const PROCEED: Address = 1;
