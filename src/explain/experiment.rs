//! Puts parts of a failed test to the program, within one budget.

use crate::course::{Case, Compare, Expected};
use crate::engine::{Answer, Ending, Outcome, QueryRequest, canonical};
use crate::judge::{Demand, Difference, Judge, QueryFailure, request_for};
use crate::logic::{Term, Var};
use crate::proof::{is_too_large, unify};
use crate::runner::Runner;
use crate::syntax::{Notation, Query};

pub struct Experiments<'n> {
    judge: Judge<'n>,
    failure: &'n QueryFailure,
    notation: Notation,
    /// These steps are left for all the experiments together.
    steps: u64,
    /// This holds the goals before the latest call, that call, and how many of its answers were taken.
    latest: Option<(Vec<Term>, Term, usize)>,
}

impl<'n> Experiments<'n> {
    pub fn new(runner: &'n mut dyn Runner, failure: &'n QueryFailure, notation: Notation) -> Self {
        Experiments {
            judge: Judge::new(runner),
            failure,
            notation,
            steps: failure.steps.saturating_mul(4),
            latest: None,
        }
    }

    fn ask(&mut self, query: &Query, take: usize) -> Outcome {
        let mut request = QueryRequest {
            query,
            take: Some(take),
            up_to_size: None,
            ..request_for(&self.failure.test, &self.failure.case)
        };
        request.limits.steps = self.failure.steps.min(self.steps);
        let outcome = self.judge.ask(&self.failure.context, request);
        self.steps = self.steps.saturating_sub(outcome.steps + 1_000);
        outcome
    }

    /// Gives `later` as the first answer of `earlier` leaves them, or else how the search for that ended.
    pub fn after(&mut self, earlier: &[Term], later: &[Term]) -> Result<Vec<Term>, Box<Outcome>> {
        let query = Query::new(earlier.to_vec());
        if earlier.is_empty() {
            return Ok(later.to_vec());
        }
        let outcome = self.ask(&query, 1);
        let Some(answer) = outcome.answers.first().filter(|answer| !answer.iter().any(is_too_large)) else {
            return Err(Box::new(outcome));
        };
        // A variable that is still free keeps its name.
        let name_of = |var: &Var| {
            answer
                .iter()
                .position(|value| *value == Term::Var(var.clone()))
                .map_or(Term::Var(var.clone()), |at| Term::Var(query.vars[at].clone()))
        };
        let values: Vec<Term> = answer.iter().map(|value| value.map_vars(name_of)).collect();
        Ok(Query { goals: later.to_vec(), ..query }.goals_with(&values))
    }

    pub fn failure_of(
        &self,
        call: &Term,
        expected: Vec<Answer>,
        outcome: Outcome,
        demand: Option<Demand>,
    ) -> QueryFailure {
        let difference = Difference::between(&expected, &outcome.answers, Compare::Set);
        let case = Case { query: shown(call), ..self.failure.case.clone() };
        let QueryFailure { test, context, steps, .. } = self.failure;
        let (test, context, expected) = (test.clone(), context.clone(), Expected::of(expected));
        let outcome = Outcome { error_line: self.failure.outcome.error_line, ..outcome };
        QueryFailure { test, context, case, expected, outcome, difference, steps: *steps, demand, earlier: Vec::new() }
    }

    /// Gives the goals that ran before the call of `narrowed`, if it has other answers without them.
    pub fn goals_that_matter_to(&mut self, narrowed: &QueryFailure) -> Option<Vec<Term>> {
        let (before, call, take) = self.latest.take()?;
        let may_matter = self.notation == Notation::Prolog && !before.is_empty();
        let alone =
            (may_matter && narrowed.case.query.goals == [call.clone()]).then(|| self.outcome_of(&[], &call, take))?;
        (alone.ending == Ending::Finished && alone.answers != narrowed.outcome.answers).then_some(before)
    }

    /// Asks `call` after `before`, which may have asserted something for it.
    pub fn outcome_of(&mut self, before: &[Term], call: &Term, take: usize) -> Outcome {
        self.latest = Some((before.to_vec(), call.clone(), take));
        let setup = before
            .iter()
            .map(|goal| Term::compound("once", [goal.clone()]))
            .filter(|_| self.notation == Notation::Prolog);
        let mut outcome = self.ask(&Query { goals: setup.chain([call.clone()]).collect(), ..shown(call) }, take);
        if outcome.count >= take && matches!(outcome.ending, Ending::Stopped(_)) {
            outcome.ending = Ending::Finished;
        }
        outcome
    }
}

/// Gives the query for a call, which shows all its variables but the nameless.
pub fn shown(call: &Term) -> Query {
    let mut query = Query::new(vec![call.clone()]);
    query.vars.retain(|var| !var.name().starts_with("_#"));
    query
}

/// Gives the answer to `call` that `instance` is.
pub fn values_in(call: &Term, instance: &Term) -> Option<Answer> {
    let theta = unify(call, instance)?;
    Some(canonical(&shown(call).vars.into_iter().map(|var| theta.apply(&Term::Var(var))).collect::<Vec<_>>()))
}
