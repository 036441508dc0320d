//! The one loop that runs checks on a budget.

use std::iter;
use std::sync::Arc;

use super::verdict::{Conclusion, Verdict};
use crate::engine::{Outcome, QueryRequest};
use crate::runner::{Request, Runner, TestContext};

/// A check is one request, with what should come of it.
pub trait TestCheck: Sized {
    type Failure;

    fn context(&self) -> Option<&Arc<TestContext>> {
        None
    }

    fn request(&self) -> Request<'_>;

    /// The runner is there for its checker, since a test may judge answers by goals of the staff's.
    fn judge(&self, outcome: Outcome, runner: &mut dyn Runner) -> Result<Pass, Box<Self::Failure>>;

    /// Gives the same check with more steps, taken from `reserve`, if those might turn this failure into a pass.
    fn prolonged(&self, _: &Self::Failure, _reserve: u64) -> Option<Self> {
        None
    }
}

pub struct Pass {
    pub finished: bool,
    pub leaves_choice_point: bool,
}

/// A budget limits one run of checks as a whole. Each request has its own limit besides.
#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    /// Each check is charged this much besides its search.
    pub overhead: u64,
    /// Second tries draw on these steps.
    pub reserve: u64,
}

impl Budget {
    pub const UNLIMITED: Budget = Budget { steps: u64::MAX, overhead: 0, reserve: 0 };
}

pub struct Judge<'r> {
    runner: &'r mut dyn Runner,
    context: Option<Arc<TestContext>>,
    pub budget: Budget,
}

impl<'r> Judge<'r> {
    pub fn new(runner: &'r mut dyn Runner) -> Judge<'r> {
        Judge { runner, context: None, budget: Budget::UNLIMITED }
    }

    /// Asks without judging, as `bless` and experiments do.
    pub fn ask(&mut self, context: &Arc<TestContext>, request: QueryRequest) -> Outcome {
        self.enter(Some(context));
        self.runner.run_one(Request::Query(request))
    }

    /// Runs the checks in order, until one fails.
    pub fn run<C: TestCheck>(&mut self, checks: impl IntoIterator<Item = C>) -> Verdict<C::Failure> {
        self.run_excusing(&mut checks.into_iter(), &|_| false)
    }

    /// Runs the checks in order, until one fails in a way that is not excused.
    pub fn run_excusing<C: TestCheck>(
        &mut self,
        checks: &mut dyn Iterator<Item = C>,
        is_excused: &dyn Fn(&C::Failure) -> bool,
    ) -> Verdict<C::Failure> {
        let (mut checks, mut batch, mut verdict) = (checks.peekable(), Vec::new(), Verdict::of(Conclusion::Passed));
        loop {
            // What the runner left unanswered is sent again before anything new.
            if batch.is_empty() {
                let Some(first) = checks.next() else { return verdict };
                self.enter(first.context());
                let alike = iter::from_fn(|| checks.next_if(|next| self.is_in(next.context())));
                batch.extend(iter::once(first).chain(alike).take(self.runner.batch_size()));
            }
            let outcomes = self.runner.run(&batch.iter().map(C::request).collect::<Vec<_>>());
            for (check, outcome) in batch.drain(..outcomes.len()).zip(outcomes) {
                match self.decide(&check, outcome, &mut verdict) {
                    Err(failure) if !is_excused(&failure) => {
                        return Verdict { result: Conclusion::Failed(failure), ..verdict };
                    }
                    _ if verdict.steps > self.budget.steps => {
                        return Verdict { result: Conclusion::OutOfBudget, ..verdict };
                    }
                    _ => verdict.passed += 1,
                }
            }
        }
    }

    /// Judges one outcome, gives the check a second try if it earns one, and adds both to the verdict's counts.
    fn decide<C: TestCheck>(
        &mut self,
        check: &C,
        outcome: Outcome,
        verdict: &mut Verdict<C::Failure>,
    ) -> Result<(), Box<C::Failure>> {
        let mut attempt = |check: &C, outcome: Outcome, runner: &mut dyn Runner| {
            verdict.steps += self.budget.overhead + outcome.steps;
            verdict.most_steps = verdict.most_steps.max(outcome.steps);
            verdict.has_answers |= outcome.count > 0;
            check.judge(outcome, runner)
        };
        let mut result = attempt(check, outcome, self.runner);
        if let Some(longer) = result.as_ref().err().and_then(|failure| check.prolonged(failure, self.budget.reserve)) {
            let outcome = self.runner.run_one(longer.request());
            self.budget.reserve = self.budget.reserve.saturating_sub(outcome.steps);
            result = attempt(&longer, outcome, self.runner);
        }
        let pass = result?;
        verdict.finished &= pass.finished;
        verdict.leaves_choice_point |= pass.leaves_choice_point;
        Ok(())
    }

    fn is_in(&self, context: Option<&Arc<TestContext>>) -> bool {
        context.map(Arc::as_ptr) == self.context.as_ref().map(Arc::as_ptr)
    }

    fn enter(&mut self, context: Option<&Arc<TestContext>>) {
        if !self.is_in(context) {
            self.context = context.cloned();
            context.into_iter().for_each(|context| self.runner.set_up(context));
        }
    }
}
