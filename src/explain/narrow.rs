//! Sees through a test to the student's own call: what it gave, and what was wanted. It never changes a mark.

use super::experiment::{Experiments, shown, values_in};
use crate::course::{Assignment, Compare};
use crate::engine::{Answer, Ending, Fault, Indicator, Outcome, canonical};
use crate::judge::{Demand, Difference, QueryFailure, Symptom};
use crate::logic::{Clause, Term, Var};
use crate::proof::unify;
use crate::runner::Runner;
use crate::syntax::{Notation, Program, Query};

/// These limit the goals of a test that are looked into, and the layers of constructs and helpers around them.
const MOST_GOALS: usize = 60;
const MOST_LAYERS: usize = 6;
const MOST_ANSWERS: usize = 200;

struct Narrower<'n> {
    experiments: Experiments<'n>,
    failure: &'n QueryFailure,
    notation: Notation,
    staff: Vec<&'n Clause>,
}

/// Gives the failure of the student's own call, if the test's query is anything more than that.
pub fn narrow(runner: &mut dyn Runner, assignment: &Assignment, failure: &QueryFailure) -> Option<QueryFailure> {
    let (notation, test) = (assignment.dialect.notation(), &failure.test);
    let goals = test.judging.plunit.as_ref().map_or(&failure.case.query.goals, |plunit| &plunit.goals);
    let staff = test
        .setup
        .given
        .iter()
        .map(|place| &assignment.given[*place].1)
        .flat_map(Program::clauses)
        .map(|(clause, _)| clause)
        .collect();
    let mut narrower = Narrower { experiments: Experiments::new(runner, failure, notation), failure, notation, staff };
    if matches!(&goals[..], [only] if narrower.is_students(only)) && test.judging.plunit.is_none()
        || failure.demand.is_some()
    {
        return None;
    }
    let narrowed = match failure.symptom() {
        Symptom::Fault(Fault::Unsupported(_) | Fault::Inconclusive(_) | Fault::Forbidden(_))
        | Symptom::Order
        | Symptom::Output
        | Symptom::Repeated(_) => None,
        Symptom::Wrong(at) if failure.difference.missing.is_empty() => {
            narrower.wrongly_proved(&[], &failure.case.query.goals_with(&failure.outcome.answers[at]))
        }
        Symptom::Wrong(_) | Symptom::Missing(_) if test.judging.plunit.is_none() => {
            narrower.with_expected_values(goals)
        }
        _ => narrower.unproved(&[], goals, MOST_LAYERS),
    }?;
    Some(QueryFailure { earlier: narrower.earlier_calls(&narrowed).unwrap_or_default(), ..narrowed })
}

impl Narrower<'_> {
    fn staff_clauses<'s>(&'s self, goal: &'s Term) -> impl Iterator<Item = &'s &'s Clause> {
        let relation = |goal| (self.notation.relation_of(goal), self.notation.arguments_of(goal).len());
        self.staff.iter().filter(move |clause| relation(&clause.head) == relation(goal))
    }

    fn is_students(&self, goal: &Term) -> bool {
        let Some(name) = &self.notation.relation_of(goal) else { return false };
        let indicator = Indicator { name: name.to_string(), arity: goal.args().len() };
        let is_provided = if self.notation == Notation::Prolog {
            indicator.is_provided()
        } else {
            matches!(&**name, "not" | "~" | "&" | "=" | "\\=" | "is" | "<" | ">" | "=<" | ">=")
        };
        self.failure.context.setup.policy.own.contains(&indicator)
            || (!is_provided && !name.starts_with("unit:") && self.staff_clauses(goal).next().is_none())
    }

    /// Lists the student's earlier calls that matter, unless the test itself sets something up, which is none of the student's doing.
    fn earlier_calls(&mut self, narrowed: &QueryFailure) -> Option<Vec<Term>> {
        let before = self.experiments.goals_that_matter_to(narrowed)?;
        let calls: Vec<Term> = self.notation.calls(&before).into_iter().map(|call| call.goal).collect();
        calls.iter().all(|goal| self.is_students(goal)).then_some(calls)
    }

    /// Gives the goals that these come to, without the constructs that change only how often they succeed.
    fn flattened(&self, goals: &[Term]) -> Vec<Term> {
        let (mut flat, mut pending): (Vec<Term>, Vec<&Term>) = (Vec::new(), goals.iter().rev().collect());
        while let Some(goal) = pending.pop().filter(|_| flat.len() < MOST_GOALS) {
            match (goal.name(), goal.args()) {
                (Some("," | "&"), [_, _]) | (Some("once" | "call" | "assertion" | "time"), [_]) => {
                    pending.extend(goal.args().iter().rev())
                }
                (Some("!" | "true"), []) => {}
                _ => flat.push(goal.clone()),
            }
        }
        flat
    }

    /// Where a query's answers are known, finds the first of the student's calls that does not give its part of one.
    fn with_expected_values(&mut self, goals: &[Term]) -> Option<QueryFailure> {
        let (failure, goals) = (self.failure, self.flattened(goals));
        let wanted = &failure.expected.answers[*failure.difference.missing.first()?];
        let known = Query { goals: goals.clone(), ..failure.case.query.clone() }.goals_with(wanted);
        for at in
            (0..goals.len()).filter(|at| self.is_students(&goals[*at]) && known[*at].is_ground()).collect::<Vec<_>>()
        {
            let Ok([call]) = <[Term; 1]>::try_from(self.experiments.after(&goals[..at], &goals[at..=at]).ok()?) else {
                break;
            };
            let (outcome, value) =
                (self.experiments.outcome_of(&goals[..at], &call, MOST_ANSWERS), values_in(&call, &known[at])?);
            if !outcome.answers.contains(&value) {
                return Some(self.experiments.failure_of(&call, vec![value], outcome, None));
            }
        }
        // The values are not the student's own, as with `findall`. So the test is that they come out so.
        let equations = failure
            .case
            .query
            .vars
            .iter()
            .zip(wanted)
            .map(|(var, value)| Term::compound("==", [Term::Var(var.clone()), value.clone()]));
        let goals: Vec<Term> =
            goals.into_iter().chain(equations.filter(|_| self.notation == Notation::Prolog)).collect();
        self.unproved(&[], &goals, MOST_LAYERS)
    }

    /// Narrows goals that should hold after those `before`, and do not.
    fn unproved(&mut self, before: &[Term], goals: &[Term], layers: usize) -> Option<QueryFailure> {
        let goals = [before, &self.flattened(goals)].concat();
        let (at, stuck) = (before.len()..goals.len())
            .find_map(|at| Some((at, self.experiments.after(&goals[..=at], &[]).err().map(|stuck| *stuck)?)))?;
        let (done, goal) = (&goals[..at], self.experiments.after(&goals[..at], &goals[at..=at]).ok()?.pop()?);
        let (layers, has_failed) = (layers.checked_sub(1)?, stuck.ending == Ending::Finished);
        if self.is_students(&goal) {
            return Some(if has_failed {
                self.missing(done, &goal)
            } else {
                self.experiments.failure_of(&goal, Vec::new(), stuck, None)
            });
        }
        let helper: Vec<Clause> = self.staff_clauses(&goal).take(2).map(|clause| apart(clause, &goals)).collect();
        let arguments = self.notation.arguments_of(&goal);
        let inner = match (&*self.notation.relation_of(&goal)?, &arguments[..], &helper[..]) {
            ("\\+" | "not" | "~", [inner], []) if has_failed => self.wrongly_proved(done, std::slice::from_ref(*inner)),
            ("\\+" | "not" | "~", [inner], []) | ("findall" | "setof" | "bagof", [_, inner, _], []) if !has_failed => {
                self.stuck_in(done, inner, stuck)
            }
            ("forall", [cases, each], []) => {
                let refuted = [
                    done,
                    &[
                        (*cases).clone(),
                        Term::compound(
                            "\\+",
                            [Term::compound("catch", [(*each).clone(), Term::var("_Any"), Term::atom("fail")])],
                        ),
                    ],
                ]
                .concat();
                let each = self.experiments.after(&refuted, std::slice::from_ref(*each)).ok()?;
                self.unproved(done, &each, layers)
            }
            ("catch", [inner, _, _], []) if has_failed => self.unthrown(done, inner, goals.get(at + 1)),
            ("subsumes_term", _, [])
                if let Some([inner, _, _]) =
                    done.last().filter(|last| last.name() == Some("catch")).map(Term::args) =>
            {
                self.unthrown(&done[..at - 1], inner, Some(&goals[at]))
            }
            (_, _, [Clause { head, body }]) if let Some(theta) = unify(head, &goal) => {
                let body: Vec<Term> = body.iter().map(|goal| theta.apply(goal)).collect();
                let calls_student = self.notation.calls(&body).iter().any(|call| self.is_students(&call.goal));
                calls_student.then(|| self.unproved(done, &body, layers)).flatten()
            }
            _ => None,
        };
        inner.or_else(|| self.rejected(done, &goals[at]))
    }

    /// Narrows a call that fails. If its last argument was a guess, what it gives instead shows more.
    fn missing(&mut self, before: &[Term], goal: &Term) -> QueryFailure {
        let mut arguments: Vec<Term> = self.notation.arguments_of(goal).into_iter().cloned().collect();
        if let (true, [_, .., last]) = (goal.is_ground(), &mut arguments[..]) {
            let wanted =
                std::mem::replace(last, Term::var(if self.notation == Notation::Logic { "result" } else { "Result" }));
            let open = self.notation.with_arguments(goal, arguments);
            let outcome = self.experiments.outcome_of(before, &open, 1);
            if outcome.answers.first().is_some_and(|answer| answer[0] != wanted && answer[0].is_ground()) {
                return self.experiments.failure_of(&open, vec![vec![wanted]], outcome, None);
            }
        }
        let anything = shown(goal).vars.into_iter().map(Term::Var).collect::<Vec<_>>();
        let outcome = self.experiments.outcome_of(before, goal, 1);
        self.experiments.failure_of(goal, vec![canonical(&anything)], outcome, None)
    }

    fn last_call(&self, goals: &[Term]) -> Option<(Vec<Term>, Term)> {
        let mut goals = self.flattened(goals);
        goals.truncate(goals.iter().rposition(|goal| self.is_students(goal))? + 1);
        goals.pop().map(|call| (goals, call))
    }

    /// Narrows goals that hold, and should not.
    fn wrongly_proved(&mut self, before: &[Term], goals: &[Term]) -> Option<QueryFailure> {
        let (_, call) = self.last_call(goals)?;
        let proved = self.experiments.after(&[before, goals].concat(), &[call]).ok()?.pop()?;
        let outcome = self.experiments.outcome_of(before, &proved, 1);
        (outcome.count > 0).then(|| self.experiments.failure_of(&proved, Vec::new(), outcome, None))
    }

    /// Narrows a goal whose search raised an error or did not end.
    fn stuck_in(&mut self, before: &[Term], goal: &Term, stuck: Outcome) -> Option<QueryFailure> {
        let (earlier, call) = self.last_call(std::slice::from_ref(goal))?;
        let call = self.experiments.after(&[before, &earlier].concat(), &[call]).ok()?.pop()?;
        Some(self.experiments.failure_of(&call, Vec::new(), stuck, None))
    }

    fn unthrown(&mut self, before: &[Term], goal: &Term, comparison: Option<&Term>) -> Option<QueryFailure> {
        let ([ball, _], (earlier, call)) = (comparison?.args(), self.last_call(std::slice::from_ref(goal))?) else {
            return None;
        };
        let before = [before, &earlier].concat();
        let call = self.experiments.after(&before, &[call]).ok()?.pop()?;
        let outcome = self.experiments.outcome_of(&before, &call, 1);
        Some(self.experiments.failure_of(&call, Vec::new(), outcome, Some(Demand::Throw(ball.clone()))))
    }

    /// Finds the earlier call whose result the staff's `check` rejects.
    fn rejected(&mut self, done: &[Term], check: &Term) -> Option<QueryFailure> {
        let mut watched = check.vars();
        for at in (0..done.len()).rev() {
            let (before, goal) = (&done[..at], &done[at]);
            let collected = match (goal.name(), goal.args()) {
                (Some("findall" | "setof" | "bagof"), [template, inner, _]) if self.is_students(inner) => {
                    Some((template, inner))
                }
                _ => None,
            };
            if !goal.vars().iter().any(|var| watched.contains(var)) {
                continue;
            }
            watched.extend(goal.vars());
            if let Some((template, inner)) = collected {
                let [template, call] =
                    <[Term; 2]>::try_from(self.experiments.after(before, &[template.clone(), inner.clone()]).ok()?)
                        .ok()?;
                let (outcome, wanted) = (
                    self.experiments.outcome_of(before, &call, MOST_ANSWERS),
                    self.experiments.after(done, std::slice::from_ref(check)).ok()?.pop()?,
                );
                let listed = if wanted.name() == Some("maplist") { wanted.args().get(1) } else { wanted.args().last() };
                let answer = |item: &Term| values_in(&call, &unify(&template, item)?.apply(&call));
                let expected =
                    listed.and_then(|list| list.as_list().0.into_iter().map(answer).collect::<Option<Vec<_>>>());
                let differs = |expected: &Vec<Answer>| {
                    expected.iter().flatten().all(Term::is_ground)
                        && !Difference::between(expected, &outcome.answers, Compare::Ordered).is_none()
                };
                return Some(match expected.filter(differs) {
                    Some(expected) => {
                        let difference = Difference::between(&expected, &outcome.answers, Compare::Ordered);
                        QueryFailure { difference, ..self.experiments.failure_of(&call, expected, outcome, None) }
                    }
                    None => {
                        self.experiments.failure_of(&call, Vec::new(), outcome, Some(Demand::Satisfy(vec![wanted])))
                    }
                });
            }
            if self.is_students(goal) {
                let [call, check] =
                    <[Term; 2]>::try_from(self.experiments.after(before, &[goal.clone(), check.clone()]).ok()?).ok()?;
                let outcome = self.experiments.outcome_of(before, &call, 1);
                let equated = match (check.name(), check.args()) {
                    (Some("==" | "=" | "=@=" | "=:="), [left, right]) => {
                        unify(left, right).map(|theta| theta.apply(&call))
                    }
                    _ => None,
                };
                let expected = equated.filter(|equated| *equated != call).zip(outcome.answers.first()).and_then(
                    |(equated, given)| {
                        // The values that the check says nothing of stay as they were given.
                        let values = values_in(&call, &equated)?.into_iter().zip(given);
                        Some(
                            values
                                .map(
                                    |(wanted, given)| {
                                        if matches!(wanted, Term::Var(_)) { given.clone() } else { wanted }
                                    },
                                )
                                .collect(),
                        )
                    },
                );
                let rest = self.experiments.after(before, &[&done[at + 1..], &[check]].concat()).ok()?;
                return Some(match expected {
                    Some(expected) => self.experiments.failure_of(&call, vec![expected], outcome, None),
                    None => self.experiments.failure_of(&call, Vec::new(), outcome, Some(Demand::Satisfy(rest))),
                });
            }
        }
        None
    }
}

/// Renames a clause apart from these goals. Its variables keep their names where they can.
fn apart(clause: &Clause, goals: &[Term]) -> Clause {
    let vars_of = |terms: &[Term]| Term::compound("", terms.iter().cloned()).vars();
    let (taken, own) = (vars_of(goals), vars_of(&[&clause.body[..], std::slice::from_ref(&clause.head)].concat()));
    let rename = |var: &Var| {
        let mut others = (1..).map(|number| Var::new(&format!("{}_{number}", var.name())));
        let other = others.find(|other| !taken.contains(other) && !own.contains(other));
        Term::Var(other.filter(|_| taken.contains(var)).unwrap_or_else(|| var.clone()))
    };
    clause.map(|goal| goal.map_vars(rename))
}
