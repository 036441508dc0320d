//! Puts one query to a program, and decides whether it passes.

use super::{Difference, Loaded};
use crate::course::{Case, Expected, QueryTest, Snapshot};
use crate::engine::{Asker, Ending, Indicator, Listing, Outcome, Request, Stop};

/// A program that is ready for the queries of one test, in one world.
pub struct Examiner<'l, 't> {
    pub test: &'t QueryTest,
    own: &'t [Indicator],
    solve: Box<dyn FnMut(Request) -> Outcome + 'l>,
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
}

impl Failure<'_> {
    /// Whether a longer search might pass: nothing found is wrong, and nothing missing is refuted.
    pub fn is_undecided(&self) -> bool {
        matches!(self.outcome.ending, Ending::Stopped(_))
            && !self.outcome.is_refuted
            && self.difference.unexpected.is_empty()
    }
}

impl Loaded<'_> {
    pub fn examiner<'l, 't>(&'l mut self, test: &'t QueryTest, case: &Case, own: &'t [Indicator]) -> Examiner<'l, 't> {
        Examiner { test, own, solve: Box::new(self.engine(test, case, own).series()) }
    }

    /// Visits the cases of a test from the smallest up, each followed by its guesses, until `visit` fails.
    pub fn each_query<'t, E>(
        &mut self,
        test: &'t QueryTest,
        snapshot: &'t Snapshot,
        mut visit: impl FnMut(&mut Examiner<'_, 't>, &Case, &Expected) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut expected = snapshot.cases.iter();
        for cases in test.cases.chunk_by(|one, next| one.world == next.world) {
            let mut examiner = self.examiner(test, &cases[0], &snapshot.own);
            for (case, expected) in cases.iter().zip(&mut expected) {
                visit(&mut examiner, case, expected)?;
                expected
                    .guesses(case, &test.guess)
                    .try_for_each(|(case, expected)| visit(&mut examiner, &case, &expected))?;
            }
        }
        Ok(())
    }
}

impl<'t> Examiner<'_, 't> {
    pub fn ask(&mut self, request: Request) -> Outcome {
        (self.solve)(request)
    }

    pub fn judge(&mut self, case: &Case, expected: &Expected, steps: u64) -> Result<Outcome, Box<Failure<'t>>> {
        let (test, own) = (self.test, self.own);
        let outcome = self.ask(request_expecting(test, case, expected, steps));
        let difference = Difference::between(&expected.answers, &outcome.answers, test.compare);
        let has_right_output =
            expected.output.as_ref().is_none_or(|output| output_lines(&outcome.output).eq(output_lines(output)));
        if difference.is_none() && has_right_output && is_acceptable(&outcome.ending, test) {
            return Ok(outcome);
        }
        Err(Box::new(Failure { test, own, case: case.clone(), expected: expected.clone(), outcome, difference, steps }))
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
