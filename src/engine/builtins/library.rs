//! Loads the part of the library that is written in Prolog. A predicate is parsed when first needed.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use crate::logic::Clause;
use crate::syntax::{Dialect, Source};

/// In these files each clause starts at the margin with its name, so they can be split without parsing.
const FILES: [&str; 7] = [
    include_str!("library/answers.pl"),
    include_str!("library/apply.pl"),
    include_str!("library/collections.pl"),
    include_str!("library/control.pl"),
    include_str!("library/lists.pl"),
    include_str!("library/system.pl"),
    include_str!("library/text.pl"),
];

#[derive(Default)]
struct LibraryEntry {
    lines: Vec<&'static str>,
    by_arity: OnceLock<Vec<Vec<Clause>>>,
}

static ENTRIES: LazyLock<FxHashMap<&str, LibraryEntry>> = LazyLock::new(|| {
    let (mut entries, mut name) = (FxHashMap::<&str, LibraryEntry>::default(), "");
    for line in FILES.iter().flat_map(|file| file.lines()).filter(|line| !line.is_empty() && !line.starts_with('%')) {
        if !line.starts_with(' ') {
            name = line.split(['(', ' ', '.']).next().unwrap_or_default().trim_matches('\'');
        }
        entries.entry(name).or_default().lines.push(line);
    }
    entries
});

pub fn clauses(name: &str, arity: usize) -> Option<&'static [Clause]> {
    let entry = ENTRIES.get(name)?;
    let clauses = entry.by_arity.get_or_init(|| read(name, &entry.lines.join("\n"))).get(arity)?;
    (!clauses.is_empty()).then_some(clauses)
}

fn read(name: &str, text: &str) -> Vec<Vec<Clause>> {
    let (program, mut by_arity) = (Dialect::prolog().read(&Source::verbatim("library", text)), Vec::new());
    debug_assert_eq!((&program.diagnostics[..], program.unsupported()), (&[][..], None));
    for (clause, _) in program.clauses() {
        debug_assert_eq!(clause.head.name(), Some(name));
        let arity = clause.head.args().len();
        by_arity.resize(by_arity.len().max(arity + 1), Vec::new());
        by_arity[arity].push(clause.clone());
    }
    by_arity
}

#[cfg(test)]
pub fn indicators() -> impl Iterator<Item = (&'static str, usize)> {
    let candidates = ENTRIES.keys().flat_map(|name| (0..16).map(|arity| (*name, arity)));
    candidates.filter(|(name, arity)| clauses(name, *arity).is_some())
}
