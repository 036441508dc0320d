//! The order in which tests ask their queries, and a look ahead along it for an engine in another process.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::iter;

use crate::course::{Case, Expected, QueryTest, Snapshot};

/// A test with its expected answers.
pub type Blessed<'t> = (&'t QueryTest, &'t Snapshot);

/// The cases of a test that share a world.
#[derive(Clone, Copy)]
pub struct Round<'t> {
    pub test: &'t QueryTest,
    pub cases: &'t [Case],
    expected: &'t [Expected],
}

impl<'t> Round<'t> {
    pub fn all_of((test, snapshot): Blessed<'t>) -> impl Iterator<Item = Round<'t>> + Clone {
        test.cases.chunk_by(|one, next| one.world == next.world).scan(0, move |start, cases| {
            let expected = &snapshot.cases[*start..];
            *start += cases.len();
            Some(Round { test, cases, expected })
        })
    }

    /// From the smallest case up, each followed by its guesses.
    fn queries(self) -> impl Iterator<Item = Due<'t>> {
        let test = self.test;
        self.cases.iter().zip(self.expected).flat_map(move |(case, expected)| {
            let guesses = expected.guesses(test, case, &test.guess);
            iter::once(Due::Query(test, Cow::Borrowed(case), Cow::Borrowed(expected)))
                .chain(guesses.map(move |(case, expected)| Due::Query(test, Cow::Owned(case), Cow::Owned(expected))))
        })
    }
}

pub enum Due<'t> {
    Round(Round<'t>),
    Query(&'t QueryTest, Cow<'t, Case>, Cow<'t, Expected>),
}

/// What is still to be asked, unless a query fails. It is worked out only as far as it is looked at.
pub struct Agenda<'t> {
    known: VecDeque<Due<'t>>,
    rest: Box<dyn Iterator<Item = Due<'t>> + 't>,
}

impl<'t> Agenda<'t> {
    pub fn empty() -> Agenda<'t> {
        Agenda { known: VecDeque::new(), rest: Box::new(iter::empty()) }
    }

    pub fn new<'r: 't>(round: Round<'t>, later: impl Iterator<Item = Round<'r>> + 't) -> Agenda<'t> {
        let later = later.flat_map(|round| iter::once(Due::Round(round)).chain(round.queries()));
        Agenda { known: VecDeque::new(), rest: Box::new(round.queries().chain(later)) }
    }

    pub fn next(&mut self) -> Option<Due<'t>> {
        self.known.pop_front().or_else(|| self.rest.next())
    }

    pub fn peek(&mut self, at: usize) -> Option<&Due<'t>> {
        self.known.extend(self.rest.by_ref().take((at + 1).saturating_sub(self.known.len())));
        self.known.get(at)
    }
}
