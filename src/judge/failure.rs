//! A failed query, as data: what was expected, what came, and what is most worth telling of it.

use std::sync::Arc;

use super::compare::Difference;
use crate::course::{Case, Expected, QueryTest, magnitude};
use crate::engine::{Ending, Fault, Outcome, Search, Stop};
use crate::logic::Term;
use crate::runner::TestContext;

/// The smallest wrong answer is looked for among this many.
const MOST_ANSWERS: usize = 200;

#[derive(Clone)]
pub struct QueryFailure {
    pub test: Arc<QueryTest>,
    pub context: Arc<TestContext>,
    pub case: Case,
    pub expected: Expected,
    pub outcome: Outcome,
    pub difference: Difference,
    /// The query was allowed these steps.
    pub steps: u64,
    /// A demand is something unmet that is not a matter of which answers come.
    pub demand: Option<Demand>,
    /// The test's earlier calls to the student's predicates are listed if this call goes otherwise without them.
    pub earlier: Vec<Term>,
}

#[derive(Clone, Debug)]
pub enum Demand {
    Throw(Term),
    /// These goals of the staff's must hold of the query's variables.
    Satisfy(Vec<Term>),
    LeaveNoChoice,
}

/// A symptom is what is most worth telling about a failure. Answers are named by their places.
pub enum Symptom<'a> {
    Fault(&'a Fault),
    Wrong(usize),
    Repeated([usize; 2]),
    Endless(Stop),
    Missing(usize),
    Order,
    Output,
    /// The query ended without the ball that it should throw.
    Unthrown,
    ChoicePoint,
}

pub fn size_of_answer(answer: &[Term]) -> usize {
    answer.iter().flat_map(Term::subterms).count()
}

impl QueryFailure {
    /// Says whether a longer search might pass: nothing found is wrong, and nothing missing is refuted.
    pub fn is_undecided(&self) -> bool {
        matches!(self.outcome.ending, Ending::Stopped(_))
            && self.demand.is_none()
            && !self.outcome.is_refuted
            && self.difference.unexpected.is_empty()
    }

    pub fn merits_second_try(&self) -> bool {
        self.test.search == Search::Fair && self.is_undecided()
    }

    pub fn symptom(&self) -> Symptom<'_> {
        let (expected, actual) = (&self.expected.answers, &self.outcome.answers);
        let unexpected = self.difference.unexpected.iter().copied();
        let wrong = unexpected
            .clone()
            .take(MOST_ANSWERS)
            .filter(|at| !expected.contains(&actual[*at]))
            .min_by_key(|at| size_of_answer(&actual[*at]));
        let repeated =
            unexpected.take(1).find_map(|at| Some([actual.iter().position(|answer| *answer == actual[at])?, at]));
        let missing = self.difference.missing.iter().copied().min_by_key(|at| size_of_answer(&expected[*at]));
        match (&self.demand, &self.outcome.ending) {
            (Some(Demand::Throw(_)), Ending::Finished) => return Symptom::Unthrown,
            (Some(Demand::LeaveNoChoice), _) => return Symptom::ChoicePoint,
            (Some(Demand::Satisfy(_)), _) if let Some(at) = self.difference.unexpected.first() => {
                return Symptom::Wrong(*at);
            }
            _ => {}
        }
        match (&self.outcome.ending, wrong, missing, repeated) {
            (Ending::Failed(fault), ..) => Symptom::Fault(fault),
            (_, Some(wrong), ..) => Symptom::Wrong(wrong),
            (Ending::Stopped(stop), _, missing, _) if self.test.search.is_depth_first() || missing.is_none() => {
                Symptom::Endless(*stop)
            }
            (_, _, Some(missing), _) => Symptom::Missing(missing),
            (_, _, _, Some(numbers)) => Symptom::Repeated(numbers),
            _ if self.difference.is_reordered => Symptom::Order,
            _ => Symptom::Output,
        }
    }

    /// Gives the goals that are wrongly proved, or wrongly not.
    pub fn counterexample(&self) -> Vec<Term> {
        match self.symptom() {
            Symptom::Wrong(at) | Symptom::Repeated([at, _]) => self.case.query.goals_with(&self.outcome.answers[at]),
            Symptom::Missing(at) => self.case.query.goals_with(&self.expected.answers[at]),
            _ => self.case.query.goals.clone(),
        }
    }

    /// The lightest failure of a question is the one to explain. A wrong answer has a proof to show.
    pub fn weight(&self) -> (u8, usize, u64, bool) {
        let kind = match self.symptom() {
            Symptom::Fault(_) | Symptom::Wrong(_) => 0,
            Symptom::Missing(_) | Symptom::Endless(_) | Symptom::Unthrown => 1,
            Symptom::Repeated(_) | Symptom::Order | Symptom::Output | Symptom::ChoicePoint => 2,
        };
        let goals = self.counterexample();
        (kind, size_of_answer(&goals), magnitude(&goals).1, !goals.iter().all(Term::is_ground))
    }
}
