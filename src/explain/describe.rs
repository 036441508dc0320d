//! Puts a failed query into words: its gist in a line, and the expected and actual answers for a diff.

use crate::course::{Compare, general_set};
use crate::engine::{Answer, Ending};
use crate::judge::{Demand, QueryFailure, Symptom, output_lines, size_of_answer};
use crate::logic::Term;
use crate::report::{Bindings, LONGEST_LINE, Status, TestReport, answer_line, bindings};
use crate::syntax::{Dialect, clip};

/// A report holds this many answers of each kind.
const MOST_ANSWERS: usize = 200;

impl QueryFailure {
    /// Says what the test wanted, where a list of answers does not say it.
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

    /// Gives the facts, the input or the earlier calls without which the student could not repeat the failure.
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
            chosen.sort_by_cached_key(|answer| size_of_answer(answer));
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
        if let Ending::Failed(_) = &outcome.ending {
            // An error says nothing about which answers the program has.
            let unsupported = outcome.is_unsupported();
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
