//! Looks for a query on which a mutant and the solution disagree.
//!
//! The assignment's text cannot be read here, so its tests stand in for it: a probe asks in a
//! direction that some test asks in, about values that the tests use in that place.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::course::{Compare, QueryTest, Snapshot};
use crate::engine::{Answer, Ending, Limits, Request};
use crate::grade::{Difference, Grader, Loaded};
use crate::logic::Term;
use crate::syntax::{Notation, Query};

/// For each test, the most probes that are made after its pattern.
const PROBES_PER_TEST: usize = 120;

/// A query that no test asks, and the solution's answers to it.
pub struct Probe<'a> {
    test: &'a QueryTest,
    snapshot: &'a Snapshot,
    query: Query,
    answers: Vec<Answer>,
}

fn request<'q>(test: &QueryTest, query: &'q Query) -> Request<'q> {
    let limits = Limits { steps: test.limits.steps / 10, ..test.limits };
    Request { up_to_size: test.up_to_size, take: Some(500), ..Request::new(query, test.search, limits) }
}

/// The values that each argument of each relation takes in true answers, and larger numerals.
fn pools(tests: &[(&QueryTest, &Snapshot)], notation: Notation) -> BTreeMap<(String, usize), IndexSet<Term>> {
    let mut pools: BTreeMap<_, IndexSet<Term>> = BTreeMap::new();
    for (case, expected) in tests.iter().flat_map(|(test, snapshot)| test.cases.iter().zip(&snapshot.cases)) {
        for goal in expected.answers.iter().flat_map(|answer| case.query.goals_with(answer)) {
            let (name, args) = (notation.relation_of(&goal).unwrap_or_default(), notation.arguments_of(&goal));
            for (at, arg) in args.into_iter().enumerate().filter(|(_, arg)| arg.is_ground()) {
                pools
                    .entry((name.to_owned(), at))
                    .or_default()
                    .extend([arg.clone()].into_iter().chain(grown(arg, notation)));
            }
        }
    }
    pools
}

/// A numeral such as `s(s(0))` with one more layer.
fn grown(term: &Term, notation: Notation) -> Option<Term> {
    let [inner] = notation.arguments_of(term)[..] else { return None };
    let is_layered = !inner.args().is_empty() && notation.relation_of(inner) == notation.relation_of(term);
    is_layered.then(|| notation.with_arguments(term, vec![term.clone()]))
}

pub fn probes<'a>(grader: &'a Grader, solution: &mut Loaded) -> Vec<Probe<'a>> {
    let notation = grader.assignment.dialect.notation();
    let tests = grader.assignment.tests().zip(grader.key().0.iter().flatten());
    let tests: Vec<_> = tests.filter_map(|((_, test), snapshot)| Some((test.as_query()?, snapshot))).collect();
    let (pools, mut random, mut probes) = (pools(&tests, notation), fastrand::Rng::with_seed(0), Vec::new());
    for (test, snapshot) in tests {
        let Some([goal]) = test.cases.last().map(|case| &case.query.goals[..]) else { continue };
        let (name, args) = (notation.relation_of(goal).unwrap_or_default(), notation.arguments_of(goal));
        let mut vary = |(at, arg): (usize, &&Term)| match pools.get(&(name.to_owned(), at)) {
            Some(pool) if arg.is_ground() => pool[random.u32(..pool.len() as u32) as usize].clone(),
            _ => (*arg).clone(),
        };
        let goals = (0..PROBES_PER_TEST)
            .map(|_| notation.with_arguments(goal, args.iter().enumerate().map(&mut vary).collect()));
        for goal in goals.collect::<IndexSet<Term>>() {
            let mut query = Query::new(vec![goal]);
            query.vars.retain(|var| test.query.vars.contains(var));
            let outcome = solution.engine(test, &snapshot.own).solve(request(test, &query));
            if outcome.ending == Ending::Finished && outcome.answers.iter().flatten().all(Term::is_ground) {
                probes.push(Probe { test, snapshot, query, answers: outcome.answers });
            }
        }
    }
    probes.sort_by_cached_key(|probe| probe.query.goals[0].subterms().count());
    probes
}

/// The smallest probe on which `mutant` surely differs from the solution.
pub fn distinguish<'p>(probes: &'p [Probe], mutant: &mut Loaded) -> Option<&'p Query> {
    let differs = |probe: &&Probe| {
        let outcome = mutant.engine(probe.test, &probe.snapshot.own).solve(request(probe.test, &probe.query));
        let difference = Difference::between(&probe.answers, &outcome.answers, probe.test.compare);
        match outcome.ending {
            Ending::Finished => !difference.is_none(),
            Ending::Failed(_) => true,
            Ending::Stopped(_) => {
                !Difference::between(&probe.answers, &outcome.answers, Compare::Set).unexpected.is_empty()
            }
        }
    };
    probes.iter().find(differs).map(|probe| &probe.query)
}
