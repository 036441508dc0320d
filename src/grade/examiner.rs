//! Puts one query to a program, on whichever engine can run it, and decides whether it passes.

use super::agenda::{Agenda, Blessed, Due, Round};
use super::compare::{Difference, output_lines};
use super::failure::{Demand, QueryFailure};
use super::handover::Handover;
use super::loaded::Loaded;
use super::request::{request_expecting, request_for};
use super::sitting::Sitting;
use crate::course::{Case, ChoicePoints, Compare, Expected, Judging, Prolog, QueryTest, Setup, Snapshot};
use crate::engine::{Answer, Care, Ending, Fault, Indicator, Outcome, Policy, QueryRequest, Stop, UnsupportedFeature};
use crate::logic::Term;
use crate::proof::is_too_large;
use crate::reference::subsumes;
use crate::runner::ended;
use crate::syntax::Query;

/// A program that is ready for the queries of one test, in one world. Those who ask do not know who answers.
pub struct Examiner<'l, 'a, 't> {
    pub test: &'t QueryTest,
    pub care: Care,
    builtin: Builtin<'l>,
    handover: &'l mut Handover<'a>,
    checker: &'l mut Option<Box<Loaded<'a>>>,
    sitting: Sitting<'t>,
    agenda: Agenda<'l>,
}

/// Our own engine.
enum Builtin<'l> {
    Ready(Box<dyn FnMut(QueryRequest) -> Outcome + 'l>),
    UnsupportedFeature(UnsupportedFeature),
}

impl<'a> Loaded<'a> {
    pub fn examiner<'l, 't>(
        &'l mut self,
        test: &'t QueryTest,
        case: &Case,
        own: &'t [Indicator],
    ) -> Examiner<'l, 'a, 't> {
        let is_chosen = self.handover.choice == Prolog::Swipl || self.handover.is_done();
        let unsupported = self
            .program
            .unsupported()
            .or(is_chosen.then_some("SWI-Prolog itself"))
            .map(|what| UnsupportedFeature { what: what.to_owned(), predicate: None });
        let place = unsupported.map_or_else(|| Ok(self.place_of_engine(test, case, own)), Err);
        let Loaded { engines, handover, checker, .. } = self;
        let builtin = match place.map(|place| &engines[place].2) {
            Ok(engine) => engine
                .unsupported()
                .cloned()
                .map_or_else(|| Builtin::Ready(Box::new(engine.series())), Builtin::UnsupportedFeature),
            Err(unsupported) => Builtin::UnsupportedFeature(unsupported),
        };
        let sitting = Sitting::new(test, own, case);
        Examiner { test, care: Care::Full, builtin, handover, checker, sitting, agenda: Agenda::empty() }
    }

    /// Visits the cases of a test from the smallest up, each followed by its guesses, until `visit` fails.
    pub fn each_query<'t, E>(
        &mut self,
        test: &'t QueryTest,
        snapshot: &'t Snapshot,
        visit: impl FnMut(&mut Examiner<'_, '_, 't>, &Case, &Expected) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_query_before(&[], test, snapshot, visit)
    }

    /// The same, while another process may start on the tests that come `later`.
    pub(super) fn each_query_before<'t, E>(
        &mut self,
        later: &[Blessed<'t>],
        test: &'t QueryTest,
        snapshot: &'t Snapshot,
        mut visit: impl FnMut(&mut Examiner<'_, '_, 't>, &Case, &Expected) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut rounds = Round::all_of((test, snapshot));
        while let Some(round) = rounds.next() {
            let mut examiner = self.examiner(test, &round.cases[0], &snapshot.own);
            examiner.agenda = Agenda::new(round, rounds.clone().chain(later.iter().copied().flat_map(Round::all_of)));
            while let Some(Due::Query(_, case, expected)) = examiner.agenda.next() {
                visit(&mut examiner, &case, &expected)?;
            }
        }
        Ok(())
    }
}

impl<'t> Examiner<'_, '_, 't> {
    pub fn ask(&mut self, request: QueryRequest) -> Outcome {
        if !self.handover.is_done() {
            let outcome = match &mut self.builtin {
                Builtin::Ready(solve) => solve(request),
                Builtin::UnsupportedFeature(unsupported) => {
                    ended(Ending::Failed(Fault::Unsupported(unsupported.clone())))
                }
            };
            if !matches!(outcome.ending, Ending::Failed(Fault::Unsupported(_))) || !self.handover.take_over() {
                self.handover.was_tried_here = true;
                return outcome;
            }
        }
        self.handover.ask(&mut self.sitting, request, &mut self.agenda)
    }

    /// A search that has all the answers that the test takes has finished.
    pub fn ask_as_tested(&mut self, request: QueryRequest) -> Outcome {
        let mut outcome = self.ask(request);
        let has_enough =
            (self.test.takes_one() || self.test.judging.check.is_some()) && Some(outcome.count) == request.take;
        if has_enough && outcome.ending == Ending::Stopped(Stop::Enough) {
            outcome.ending = Ending::Finished;
        }
        outcome
    }

    pub fn judge(&mut self, case: &Case, expected: &Expected, steps: u64) -> Result<Outcome, Box<QueryFailure<'t>>> {
        let (test, own) = (self.test, self.sitting.own);
        let mut outcome =
            self.ask_as_tested(QueryRequest { care: self.care, ..request_expecting(test, case, expected, steps) });
        let (difference, mut demand) = match test.check_for(case) {
            Some(check) => self.checked(check, case, expected, &mut outcome),
            None => {
                if test.judging.is_lenient() {
                    test.judging.align(&expected.answers, &mut outcome.answers);
                }
                (Difference::between(&expected.answers, &outcome.answers, test.compare), None)
            }
        };
        match (&test.judging.throws, &outcome.ending) {
            (Some(wanted), Ending::Failed(Fault::Thrown(ball))) if is_ball(wanted, ball) => {
                outcome.ending = Ending::Finished
            }
            (Some(wanted), Ending::Finished | Ending::Failed(Fault::Thrown(_))) => {
                demand = Some(Demand::Throw(wanted.clone()))
            }
            _ if test.judging.choice_points == ChoicePoints::Refused
                && outcome.choice_point.is_some()
                && difference.is_none() =>
            {
                demand = Some(Demand::LeaveNoChoice);
            }
            _ => {}
        }
        let has_right_output =
            expected.output.as_ref().is_none_or(|output| output_lines(&outcome.output).eq(output_lines(output)));
        if difference.is_none() && demand.is_none() && has_right_output && is_acceptable(&outcome.ending, test) {
            return Ok(outcome);
        }
        let (case, expected, raised_at) = (case.clone(), expected.clone(), self.sitting.raised_at.take());
        Err(Box::new(QueryFailure {
            test,
            own,
            case,
            expected,
            outcome,
            difference,
            steps,
            demand,
            raised_at,
            earlier: Vec::new(),
        }))
    }

    /// Finds the first answer for which `check` does not hold, in a program that has none of the student's clauses.
    fn checked(
        &mut self,
        check: Vec<Term>,
        case: &Case,
        expected: &Expected,
        outcome: &mut Outcome,
    ) -> (Difference, Option<Demand>) {
        let given = self.test.judging.check.as_ref().map(|check| check.given.clone()).unwrap_or_default();
        let setup = Setup { given, policy: Policy::default(), settings: self.test.setup.settings };
        let test = QueryTest {
            setup,
            compare: Compare::Succeeds,
            cases: Vec::new(),
            up_to_size: None,
            judging: Judging::default(),
            query: case.query.clone(),
            inputs: Vec::new(),
            guess: Vec::new(),
            ..*self.test
        };
        let mut checker = self
            .checker
            .get_or_insert_with(|| Box::new(Loaded::without_submission(self.handover)))
            .examiner(&test, case, &[]);
        for (at, answer) in outcome.answers.iter().enumerate() {
            // A variable stands for anything, so the check must not be able to choose its value.
            let fixed: Answer =
                answer.iter().map(|value| value.map_vars(|var| Term::atom(format!("any{}", var.name())))).collect();
            let goals = Query { goals: check.clone(), ..case.query.clone() }.goals_with(&fixed);
            let query = Query { goals, vars: Vec::new(), expect: Vec::new() };
            let verdict = checker.ask(QueryRequest { query: &query, ..request_for(&test, case) });
            if let Ending::Failed(Fault::Unsupported(_)) = verdict.ending {
                outcome.ending = verdict.ending;
                break;
            }
            if verdict.count == 0 {
                return (Difference { unexpected: vec![at], ..Difference::default() }, Some(Demand::Satisfy(check)));
            }
        }
        let missing = (0..expected.answers.len()).take(1).filter(|_| outcome.answers.is_empty()).collect();
        (Difference { missing, ..Difference::default() }, None)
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
