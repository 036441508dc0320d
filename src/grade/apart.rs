//! Judges each question on just the clauses that it reaches, where those are sure to be all that matters.
//!
//! A verdict is then the same for everyone who has those clauses, and a class pays for a slow search once.

use super::grader::Grader;
use crate::course::Question;
use crate::engine::canonical;
use crate::judge::{Blessed, Failure, Verdict, judge_questions};
use crate::logic::{Clause, Term};
use crate::runner::{RuleRunner, TestContext};
use crate::syntax::{Names, Notation, Program, names_in};

/// Finding what a question reaches can take a pass over the clauses for each of them.
const MOST_CLAUSES: usize = 400;

impl Grader {
    /// Gives `None` unless every search is order-free, nothing can be changed or built in, and every relation is named.
    pub(super) fn judge_apart<'t>(
        &self,
        whole: &mut RuleRunner,
        questions: &[Blessed<'t>],
    ) -> Option<Vec<Vec<Verdict<Failure>>>> {
        let (assignment, notation) = (&self.assignment, self.assignment.dialect.notation());
        let queries = |question: &'t Question| question.tests.iter().filter_map(|test| test.as_query());
        let tests = || questions.iter().flat_map(|(question, _)| queries(question));
        if !matches!(notation, Notation::Logic | Notation::Aima)
            || whole.builtin.program.items.len() > MOST_CLAUSES
            || tests().any(|test| test.search.is_depth_first())
        {
            return None;
        }
        let own: Vec<&Clause> = whole.builtin.program.clauses().map(|(clause, _)| clause).collect();
        let given =
            assignment.given.iter().map(|(_, program)| program).flat_map(Program::clauses).map(|(clause, _)| clause);
        let all: Vec<&Clause> = given.filter(|clause| !clause.body.is_empty()).chain(own.iter().copied()).collect();
        let goals = all.iter().flat_map(|clause| clause.terms()).chain(tests().flat_map(|test| &test.query.goals));
        if notation.calls(goals).iter().any(|call| notation.relation_of(&call.goal).is_none()) {
            return None;
        }
        let mut apart = RuleRunner::for_many_programs(assignment, &[]);
        let verdicts = questions.iter().map(|&(question, snapshots)| {
            let asked = queries(question).flat_map(|test| &test.query.goals);
            let mut names: Names = asked.flat_map(names_in).collect();
            notation.reach(&mut names, &all);
            let reached = own
                .iter()
                .filter(|clause| notation.relation_of(&clause.head).is_some_and(|name| names.contains(&*name)));
            let key = (assignment.place_of(question), reached.map(|clause| nameless(clause)).collect());
            self.verdicts.get(&key).unwrap_or_else(|| {
                apart.builtin.replace_program(key.1.iter().cloned());
                let verdicts = judge_questions(&mut apart, &[(question, snapshots)], self.patience).remove(0);
                let failures = verdicts.iter().filter_map(|verdict| verdict.failure()?.as_query());
                let answers = failures.flat_map(|failure| failure.outcome.answers.iter().flatten());
                let symbols = key.1.iter().flat_map(Clause::terms).chain(answers).flat_map(Term::subterms).count();
                self.verdicts.insert(key, &verdicts, symbols + 20 * verdicts.len());
                verdicts
            })
        });
        let verdicts = verdicts.collect();
        // Loading the whole program gives its warnings.
        if let Some(test) = assignment.public_queries().next() {
            whole.builtin.engine(&TestContext::of(test, &test.cases[0], &[]));
        }
        Some(verdicts)
    }
}

fn nameless(clause: &Clause) -> Clause {
    let mut terms = canonical(&clause.terms().cloned().collect::<Vec<_>>());
    Clause { head: terms.remove(0), body: terms }
}
