//! Explains a depth-first search that is stopped, ends in an error, or finds an answer twice.

use std::collections::BTreeMap;

use super::cause::{BlameBasis, Diagnosis};
use super::subject::Subject;
use crate::engine::{Ending, Fault, QueryRequest, Search, UnsupportedFeature};
use crate::logic::Term;
use crate::proof::proof_tree;
use crate::syntax::{Notation, Query};

/// This many steps let a loop show, while its terms are still small enough to read.
const LOOP_STEPS: u64 = 20_000;
/// A built-in whose name starts with one of these changes or reads some state.
const EFFECTS: [&str; 7] = ["assert", "retract", "read", "get_", "random", "nb_", "flag"];

impl Subject<'_> {
    /// Gives the student's calls that are open when the search halts, outermost first, each with its clause's line.
    fn stack(&self, query: &Query, steps: u64) -> Vec<(Term, usize)> {
        let calls = self.engine.calls_at_halt(query, self.limits(steps)).into_iter();
        calls.filter_map(|(call, author)| Some((call, author.student_line()?))).collect()
    }

    fn diagnosis(&self, evidence: String, sentence: String, line: usize) -> Diagnosis {
        Diagnosis { evidence, ..self.blame(line, &sentence, None, BlameBasis::Traced) }
    }

    /// Blames the innermost clause on `stack` that is not cleared, for the way in which it calls the cleared ones.
    fn caller(&self, evidence: String, stack: &[(Term, usize)]) -> Diagnosis {
        let Some(at) = stack.iter().rposition(|(_, line)| !self.cleared.contains(line)) else {
            return Diagnosis { evidence, ..Diagnosis::default() };
        };
        let (line, called) = (stack[at].1, &stack[(at + 1).min(stack.len() - 1)].0);
        let sentence = format!("Line {} leads there, by calling {}:", self.cite(line), self.show_one(called));
        self.diagnosis(evidence, sentence, line)
    }

    /// Tells whether the program has side effects, in which case a repeated call does not prove a loop.
    fn has_effects(&self) -> bool {
        let mut names =
            self.program.clauses().flat_map(|(clause, _)| &clause.body).flat_map(Term::subterms).filter_map(Term::name);
        self.notation() == Notation::Prolog && names.any(|name| EFFECTS.iter().any(|start| name.starts_with(start)))
    }

    /// Tells whether fair search, which ignores order, ends with exactly the `expected` answers.
    pub fn is_right_but_for_order(&self, request: QueryRequest, expected: &[Vec<Term>]) -> bool {
        let outcome = self.run(QueryRequest { search: Search::Fair, limits: self.limits(200_000), ..request });
        let is_same = outcome.answers.iter().all(|answer| expected.contains(answer))
            && expected.iter().all(|answer| outcome.answers.contains(answer));
        is_same && outcome.ending == Ending::Finished
    }

    /// Blames the clause with the most calls on the stack of a search that was stopped.
    pub fn endless_search(&self, query: &Query, logic_is_right: bool) -> Option<Diagnosis> {
        let stack = self.stack(query, LOOP_STEPS);
        let mut calls_by_line: BTreeMap<usize, Vec<&Term>> = BTreeMap::new();
        stack.iter().for_each(|(call, line)| calls_by_line.entry(*line).or_default().push(call));
        let (line, calls) =
            calls_by_line.into_iter().max_by_key(|(_, calls)| calls.len()).filter(|(_, calls)| calls.len() > 3)?;
        let repeats = (1..calls.len()).find(|at| calls[..*at].contains(&calls[*at])).filter(|_| !self.has_effects());
        let cited = self.cite(line);
        let evidence = match repeats {
            Some(at) => format!(
                "The search never ends: {} leads to the same call again, by line {cited}.",
                self.show_one(calls[at])
            ),
            None => {
                let first_calls: String =
                    calls.iter().take(2).map(|call| format!("\n  {}", self.show_one(call))).collect();
                let later = self.show_one(calls[(calls.len() - 2).min(8)]);
                format!(
                    "The search used up its budget. Line {cited} was called again and again:{first_calls}\n  …\n  {later}\n  …"
                )
            }
        };
        if self.cleared.contains(&line) {
            let entry = stack.iter().position(|(_, own)| *own == line)?;
            return Some(self.caller(evidence, &stack[..=entry]));
        }
        let (reason, advice) = match (logic_is_right, repeats) {
            (true, _) => (
                "Your logic is right, but the order is wrong.",
                "Put the base case first, and put first the goal that makes the problem smaller.",
            ),
            (false, Some(_)) => ("", "Each call must come closer to a base case."),
            (false, None) => (
                "",
                "Check that these calls come closer to a base case, and stop there. If they do, they are only too many.",
            ),
        };
        let basis = if logic_is_right || repeats.is_some() { BlameBasis::Traced } else { BlameBasis::Guessed };
        Some(Diagnosis { reason: reason.to_owned(), basis, ..self.diagnosis(evidence, advice.to_owned(), line) })
    }

    /// Blames the clause in which an error arose, or which uses a forbidden or unsupported predicate.
    pub fn fault(&self, query: &Query, fault: &Fault) -> Option<Diagnosis> {
        if let Fault::Forbidden(predicate) | Fault::Unsupported(UnsupportedFeature { predicate: Some(predicate), .. }) =
            fault
        {
            let mentions = |goal: &Term| {
                goal.subterms().any(|term| term.name() == Some(&predicate.name) && term.args().len() <= predicate.arity)
            };
            let mut users: Vec<_> =
                self.program.clauses().filter(|(clause, _)| clause.body.iter().any(mentions)).collect();
            let asked = query.goals.first().and_then(Term::name);
            users.sort_by_key(|(clause, _)| clause.head.name() != asked);
            let line = users.first()?.1.line;
            let diagnosis = self.diagnosis(String::new(), format!("Line {} uses it:", self.cite(line)), line);
            return Some(Diagnosis { relation: None, basis: BlameBasis::Definite, ..diagnosis });
        }
        let (stack, error) =
            (self.stack(query, 500_000), if let Fault::Thrown(ball) = fault { ball.args().first() } else { None });
        let undefined =
            error.filter(|error| error.name() == Some("existence_error")).and_then(|error| error.args().get(1));
        if let Some([name, arity]) = undefined.map(Term::args) {
            let is_it = |goal: &&Term| goal.name() == name.name() && Term::int(goal.args().len() as i64) == *arity;
            let caller = stack.last().and_then(|(_, line)| Some((*line, &self.clause_at(*line)?.body)));
            let calls = self.notation().calls(caller.map_or(&query.goals, |(_, body)| body));
            if let Some(call) = calls.iter().map(|call| &call.goal).find(is_it) {
                let broken = caller.and_then(|(line, _)| self.broken_call(line, call));
                return broken.or_else(|| self.broken_head(call)).or_else(|| Some(self.why_unproved(call)));
            }
        }
        let (call, line) = stack.last()?;
        let evidence =
            format!("It happens in line {}, when that is called as {}.", self.cite(*line), self.show_one(call));
        if self.cleared.contains(line) {
            return Some(self.caller(evidence, &stack));
        }
        let conclusion = match error.is_some_and(|error| error.is_atom("instantiation_error")) {
            true => "A goal there runs before its input is bound:",
            false => "Check the values that it is given, and what it does with them:",
        };
        Some(self.diagnosis(evidence, conclusion.to_owned(), *line))
    }

    pub fn left_open(&self, line: usize) -> Diagnosis {
        let text = format!(
            "Line {} is still waiting to be tried. Tell the cases apart by an argument, or cut:",
            self.cite(line)
        );
        self.diagnosis(String::new(), text, line)
    }

    /// Blames the line in which another engine says that an error was raised.
    pub fn raised_in(&self, line: usize) -> Diagnosis {
        self.diagnosis(String::new(), format!("It happens in line {}:", self.cite(line)), line)
    }

    /// Blames the clauses at which two proofs of one answer diverge. `numbers` are their positions among the answers.
    pub fn repeated_answer(&self, query: &Query, numbers: [usize; 2]) -> Option<Diagnosis> {
        let [first, second] =
            numbers.map(|number| self.engine.prove_depth_first(query, Some(number), self.limits(500_000)));
        let (first, second) = (first?, second?);
        let differing =
            first.inferences.iter().zip(&second.inferences).position(|(one, other)| one.author != other.author)?;
        let earlier = first.inferences[differing].author.student_line()?;
        let later = second.inferences[differing].author.student_line()?;
        let [one, other] = [&first, &second]
            .map(|proof| proof_tree(proof, &[differing], self.dialect(), |line| self.cite(line), 3, |_| ""));
        let (first, second) = (self.cite(earlier), self.cite(later));
        let evidence = format!("Lines {first} and {second} both match, so the answer comes twice:\n{one}\n{other}");
        if self.cleared.contains(&earlier) && self.cleared.contains(&later) {
            return Some(Diagnosis { evidence, ..Diagnosis::default() });
        }
        let mut lines = vec![earlier, later];
        lines.retain(|line| !self.cleared.contains(line));
        let diagnosis =
            self.diagnosis(evidence, "Make them exclude each other, with a test or a cut.".to_owned(), lines[0]);
        Some(Diagnosis { lines, ..diagnosis })
    }
}
