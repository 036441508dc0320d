//! Lists the names that SWI-Prolog knows, to tell an unsupported feature from a student's mistake.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Known {
    /// `assert/1` cannot replace an ISO built-in.
    Iso,
    System,
    Autoload,
    /// A program has to load these predicates from a well-known library.
    Library,
    Function,
    /// `clause/2` may not read these built-ins.
    Private,
}

impl Known {
    pub fn has(self, name: &str, arity: usize) -> bool {
        /// `tests/prolog/refresh` writes the catalog, sorted.
        static LINES: LazyLock<Vec<&str>> = LazyLock::new(|| include_str!("catalog.txt").lines().collect());
        /// Longer names are not looked up, because copying them would be work that no budget counts.
        const LONGEST: usize = 100;
        let kind = ["iso", "system", "autoload", "library", "function", "private"][self as usize];
        name.len() < LONGEST && LINES.binary_search(&format!("{kind} {name}/{arity}").as_str()).is_ok()
    }
}

pub fn is_callable(name: &str, arity: usize) -> bool {
    [Known::Iso, Known::System, Known::Autoload].iter().any(|known| known.has(name, arity))
}

pub fn is_hook(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("term_expansion" | "goal_expansion", 2 | 4) | ("exception" | "message_hook", 3) | ("prolog_load_file", 2)
    )
}
