//! Provides Prolog's built-ins, in Rust, and its library, in Prolog.
//!
//! [`provided`] takes a name and an arity, and returns the definition for `link` to install. A built-in succeeds at
//! most once, so the machine needs no choice point for it. Whatever backtracks is in the library, on top of private
//! built-ins whose names start with `$`. Nothing here touches a file, a process, the network or the clock.

mod arguments;
pub mod arithmetic;
mod builtin;
mod candidates;
pub mod catalog;
mod characters;
mod clauses;
mod format;
mod input;
mod library;
mod lists;
mod number;
mod order;
mod output;
mod shortcuts;
mod system;
mod terms;
mod text;

pub use shortcuts::shortcut;

use self::builtin::Primitive;
use crate::engine::database::BuiltinId;
use crate::logic::Clause;

#[derive(Clone, Copy)]
pub enum Provided {
    Builtin(BuiltinId),
    Clauses(&'static [Clause]),
    Call,
    Unsupported,
}

static BUILTINS: [&[Primitive]; 10] = [
    candidates::ALL,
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

const CONTROL: &str = ",/2 ;/2 ->/2 *->/2 !/0 \\+/1 not/1 true/0 fail/0 false/0 =/2 \\=/2 dif/2 is/2 </2 >/2 =</2 >=/2 =:=/2 \
                       =\\=/2 findall/3 catch/3";

pub fn is_control(name: &str, arity: usize) -> bool {
    CONTROL.split(' ').any(|indicator| indicator == format!("{name}/{arity}"))
}

/// Checks whether a directive of this name only declares something, so that no exercise rules it out.
pub fn is_declaration(name: &str) -> bool {
    matches!(name, "dynamic" | "discontiguous" | "multifile" | "table" | "op" | "set_prolog_flag" | "style_check")
        || matches!(name, "module" | "use_module" | "ensure_loaded")
}

#[inline(always)]
pub fn get(BuiltinId(group, at): BuiltinId) -> &'static Primitive {
    &BUILTINS[usize::from(group)][usize::from(at)]
}

pub fn provided(name: &str, arity: usize) -> Option<Provided> {
    if name == "call" && arity > 0 {
        return Some(Provided::Call);
    }
    let in_rust = (0..).zip(BUILTINS).find_map(|(group, all)| {
        let at = all.iter().position(|builtin| builtin.arity == arity && builtin.name == name)?;
        Some(BuiltinId(group, at as u8))
    });
    in_rust.map(Provided::Builtin).or_else(|| library::clauses(name, arity).map(Provided::Clauses))
}

#[cfg(test)]
pub fn public_indicators() -> Vec<String> {
    let in_rust = BUILTINS.iter().flat_map(|group| *group).map(|builtin| (builtin.name, builtin.arity));
    let named = in_rust.chain(library::indicators()).map(|(name, arity)| format!("{name}/{arity}"));
    let all = named.chain(CONTROL.split(' ').map(String::from)).filter(|name| !name.starts_with('$'));
    all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
