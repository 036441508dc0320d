//! Follows one failure back to its cause, by the way in which it failed.

use super::diagnosis::{Diagnosis, Subject};
use crate::engine::{Ending, Engine, Fault, Listing, QueryRequest, Stop};
use crate::judge::{QueryFailure, Symptom, request_for};
use crate::proof::is_too_large;

/// `is_ours` says whether our own engine ran the program.
pub fn diagnosis(subject: &Subject, failure: &QueryFailure, is_ours: bool) -> Option<Diagnosis> {
    let is_plain = failure.test.query.goals.len() == 1 && failure.test.judging.input.is_empty();
    match failure.symptom() {
        Symptom::ChoicePoint => {
            failure.outcome.choice_point.and_then(|choice| choice.line).map(|line| subject.left_open(line))
        }
        Symptom::Fault(Fault::Inconclusive(_)) => None,
        _ if is_ours && is_plain => diagnose(subject, failure),
        // The test may have set something up, without which the call goes otherwise.
        _ if (is_ours || subject.program.diagnostics.is_empty()) && fails_alike(subject.engine, failure) => {
            diagnose(subject, failure)
        }
        Symptom::Fault(Fault::Thrown(_)) => failure.outcome.error_line.map(|line| subject.raised_in(line)),
        _ => None,
    }
}

/// Says whether our engine, asked just this, goes wrong in the same way, so that it can be asked why.
fn fails_alike(engine: &Engine, failure: &QueryFailure) -> bool {
    let (theirs, mut request) = (&failure.outcome, request_for(&failure.test, &failure.case));
    (request.take, request.input, request.limits.steps) = (Some(theirs.count.max(1)), "", failure.steps);
    if theirs.ending != Ending::Finished {
        (request.take, request.listing) = (None, Listing::None);
    }
    let ours = engine.solve(request);
    match (&theirs.ending, &ours.ending) {
        (Ending::Finished, Ending::Finished | Ending::Stopped(Stop::Enough)) => {
            ours.answers == theirs.answers || (failure.test.judging.is_lenient() && ours.count == theirs.count)
        }
        (Ending::Stopped(_), Ending::Stopped(_)) => true,
        (theirs, ours) => theirs == ours,
    }
}

fn diagnose(subject: &Subject, failure: &QueryFailure) -> Option<Diagnosis> {
    let (query, counterexample) = (&failure.case.query, failure.counterexample());
    match failure.symptom() {
        _ if counterexample.iter().any(is_too_large) => None,
        Symptom::Fault(fault) => subject.fault(query, fault),
        Symptom::Wrong(number) => subject.wrong_answer(query, &failure.outcome.answers[number], number),
        Symptom::Repeated(numbers) => subject.repeated_answer(query, numbers),
        Symptom::Missing(_) => {
            let mut diagnosis = subject.missing_answer(&query.goals, &counterexample);
            if failure.is_undecided()
                && failure.steps >= failure.test.limits.steps
                && let Ending::Stopped(stop) = failure.outcome.ending
            {
                diagnosis.evidence += &format!(
                    "\nThe search was stopped, as {stop}. So your clauses may also be right but too roundabout."
                );
            }
            Some(diagnosis)
        }
        Symptom::Endless(_) => {
            let request =
                QueryRequest { expected: Some(&failure.expected.answers), ..request_for(&failure.test, &failure.case) };
            subject.endless_search(
                query,
                failure.test.search.is_depth_first()
                    && subject.is_right_but_for_order(request, &failure.expected.answers),
            )
        }
        Symptom::Unthrown => subject.wrong_answer(query, failure.outcome.answers.first()?, 0),
        Symptom::Order | Symptom::Output | Symptom::ChoicePoint => None,
    }
}
