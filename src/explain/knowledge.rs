//! Gathers what the public tests say is true, which a diagnosis may rely on.

use std::sync::{Arc, Mutex, PoisonError};

use super::diagnosis::Oracle;
use crate::course::{AnswerKey, Assignment, Case, Compare, QueryTest, World};
use crate::logic::Term;
use crate::proof::unify;

/// Knowledge keeps an oracle for each list of given files and each world.
#[derive(Default)]
pub struct Knowledge(Mutex<Vec<KnownOracle>>);

type KnownOracle = (Vec<usize>, Option<Arc<World>>, Arc<Oracle>);

impl Knowledge {
    /// Gives what the public tests say of programs that are loaded as this case loads them.
    pub fn oracle(&self, assignment: &Assignment, key: &AnswerKey, like: &QueryTest, case: &Case) -> Arc<Oracle> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., oracle)) =
            known.iter().find(|(given, world, _)| *given == like.setup.given && *world == case.world)
        {
            return oracle.clone();
        }
        let snapshots = assignment.tests().zip(key.0.iter().flatten());
        let public = snapshots
            .filter(|((_, test), _)| !test.hidden)
            .filter_map(|((_, test), snapshot)| Some((test.as_query()?, snapshot)));
        let tests = public.filter(|(test, _)| test.setup.given == like.setup.given && states_truths(test));
        let entries = tests.flat_map(|(test, snapshot)| {
            let cases = test.cases.iter().zip(&snapshot.cases).filter(|(other, _)| other.world == case.world);
            cases.map(|(case, expected)| {
                let instances = expected.answers.iter().flat_map(|answer| case.query.goals_with(answer)).collect();
                (
                    case.query.goals[0].clone(),
                    instances,
                    test.up_to_size.is_none() && !test.takes_one() && !test.judging.is_lenient(),
                )
            })
        });
        let stated = assignment.public_queries().filter(|test| test.setup.given == like.setup.given);
        let stated = stated.filter_map(|test| stated_truth(test)).map(|truth| (truth.clone(), vec![truth], false));
        let oracle = Arc::new(Oracle::new(assignment.dialect.notation(), entries.chain(stated)));
        known.push((like.setup.given.clone(), case.world.clone(), oracle.clone()));
        oracle
    }
}

/// Says whether each answer of a test is a true instance of one goal.
fn states_truths(test: &QueryTest) -> bool {
    matches!(&test.cases[0].query.goals[..], [goal] if test.compare != Compare::Succeeds || goal.is_ground())
        && test.judging.input.is_empty()
        && test.judging.throws.is_none()
}

/// Gives what a test such as `size([a], N), N == 1` says outright.
fn stated_truth(test: &QueryTest) -> Option<Term> {
    let goals = test.judging.plunit.as_ref().map(|plunit| &plunit.goals)?;
    let (equations, calls): (Vec<&Term>, Vec<&Term>) =
        goals.iter().partition(|goal| matches!((goal.name(), goal.args()), (Some("=" | "=="), [_, _])));
    let side = |at: usize| Term::compound("", equations.iter().map(|equation| equation.args()[at].clone()));
    let [call] = calls[..] else { return None };
    Some(unify(&side(0), &side(1))?.apply(call)).filter(Term::is_ground)
}

/// Says whether a test asserts something first, so that a student cannot simply ask its call again.
pub fn sets_up(test: &QueryTest) -> bool {
    let mut names = test.query.goals.iter().flat_map(Term::subterms).filter_map(Term::name);
    names.any(|name| matches!(name, "assert" | "asserta" | "assertz"))
}
