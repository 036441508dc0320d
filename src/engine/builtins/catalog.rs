//! The names that SWI-Prolog knows. One that is missing here too is a slip, and not a lack of ours.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Known {
    /// A built-in of the standard, which `assert/1` cannot replace.
    Iso,
    System,
    Autoload,
    /// A predicate of a well-known library, which a program has to load.
    Library,
    Function,
    /// A built-in that `clause/2` may not read.
    Private,
}

impl Known {
    pub fn has(self, name: &str, arity: usize) -> bool {
        /// Sorted. `tests/prolog/refresh` writes it.
        static LINES: LazyLock<Vec<&str>> = LazyLock::new(|| include_str!("catalog.txt").lines().collect());
        /// Copying a name that is far longer than any here would be work that no budget counts.
        const LONGEST: usize = 100;
        let kind = ["iso", "system", "autoload", "library", "function", "private"][self as usize];
        name.len() < LONGEST && LINES.binary_search(&format!("{kind} {name}/{arity}").as_str()).is_ok()
    }
}

/// Whether a program can call this in SWI-Prolog without loading or defining it.
pub fn is_callable(name: &str, arity: usize) -> bool {
    [Known::Iso, Known::System, Known::Autoload].iter().any(|known| known.has(name, arity))
}

/// Whether SWI-Prolog calls a program's predicate of this name by itself.
pub fn is_hook(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("term_expansion" | "goal_expansion", 2 | 4) | ("exception" | "message_hook", 3) | ("prolog_load_file", 2)
    )
}
