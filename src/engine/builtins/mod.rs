//! What Prolog provides: built-ins in Rust, and a library in Prolog.
//!
//! A built-in succeeds at most once. Whatever backtracks is in the library, on top of a built-in
//! whose name starts with `$`, which only the library can call. Nothing here touches a file, a
//! process, the network or the clock.

mod arguments;
pub mod arithmetic;
mod clauses;
mod errors;
mod format;
mod number;
mod order;
mod output;
mod system;
mod terms;
mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use system::World;

use super::Engine;
use super::budget::Step;
use super::database::Purity;
use super::store::Cell;
use crate::logic::Clause;
use crate::syntax::{Dialect, Notation, Source};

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
    /// It is part of this feature, which the grader leaves out.
    Unsupported(&'static str),
}

const BUILTINS: [&[Builtin]; 6] = [clauses::ALL, order::ALL, output::ALL, system::ALL, terms::ALL, text::ALL];

const LIBRARY: [&str; 6] = [
    include_str!("library/apply.pl"),
    include_str!("library/collections.pl"),
    include_str!("library/control.pl"),
    include_str!("library/lists.pl"),
    include_str!("library/system.pl"),
    include_str!("library/text.pl"),
];

const UNSUPPORTED: [(&str, &str); 5] = [
    (
        "the constraint library clpfd",
        "#= #\\= #< #> #=< #>= #<==> #==> #<== #\\/ #/\\ #\\ in ins label labeling all_different all_distinct fd_dom indomain",
    ),
    (
        "files",
        "open close see seen seeing tell told telling set_input set_output exists_file delete_file consult load_files \
         read_file_to_string read_file_to_terms csv_read_file",
    ),
    ("other programs or the network", "shell process_create getenv tcp_socket http_open thread_create"),
    ("coroutines", "freeze when put_attr get_attr"),
    ("destructive assignment", "setarg nb_setarg b_setval"),
];

/// The constructs that the engine compiles itself.
const CONTROL: &str = ",/2 ;/2 ->/2 *->/2 !/0 \\+/1 not/1 true/0 fail/0 false/0 =/2 \\=/2 dif/2 is/2 </2 >/2 =</2 >=/2 =:=/2 \
                       =\\=/2 findall/3 catch/3";

pub fn is_control(name: &str, arity: usize) -> bool {
    CONTROL.split(' ').any(|indicator| indicator == format!("{name}/{arity}"))
}

/// Whether a directive of this name only declares something, so that no exercise rules it out.
pub fn is_declaration(name: &str) -> bool {
    matches!(
        name,
        "dynamic" | "discontiguous" | "table" | "op" | "module" | "use_module" | "set_prolog_flag" | "style_check"
    )
}

pub fn provided(name: &str, arity: usize) -> Option<Provided> {
    static IN_PROLOG: LazyLock<FxHashMap<String, Vec<Vec<Clause>>>> = LazyLock::new(read_library);
    if name == "call" && arity > 0 {
        return Some(Provided::Call);
    }
    let in_rust =
        BUILTINS.iter().flat_map(|group| *group).find(|builtin| builtin.arity == arity && builtin.name == name);
    let in_prolog = || IN_PROLOG.get(name)?.get(arity).filter(|clauses| !clauses.is_empty());
    let unsupported = || UNSUPPORTED.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
    (in_rust.map(Provided::Builtin))
        .or_else(|| in_prolog().map(|clauses| Provided::Clauses(clauses)))
        .or_else(|| unsupported().map(|(feature, _)| Provided::Unsupported(feature)))
}

/// The library's clauses by name and then by arity.
fn read_library() -> FxHashMap<String, Vec<Vec<Clause>>> {
    let mut library: FxHashMap<String, Vec<Vec<Clause>>> = FxHashMap::default();
    for text in LIBRARY {
        let program = Dialect::new(Notation::Prolog).read(&Source::verbatim("library", text));
        debug_assert_eq!(program.diagnostics, []);
        for (clause, _) in program.clauses() {
            let (by_arity, arity) =
                (library.entry(clause.head.name().unwrap_or_default().into()).or_default(), clause.head.args().len());
            by_arity.resize(by_arity.len().max(arity + 1), Vec::new());
            by_arity[arity].push(clause.clone());
        }
    }
    library
}

/// Every predicate that a program can call without defining it, for checking the manual against.
#[cfg(test)]
pub fn public_indicators() -> Vec<String> {
    let in_rust = BUILTINS.iter().flat_map(|group| *group).map(|builtin| format!("{}/{}", builtin.name, builtin.arity));
    let heads = read_library().into_values().flatten().flatten().map(|clause| clause.head);
    let in_prolog = heads.map(|head| format!("{}/{}", head.name().unwrap_or_default(), head.args().len()));
    let all =
        in_rust.chain(in_prolog).chain(CONTROL.split(' ').map(String::from)).filter(|name| !name.starts_with('$'));
    all.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
