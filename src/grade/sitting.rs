//! One test in one world, as SWI-Prolog is told of it.

use std::ptr;
use std::sync::Arc;

use super::agenda::{Due, Round};
use super::request::request_for;
use crate::course::{Case, QueryTest, World};
use crate::engine::{Indicator, QueryRequest};
use crate::runner::{Changes, Opening, QueryOptions, SourceLine, Step};

pub struct Sitting<'t> {
    pub test: &'t QueryTest,
    pub own: &'t [Indicator],
    pub world: Option<Arc<World>>,
    /// For the plain and the tabled process, whether it has been told of this test.
    pub has_begun: [bool; 2],
    /// Until a process is lost, and it cannot be told to which query.
    pub asks_ahead: bool,
    pub raised_at: Option<SourceLine>,
}

impl<'t> Sitting<'t> {
    pub fn new(test: &'t QueryTest, own: &'t [Indicator], case: &Case) -> Sitting<'t> {
        let world = case.world.clone();
        Sitting { test, own, world, has_begun: [false; 2], asks_ahead: true, raised_at: None }
    }

    pub fn opening(&self) -> Opening {
        opening(self.test, self.world.as_deref())
    }

    /// How `due` would be asked after `request`, as long as the same process would serve it.
    pub fn foresee(&self, due: &Due, request: QueryRequest) -> Option<Step> {
        let kind = |world: &Option<Arc<World>>| world.as_ref().map(|world| world.kind.name.clone());
        match due {
            Due::Round(Round { test, cases, .. }) => {
                let is_alike = test.setup.given == self.test.setup.given && kind(&cases[0].world) == kind(&self.world);
                is_alike.then(|| Step::Begin(opening(test, cases[0].world.as_deref())))
            }
            Due::Query(test, case, _) => {
                let usual = QueryRequest { up_to_size: None, ..request_for(test, case) };
                let options =
                    QueryOptions::of(if ptr::eq(*test, self.test) { request } else { usual }, Changes::Undone);
                Some(Step::Ask(options, case.query.clone()))
            }
        }
    }
}

fn opening(QueryTest { setup, .. }: &QueryTest, world: Option<&World>) -> Opening {
    let facts = world.map(World::facts).unwrap_or_default();
    Opening { policy: setup.policy.clone(), occurs_check: setup.settings.occurs_check, facts }
}
