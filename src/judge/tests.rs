//! A runner that the rest of the grader has never heard of is judged and marked like any other.

use super::question::{Patience, judge_questions};
use crate::course::{Algorithm, AnswerKey, Course, answer_under};
use crate::engine::{Ending, Outcome};
use crate::logic::{Substitution, Term};
use crate::marks::score;
use crate::proof::Unification;
use crate::runner::{Request, Runner};

/// This stands for a student's program in a new language. It unifies, and has no chainers yet.
struct OnlyUnifies {
    occurs_check: bool,
}

impl Runner for OnlyUnifies {
    fn run(&mut self, requests: &[Request]) -> Vec<Outcome> {
        let problem = requests[0].as_problem().unwrap().problem;
        if problem.algorithm != Algorithm::Unify {
            return vec![Outcome::ended(Ending::Finished)];
        }
        let side = |goal: usize, bound: Vec<Term>| {
            Term::compound("", bound.into_iter().chain([problem.query.goals[goal].clone()]))
        };
        let (vars, values) = problem.theta.iter().map(|(var, value)| (Term::Var(var.clone()), value.clone())).unzip();
        let unification = Unification::of(&side(0, vars), &side(1, values), self.occurs_check);
        let thetas: Option<Substitution> = unification.clash.is_none().then_some(unification.theta);
        let answers: Vec<_> =
            thetas.iter().map(|theta| answer_under(&problem.query, theta).unwrap_or_default()).collect();
        vec![Outcome { count: answers.len(), answers, ..Outcome::ended(Ending::Finished) }]
    }
}

fn earning_questions(mut runner: OnlyUnifies) -> Vec<String> {
    let assignment = Course::open(env!("CARGO_MANIFEST_DIR").as_ref()).unwrap().assignment("inference").unwrap();
    let key = AnswerKey::load(&assignment).unwrap();
    let questions: Vec<_> = assignment.questions.iter().zip(key.0.iter().map(Vec::as_slice)).collect();
    let verdicts = judge_questions(&mut runner, &questions, Patience::SecondTry);
    let earning =
        questions.iter().zip(verdicts).filter(|(question, verdicts)| score(**question, verdicts) == question.0.points);
    earning.map(|((question, _), _)| question.name.clone()).collect()
}

#[test]
fn a_new_runner_earns_just_the_marks_for_what_it_gets_right() {
    assert_eq!(earning_questions(OnlyUnifies { occurs_check: true }), ["unify", "occurs-check"]);
    assert_eq!(earning_questions(OnlyUnifies { occurs_check: false }), ["unify"]);
}
