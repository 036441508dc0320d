//! Finds the repairs that the staff see, which pass the hidden tests too.

use indexmap::IndexMap;

use super::examined::Examined;
use crate::search::{Effort, RepairResult, RepairResults, Repairer};

/// The repairs that pass the public tests nearly always pass the hidden ones too. If not, the search starts `afresh`.
pub fn repaired_for_staff<'a>(
    public: Repairer<'a>,
    results: &RepairResults,
    mut afresh: Repairer<'a>,
    questions: &[Examined],
    effort: Effort,
) -> (Repairer<'a>, RepairResults) {
    let is_repaired = |own: &&Examined| {
        matches!(results.get(&own.place), Some(RepairResult::Repaired { .. } | RepairResult::Follows(_)))
    };
    let hopeful =
        questions.iter().filter(|own| !own.failures.is_empty() && (is_repaired(own) || !own.fails_in_public()));
    let (hopeful, mut public): (IndexMap<_, _>, _) =
        (hopeful.map(|own| (own.place, own.first_line())).collect(), public.beside_hidden_tests());
    if hopeful.keys().all(|question| results.contains_key(question) && public.does_pass(*question)) {
        return (public, results.clone());
    }
    let results = afresh.repair_all(&hopeful, effort);
    (afresh, results)
}
