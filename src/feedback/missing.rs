//! Traces a missing answer to the smallest goal that should hold and does not.

use super::{Diagnosis, Subject};
use crate::engine::Ending;
use crate::logic::{Clause, Term};
use crate::syntax::count;

/// How many goals deep the search for a smaller missing goal goes.
const MOST_DESCENTS: usize = 40;
/// How many clauses get a line of their own.
const MOST_LISTED: usize = 5;

impl Subject<'_> {
    /// Why these goals, which should hold, are not among the answers of `asked`.
    pub fn missing_answer(&self, asked: &[Term], goals: &[Term]) -> Diagnosis {
        let Some(unproved) = goals.iter().find(|goal| !self.proves(goal)) else {
            return self.found_only_directly(asked, goals);
        };
        let mut path = vec![unproved.clone()];
        while let Some(smaller) = self.unproved_hypothesis(&path).filter(|_| path.len() < MOST_DESCENTS) {
            path.push(smaller);
        }
        let goal = &path[path.len() - 1];
        let mut text = match path.len() {
            1 => format!("Nothing proves {}, which should hold.", self.show_one(goal)),
            _ => format!(
                "{} should hold. It needs {}, and nothing proves that.",
                self.show_one(unproved),
                self.show_one(goal)
            ),
        };
        let (clauses, mut lines) = (self.clauses_for(goal), self.rank_for_missing(goal));
        text += &self.why_not(goal);
        let name = self.notation().relation_of(goal).unwrap_or_default();
        let broken = self.program.diagnostics.iter().find(|error| {
            let mut lines = error.line.saturating_sub(1).max(1)..=error.line;
            error.is_error() && lines.any(|line| self.is_unread_mention(name, line))
        });
        let calls_itself =
            |clause: &Clause| clause.body.iter().any(|goal| self.notation().relation_of(goal) == Some(name));
        text += &if let Some(error) = broken {
            lines.insert(0, error.line);
            format!(
                "\nThe clause at line {} could not be read, so it does not count. Mend that error first.",
                self.cite(error.line)
            )
        } else if clauses.is_empty() {
            format!("\nThere is no clause for `{name}` yet.")
        } else if clauses.iter().all(|(clause, _)| calls_itself(clause)) {
            format!("\nEvery clause for `{name}` needs `{name}` again, so no proof can end. Add a base case.")
        } else if clauses.len() > 2
            && clauses.iter().all(|(clause, _)| clause.body.is_empty() && clause.head.is_ground())
        {
            format!(
                "\nYour clauses list {} one by one. Write a rule that covers all of them.",
                count(clauses.len(), "answer")
            )
        } else if let Some(line) = lines.first() {
            format!(
                "\nEither a clause is missing, or one says too little. Look at line {} first:\n{}",
                self.cite(*line),
                self.quote(*line)
            )
        } else {
            String::new()
        };
        Diagnosis { text, lines, relation: Some(name.to_owned()) }
    }

    /// Whether a line that belongs to no clause names this relation.
    fn is_unread_mention(&self, name: &str, line: usize) -> bool {
        let (source, span) = (&self.program.source, self.program.source.line_span(line));
        let found = source.find_word(name, &span);
        found != span && !self.program.items.iter().any(|(_, origin)| origin.span.contains(&found.start))
    }

    /// A true goal that the last of `path` rests on by one of the student's clauses, and that is not proved.
    fn unproved_hypothesis(&self, path: &[Term]) -> Option<Term> {
        let goal = path.last()?;
        let bodies = self.clauses_for(goal).into_iter().filter_map(|(clause, _)| self.body_for(clause, goal));
        let mut hypotheses: Vec<Term> = bodies.flat_map(|body| self.witnesses(body)).flatten().collect();
        hypotheses.retain(|hypothesis| self.oracle.knows(hypothesis) && !path.contains(hypothesis));
        // Within one relation, only a smaller goal is progress.
        let size = |term: &Term| term.subterms().count();
        let notation = self.notation();
        hypotheses.retain(|hypothesis| {
            notation.relation_of(hypothesis) != notation.relation_of(goal) || size(hypothesis) < size(goal)
        });
        hypotheses.sort_by_cached_key(size);
        hypotheses.into_iter().find(|hypothesis| !self.proves(hypothesis))
    }

    /// Why a query has no answer, for someone who asks.
    pub fn why_not_all(&self, goals: &[Term]) -> String {
        match goals {
            _ if !self.solutions(goals, 1).0.is_empty() => "It does hold. `how` shows a proof.".to_owned(),
            [goal] if self.clauses_for(goal).is_empty() => format!("No clause is about {}.", self.show_one(goal)),
            [goal] => format!("Nothing proves {}.{}", self.show_one(goal), self.why_not(goal)),
            _ => format!("The query has no answer: {}.", self.failure_in(goals)),
        }
    }

    /// For each clause of the relation, a line that says where it fails on `goal`.
    fn why_not(&self, goal: &Term) -> String {
        let mut clauses: Vec<_> = self
            .clauses_for(goal)
            .into_iter()
            .take(1_000)
            .map(|(clause, origin)| (origin.line, self.body_for(clause, goal)))
            .collect();
        // With no effort left, every clause would seem not to match.
        if !self.spend(1) {
            return String::new();
        }
        clauses.sort_by_key(|(_, body)| body.is_none());
        let left_out = clauses.split_off(clauses.len().min(MOST_LISTED));
        clauses.sort_by_key(|(line, _)| *line);
        let describe = |(line, body): &(usize, Option<Vec<Term>>)| match body {
            None => format!("\n  line {}: its conclusion does not match", self.cite(*line)),
            Some(body) => format!("\n  line {}: {}", self.cite(*line), self.failure_in(body)),
        };
        let rest = if left_out.is_empty() { String::new() } else { format!("\n  and {} more", left_out.len()) };
        clauses.iter().map(describe).chain([rest]).collect()
    }

    /// The first goal of a body that fails, under the first answer to those before it.
    fn failure_in(&self, body: &[Term]) -> String {
        let mut reached = body.first().cloned();
        for end in 1..=body.len() {
            let (solutions, ending) = self.solutions(&body[..end], 1);
            let Some(solution) = solutions.first() else {
                let goal = self.show(reached.as_slice());
                return match ending {
                    Ending::Finished => format!("it needs {goal}, which fails"),
                    Ending::Failed(fault) => format!("at {goal}, {}", fault.describe(self.dialect())),
                    Ending::Stopped(_) => format!("it needs {goal}, and the search for that does not end"),
                };
            };
            let pair = |goals: &[Term]| Term::compound("", goals.iter().cloned());
            let theta = super::unify(&pair(solution), &pair(&body[..end])).unwrap_or_default();
            reached = body.get(end).map(|next| theta.apply(next)).filter(|next| !super::is_vast(next));
        }
        "it would apply, but an earlier clause cuts it off or never ends".to_owned()
    }

    /// The answer holds when it is asked for, so the fault is in how the query runs.
    fn found_only_directly(&self, asked: &[Term], goals: &[Term]) -> Diagnosis {
        let text = format!(
            "{} succeeds when it is asked directly, but {} does not find it.\nLook for a cut, a negation or a test \
             that runs while its variables are still unbound.",
            self.show(goals),
            self.show(asked)
        );
        let relation = goals.first().and_then(|goal| self.notation().relation_of(goal)).map(str::to_owned);
        Diagnosis { text, lines: goals.first().map(|goal| self.rank_for_missing(goal)).unwrap_or_default(), relation }
    }
}
