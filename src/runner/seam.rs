//! The one interface between the judge and whatever runs a student's work.

use std::sync::Arc;

use crate::course::{Case, Problem, QueryTest, Setup, World};
use crate::engine::{Indicator, Limits, Outcome, QueryRequest};

pub trait Runner {
    /// Says in what context the requests that follow are asked. Nothing of an earlier context may show in it.
    fn set_up(&mut self, _: &Arc<TestContext>) {}

    /// Says how many requests are worth sending at once. More than one pays only where they cross to another process.
    fn batch_size(&self) -> usize {
        1
    }

    /// Gives the outcomes of the first requests, in order, and at least one. The rest may be sent again.
    ///
    /// A runner stops early where going on could be costly, as after a crash. What it cannot run is unsupported.
    fn run(&mut self, requests: &[Request]) -> Vec<Outcome>;

    /// Gives a runner of the same kind that holds none of the student's work, in which the staff's `check` goals run.
    fn checker(&mut self) -> Option<&mut dyn Runner> {
        None
    }

    fn run_one(&mut self, request: Request) -> Outcome {
        self.run(&[request]).swap_remove(0)
    }
}

/// A test context is all that a rule file is loaded beside.
#[derive(Debug)]
pub struct TestContext {
    pub setup: Setup,
    pub world: Option<Arc<World>>,
    pub limits: Limits,
}

#[derive(Clone, Copy)]
pub enum Request<'a> {
    /// A rule file is asked a query.
    Query(QueryRequest<'a>),
    /// An implementation is given a problem.
    Problem(ProblemRequest<'a>),
}

#[derive(Clone, Copy)]
pub struct ProblemRequest<'a> {
    pub problem: &'a Problem,
    /// A backward chainer is asked for no more answers than this.
    pub take: usize,
    pub pace: Pace,
}

/// The pace says how long a batch of problems may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// The batch gets only a moment, so no failure may rest on it.
    Glance,
    Ordinary,
    /// A right but plain algorithm takes seconds over these problems.
    Lengthy,
}

impl TestContext {
    /// `own` names what the student must define although the library has it.
    pub fn of(test: &QueryTest, case: &Case, own: &[Indicator]) -> Arc<TestContext> {
        let mut setup = test.setup.clone();
        setup.policy.own = own.to_vec();
        Arc::new(TestContext { setup, world: case.world.clone(), limits: test.limits })
    }
}

impl<'a> Request<'a> {
    pub fn as_query(&self) -> Option<QueryRequest<'a>> {
        if let Request::Query(request) = self { Some(*request) } else { None }
    }

    pub fn as_problem(&self) -> Option<ProblemRequest<'a>> {
        if let Request::Problem(request) = self { Some(*request) } else { None }
    }
}
