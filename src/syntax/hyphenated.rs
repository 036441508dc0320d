//! Prolog reads `sum-up(L, N)` as `-(sum, up(L, N))`, and runs it well. Some courses name their predicates so.
//!
//! The engine sees `-/2`, as Prolog does. Feedback and reports see `sum-up`, as the student does.

use std::borrow::Cow;

use crate::logic::{Const, Term};

const MOST_WORDS: usize = 12;

fn parts(goal: &Term) -> Option<(Vec<&str>, &Term)> {
    let (Some("-"), [start, last @ Term::Compound(word, _)]) = (goal.name(), goal.args()) else { return None };
    let (mut start, mut words) = (start, vec![&**word]);
    while let (Some("-"), [earlier, Term::Const(Const::Atom(word))], ..MOST_WORDS) =
        (start.name(), start.args(), words.len())
    {
        words.insert(0, word);
        start = earlier;
    }
    words.insert(0, start.name().filter(|_| start.args().is_empty())?);
    words.iter().all(|word| is_word(word)).then_some((words, last))
}

fn is_word(word: &str) -> bool {
    word.starts_with(char::is_lowercase) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

pub fn last_part(goal: &Term) -> Option<&Term> {
    parts(goal).map(|(_, last)| last)
}

pub fn with_arguments(goal: &Term, args: &[Term]) -> Option<Term> {
    let last = Term::compound(last_part(goal)?.name()?, args.iter().cloned());
    Some(Term::compound("-", [goal.args()[0].clone(), last]))
}

/// Returns the name of a term, with the words of a hyphenated one joined.
pub fn name(term: &Term) -> Option<Cow<'_, str>> {
    parts(term).map(|(words, _)| words.join("-").into()).or_else(|| term.name().map(Cow::Borrowed))
}

pub fn goal(name: &str, args: &[Term]) -> Option<Term> {
    let (start, last) = name.rsplit_once('-').filter(|_| !args.is_empty() && name.split('-').all(is_word))?;
    let parts = start.split('-').map(Term::atom).chain([Term::compound(last, args.iter().cloned())]);
    parts.reduce(|start, next| Term::compound("-", [start, next]))
}
