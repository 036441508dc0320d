//! Puts one query to a program, on whichever engine can run it, and decides whether it passes.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::handover::{Handover, Sitting};
use super::{Difference, Loaded};
use crate::course::{Case, Expected, QueryTest, Snapshot};
use crate::engine::{Asker, Ending, Fault, Indicator, Lack, Listing, Outcome, Request, Stop};
use crate::swipl::{Place, Prolog, ended};
use crate::syntax::Query;

/// A program that is ready for the queries of one test, in one world. Those who ask do not know who answers.
pub struct Examiner<'l, 'a, 't> {
    pub test: &'t QueryTest,
    builtin: Builtin<'l>,
    handover: &'l mut Handover<'a>,
    sitting: Sitting<'t>,
    /// The queries that will follow, which another process can start on.
    upcoming: VecDeque<Query>,
}

/// Our own engine.
enum Builtin<'l> {
    Ready(Box<dyn FnMut(Request) -> Outcome + 'l>),
    Lacks(Lack),
}

/// A query that went wrong.
pub struct Failure<'a> {
    pub test: &'a QueryTest,
    pub own: &'a [Indicator],
    pub case: Case,
    pub expected: Expected,
    pub outcome: Outcome,
    pub difference: Difference,
    /// The steps that the query was allowed.
    pub steps: u64,
    /// Where SWI-Prolog says that the error arose.
    pub raised_at: Option<Place>,
}

impl Failure<'_> {
    /// Whether a longer search might pass: nothing found is wrong, and nothing missing is refuted.
    pub fn is_undecided(&self) -> bool {
        matches!(self.outcome.ending, Ending::Stopped(_))
            && !self.outcome.is_refuted
            && self.difference.unexpected.is_empty()
    }
}

impl<'a> Loaded<'a> {
    pub fn examiner<'l, 't>(
        &'l mut self,
        test: &'t QueryTest,
        case: &Case,
        own: &'t [Indicator],
    ) -> Examiner<'l, 'a, 't> {
        let is_chosen = self.handover.choice == Prolog::Swipl || self.handover.is_done();
        let (builtin, handover) = match self.program.lack().or(is_chosen.then_some("SWI-Prolog itself")) {
            Some(what) => (Builtin::Lacks(Lack { what: what.to_owned(), predicate: None }), &mut self.handover),
            None => {
                let (engine, handover) = self.engine_and_handover(test, case, own);
                (
                    engine.lack().cloned().map_or_else(|| Builtin::Ready(Box::new(engine.series())), Builtin::Lacks),
                    handover,
                )
            }
        };
        let sitting = Sitting { test, own, world: case.world.clone(), has_begun: [false; 2], raised_at: None };
        Examiner { test, builtin, handover, sitting, upcoming: VecDeque::new() }
    }

    /// Visits the cases of a test from the smallest up, each followed by its guesses, until `visit` fails.
    pub fn each_query<'t, E>(
        &mut self,
        test: &'t QueryTest,
        snapshot: &'t Snapshot,
        mut visit: impl FnMut(&mut Examiner<'_, '_, 't>, &Case, &Expected) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut start = 0;
        for cases in test.cases.chunk_by(|one, next| one.world == next.world) {
            let queries = || {
                cases.iter().zip(&snapshot.cases[start..]).flat_map(|(case, expected)| {
                    let guesses = expected
                        .guesses(case, &test.guess)
                        .map(|(case, expected)| (Cow::Owned(case), Cow::Owned(expected)));
                    [(Cow::Borrowed(case), Cow::Borrowed(expected))].into_iter().chain(guesses)
                })
            };
            let mut examiner = self.examiner(test, &cases[0], &snapshot.own);
            if matches!(examiner.builtin, Builtin::Lacks(_)) {
                examiner.upcoming = queries().map(|(case, _)| case.query.clone()).collect();
            }
            for (case, expected) in queries() {
                examiner.upcoming.pop_front();
                visit(&mut examiner, &case, &expected)?;
            }
            start += cases.len();
        }
        Ok(())
    }
}

impl<'t> Examiner<'_, '_, 't> {
    pub fn ask(&mut self, request: Request) -> Outcome {
        if !self.handover.is_done() {
            let outcome = match &mut self.builtin {
                Builtin::Ready(solve) => solve(request),
                Builtin::Lacks(lack) => ended(Ending::Failed(Fault::Unsupported(lack.clone()))),
            };
            if !matches!(outcome.ending, Ending::Failed(Fault::Unsupported(_))) || !self.handover.take_over() {
                self.handover.was_tried_here = true;
                return outcome;
            }
        }
        self.handover.ask(&mut self.sitting, request, self.upcoming.make_contiguous())
    }

    pub fn judge(&mut self, case: &Case, expected: &Expected, steps: u64) -> Result<Outcome, Box<Failure<'t>>> {
        let (test, own) = (self.test, self.sitting.own);
        let outcome = self.ask(request_expecting(test, case, expected, steps));
        let difference = Difference::between(&expected.answers, &outcome.answers, test.compare);
        let has_right_output =
            expected.output.as_ref().is_none_or(|output| output_lines(&outcome.output).eq(output_lines(output)));
        if difference.is_none() && has_right_output && is_acceptable(&outcome.ending, test) {
            return Ok(outcome);
        }
        Err(Box::new(Failure {
            test,
            own,
            case: case.clone(),
            expected: expected.clone(),
            outcome,
            difference,
            steps,
            raised_at: self.sitting.raised_at.take(),
        }))
    }
}

pub fn request_for<'a>(test: &QueryTest, case: &'a Case) -> Request<'a> {
    Request { up_to_size: test.up_to_size, asker: Asker::Test, ..Request::new(&case.query, test.search, test.limits) }
}

fn request_expecting<'a>(test: &QueryTest, case: &'a Case, expected: &'a Expected, steps: u64) -> Request<'a> {
    let mut request = request_for(test, case);
    (request.limits.steps, request.expected) = (steps, Some(&expected.answers[..]));
    if test.search.is_depth_first() {
        request.listing = Listing::IfStoppedOnly(expected.answers.len() + 100);
    }
    request
}

/// Output as it is compared: without the spaces and blank lines that no one can see.
pub fn output_lines(output: &str) -> impl Iterator<Item = &str> {
    output.trim_end().lines().map(str::trim_end)
}

/// An order-free search may be stopped with the right answers in hand. In Prolog, that would be a hang.
fn is_acceptable(ending: &Ending, test: &QueryTest) -> bool {
    match ending {
        Ending::Finished => true,
        Ending::Stopped(Stop::Steps | Stop::Memory | Stop::Undecided) => {
            !test.search.is_depth_first() && !test.must_finish
        }
        Ending::Stopped(_) | Ending::Failed(_) => false,
    }
}
