//! Checks the outcome of one query of a rule file.

use std::borrow::Cow;
use std::iter;
use std::sync::Arc;

use super::compare::{Difference, output_lines};
use super::failure::{Demand, QueryFailure};
use super::run::{Judge, Pass, TestCheck};
use crate::course::{Case, ChoicePoints, Expected, QueryTest, Setup, Snapshot};
use crate::engine::{Answer, Asker, Care, Ending, Fault, Listing, Outcome, Policy, QueryRequest, Stop};
use crate::logic::Term;
use crate::proof::is_too_large;
use crate::reference::subsumes;
use crate::runner::{Request, Runner, TestContext};
use crate::syntax::Query;

/// Under `check`, no more answers than this are taken.
const MOST_CHECKED: usize = 1_000;
/// A second try has this many times the steps of the first, up to `LONGEST_TRY`.
const SECOND_TRY: u64 = 50;
const LONGEST_TRY: u64 = 100_000_000;

#[derive(Clone)]
pub struct QueryCheck<'t> {
    pub test: &'t Arc<QueryTest>,
    pub context: Arc<TestContext>,
    pub case: Cow<'t, Case>,
    pub expected: Cow<'t, Expected>,
    pub steps: u64,
    pub care: Care,
}

/// Gives the request by which a test asks one of its cases.
pub fn request_for<'a>(test: &'a QueryTest, case: &'a Case) -> QueryRequest<'a> {
    QueryRequest {
        up_to_size: test.up_to_size,
        asker: Asker::Test,
        take: test.takes_one().then_some(1).or(test.judging.check.as_ref().map(|_| MOST_CHECKED)),
        input: &test.judging.input,
        ..QueryRequest::new(&case.query, test.search, test.limits)
    }
}

/// Counts a search as finished if it has all the answers that the test takes, which are `take`.
pub fn as_tested(mut outcome: Outcome, test: &QueryTest, take: Option<usize>) -> Outcome {
    let has_enough = (test.takes_one() || test.judging.check.is_some()) && Some(outcome.count) == take;
    if has_enough && outcome.ending == Ending::Stopped(Stop::Enough) {
        outcome.ending = Ending::Finished;
    }
    outcome
}

impl<'t> QueryCheck<'t> {
    pub fn new(test: &'t Arc<QueryTest>, context: &Arc<TestContext>, case: &'t Case, expected: &'t Expected) -> Self {
        let (context, case, expected) = (context.clone(), Cow::Borrowed(case), Cow::Borrowed(expected));
        QueryCheck { test, context, case, expected, steps: test.limits.steps, care: Care::Full }
    }

    /// Lists the cases of a test from the smallest up, each followed by its guesses.
    pub fn all(test: &'t Arc<QueryTest>, snapshot: &'t Snapshot) -> impl Iterator<Item = Self> {
        let mut latest: Option<Arc<TestContext>> = None;
        test.cases.iter().zip(&snapshot.cases).flat_map(move |(case, expected)| {
            latest.take_if(|context| context.world != case.world);
            let context = latest.get_or_insert_with(|| TestContext::of(test, case, &snapshot.own));
            let check = QueryCheck::new(test, context, case, expected);
            iter::once(check.clone()).chain(check.guesses(expected.guesses(test, case, &test.guess)))
        })
    }

    /// Checks these other queries in the same way.
    pub fn guesses<I: Iterator<Item = (Case, Expected)>>(self, guesses: I) -> impl Iterator<Item = Self> + use<'t, I> {
        guesses.map(move |(case, expected)| QueryCheck {
            case: Cow::Owned(case),
            expected: Cow::Owned(expected),
            ..self.clone()
        })
    }

    /// The test's own limit on steps holds in any case.
    pub fn within(self, steps: u64) -> Self {
        QueryCheck { steps: steps.min(self.test.limits.steps), ..self }
    }

    /// Finds the first answer for which the staff's goals do not hold.
    fn judge_by_goals(
        &self,
        goals: Vec<Term>,
        outcome: &mut Outcome,
        runner: &mut dyn Runner,
    ) -> (Difference, Option<Demand>) {
        let (QueryTest { judging, setup, search, limits, .. }, query) = (&**self.test, &self.case.query);
        let given = judging.check.as_ref().map(|check| check.given.clone()).unwrap_or_default();
        let setup = Setup { given, policy: Policy::default(), settings: setup.settings };
        let context = Arc::new(TestContext { setup, world: self.case.world.clone(), limits: *limits });
        let Some(mut checker) = runner.checker().map(Judge::new) else {
            *outcome = Outcome::unsupported("a runner for the goals of `check`");
            return (Difference::default(), None);
        };
        for (at, answer) in outcome.answers.iter().enumerate() {
            // A variable stands for anything, so the check must not be able to choose its value.
            let fixed: Answer =
                answer.iter().map(|value| value.map_vars(|var| Term::atom(format!("any{}", var.name())))).collect();
            let filled = Query { goals: goals.clone(), ..query.clone() }.goals_with(&fixed);
            let filled = Query { goals: filled, vars: Vec::new(), expect: Vec::new() };
            let request =
                QueryRequest { asker: Asker::Test, take: Some(1), ..QueryRequest::new(&filled, *search, *limits) };
            let checked = checker.ask(&context, request);
            if checked.is_unsupported() {
                outcome.ending = checked.ending;
                break;
            }
            if checked.count == 0 {
                return (Difference { unexpected: vec![at], ..Difference::default() }, Some(Demand::Satisfy(goals)));
            }
        }
        let missing = (0..self.expected.answers.len()).take(1).filter(|_| outcome.answers.is_empty()).collect();
        (Difference { missing, ..Difference::default() }, None)
    }
}

impl TestCheck for QueryCheck<'_> {
    type Failure = QueryFailure;

    fn context(&self) -> Option<&Arc<TestContext>> {
        Some(&self.context)
    }

    fn request(&self) -> Request<'_> {
        let (mut request, expected) = (request_for(self.test, &self.case), &self.expected.answers[..]);
        (request.limits.steps, request.care) = (self.steps, self.care);
        // Under a lenient test, the engine would take an answer that is merely different for a wrong one.
        request.expected = (!self.test.judging.is_lenient()).then_some(expected);
        if self.test.search.is_depth_first() {
            request.listing = Listing::IfStoppedOnly(expected.len() + 100);
        }
        Request::Query(request)
    }

    fn judge(&self, outcome: Outcome, runner: &mut dyn Runner) -> Result<Pass, Box<QueryFailure>> {
        let QueryCheck { test, context, case, expected, steps, .. } = self;
        let (mut outcome, judging) = (as_tested(outcome, test, request_for(test, case).take), &test.judging);
        let (difference, mut demand) = match test.check_for(case) {
            Some(goals) => self.judge_by_goals(goals, &mut outcome, runner),
            None => {
                if judging.is_lenient() {
                    judging.align(&expected.answers, &mut outcome.answers);
                }
                (Difference::between(&expected.answers, &outcome.answers, test.compare), None)
            }
        };
        let leaves = |choice_points| judging.choice_points == choice_points && outcome.choice_point.is_some();
        let leaves_choice_point = leaves(ChoicePoints::Warned);
        match (&judging.throws, &outcome.ending) {
            (Some(wanted), Ending::Failed(Fault::Thrown(ball))) if is_ball(wanted, ball) => {
                outcome.ending = Ending::Finished
            }
            (Some(wanted), Ending::Finished | Ending::Failed(Fault::Thrown(_))) => {
                demand = Some(Demand::Throw(wanted.clone()))
            }
            _ if leaves(ChoicePoints::Refused) && difference.is_none() => demand = Some(Demand::LeaveNoChoice),
            _ => {}
        }
        let has_right_output =
            expected.output.as_ref().is_none_or(|output| output_lines(&outcome.output).eq(output_lines(output)));
        if difference.is_none() && demand.is_none() && has_right_output && is_acceptable(&outcome.ending, test) {
            return Ok(Pass { finished: outcome.ending == Ending::Finished, leaves_choice_point });
        }
        let (test, context, case, expected) =
            (Arc::clone(test), context.clone(), Case::clone(case), Expected::clone(expected));
        Err(QueryFailure {
            test,
            context,
            case,
            expected,
            outcome,
            difference,
            steps: *steps,
            demand,
            earlier: Vec::new(),
        }
        .into())
    }

    fn prolonged(&self, failure: &QueryFailure, reserve: u64) -> Option<Self> {
        let steps = self.steps.saturating_mul(SECOND_TRY).min(LONGEST_TRY).min(reserve);
        (steps > self.steps && failure.merits_second_try()).then(|| QueryCheck { steps, ..self.clone() })
    }
}

fn is_ball(wanted: &Term, ball: &Term) -> bool {
    let formal = ball.args().first().filter(|_| ball.name() == Some("error") && ball.args().len() == 2);
    !is_too_large(ball) && [ball].into_iter().chain(formal).any(|thrown| subsumes(wanted, thrown))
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
