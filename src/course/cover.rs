//! Tells which answers are instances of others, so that a set of answers means the same however it is listed.

use rustc_hash::FxBuildHasher;

use crate::engine::Answer;
use crate::logic::Term;
use crate::reference::subsumes;

type IndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// A cover finds whether an answer is equal to, or an instance of, one of many.
pub struct Cover<'a> {
    all: IndexSet<&'a Answer>,
    open: Vec<Term>,
}

fn tuple(answer: &Answer) -> Term {
    Term::compound("", answer.iter().cloned())
}

impl<'a> Cover<'a> {
    pub fn new(answers: &'a [Answer]) -> Cover<'a> {
        let all: IndexSet<&Answer> = answers.iter().collect();
        let open =
            all.iter().filter(|answer| !answer.iter().all(Term::is_ground)).map(|answer| tuple(answer)).collect();
        Cover { all, open }
    }

    fn generalises(&self, answer: &Answer) -> bool {
        let answer = (!self.open.is_empty()).then(|| tuple(answer));
        answer.is_some_and(|answer| self.open.iter().any(|general| *general != answer && subsumes(general, &answer)))
    }

    pub fn places_not_covered(&self, answers: &[Answer]) -> Vec<usize> {
        (0..answers.len()).filter(|at| !self.all.contains(&answers[*at]) && !self.generalises(&answers[*at])).collect()
    }
}

/// Gives the answers without repeats, and without instances of one another.
pub fn general_set(answers: &[Answer]) -> Vec<Answer> {
    let cover = Cover::new(answers);
    cover.all.iter().filter(|answer| !cover.generalises(answer)).map(|answer| (*answer).clone()).collect()
}
