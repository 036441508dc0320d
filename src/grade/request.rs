//! How a test puts one of its cases to an engine.

use crate::course::{Case, Expected, QueryTest};
use crate::engine::{Asker, Listing, QueryRequest};

/// Under `check`, no more answers than this are taken.
const MOST_CHECKED: usize = 1_000;

pub fn request_for<'a>(test: &'a QueryTest, case: &'a Case) -> QueryRequest<'a> {
    QueryRequest {
        up_to_size: test.up_to_size,
        asker: Asker::Test,
        take: test.takes_one().then_some(1).or(test.judging.check.as_ref().map(|_| MOST_CHECKED)),
        input: &test.judging.input,
        ..QueryRequest::new(&case.query, test.search, test.limits)
    }
}

pub fn request_expecting<'a>(
    test: &'a QueryTest,
    case: &'a Case,
    expected: &'a Expected,
    steps: u64,
) -> QueryRequest<'a> {
    let mut request = request_for(test, case);
    // The engine would take an answer that is merely different for a wrong one.
    (request.limits.steps, request.expected) = (steps, (!test.judging.is_lenient()).then_some(&expected.answers[..]));
    if test.search.is_depth_first() {
        request.listing = Listing::IfStoppedOnly(expected.answers.len() + 100);
    }
    request
}
