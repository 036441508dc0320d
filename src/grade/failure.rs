//! A failed query: what was expected, what came, and the gist of it in a line.

use super::compare::{Difference, output_lines};
use crate::course::{Case, Compare, Expected, QueryTest, general_set, magnitude};
use crate::engine::{Answer, Ending, Fault, Indicator, Outcome, Stop};
use crate::logic::Term;
use crate::report::{Bindings, Status, TestReport};
use crate::runner::SourceLine;
use crate::syntax::{Dialect, Notation, Query, clip};

/// How many answers of each kind a report holds.
const MOST_ANSWERS: usize = 200;
const LONGEST_LINE: usize = 2_000;

/// A query that went wrong.
pub struct QueryFailure<'a> {
    pub test: &'a QueryTest,
    pub own: &'a [Indicator],
    pub case: Case,
    pub expected: Expected,
    pub outcome: Outcome,
    pub difference: Difference,
    /// The steps that the query was allowed.
    pub steps: u64,
    /// What was not met, if it is not a matter of which answers come.
    pub demand: Option<Demand>,
    /// Where SWI-Prolog says that the error arose.
    pub raised_at: Option<SourceLine>,
    /// The test's earlier calls to the student's predicates, if this call goes otherwise without them.
    pub earlier: Vec<Term>,
}

#[derive(Clone, Debug)]
pub enum Demand {
    Throw(Term),
    /// Goals of the staff's, about the variables of the query.
    Satisfy(Vec<Term>),
    LeaveNoChoice,
}

/// What is most worth telling about a failure. Answers are named by their places.
pub enum Symptom<'a> {
    Fault(&'a Fault),
    Wrong(usize),
    Repeated([usize; 2]),
    Endless(Stop),
    Missing(usize),
    Order,
    Output,
    /// The query ended without the ball that it should throw.
    Unthrown,
    ChoicePoint,
}

fn size(answer: &[Term]) -> usize {
    answer.iter().flat_map(Term::subterms).count()
}

pub fn answer_line(dialect: &Dialect, query: &Query, answer: &[Term]) -> String {
    let success = if dialect.notation() == Notation::Logic { "Success!" } else { "true" };
    if answer.is_empty() {
        success.to_owned()
    } else {
        clip(&dialect.print_answer(&query.vars, answer), LONGEST_LINE).into_owned()
    }
}

pub fn bindings(dialect: &Dialect, query: &Query, answer: &[Term]) -> Bindings {
    query.vars.iter().zip(answer).map(|(var, value)| (var.name().to_owned(), dialect.print(value))).collect()
}

impl QueryFailure<'_> {
    /// Whether a longer search might pass: nothing found is wrong, and nothing missing is refuted.
    pub fn is_undecided(&self) -> bool {
        matches!(self.outcome.ending, Ending::Stopped(_))
            && self.demand.is_none()
            && !self.outcome.is_refuted
            && self.difference.unexpected.is_empty()
    }

    pub fn symptom(&self) -> Symptom<'_> {
        let (expected, actual) = (&self.expected.answers, &self.outcome.answers);
        let unexpected = self.difference.unexpected.iter().copied();
        let wrong = unexpected
            .clone()
            .take(MOST_ANSWERS)
            .filter(|at| !expected.contains(&actual[*at]))
            .min_by_key(|at| size(&actual[*at]));
        let repeated =
            unexpected.take(1).find_map(|at| Some([actual.iter().position(|answer| *answer == actual[at])?, at]));
        let missing = self.difference.missing.iter().copied().min_by_key(|at| size(&expected[*at]));
        match (&self.demand, &self.outcome.ending) {
            (Some(Demand::Throw(_)), Ending::Finished) => return Symptom::Unthrown,
            (Some(Demand::LeaveNoChoice), _) => return Symptom::ChoicePoint,
            (Some(Demand::Satisfy(_)), _) if let Some(at) = self.difference.unexpected.first() => {
                return Symptom::Wrong(*at);
            }
            _ => {}
        }
        match (&self.outcome.ending, wrong, missing, repeated) {
            (Ending::Failed(fault), ..) => Symptom::Fault(fault),
            (_, Some(wrong), ..) => Symptom::Wrong(wrong),
            (Ending::Stopped(stop), _, missing, _) if self.test.search.is_depth_first() || missing.is_none() => {
                Symptom::Endless(*stop)
            }
            (_, _, Some(missing), _) => Symptom::Missing(missing),
            (_, _, _, Some(numbers)) => Symptom::Repeated(numbers),
            _ if self.difference.is_reordered => Symptom::Order,
            _ => Symptom::Output,
        }
    }

    /// The goals that are wrongly proved, or wrongly not.
    pub fn counterexample(&self) -> Vec<Term> {
        match self.symptom() {
            Symptom::Wrong(at) | Symptom::Repeated([at, _]) => self.case.query.goals_with(&self.outcome.answers[at]),
            Symptom::Missing(at) => self.case.query.goals_with(&self.expected.answers[at]),
            _ => self.case.query.goals.clone(),
        }
    }

    /// The lightest failure of a question is the one to explain. A wrong answer has a proof to show.
    pub fn weight(&self) -> (u8, usize, u64, bool) {
        let kind = match self.symptom() {
            Symptom::Fault(_) | Symptom::Wrong(_) => 0,
            Symptom::Missing(_) | Symptom::Endless(_) | Symptom::Unthrown => 1,
            Symptom::Repeated(_) | Symptom::Order | Symptom::Output | Symptom::ChoicePoint => 2,
        };
        let goals = self.counterexample();
        (kind, size(&goals), magnitude(&goals).1, !goals.iter().all(Term::is_ground))
    }

    /// What the test wanted, where a list of answers does not say it.
    pub fn unmet(&self, dialect: &Dialect) -> Option<String> {
        let show = |goals: &[Term]| {
            clip(&dialect.print_goals(goals).replace("unit:", "").replace("staff:", ""), 300).into_owned()
        };
        let (query, answers) = (&self.case.query, &self.outcome.answers);
        let (call, line) =
            (show(&query.goals), |answer: &Answer| clip(&answer_line(dialect, query, answer), 300).into_owned());
        Some(match (&self.demand, self.symptom()) {
            (Some(Demand::Throw(ball)), symptom) => {
                let instead = match symptom {
                    Symptom::Fault(fault) => format!("it stopped otherwise: {}", fault.describe(dialect)),
                    Symptom::Endless(_) => "it did not finish".to_owned(),
                    _ => format!("it {}", if answers.is_empty() { "fails" } else { "succeeds" }),
                };
                format!("{call} should throw {}, but {instead}.", show(std::slice::from_ref(ball)))
            }
            (Some(Demand::Satisfy(check)), Symptom::Wrong(at)) => {
                format!("{call} gives {}, but the test needs {} to hold.", line(&answers[at]), show(check))
            }
            (Some(Demand::Satisfy(check)), _) => {
                format!("{call} has no answer, but the test needs {} to hold.", show(check))
            }
            (None, Symptom::Wrong(at))
                if self.test.takes_one()
                    && let [first] = &self.expected.answers[..]
                    && answers.len() == 1 =>
            {
                format!("The first answer of {call} should be {}, but is {}.", line(first), line(&answers[at]))
            }
            (None, Symptom::Missing(at)) if self.test.judging.check.is_some() => {
                format!("{call} has no answer. One that would do is {}.", line(&self.expected.answers[at]))
            }
            _ => return None,
        })
    }

    pub fn gist(&self, dialect: &Dialect) -> String {
        let goals = clip(&dialect.print_goals(&self.counterexample()), 200).into_owned();
        if let Some(unmet) = self.unmet(dialect) {
            return unmet;
        }
        match self.symptom() {
            Symptom::Unthrown => format!("{goals} should throw."),
            Symptom::ChoicePoint => format!("{goals} has the right answer, but leaves a choice point."),
            Symptom::Fault(fault) => format!("The query stopped: {}.", fault.describe(dialect)),
            Symptom::Wrong(_) => format!("{goals} is proved, and should not be."),
            Symptom::Repeated(_) => format!("{goals} is found more often than it should be."),
            Symptom::Endless(stop) => format!("The search for {goals} did not finish: {stop}."),
            Symptom::Missing(_) => format!("{goals} should be proved, and is not."),
            Symptom::Order => format!("The answers of {goals} are right, but come in another order."),
            Symptom::Output => format!("{goals} writes something else than it should."),
        }
    }

    /// The facts of a generated world, the input or the earlier calls, without which the student could not repeat it.
    pub fn setting(&self, dialect: &Dialect) -> String {
        if !self.earlier.is_empty() {
            return format!(
                "Before this, the test called {}. Asked alone, this call gives something else:\n\
                 your program keeps something from one call to the next, as `assert` does.\n",
                clip(&dialect.print_goals(&self.earlier), LONGEST_LINE)
            );
        }
        let Some(world) = &self.case.world else {
            let input = Some(&*self.test.judging.input).filter(|input| !input.is_empty());
            return input
                .map(|input| format!("The input is {}.\n", serde_json::Value::from(&*clip(input, 300))))
                .unwrap_or_default();
        };
        let facts: Vec<String> = world.drawn.iter().map(|fact| dialect.print(fact)).collect();
        let lines = facts.chunks(4).map(|facts| facts.join("  "));
        let lines = lines.chain(world.kind.certain().map(|relation| relation.describe(dialect)));
        format!("The facts are:\n{}", lines.map(|line| format!("  {line}\n")).collect::<String>())
    }

    pub fn report(&self, dialect: &Dialect) -> TestReport {
        let (query, QueryFailure { test, expected, outcome, difference, .. }) = (&self.case.query, self);
        let listed = |answers: &[Answer], places: &[usize]| {
            let mut chosen: Vec<&Answer> = places.iter().take(MOST_ANSWERS).map(|at| &answers[*at]).collect();
            chosen.sort_by_cached_key(|answer| size(answer));
            let clipped = |(name, value): (String, String)| (name, clip(&value, LONGEST_LINE).into_owned());
            let all = chosen
                .into_iter()
                .map(|answer| bindings(dialect, query, answer).into_iter().map(clipped).collect::<Bindings>());
            let mut all: Vec<Bindings> = all.collect();
            all.dedup_by(|later, earlier| test.compare == Compare::Set && later == earlier);
            all
        };
        let lines = |answers: &[Answer], differing: &[usize], output: &str| {
            // A long list keeps the answers that differ, so that the diff stays true.
            let is_long = expected.answers.len().max(outcome.answers.len()) > MOST_ANSWERS && !difference.is_reordered;
            let mut answers: Vec<Answer> =
                if is_long { differing.iter().map(|at| answers[*at].clone()).collect() } else { answers.to_vec() };
            answers.truncate(MOST_ANSWERS);
            let answers = if test.compare == Compare::Set { general_set(&answers) } else { answers };
            let mut lines: Vec<String> = answers.iter().map(|answer| answer_line(dialect, query, answer)).collect();
            if test.compare != Compare::Ordered {
                lines.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
            }
            let written = output_lines(output).filter(|_| expected.output.is_some()).take(MOST_ANSWERS);
            lines.extend(written.map(|line| format!("writes: {}", clip(line, LONGEST_LINE))));
            lines
        };
        let gist = self.gist(dialect);
        let (query_text, feedback) = (dialect.print_goals(&query.goals), self.setting(dialect) + &gist);
        if let Ending::Failed(fault) = &outcome.ending {
            // An error says nothing about which answers the program has.
            let unsupported = matches!(fault, Fault::Unsupported { .. });
            return TestReport {
                status: Status::Error,
                unsupported,
                query: query_text,
                feedback,
                mistake: gist,
                ..TestReport::default()
            };
        }
        // Under a demand, the solution's answers are not what is wanted.
        let diffed = |lines: Vec<String>| if self.demand.is_some() { Vec::new() } else { lines };
        TestReport {
            status: Status::Fail,
            finished: outcome.ending == Ending::Finished,
            query: query_text,
            missing: listed(&expected.answers, &difference.missing),
            unexpected: listed(&outcome.answers, &difference.unexpected),
            expected: diffed(lines(
                &expected.answers,
                &difference.missing,
                expected.output.as_deref().unwrap_or_default(),
            )),
            actual: diffed(lines(&outcome.answers, &difference.unexpected, &outcome.output)),
            feedback,
            mistake: gist,
            ..TestReport::default()
        }
    }
}
