//! Draws programs whose search never ends, with an answer that must be found all the same.
//!
//! Their facts are ground and their rules plain, so that no other fault shows here.

use super::choose::{Chooser, rule, unary, x};
use crate::course::algorithm::{Algorithm, Problem};
use crate::course::problems::case::ProblemCase;
use crate::logic::{Clause, Term};

/// Draws a short chain of rules to the answer, shuffled among rules that fire for ever.
pub fn forward(choose: &mut Chooser) -> Option<ProblemCase> {
    let steps = choose.pick(&[1, 1, 2, 3, 4]);
    let step = |number: usize, argument| unary(format!("step{number}"), argument);
    let mut clauses = vec![Clause::fact(step(0, Term::atom("k")))];
    clauses.extend((0..steps).map(|number| rule(step(number + 1, x()), [step(number, x())])));
    let problem = |clauses| Problem::new(Algorithm::Forward, clauses, vec![step(steps, Term::atom("k"))]);
    // A chainer that cannot take several steps at all is not thereby unfair.
    let control = if steps > 1 { Some(Box::new(ProblemCase::new(problem(clauses.clone()))?)) } else { None };
    for name in &["up", "down", "out"][..1 + choose.below(3)] {
        let (own, grown) = (|argument| unary(name, argument), unary("s", x()));
        let (other, start) = (unary(format!("{name}_again"), x()), Clause::fact(own(Term::int(0))));
        clauses.extend(match choose.below(4) {
            0 => vec![start, rule(own(grown), [own(x())])],
            1 => vec![start, rule(own(grown), [own(Term::int(0)), own(x())])],
            2 => vec![start, rule(other.clone(), [own(x())]), rule(own(grown), [other])],
            _ => {
                let number = choose.below(steps);
                vec![rule(step(number, grown), [step(number, x())])]
            }
        });
    }
    choose.shuffle(&mut clauses);
    Some(ProblemCase { control, ..ProblemCase::new(problem(clauses))? })
}

/// Draws a few answers, followed by either infinitely many more or an endless search for the next.
pub fn backward(choose: &mut Chooser) -> Problem {
    let (facts, item) = (1 + choose.below(3), |argument| unary("item", argument));
    let mut clauses: Vec<Clause> = (0..facts).map(|number| Clause::fact(item(Term::int(number as i64)))).collect();
    let take = if choose.one_in(2) {
        clauses.push(rule(item(unary("s", x())), [item(x())]));
        facts + choose.below(6)
    } else {
        clauses.push(rule(item(x()), [unary("never", x())]));
        clauses.push(rule(unary("never", x()), [unary("never", unary("s", x()))]));
        facts
    };
    // The endless goal may come first or last, in the query or in a rule.
    let mut goals = vec![item(x())];
    for number in 0..choose.below(3) {
        if choose.one_in(2) {
            let head = unary(format!("outer{number}"), x());
            clauses.push(rule(head.clone(), std::mem::replace(&mut goals, vec![head])));
        } else {
            let other = Term::atom(format!("holds{number}"));
            clauses.push(Clause::fact(other.clone()));
            goals.insert(choose.below(goals.len() + 1), other);
        }
    }
    Problem { take: Some(take), ..Problem::new(Algorithm::Backward, clauses, goals) }
}
