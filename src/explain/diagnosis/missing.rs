//! Traces a missing answer to the smallest goal that should hold and does not.

use super::cause::{BlameBasis, Diagnosis, uncovered};
use super::subject::Subject;
use crate::engine::Ending;
use crate::logic::{Clause, Term};
use crate::proof::unify;
use crate::search::is_test;
use crate::syntax::{Origin, count};

const MOST_DESCENTS: usize = 40;
const MOST_LISTED: usize = 5;

impl Subject<'_> {
    /// Explains why `goals`, which should hold, are not among the answers of `asked`.
    pub fn missing_answer(&self, asked: &[Term], goals: &[Term]) -> Diagnosis {
        let Some(unproved) = goals.iter().find(|goal| !self.proves(goal)) else {
            return self.found_only_directly(asked, goals);
        };
        let mut path = vec![unproved.clone()];
        while let Some(smaller) = self.unproved_hypothesis(&path).filter(|_| path.len() < MOST_DESCENTS) {
            path.push(smaller);
        }
        let goal = &path[path.len() - 1];
        let (asked, shown) = (self.show_one(unproved), self.show_one(goal));
        let start = match path.len() {
            1 => format!("Nothing proves {shown}, which should hold."),
            _ => format!("{asked} should hold. It needs {shown}, and nothing proves that."),
        };
        let evidence = start + &self.why_not(goal);
        let broken = self.broken_head(goal).or_else(|| self.broken_call_under(goal, 0));
        Diagnosis { evidence, ..broken.unwrap_or_else(|| self.why_unproved(goal)) }
    }

    pub(super) fn why_unproved(&self, goal: &Term) -> Diagnosis {
        let name = &*self.notation().relation_of(goal).unwrap_or_default();
        let diagnosis = Diagnosis { relation: Some(name.to_owned()), ..Diagnosis::default() };
        if let Some(conclusion) = self.missing_clause(goal, name).or_else(|| self.missing_in_helper(goal)) {
            return Diagnosis { conclusion, basis: BlameBasis::MissingClause, ..diagnosis };
        }
        let lines = self.rank_for_missing(goal);
        let point = |line: &usize| {
            let (cited, quoted) = (self.cite(*line), self.quote(*line));
            format!("Either a clause is missing, or one says too little. Look at line {cited} first:\n{quoted}")
        };
        Diagnosis { conclusion: lines.first().map(point).unwrap_or_default(), lines, ..diagnosis }
    }

    fn missing_clause(&self, goal: &Term, name: &str) -> Option<String> {
        let (notation, clauses) = (self.notation(), self.clauses_for(goal));
        let calls_itself = |clause: &Clause| clause.body.iter().any(|goal| notation.is_about(goal, name));
        if clauses.is_empty() {
            return Some(format!("There is no clause for `{name}` yet."));
        }
        if clauses.iter().all(|(clause, _)| calls_itself(clause)) {
            return Some(format!(
                "Every clause for `{name}` needs `{name}` again, so no proof can end. Add a base case."
            ));
        }
        if clauses.len() > 2 && clauses.iter().all(|(clause, _)| clause.body.is_empty() && clause.head.is_ground()) {
            let listed = count(clauses.len(), "answer");
            return Some(format!("Your clauses list {listed} one by one. Write a rule that covers all of them."));
        }
        let is_other_fact =
            |(clause, _): &(&Clause, _)| clause.body.is_empty() && self.body_for(clause, goal).is_none();
        if clauses.len() > 1
            && clauses.iter().all(is_other_fact)
            && !clauses.iter().any(|(_, origin)| self.warned.contains(&origin.line))
        {
            let shown = self.show_one(goal);
            return Some(format!("A clause is missing: `{name}` has only facts, and none covers {shown}."));
        }
        // A clause is cleared if it is meant for another case, and works there.
        let is_for_others = |clause: &Clause| {
            let stuck = |body: Vec<Term>| self.stuck_in(&body).and_then(|(goal, _)| goal);
            // A recursive clause is no botched base case, even if the few tests that pass never use it.
            let is_no_base = calls_itself(clause)
                && notation.arguments_of(goal).first().is_some_and(|first| first.is_atom(Term::NIL));
            self.body_for(clause, goal).is_none_or(|body| stuck(body).is_some_and(|goal| is_test(&goal)))
                && (is_no_base || self.helps(clause, goal))
        };
        if !clauses.iter().all(|(clause, origin)| {
            self.cleared.contains(&origin.line) || (!self.warned.contains(&origin.line) && is_for_others(clause))
        }) {
            return None;
        }
        let case = self
            .unfitting_argument(goal)
            .and_then(|value| uncovered(value, self.dialect()))
            .unwrap_or_else(|| self.show_one(goal));
        Some(format!("A clause is missing: no clause of `{name}` covers {case}."))
    }

    fn unfitting_argument<'g>(&self, goal: &'g Term) -> Option<&'g Term> {
        let (notation, clauses) = (self.notation(), self.clauses_for(goal));
        let fits_no_head = |(at, value): &(usize, &Term)| {
            let fits = |clause: &Clause| {
                notation.arguments_of(&clause.head).get(*at).is_some_and(|own| unify(own, value).is_some())
            };
            !clauses.iter().any(|(clause, _)| fits(clause))
        };
        notation.arguments_of(goal).into_iter().enumerate().find(fits_no_head).map(|(_, value)| value)
    }

    /// Says that a helper lacks a clause, if `goal` needs it and its clauses all work elsewhere but do not match here.
    fn missing_in_helper(&self, goal: &Term) -> Option<String> {
        let bodies = self.clauses_for(goal).into_iter().filter_map(|(clause, _)| self.body_for(clause, goal));
        let [body] = <[Vec<Term>; 1]>::try_from(bodies.collect::<Vec<_>>()).ok()?;
        let call = self.stuck_in(&body)?.0.filter(|call| call.is_ground() && !self.oracle.knows(call))?;
        // If each argument fits some head, the helper may be right to fail.
        self.unfitting_argument(&call)?;
        let (clauses, helpful) = (self.clauses_for(&call), self.lines_in_passing_proofs(goal));
        let is_for_others = |(clause, origin): &(&Clause, &Origin)| {
            helpful.contains(&origin.line) && self.body_for(clause, &call).is_none()
        };
        let name =
            self.notation().relation_of(&call).filter(|_| !clauses.is_empty() && clauses.iter().all(is_for_others))?;
        Some(format!("A clause is missing: no clause of `{name}` covers {}.", self.show_one(&call)))
    }

    /// Finds a true but unproved goal that the last goal of `path` needs, by one of the student's clauses.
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

    pub fn why_not_all(&self, goals: &[Term]) -> String {
        match goals {
            _ if !self.solutions(goals, 1).0.is_empty() => "It does hold. `how` shows a proof.".to_owned(),
            [goal] if self.clauses_for(goal).is_empty() => format!("No clause is about {}.", self.show_one(goal)),
            [goal] => format!("Nothing proves {}.{}", self.show_one(goal), self.why_not(goal)),
            _ => format!("The query has no answer: {}.", self.failure_in(goals)),
        }
    }

    /// Says where each clause of the relation fails on `goal`, a line for each.
    fn why_not(&self, goal: &Term) -> String {
        let mut clauses: Vec<_> = self
            .clauses_for(goal)
            .into_iter()
            .take(1_000)
            .map(|(clause, origin)| (origin.line, self.body_for(clause, goal)))
            .collect();
        // Once the budget is spent, every clause would seem not to match.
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

    fn failure_in(&self, body: &[Term]) -> String {
        let Some((reached, ending)) = self.stuck_in(body) else {
            return "it would apply, but an earlier clause cuts it off or uses up the steps".to_owned();
        };
        let goal = self.show(reached.as_slice());
        match ending {
            Ending::Finished => format!("it needs {goal}, which fails"),
            Ending::Failed(fault) => format!("at {goal}, {}", fault.describe(self.dialect())),
            Ending::Stopped(_) => format!("it needs {goal}, and a short search did not prove that"),
        }
    }

    fn found_only_directly(&self, asked: &[Term], goals: &[Term]) -> Diagnosis {
        let (answer, query) = (self.show(goals), self.show(asked));
        let evidence = format!("{answer} succeeds when it is asked directly, but {query} does not find it.");
        let conclusion =
            "Look for a cut, a negation or a test that runs while its variables are still unbound.".to_owned();
        let relation = goals.first().and_then(|goal| self.notation().relation_of(goal)).map(String::from);
        let lines = goals.first().map(|goal| self.rank_for_missing(goal)).unwrap_or_default();
        Diagnosis { evidence, conclusion, lines, relation, ..Diagnosis::default() }
    }
}
