//! Explains a depth-first search that does not end, ends in an error, or finds an answer twice.

use std::collections::BTreeMap;

use super::{Diagnosis, Subject, proof_tree};
use crate::engine::{Author, Ending, Fault, Lack, Request, Search};
use crate::logic::Term;
use crate::syntax::Query;

/// Long enough for a loop to show, and short enough that its terms can still be read.
const LOOP_STEPS: u64 = 20_000;

impl Subject<'_> {
    /// The student's own calls on the stack when the search halts, outermost first.
    fn stack(&self, query: &Query, steps: u64) -> Vec<(Term, usize)> {
        let calls = self.engine.calls_at_halt(query, self.limits(steps)).into_iter();
        calls
            .filter_map(|(call, author)| if let Author::Student { line } = author { Some((call, line)) } else { None })
            .collect()
    }

    fn diagnosis(&self, text: String, line: usize) -> Diagnosis {
        let relation =
            self.clause_at(line).and_then(|clause| self.notation().relation_of(&clause.head)).map(str::to_owned);
        Diagnosis { text: format!("{text}\n{}", self.quote(line)), lines: vec![line], relation }
    }

    /// Whether order-free search ends, with exactly the `expected` answers.
    pub fn is_right_but_for_order(&self, request: Request, expected: &[Vec<Term>]) -> bool {
        let outcome = self.run(Request { search: Search::Fair, limits: self.limits(200_000), ..request });
        let is_same = outcome.answers.iter().all(|answer| expected.contains(answer))
            && expected.iter().all(|answer| outcome.answers.contains(answer));
        is_same && outcome.ending == Ending::Finished
    }

    /// The call that keeps coming back, and its clause.
    pub fn endless_search(&self, query: &Query, logic_is_right: bool) -> Option<Diagnosis> {
        let stack = self.stack(query, LOOP_STEPS);
        let mut calls_by_line: BTreeMap<usize, Vec<&Term>> = BTreeMap::new();
        stack.iter().for_each(|(call, line)| calls_by_line.entry(*line).or_default().push(call));
        let (line, calls) =
            calls_by_line.into_iter().max_by_key(|(_, calls)| calls.len()).filter(|(_, calls)| calls.len() > 3)?;
        let repeats =
            calls.windows(2).find(|pair| pair[0] == pair[1]).filter(|_| calls.ends_with(&[calls[calls.len() - 2]; 2]));
        let cited = self.cite(line);
        let mut text = match repeats {
            Some(pair) => format!(
                "The search never ends: {} leads to the same call again, by line {cited}.",
                self.show_one(pair[0])
            ),
            None => {
                let first_calls: String =
                    calls.iter().take(2).map(|call| format!("\n  {}", self.show_one(call))).collect();
                let later = self.show_one(calls[(calls.len() - 2).min(8)]);
                format!("The search does not end. Line {cited} keeps calling itself:{first_calls}\n  …\n  {later}\n  …")
            }
        };
        text += if logic_is_right {
            "\nYour logic is right, but the order is wrong: put the base case first, and put first the goal that makes the problem smaller."
        } else {
            "\nEach call must come closer to a base case, and this clause must not apply once that is reached."
        };
        Some(self.diagnosis(text, line))
    }

    /// The clause in which an error arose, or that uses what the exercise forbids.
    pub fn fault(&self, query: &Query, fault: &Fault) -> Option<Diagnosis> {
        if let Fault::Forbidden(predicate) | Fault::Unsupported(Lack { predicate: Some(predicate), .. }) = fault {
            let mentions = |goal: &Term| {
                goal.subterms().any(|term| term.name() == Some(&predicate.name) && term.args().len() <= predicate.arity)
            };
            let mut users: Vec<_> =
                self.program.clauses().filter(|(clause, _)| clause.body.iter().any(mentions)).collect();
            let asked = query.goals.first().and_then(Term::name);
            users.sort_by_key(|(clause, _)| clause.head.name() != asked);
            let line = users.first()?.1.line;
            return Some(Diagnosis {
                relation: None,
                ..self.diagnosis(format!("Line {} uses it:", self.cite(line)), line)
            });
        }
        let (call, line) = self.stack(query, 500_000).pop()?;
        Some(self.diagnosis(
            format!("It happens in line {}, when that is called as {}:", self.cite(line), self.show_one(&call)),
            line,
        ))
    }

    pub fn left_open(&self, line: usize) -> Diagnosis {
        let text = format!(
            "Line {} is still waiting to be tried. Tell the cases apart by an argument, or cut:",
            self.cite(line)
        );
        self.diagnosis(text, line)
    }

    /// For an error whose place another engine has told.
    pub fn raised_in(&self, line: usize) -> Diagnosis {
        self.diagnosis(format!("It happens in line {}:", self.cite(line)), line)
    }

    /// The two proofs of an answer that should come once: those of these numbers in the search.
    pub fn repeated_answer(&self, query: &Query, numbers: [usize; 2]) -> Option<Diagnosis> {
        let [first, second] =
            numbers.map(|number| self.engine.prove_depth_first(query, Some(number), self.limits(500_000)));
        let (first, second) = (first?, second?);
        let differing =
            first.inferences.iter().zip(&second.inferences).position(|(one, other)| one.author != other.author)?;
        let (Author::Student { line: earlier }, Author::Student { line: later }) =
            (first.inferences[differing].author, second.inferences[differing].author)
        else {
            return None;
        };
        let [one, other] = [&first, &second]
            .map(|proof| proof_tree(proof, &[differing], self.dialect(), |line| self.cite(line), 3, |_| ""));
        let text = format!(
            "The same answer is proved in two ways:\n{one}\n{other}\nMake lines {} and {} exclude each other, with a test or a cut.",
            self.cite(earlier),
            self.cite(later)
        );
        Some(Diagnosis { lines: vec![earlier, later], ..self.diagnosis(text, earlier) })
    }
}
