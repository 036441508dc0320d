//! Tells an unsupported feature from a student's mistake, by whether SWI-Prolog knows the name.
//!
//! The installed SWI-Prolog is asked when a program reaches a name that we do not know. Two lists are needed even so:
//!
//! - `catalog.txt` holds the names of version 9.0.4, and never changes. They decide what `forbid` accepts and which of a
//!   test's calls go to the library, so a course and its snapshots mean the same on every machine.
//! - `later.txt` holds what later versions added. It answers where no SWI-Prolog can be asked, as in the web page, so
//!   that a right program is unsupported there and not wrong. `tests/prolog/refresh` writes it.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::engine::database::{NameScope, PredicateId};
use crate::engine::store::Halt;
use crate::engine::{Engine, Indicator, SwiplName};

/// Longer names are not looked up, because copying them would be work that no budget counts.
const LONGEST: usize = 100;

/// These are the paragraphs of the catalog, in order. Each has words such as `append/2,3`, sorted by name.
#[derive(Clone, Copy)]
pub enum Known {
    /// `assert/1` cannot replace an ISO built-in.
    Iso,
    System,
    Autoload,
    /// A program has to load these predicates from a well-known library.
    Library,
    Function,
    /// `clause/2` may read these built-ins, and no others.
    Readable,
}

impl Known {
    pub fn has(self, name: &str, arity: usize) -> bool {
        static PARAGRAPHS: LazyLock<Vec<Vec<(&str, &str)>>> = LazyLock::new(|| {
            let entries = |paragraph: &'static str| {
                paragraph.split_ascii_whitespace().filter_map(|word| word.rsplit_once('/')).collect()
            };
            include_str!("catalog.txt").split("\n\n").map(entries).collect()
        });
        let entries = &PARAGRAPHS[self as usize];
        let found = entries.binary_search_by_key(&name, |(known, _)| known);
        found.is_ok_and(|at| entries[at].1.split(',').any(|known| known.parse() == Ok(arity)))
    }
}

impl Engine {
    /// Says whether SWI-Prolog has something that the catalog lacks. Asking may start it, so this is a last resort.
    pub(in crate::engine) fn is_later(&self, name: &SwiplName) -> bool {
        static LATER: LazyLock<FxHashSet<&str>> =
            LazyLock::new(|| include_str!("later.txt").split_ascii_whitespace().collect());
        (self.ask_swipl)(name).unwrap_or_else(|| LATER.contains(&*name.to_string()))
    }

    /// Gives the end of a call that nothing here defines.
    pub(in crate::engine) fn undefined(&mut self, id: PredicateId) -> Halt {
        let (functor, scope) = (self.database.predicate(id).name, self.database.predicate(id).scope);
        // By a name that is not in the catalog, the staff mean the student's predicate.
        let may_be_later = matches!(scope, NameScope::Student | NameScope::Open)
            && self.store.bank.name(functor).len() < LONGEST
            && !self.policy.own.contains(&self.indicator(functor));
        if !may_be_later || !self.is_later(&SwiplName::Predicate(self.indicator(functor))) {
            self.unknown_procedure(functor)
        } else if scope == NameScope::Student && !self.allows(functor) {
            Halt::Forbidden(functor)
        } else {
            Halt::Unsupported(functor)
        }
    }

    pub(super) fn is_swipl_function(&self, name: &str, arity: usize) -> bool {
        Known::Function.has(name, arity)
            || (name.len() < LONGEST && self.is_later(&SwiplName::Function(Indicator { name: name.to_owned(), arity })))
    }
}

pub fn is_built_in(name: &str, arity: usize) -> bool {
    Known::Iso.has(name, arity) || Known::System.has(name, arity)
}

pub fn is_callable(name: &str, arity: usize) -> bool {
    is_built_in(name, arity) || Known::Autoload.has(name, arity)
}

pub fn is_hook(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("term_expansion" | "goal_expansion", 2 | 4) | ("exception" | "message_hook", 3) | ("prolog_load_file", 2)
    )
}
