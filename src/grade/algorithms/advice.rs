//! Describes a flaw in an implementation, and names the classic mistake where it looks like one.

use super::judge::{Flaw, Trial};
use crate::course::{Algorithm, Compare, Problem};
use crate::engine::Answer;
use crate::feedback::{Unification, unify};
use crate::grade::{Difference, Status, TestReport, answer_line, bindings};
use crate::logic::{Clause, Renamer, Term};
use crate::reference::{Forward, Unify, subsumes};
use crate::sandbox::Crash;
use crate::syntax::Dialect;

const RENAME_APART: &str =
    "Variables seem to be shared between uses of a clause: rename each clause apart every time you use it.";

pub fn report(trial: &Trial, flaw: &Flaw, dialect: &Dialect) -> TestReport {
    let Trial { problem: Problem { algorithm, clauses, query, .. }, expected } = trial;
    let actual: &[Answer] = match flaw {
        Flaw::Wrong(answers) | Flaw::TooFew(answers) => answers,
        Flaw::Crash(_) | Flaw::Cyclic => &[],
    };
    let asked = match (algorithm, &query.goals[..]) {
        (Algorithm::Unify, [x, y]) => format!("unify {} with {}", dialect.print(x), dialect.print(y)),
        (_, []) => "an empty list of goals".to_owned(),
        (_, goals) => dialect.print_goals(goals),
    };
    let symptom = match (flaw, algorithm) {
        (Flaw::Crash(crash @ Crash::Panic { line: Some(line), .. }), _) => {
            format!("At line {line}, your code {crash}.")
        }
        (Flaw::Crash(crash), _) => format!("Your code {crash}."),
        (Flaw::Cyclic, _) => "Your substitution binds a variable to a term that contains it.".to_owned(),
        (Flaw::Wrong(..), Algorithm::Unify) if expected.is_empty() => {
            "These do not unify, but your code says that they do.".to_owned()
        }
        (Flaw::Wrong(..), Algorithm::Unify) => "Your substitution does not make the two terms the same.".to_owned(),
        (Flaw::TooFew(answers), Algorithm::Unify) if answers.is_empty() => {
            "These unify, but your code says that they do not.".to_owned()
        }
        (Flaw::TooFew(_), Algorithm::Unify) => {
            "Your unifier is not most general: it binds more than it has to.".to_owned()
        }
        (Flaw::Wrong(..), _) => "Your code gives an answer that does not follow from the clauses.".to_owned(),
        (Flaw::TooFew(_), _) => "Your code misses an answer.".to_owned(),
    };
    let classic = match algorithm {
        Algorithm::Unify => unify_mistake(trial, flaw),
        Algorithm::Backward => backward_mistake(trial, flaw),
        Algorithm::Forward => forward_mistake(trial, flaw),
    };
    let program = clauses.iter().map(|clause| format!("  {}", dialect.print_clause(clause)));
    let heading = (!clauses.is_empty()).then(|| "The clauses are:".to_owned());
    let feedback: Vec<String> =
        heading.into_iter().chain(program).chain([symptom.clone()]).chain(classic.map(String::from)).collect();
    let difference = Difference::between(expected, actual, Compare::Set);
    let listed = |answers: &[Answer], places: &[usize]| {
        places.iter().take(20).map(|at| bindings(dialect, query, &answers[*at])).collect()
    };
    let lines =
        |answers: &[Answer]| answers.iter().take(20).map(|answer| answer_line(dialect, query, answer)).collect();
    let has_answered = !matches!(flaw, Flaw::Crash(_));
    TestReport {
        status: if has_answered { Status::Fail } else { Status::Error },
        finished: has_answered,
        query: asked,
        missing: if has_answered { listed(expected, &difference.missing) } else { Vec::new() },
        unexpected: listed(actual, &difference.unexpected),
        expected: lines(expected),
        actual: lines(actual),
        mistake: match flaw {
            Flaw::Crash(crash) if classic.is_none() => format!("Your code {crash}."),
            _ => classic.map_or(symptom, String::from),
        },
        feedback: feedback.join("\n"),
        lines: if let Flaw::Crash(Crash::Panic { line: Some(line), .. }) = flaw { vec![*line] } else { Vec::new() },
        ..TestReport::default()
    }
}

fn unify_mistake(trial: &Trial, flaw: &Flaw) -> Option<&'static str> {
    let [x, y] = &trial.problem.query.goals[..] else { return None };
    let Unification { steps, clash, .. } = Unification::of(x, y, true);
    let says_too_much =
        matches!(flaw, Flaw::Wrong(..) | Flaw::Cyclic) || matches!(flaw, Flaw::Crash(crash) if crash.is_runaway());
    Some(match (clash, flaw) {
        (Some((Term::Var(_), _) | (_, Term::Var(_))), _) if says_too_much && steps.is_empty() => {
            "The occurs check is missing: a variable must not be bound to a term that contains it."
        }
        (Some((Term::Var(_), _) | (_, Term::Var(_))), _) if says_too_much => {
            "The occurs check has to look through the substitution: here the variable comes back by way of another."
        }
        (Some((left, right)), _) if says_too_much && left.name() == right.name() && left.name().is_some() => {
            "Arity is ignored: terms with different numbers of arguments do not unify."
        }
        (Some(_), _) if says_too_much && steps.is_empty() => "Terms with different names do not unify.",
        (None, _) if says_too_much && x == y => "A variable unifies with itself, and needs no binding for that.",
        _ if says_too_much && !steps.is_empty() => {
            "A variable that is already bound seems to be bound again: look it up in the substitution first, on both sides."
        }
        (None, Flaw::TooFew(answers)) if answers.is_empty() && x == y => {
            "A term unifies with itself: test for that before the occurs check."
        }
        (None, Flaw::TooFew(answers))
            if answers.is_empty() && steps.len() == 1 && [x, y].iter().any(|side| matches!(side, Term::Var(_))) =>
        {
            "A variable unifies with any term that does not contain it. Is your occurs check inverted?"
        }
        _ => return None,
    })
}

fn has_variables(clauses: &[Clause]) -> bool {
    clauses.iter().flat_map(Clause::terms).any(|term| !term.is_ground())
}

fn backward_mistake(trial: &Trial, flaw: &Flaw) -> Option<&'static str> {
    let Problem { clauses, query, take, .. } = &trial.problem;
    Some(match flaw {
        Flaw::Crash(crash) if crash.is_runaway() && take.is_some() => {
            "This query has endlessly many answers, and only a few were asked for. Yield each as it is found, instead of collecting them all first."
        }
        Flaw::TooFew(_) if query.goals.is_empty() => {
            "An empty list of goals is proved as it stands: yield the current substitution, once."
        }
        Flaw::TooFew(answers)
            if answers.len() == 1
                && trial.expected.len() > 1
                && trial.expected.contains(&answers[0])
                && (clauses.iter().all(|clause| clause.body.is_empty()) || !has_variables(clauses)) =>
        {
            "Only the first answer comes out: go on to the other clauses, and to the other answers of each goal."
        }
        Flaw::TooFew(_) if has_variables(clauses) => RENAME_APART,
        _ => return None,
    })
}

fn forward_mistake(trial: &Trial, flaw: &Flaw) -> Option<&'static str> {
    let Problem { clauses, query, .. } = &trial.problem;
    // The rounds up to the first answer, which `reference_answers` has shown to be few.
    let (renamer, mut rounds) = (Renamer::new(), Vec::<Vec<Term>>::new());
    let apart = |fact: &Term| renamer.rename(&Clause::fact(fact.clone())).head;
    for round in Forward.rounds(&Unify, clauses) {
        rounds.push(round);
        if rounds.concat().iter().any(|fact| unify(&apart(fact), &query.goals[0]).is_some()) {
            break;
        }
    }
    let facts = rounds.concat();
    let overlaps = |at: usize| {
        facts[..at].iter().any(|known| unify(&apart(known), &facts[at]).is_some() && !subsumes(known, &facts[at]))
    };
    Some(match flaw {
        Flaw::Crash(crash) if crash.is_runaway() && !trial.expected.is_empty() => {
            "The answer is only a few steps away, but some rule may never get its turn. Work in rounds: every rule once against the facts so far, and then look for the answer."
        }
        Flaw::Crash(crash) if crash.is_runaway() => {
            "Nothing new follows here. Stop when a round adds nothing: a renamed copy of a known fact is not new."
        }
        Flaw::TooFew(_) if (rounds.first()?.len()..facts.len()).any(overlaps) => {
            "A conclusion seems to be dropped because it unifies with a known fact. Drop it only if a known fact subsumes it."
        }
        Flaw::TooFew(_) if rounds.len() > 2 => {
            "The answer takes more than one round: go on until a round adds nothing."
        }
        Flaw::TooFew(_) if has_variables(clauses) => RENAME_APART,
        Flaw::TooFew(_) if rounds.len() == 1 => "The query may already be among the facts.",
        _ => return None,
    })
}
