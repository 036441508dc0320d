//! Makes queries that no test asks, in the call modes that the tests use, and has the solution answer them.

use std::sync::Arc;

use indexmap::IndexSet;

use super::guess::Guesser;
use super::pools::{Pools, ValueDrawer, ValuePlace};
use super::shape::{Shapes, ValueShape, float, from_float, value_of};
use crate::course::{
    Case, ChoicePoints, Compare, Expected, Judging, QueryTest, RandomSource, Snapshot, World, magnitude,
};
use crate::engine::Ending;
use crate::judge::{Difference, Judge, QueryCheck, as_tested, request_for};
use crate::logic::Term;
use crate::proof::is_too_large;
use crate::runner::{Runner, TestContext};
use crate::syntax::{Notation, Query};

/// These limit what the solution may spend on a probe, and how many answers it may give.
const SOLUTION_STEPS: u64 = 200_000;
const MOST_ANSWERS: usize = 300;
/// Once the solution has been stopped on this many probes in a row, larger ones are not tried.
const STOPS: usize = 4;
/// This many of the smallest probes are asked again after a wrong guess.
const WITH_SEQUELS: usize = 30;

/// A call mode stands for the tests of a question that give the same arguments, and differ only in their values.
pub struct CallMode<'a> {
    /// The first of those tests has this place in its question.
    pub at: usize,
    pub test: &'a Arc<QueryTest>,
    pub snapshot: &'a Snapshot,
    /// Where every test has an answer, a query without one is taken to be outside the assignment.
    pub always_answers: bool,
}

/// A probe is a query that no test asks, with the solution's answers.
pub struct Probe {
    pub case: Case,
    pub expected: Expected,
    /// The variables at these places are also asked with a value.
    pub guess: Vec<usize>,
    /// A sequel asks the case again after a wrong guess.
    pub sequels: Vec<(Case, Expected)>,
}

pub struct Prober<'a> {
    pub shapes: &'a Shapes,
    pub pools: &'a Pools<'a>,
    /// Only the arguments of these relations are varied, which the solution defines.
    pub relations: &'a IndexSet<String>,
    pub mode: &'a CallMode<'a>,
}

pub fn size(case: &Case) -> (usize, (usize, u64)) {
    (case.world.as_ref().map_or(0, |world| world.drawn.len()), magnitude(&case.query.goals))
}

/// Gives the goals, with what `change` gives for each ground argument of a call of one of `relations`.
pub fn map_inputs(
    shapes: &Shapes,
    relations: &IndexSet<String>,
    goals: &[Term],
    mut change: impl FnMut(&ValuePlace, &Term) -> Term,
) -> Vec<Term> {
    let notation = shapes.notation;
    let mut change_call = |call: crate::syntax::Call| {
        if call.extra > 0 || !notation.relation_of(&call.goal).is_some_and(|name| relations.contains(&*name)) {
            return call.goal;
        }
        let args = ValuePlace::of_arguments(shapes, &call.goal).into_iter();
        let args =
            args.map(|(place, arg)| if !is_too_large(&arg) && arg.is_ground() { change(&place, &arg) } else { arg });
        notation.with_arguments(&call.goal, args.collect())
    };
    goals.iter().map(|goal| notation.map_calls(goal, &mut change_call)).collect()
}

/// Right programs may round a float differently, or take `2` for `2.0`, so such a query settles nothing.
fn is_clear<'t>(terms: impl Iterator<Item = &'t Term> + Clone) -> bool {
    let parts = || terms.clone().flat_map(Term::subterms);
    parts().filter_map(float).all(|value| {
        let is_whole_too = || parts().any(|other| float(other).is_none() && value_of(other) == Some(value));
        (value * 1024.0).fract() == 0.0 && value.abs() < 1e9 && (value.fract() != 0.0 || !is_whole_too())
    })
}

impl Prober<'_> {
    fn with_inputs(&self, case: &Case, change: impl FnMut(&ValuePlace, &Term) -> Term) -> Case {
        let goals = map_inputs(self.shapes, self.relations, &case.query.goals, change);
        Case { query: Query { goals, ..case.query.clone() }, ..case.clone() }
    }

    fn inputs(&self, case: &Case) -> Vec<(ValuePlace, Term)> {
        let mut inputs = Vec::new();
        self.with_inputs(case, |place, value| {
            inputs.push((place.clone(), value.clone()));
            value.clone()
        });
        inputs
    }

    fn is_admitted(&self, case: &Case) -> bool {
        self.inputs(case).iter().all(|(place, value)| self.pools.admits(place, value))
    }

    fn may_ask_twice(&self) -> bool {
        let test = self.mode.test;
        self.shapes.notation == Notation::Prolog
            && test.judging == Judging::default()
            && test.compare != Compare::Succeeds
    }

    /// Makes about `count` probes, smallest first, in which `constants` are tried wherever they fit.
    pub fn probes(&self, solution: &mut dyn Runner, count: usize, constants: &[Term]) -> Vec<Probe> {
        let (mut random, known) = (RandomSource::new(u64::MAX), &self.mode.test.cases);
        let mut cases: Vec<Case> = match &known[0].world {
            Some(world) => {
                let worlds = world.kind.draw(count / 4, &mut random).into_iter();
                let case = |world| Case { world: Some(Arc::new(world)), ..known[random.below(known.len())].clone() };
                worlds.map(case).collect()
            }
            None => {
                let draw = |_| {
                    let mut drawing = ValueDrawer { random: &mut random, favourites: constants, leaves: Vec::new() };
                    self.with_inputs(&known[0], |place, value| {
                        self.pools.draw(place, &mut drawing).unwrap_or_else(|| value.clone())
                    })
                };
                (0..count).map(draw).chain(known.iter().take(count).cloned()).collect()
            }
        };
        let mut seen = IndexSet::new();
        cases.retain(|case| case.world.is_some() || seen.insert(case.query.goals.clone()));
        cases.sort_by_cached_key(size);
        let (mut probes, mut stops) = (Vec::new(), 0);
        for case in cases {
            match self.answer(solution, case) {
                Err(Ending::Stopped(_)) if stops == STOPS => break,
                Err(ending) => stops += usize::from(matches!(ending, Ending::Stopped(_))),
                Ok(probe) => {
                    stops = 0;
                    probes.push(probe);
                }
            }
        }
        let mut more = Vec::new();
        for constant in constants.iter().cycle().take(count.min(8 * constants.len())) {
            // Small cases are the likeliest to have the name in the one place where it matters.
            let reach = random.below(probes.len()) + 1;
            more.extend(
                probes.get(random.below(reach)).and_then(|probe| self.renamed(solution, probe, constant, &mut random)),
            );
        }
        let is_prolog = self.shapes.notation == Notation::Prolog;
        // Two names become values that are easily taken for one another.
        for (probe, other) in
            probes.iter().take(count / 4).filter(|_| is_prolog).zip([from_float(1.0), Term::atom("1")].iter().cycle())
        {
            let half = self.renamed(solution, probe, &Term::int(1), &mut random);
            more.extend(half.and_then(|half| self.renamed(solution, &half, other, &mut random)));
        }
        for probe in probes.iter().take(count / 8).filter(|_| self.may_ask_twice()) {
            let later = &probes[random.below(probes.len())];
            more.extend(
                [probe, later].iter().filter_map(|next| self.answer(solution, twice(&probe.case, &next.case)?).ok()),
            );
        }
        probes.extend(more);
        probes.sort_by_cached_key(|probe| size(&probe.case));
        self.add_guesses(solution, &mut probes);
        probes
    }

    /// Gives the probe for `case`, unless the solution's answer to it is no sure ground for a complaint.
    pub fn answer(&self, solution: &mut dyn Runner, case: Case) -> Result<Probe, Ending> {
        let probe = self.ask(solution, case)?;
        let terms = probe.case.query.goals.iter().chain(probe.expected.answers.iter().flatten());
        let is_clear = self.mode.test.judging.tolerance.is_some() || is_clear(terms);
        is_clear.then_some(probe).ok_or(Ending::Finished)
    }

    /// Has the solution answer `case`, without regard to how it rounds floats.
    fn ask(&self, solution: &mut dyn Runner, case: Case) -> Result<Probe, Ending> {
        let CallMode { test, snapshot, always_answers, .. } = self.mode;
        let mut request = request_for(test, &case);
        request.take = request.take.or(Some(MOST_ANSWERS));
        request.limits.steps = (test.limits.steps / 10).min(SOLUTION_STEPS);
        let outcome = Judge::new(solution).ask(&TestContext::of(test, &case, &snapshot.own), request);
        let mut outcome = as_tested(outcome, test, request.take);
        test.judging.align_among(&mut outcome.answers);
        let is_sure = outcome.ending == Ending::Finished
            && outcome.answers.iter().flatten().all(|value| !is_too_large(value) && value.is_ground())
            && (test.judging.choice_points != ChoicePoints::Refused || outcome.choice_point.is_none())
            && (!always_answers || case.world.is_some() || !outcome.answers.is_empty());
        if !is_sure {
            return Err(outcome.ending);
        }
        let expected =
            Expected { output: test.compare_output.then_some(outcome.output), ..Expected::of(outcome.answers) };
        Ok(Probe { case, expected, guess: Vec::new(), sequels: Vec::new() })
    }

    /// Gives `probe` with `constant` for one of the names in its data, if the solution takes it for just another name.
    fn renamed(
        &self,
        solution: &mut dyn Runner,
        probe: &Probe,
        constant: &Term,
        random: &mut RandomSource,
    ) -> Option<Probe> {
        let inputs = self.inputs(&probe.case);
        let holders = inputs
            .iter()
            .filter(|(_, value)| matches!(self.shapes.of(value), ValueShape::List(_) | ValueShape::Record(..)));
        let names: Vec<&Term> = holders
            .flat_map(|(_, value)| value.subterms())
            .filter(|part| self.shapes.is_arbitrary_name(part))
            .collect();
        let name = if random.one_in(2) { names.first()? } else { random.pick(&names)? };
        // A list in the place of a name is likeliest to be taken apart if it holds the other names.
        let inner =
            constant.as_list().0.iter().filter_map(|_| random.pick(&names).map(|name| (*name).clone())).collect();
        let constant = if constant.as_cons().is_some() { &Term::list(inner, Term::nil()) } else { constant };
        let case = self.with_inputs(&probe.case, |_, value| self.shapes.renamed(value, name, constant));
        let rename =
            |answer: &Vec<Term>| answer.iter().map(|value| self.shapes.renamed(value, name, constant)).collect();
        let answers: Vec<Vec<Term>> = probe.expected.answers.iter().map(rename).collect();
        let renamed = self.ask(solution, Some(case).filter(|case| self.is_admitted(case))?).ok()?;
        Difference::between(&answers, &renamed.expected.answers, Compare::Bag).is_none().then_some(renamed)
    }

    /// Where the solution itself gets a guess wrong, the assignment cannot be asking for any.
    pub fn add_guesses(&self, solution: &mut dyn Runner, probes: &mut [Probe]) {
        let CallMode { test, snapshot, .. } = self.mode;
        let first = &test.cases[0];
        let is_plain = self.shapes.notation.calls(&first.query.goals).len() == 1
            && first.world.is_none()
            && !test.judging.is_lenient()
            && !test.takes_one();
        let guess =
            if test.guess.is_empty() && is_plain { (0..first.query.vars.len()).collect() } else { test.guess.clone() };
        let mut guesser = Guesser::new(self.shapes, &guess, snapshot.cases.iter().take(20));
        for probe in probes.iter_mut().filter(|probe| !guess.is_empty() && probe.case.query.vars == first.query.vars) {
            let context = TestContext::of(test, &probe.case, &snapshot.own);
            let check = QueryCheck::new(test, &context, &probe.case, &probe.expected).within(4 * SOLUTION_STEPS);
            let Ok(near_misses) = guesser.near_misses(solution, check) else {
                return probes
                    .iter_mut()
                    .for_each(|probe| (probe.guess, probe.expected.near_misses) = Default::default());
            };
            (probe.guess, probe.expected.near_misses) = (guess.clone(), near_misses);
        }
        for probe in
            probes.iter_mut().filter(|probe| self.may_ask_twice() && !probe.guess.is_empty()).take(WITH_SEQUELS)
        {
            let sequels = after_wrong_guesses(probe).filter_map(|case| self.answer(solution, case).ok());
            probe.sequels = sequels.map(|sequel| (sequel.case, sequel.expected)).collect();
        }
    }

    /// Lists the cases that are a step simpler, simplest first.
    pub fn simpler(&self, case: &Case) -> Vec<Case> {
        let mut cases = Vec::new();
        for (at, (place, old)) in self.inputs(case).iter().enumerate().filter(|_| case.world.is_none()) {
            for new in self.pools.simpler(place, old) {
                let mut places = 0..;
                cases.push(
                    self.with_inputs(case, |_, value| if places.next() == Some(at) { &new } else { value }.clone()),
                );
                cases.push(self.with_inputs(case, |_, value| self.shapes.renamed(value, old, &new)));
            }
        }
        for (world, at) in case.world.iter().flat_map(|world| (0..world.drawn.len()).map(move |at| (world, at))) {
            let world = World { kind: world.kind.clone(), drawn: world.kind.without(&world.drawn, at) };
            cases.push(Case { world: Some(Arc::new(world)), ..case.clone() });
        }
        let rank = |case: &Case| (size(case), format!("{:?}", case.query.goals));
        let own = rank(case);
        let mut ranked: Vec<_> =
            cases.into_iter().map(|case| (rank(&case), case)).filter(|(rank, _)| *rank < own).collect();
        ranked.sort_by(|(one, _), (other, _)| one.cmp(other));
        ranked.dedup_by(|(later, case), (earlier, _)| later == earlier && case.world.is_none());
        ranked.into_iter().map(|(_, case)| case).filter(|case| self.is_admitted(case)).collect()
    }
}

/// Asks the probe again after a guess that fails, which shows what a failure leaves behind.
fn after_wrong_guesses(probe: &Probe) -> impl Iterator<Item = Case> {
    probe.expected.near_misses.iter().take(2).filter_map(|guess| {
        let (guessed, _) = probe.expected.given(&probe.case, &probe.guess, guess);
        let [goal] = <[Term; 1]>::try_from(guessed.query.goals).ok()?;
        let goals = [Term::compound("\\+", [goal])].into_iter().chain(probe.case.query.goals.iter().cloned()).collect();
        Some(Case { query: Query { goals, ..probe.case.query.clone() }, ..probe.case.clone() })
    })
}

/// Joins two cases in one query, which shows what the first call leaves behind for the second.
fn twice(first: &Case, second: &Case) -> Option<Case> {
    let ([one], [other], None) = (&first.query.goals[..], &second.query.goals[..], &first.world) else { return None };
    let mut query = Query::new(vec![one.clone(), other.map_vars(|var| Term::var(&format!("{}Again", var.name())))]);
    query.vars.retain(|var| !var.name().starts_with('_'));
    Some(Case { query, ..first.clone() })
}
