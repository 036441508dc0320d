//! The repairs that the staff see, which pass the hidden tests too.

use indexmap::IndexMap;

use super::examined::Examined;
use crate::grade::repair::{Effort, Mender, Mending, Mendings};

/// Those that the public tests have led to nearly always do. If not, the search starts `afresh`.
pub fn mended_for_staff<'a>(
    public: Mender<'a>,
    mendings: &Mendings,
    mut afresh: Mender<'a>,
    questions: &[Examined],
    effort: Effort,
) -> (Mender<'a>, Mendings) {
    let is_mended =
        |own: &&Examined| matches!(mendings.get(&own.place), Some(Mending::Mended { .. } | Mending::Follows(_)));
    let hopeful = questions.iter().filter(|own| !own.failures.is_empty() && (is_mended(own) || !own.fails_in_public()));
    let (hopeful, mut public): (IndexMap<_, _>, _) =
        (hopeful.map(|own| (own.place, own.first_line())).collect(), public.beside_hidden_tests());
    if hopeful.keys().all(|question| mendings.contains_key(question) && public.does_pass(*question)) {
        return (public, mendings.clone());
    }
    let mendings = afresh.mend(&hopeful, effort);
    (afresh, mendings)
}
