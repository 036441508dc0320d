//! Words a counterexample, and writes the test that would keep it.

use toml::{Table, Value};

use crate::course::{Algorithm, Assignment, Draw, Problem, ProblemCase, Scale, Variety};
use crate::explain::describe_problem;
use crate::judge::ProblemFailure;
use crate::logic::{Clause, Term};
use crate::search::{Asking, Counterexample};
use crate::syntax::{Dialect, Notation, clip};

/// A gap is a query on which submissions with a question's full marks differ from the solution.
#[derive(Clone, Debug)]
pub struct TestGap {
    /// The question is given by its place.
    pub question: usize,
    pub query: String,
    pub message: String,
    /// These are the keys of a test that asks it, all but `name` and `hidden`. A difference between engines has none.
    pub test: Option<Table>,
    pub students: Vec<String>,
}

impl TestGap {
    /// `test` has the keys of the test in whose call mode this was found.
    pub fn of_query(assignment: &Assignment, question: usize, mut test: Table, found: &Counterexample) -> TestGap {
        let (dialect, failure) = (&assignment.dialect, &found.failure);
        let query = dialect.print_goals(&failure.case.query.goals);
        test.retain(|key, _| {
            !matches!(key, "name" | "hidden" | "for_each" | "guess" | "random" | "seed" | "facts")
                && (key != "compare_output" || found.asking == Asking::AsTheTestsDo)
        });
        test.insert("query".into(), query.clone().into());
        if let Some(world) = &failure.case.world {
            let facts = world.drawn.iter().map(|fact| dialect.print_clause(&Clause::fact(fact.clone())) + "\n");
            test.insert("facts".into(), facts.collect::<String>().into());
        }
        TestGap {
            question,
            query,
            message: failure.setting(dialect) + &failure.gist(dialect),
            test: Some(test),
            students: Vec::new(),
        }
    }

    pub fn of_problem(assignment: &Assignment, question: usize, draw: Draw, failure: &ProblemFailure) -> TestGap {
        let (dialect, problem) = (Dialect::new(Notation::Prolog), &failure.case.problem);
        let report = describe_problem(failure, &dialect);
        let clauses: Vec<String> = problem.clauses.iter().map(|clause| dialect.print_clause(clause)).collect();
        let query =
            if clauses.is_empty() { report.query } else { format!("{} from {}", report.query, clauses.join(" ")) };
        // Given files would be added to a stated problem's clauses, and make it another.
        let would_change = problem.algorithm != Algorithm::Unify && !assignment.given.is_empty();
        let keys = if can_be_stated(&failure.case) && !would_change {
            stated_keys(problem, &clauses, &dialect)
        } else {
            random_keys(draw)
        };
        let keys = [("algorithm", draw.algorithm.to_string().into())].into_iter().chain(keys);
        let test = Some(keys.map(|(key, value)| (key.to_owned(), value)).collect());
        TestGap { question, query: clip(&query, 400).into_owned(), message: report.mistake, test, students: Vec::new() }
    }
}

/// A stated test is small, and has no control.
fn can_be_stated(case: &ProblemCase) -> bool {
    case.scale == Scale::Small && case.control.is_none() && case.problem.renamed_copy().is_none()
}

fn stated_keys(problem: &Problem, clauses: &[String], dialect: &Dialect) -> Vec<(&'static str, Value)> {
    let Problem { algorithm, query, theta, take, .. } = problem;
    let asked = match algorithm {
        Algorithm::Unify => ("terms", query.goals.iter().map(|term| dialect.print(term)).collect::<Vec<_>>().into()),
        _ => ("query", dialect.print_goals(&query.goals).into()),
    };
    let theta: Table = theta
        .iter()
        .map(|(var, value)| (dialect.print(&Term::Var(var.clone())), dialect.print(value).into()))
        .collect();
    let keys = [
        Some(("notation", "prolog".into())),
        (!clauses.is_empty()).then(|| ("clauses", (clauses.join("\n") + "\n").into())),
        Some(asked),
        (!theta.is_empty()).then(|| ("theta", theta.into())),
        take.map(|take| ("take", (take as i64).into())),
    ];
    keys.into_iter().flatten().collect()
}

fn random_keys(Draw { variety, count, seed, .. }: Draw) -> Vec<(&'static str, Value)> {
    let kind = match variety.name() {
        Some(name) => ("variety", name.into()),
        None => ("occurs_check", (variety == Variety::Plain { occurs_check: true }).into()),
    };
    vec![("random", (count as i64).into()), ("seed", (seed as i64).into()), kind]
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::course::{AlgorithmTest, AnswerKey, Course};
    use crate::judge::Judge;
    use crate::runner::{Runner, Runners, Submission, Work};
    use crate::search::ProblemSearch;
    use crate::trust::Trust;

    const SOLUTION: &str = include_str!("../../solutions/inference/inference.rs");

    /// Loads `text` for an assignment whose one test has these keys. Neither a search nor a problem needs a snapshot.
    fn with_program<T>(keys: &str, text: &str, work: impl FnOnce(&Assignment, &mut dyn Runner) -> T) -> T {
        let folder = tempfile::tempdir().unwrap();
        let settings =
            "title = 'A'\nfile = 'a.rs'\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\n";
        fs::create_dir_all(folder.path().join("assignments/a")).unwrap();
        fs::write(folder.path().join("grader.toml"), "name = 'Test'").unwrap();
        fs::write(folder.path().join("assignments/a/assignment.toml"), format!("{settings}{keys}")).unwrap();
        let (assignment, runners) =
            (Course::open(folder.path()).unwrap().assignment("a").unwrap(), Runners::new(Trust::Trusted));
        let loaded =
            runners.load(&assignment, &AnswerKey(Vec::new()), &Submission::new("a.rs".into(), Ok(text.into())));
        let Ok(Work::Implementation(mut program, _)) = loaded else { panic!("{text}") };
        work(&assignment, &mut program)
    }

    fn search(keys: &str, text: &str) -> Option<TestGap> {
        with_program(keys, text, |assignment, program| {
            let (draw, failure) = ProblemSearch::new(assignment).counterexample(0, program)?;
            Some(TestGap::of_problem(assignment, 0, draw, &failure))
        })
    }

    fn fails(keys: &Table, text: &str) -> bool {
        let keys: String = keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        with_program(&keys, text, |assignment, program| {
            let cases = match assignment.questions[0].tests[0].as_algorithm().unwrap() {
                AlgorithmTest::Stated { problem, .. } => vec![ProblemCase::new(problem.clone()).unwrap()],
                AlgorithmTest::Random(drawn) => drawn.cases().to_vec(),
            };
            !Judge::new(program).run_problems(&cases).is_passed()
        })
    }

    const CLASH: &str = "algorithm = 'unify'\nterms = ['a', 'b']";
    const CYCLE: &str = "algorithm = 'unify'\nterms = ['X', 'f(X)']";

    #[test]
    fn a_finding_is_kept_by_a_test_that_only_the_wrong_file_fails() {
        let faults = [
            (CLASH, "_ if x == y", "_ if x == y || (x.is_ground() && x.to_string() == y.to_string())", "terms"),
            (
                CLASH,
                "_ if x == y",
                "(Term::Var(v), Term::Var(w)) if v.name() == w.name() => Some(theta.clone()), _ if x == y",
                "seed",
            ),
            (CYCLE, "theta.apply(term).vars()", "term.vars()", "terms"),
            ("algorithm = 'backward'\nquery = ''", "ways.flatten()", "ways.flatten().take(600)", "seed"),
            ("algorithm = 'forward'\nquery = 'p'", "format!(\"fixed {var}\")", "\"fixed\"", "clauses"),
        ];
        for (test, old, new, key) in faults {
            let wrong = SOLUTION.replace(old, new);
            let found = search(test, &wrong).unwrap_or_else(|| panic!("{new}"));
            let kept = found.test.as_ref().unwrap();
            assert!(kept.contains_key(key) && !found.query.contains('\n'), "{found:?}");
            assert!(fails(kept, &wrong) && !fails(kept, SOLUTION), "{found:?}");
        }
    }

    #[test]
    fn a_question_is_not_accused_of_anothers_fault() {
        assert!(search(CLASH, &SOLUTION.replace("if occurs(var, term, theta)", "if false")).is_none());
        assert!(search(CYCLE, &SOLUTION.replace(" && xs.len() == ys.len()", "")).is_none());
    }
}
