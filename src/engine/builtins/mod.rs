//! What Prolog provides: built-ins in Rust, and a library in Prolog.
//!
//! A built-in succeeds at most once. Whatever backtracks is in the library, on top of a built-in
//! whose name starts with `$`, which only the library can call. Nothing here touches a file, a
//! process, the network or the clock.

mod arguments;
pub mod arithmetic;
pub mod catalog;
mod characters;
mod clauses;
mod errors;
mod format;
mod input;
mod library;
mod lists;
mod number;
mod order;
mod output;
mod system;
mod terms;
mod text;

pub use system::World;

use super::Engine;
use super::budget::Step;
use super::database::Purity;
use super::store::Cell;
use crate::logic::Clause;

/// Gets its arguments dereferenced, and says whether the goal holds.
type Run = fn(&mut Engine, &[Cell]) -> Step<bool>;

pub struct Builtin {
    name: &'static str,
    arity: usize,
    pub purity: Purity,
    pub run: Run,
}

/// A built-in whose result depends only on its arguments as they stand.
const fn test(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { name, arity, purity: Purity::Ordered, run }
}

/// A built-in that, like arithmetic, gives the same whenever it runs, or else an error for want of an input.
const fn calculation(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { name, arity, purity: Purity::Pure, run }
}

/// A built-in that changes something, or depends on something that changes.
const fn action(name: &'static str, arity: usize, run: Run) -> Builtin {
    Builtin { name, arity, purity: Purity::Effects, run }
}

#[derive(Clone, Copy)]
pub enum Provided {
    Builtin(&'static Builtin),
    Clauses(&'static [Clause]),
    /// `call/N`.
    Call,
    /// Only SWI-Prolog has it.
    Unsupported,
}

const BUILTINS: [&[Builtin]; 9] = [
    characters::ALL,
    clauses::ALL,
    input::ALL,
    lists::ALL,
    order::ALL,
    output::ALL,
    system::ALL,
    terms::ALL,
    text::ALL,
];

/// The constructs that the engine compiles itself.
const CONTROL: &str = ",/2 ;/2 ->/2 *->/2 !/0 \\+/1 not/1 true/0 fail/0 false/0 =/2 \\=/2 dif/2 is/2 </2 >/2 =</2 >=/2 =:=/2 \
                       =\\=/2 findall/3 catch/3";

pub fn is_control(name: &str, arity: usize) -> bool {
    CONTROL.split(' ').any(|indicator| indicator == format!("{name}/{arity}"))
}

/// Whether a directive of this name only declares something, so that no exercise rules it out.
pub fn is_declaration(name: &str) -> bool {
    matches!(name, "dynamic" | "discontiguous" | "multifile" | "table" | "op" | "set_prolog_flag" | "style_check")
        || matches!(name, "module" | "use_module" | "ensure_loaded")
}

/// Whether SWI-Prolog calls a program's predicate of this name by itself.
pub fn is_hook(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("term_expansion" | "goal_expansion", 2 | 4) | ("exception" | "message_hook", 3) | ("prolog_load_file", 2)
    )
}

/// What we have under this name.
pub fn provided(name: &str, arity: usize) -> Option<Provided> {
    if name == "call" && arity > 0 {
        return Some(Provided::Call);
    }
    let in_rust =
        BUILTINS.iter().flat_map(|group| *group).find(|builtin| builtin.arity == arity && builtin.name == name);
    in_rust.map(Provided::Builtin).or_else(|| library::clauses(name, arity).map(Provided::Clauses))
}

/// Every predicate that a program can call without defining it, for checking the manual against.
#[cfg(test)]
pub fn public_indicators() -> Vec<String> {
    let in_rust = BUILTINS.iter().flat_map(|group| *group).map(|builtin| (builtin.name, builtin.arity));
    let named = in_rust.chain(library::indicators()).map(|(name, arity)| format!("{name}/{arity}"));
    let all = named.chain(CONTROL.split(' ').map(String::from)).filter(|name| !name.starts_with('$'));
    all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
