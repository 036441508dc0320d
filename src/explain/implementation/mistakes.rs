//! Names the classic mistake, where a flaw looks like one.

use crate::course::{Algorithm, Problem, ProblemCase, Scale, unification_of};
use crate::judge::Flaw;
use crate::logic::{Clause, Renamer, Term, Var};
use crate::proof::{Unification, unify};
use crate::reference::{Forward, Unify, subsumes};

const RENAME_APART: &str =
    "Variables seem to be shared between uses of a clause: rename each clause apart every time you use it.";

pub fn classic(case: &ProblemCase, flaw: &Flaw) -> Option<&'static str> {
    match (case.scale, case.problem.algorithm) {
        (Scale::Deep, _) => Some(deep_mistake(flaw)),
        (_, Algorithm::Unify) => unify_mistake(case, flaw),
        (_, Algorithm::Backward) => backward_mistake(case, flaw),
        (_, Algorithm::Forward) => forward_mistake(case, flaw),
    }
}

fn deep_mistake(flaw: &Flaw) -> &'static str {
    match flaw {
        Flaw::Crash(crash) if crash.is_runaway() => {
            "This problem is long but not hard. Look for work that is done all over again at every step."
        }
        _ => "This problem is long but not hard. Set no limit on depth, rounds, sizes or the number of answers.",
    }
}

fn unify_mistake(case: &ProblemCase, flaw: &Flaw) -> Option<&'static str> {
    let [x, y] = &case.problem.query.goals[..] else { return None };
    let Unification { steps, clash, .. } = unification_of(&case.problem);
    let has_namesakes = case.problem.renamed_copy().is_some();
    let says_too_much = matches!(flaw, Flaw::Wrong(..) | Flaw::Cyclic);
    let runs_away = matches!(flaw, Flaw::Crash(crash) if crash.is_runaway());
    let has_theta = case.problem.theta.iter().next().is_some();
    let pair = Term::compound("", [x.clone(), y.clone()]);
    let repeats_variable = pair.subterms().filter(|part| matches!(part, Term::Var(_))).count() > pair.vars().len();
    Some(match (clash, flaw) {
        (_, Flaw::Wrong(_) | Flaw::TooFew(_)) if has_namesakes => {
            "Variables seem to be told apart by their names. Renamed copies share a name: compare them with `==`."
        }
        _ if runs_away && pair.is_ground() => {
            "These terms have no variable, so the recursion itself does not stop. Compare constants directly, and recurse only on arguments."
        }
        (Some((Term::Var(_), _) | (_, Term::Var(_))), _) if (says_too_much || runs_away) && steps.is_empty() => {
            "The occurs check is missing: a variable must not be bound to a term that contains it."
        }
        (Some((Term::Var(_), _) | (_, Term::Var(_))), _) if says_too_much || runs_away => {
            "The occurs check has to look through the substitution: here the variable comes back by way of another."
        }
        (Some((left, right)), _) if says_too_much && left.name() == right.name() && left.name().is_some() => {
            "Arity is ignored: terms with different numbers of arguments do not unify."
        }
        (Some((left @ Term::Const(_), right @ Term::Const(_))), _)
            if says_too_much && steps.is_empty() && (left.name().is_none() || right.name().is_none()) =>
        {
            "Constants unify only if they are `==`. Numbers and strings have no name, and each kind differs from the others."
        }
        (Some(_), _) if says_too_much && steps.is_empty() => "Terms with different names do not unify.",
        (None, _) if (says_too_much || runs_away) && x == y && !x.is_ground() => {
            "A variable unifies with itself, and needs no binding for that."
        }
        (_, Flaw::Wrong(_)) if has_theta => {
            "The answer must extend `theta`: keep all its bindings, and follow them to their end on both sides."
        }
        _ if (says_too_much || runs_away) && !steps.is_empty() && (repeats_variable || has_theta) => {
            "A variable that is already bound seems to be bound again: look it up in the substitution first, on both sides."
        }
        (None, Flaw::TooFew(_)) if x == y && matches!(x, Term::Const(_)) => {
            "A constant of any kind unifies with itself: compare constants with `==`."
        }
        (None, Flaw::TooFew(answers)) if answers.is_empty() && x == y && !x.is_ground() => {
            "A term unifies with itself: test for that before the occurs check."
        }
        (None, Flaw::TooFew(answers))
            if answers.is_empty() && steps.len() == 1 && [x, y].iter().any(|side| matches!(side, Term::Var(_))) =>
        {
            "A variable unifies with any term that does not contain it, on either side. Is your occurs check inverted?"
        }
        _ => return None,
    })
}

fn has_variables(clauses: &[Clause]) -> bool {
    clauses.iter().flat_map(Clause::terms).any(|term| !term.is_ground())
}

fn backward_mistake(case: &ProblemCase, flaw: &Flaw) -> Option<&'static str> {
    let Problem { clauses, query, take, .. } = &case.problem;
    Some(match flaw {
        Flaw::Crash(crash) if crash.is_runaway() && take.is_some() => {
            "This search never ends, and only a few answers were asked for. Yield each as it is found, instead of collecting them all first."
        }
        Flaw::TooFew(_) if query.goals.is_empty() => {
            "An empty list of goals is proved as it stands: yield the current substitution, once."
        }
        Flaw::TooFew(answers)
            if answers.len() == 1
                && case.expected.len() > 1
                && case.expected.contains(&answers[0])
                && (clauses.iter().all(|clause| clause.body.is_empty()) || !has_variables(clauses)) =>
        {
            "Only the first answer comes out: go on to the other clauses, and to the other answers of each goal."
        }
        Flaw::TooFew(_) if has_variables(clauses) => RENAME_APART,
        _ => return None,
    })
}

fn forward_mistake(case: &ProblemCase, flaw: &Flaw) -> Option<&'static str> {
    let Problem { clauses, query, .. } = &case.problem;
    // `reference_answers` has shown that the rounds up to the first answer are few.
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
    // This says whether an earlier fact would subsume this one, if each of its variables came only once.
    let differs_in_repeats = |at: usize| {
        let mut copies = 1..;
        let mut loosened =
            |known: &Term| known.map_vars(|_| Term::Var(Var::new("").numbered(copies.next().unwrap_or(0))));
        facts[..at].iter().any(|known| subsumes(&loosened(known), &facts[at]))
    };
    Some(match flaw {
        Flaw::Crash(crash) if crash.is_runaway() && !case.expected.is_empty() => {
            "The answer is only a few steps away, but some rule may never get its turn. Work in rounds: every rule once against the facts so far, and then look for the answer."
        }
        Flaw::Crash(crash) if crash.is_runaway() => {
            "Nothing new follows here. Stop when a round adds nothing: a renamed copy of a known fact is not new, and nor is an instance of one."
        }
        Flaw::TooFew(_) if (1..facts.len()).any(overlaps) => {
            "A conclusion seems to be dropped because it unifies with a known fact. Drop it only if a known fact subsumes it."
        }
        Flaw::TooFew(_) if (1..facts.len()).any(differs_in_repeats) => {
            "A conclusion seems to be taken for an instance of a known fact. A variable that the fact repeats must match the same term each time."
        }
        Flaw::TooFew(_) if rounds.len() > 2 => {
            "The answer takes more than one round: go on until a round adds nothing."
        }
        Flaw::TooFew(_) if has_variables(clauses) => RENAME_APART,
        Flaw::TooFew(_) if rounds.len() == 1 => "The query may already be among the facts.",
        _ => return None,
    })
}
