//! Looks, far past a question's tests, for a problem that an implementation gets wrong.

use toml::{Table, Value};

use super::program::ProblemFailure;
use super::{advice, shrink};
use crate::course::{
    Algorithm, AlgorithmTest, DEEP_SHAPES, Draw, Problem, ProblemCase, Question, Scale, Theme, Variety, draw_cases,
    unification_of,
};
use crate::grade::grader::Grader;
use crate::logic::Term;
use crate::runner::RustProgram;
use crate::syntax::{Diagnostic, Dialect, Notation, Source, clip};

/// Far from the seeds that authors write, and the same each time, so that students with one fault share a finding.
const FIRST_SEED: u64 = 1_000_000_000;
/// Of each small variety, this many draws of this many problems. A draw is one process, and may become one test.
const DRAWS: u64 = 60;
const PROBLEMS_A_DRAW: usize = 50;

/// A problem that an implementation gets wrong.
#[derive(Clone, Debug)]
pub struct ProblemCounterexample {
    /// The problem, in one line.
    pub query: String,
    pub message: String,
    /// The keys of a test that keeps it, all but `name` and `hidden`.
    pub test: Table,
}

impl Grader {
    /// Finds nothing in a file that does not compile, which has no marks to doubt.
    pub fn hunt_algorithms(
        &self,
        source: &Source,
        question: &Question,
    ) -> Result<Option<ProblemCounterexample>, Diagnostic> {
        let sandbox = self.sandbox()?;
        let Ok(path) = self.build(sandbox, source)? else { return Ok(None) };
        let program = RustProgram { compiler: sandbox, path };
        for draw in draws(question) {
            let Some(suspect) = program.first_failure(&draw_cases(draw))? else { continue };
            // The time may have gone on the problems before it.
            let Some(failure) = program.first_failure(&[suspect.trial])? else { continue };
            return Ok(Some(self.counterexample(draw, &shrink::shrink(&program, failure)?)));
        }
        Ok(None)
    }

    fn counterexample(&self, draw: Draw, failure: &ProblemFailure) -> ProblemCounterexample {
        let (dialect, problem) = (Dialect::new(Notation::Prolog), &failure.trial.problem);
        let report = advice::report(failure, &dialect);
        let clauses: Vec<String> = problem.clauses.iter().map(|clause| dialect.print_clause(clause)).collect();
        let query =
            if clauses.is_empty() { report.query } else { format!("{} from {}", report.query, clauses.join(" ")) };
        // Given files would be added to a stated problem's clauses, and make it another.
        let would_change = problem.algorithm != Algorithm::Unify && !self.assignment.given.is_empty();
        let keys = if can_be_stated(&failure.trial) && !would_change {
            stated_keys(problem, &clauses, &dialect)
        } else {
            random_keys(draw)
        };
        let keys = [("algorithm", draw.algorithm.to_string().into())].into_iter().chain(keys);
        let test = keys.map(|(key, value)| (key.to_owned(), value)).collect();
        ProblemCounterexample { query: clip(&query, 400).into_owned(), message: report.mistake, test }
    }
}

/// Small problems come before deep ones.
fn draws(question: &Question) -> Vec<Draw> {
    let mut draws = Vec::new();
    for algorithm in [Algorithm::Unify, Algorithm::Backward, Algorithm::Forward] {
        let tests =
            question.tests.iter().filter_map(|test| test.as_algorithm()).filter(|test| test.algorithm() == algorithm);
        for variety in varieties(algorithm, tests.collect()) {
            let (times, count) = match variety {
                Variety::Deeper | Variety::DeepCycles => (1, DEEP_SHAPES),
                _ => (DRAWS, PROBLEMS_A_DRAW),
            };
            draws.extend((FIRST_SEED..FIRST_SEED + times).map(|seed| Draw { algorithm, variety, count, seed }));
        }
    }
    draws.sort_by_key(|draw| draw.count != PROBLEMS_A_DRAW);
    draws
}

/// Those that ask what these tests of one algorithm ask, and nothing that another question is there for.
fn varieties(algorithm: Algorithm, tests: Vec<&AlgorithmTest>) -> Vec<Variety> {
    let theme = |test: &AlgorithmTest| match test {
        AlgorithmTest::Stated { problem, .. } => Theme::of(problem),
        AlgorithmTest::Random(drawn) => match drawn.draw.variety {
            Variety::Plain { occurs_check: true } if algorithm == Algorithm::Unify => Theme::Cycle,
            Variety::Cycles | Variety::DeepCycles => Theme::Cycle,
            Variety::Endless => Theme::Endless,
            _ => Theme::Basics,
        },
    };
    // Beside cycles, terms that do unify are there to show that the occurs check does not refuse everything.
    let has_cycles = tests.iter().any(|test| theme(test) == Theme::Cycle);
    let is_foil = |test: &AlgorithmTest| {
        has_cycles && matches!(test, AlgorithmTest::Stated { problem, .. } if unification_of(problem).clash.is_none())
    };
    let themes: Vec<Theme> = tests.into_iter().filter(|test| !is_foil(test)).map(theme).collect();
    let by_theme: [(Theme, &[Variety]); 3] = [
        (Theme::Basics, &[Variety::Plain { occurs_check: false }, Variety::Mixed, Variety::Deeper]),
        (Theme::Cycle, &[Variety::Cycles, Variety::DeepCycles]),
        (Theme::Endless, &[Variety::Endless]),
    ];
    by_theme.into_iter().filter(|(theme, _)| themes.contains(theme)).flat_map(|(_, fit)| fit).copied().collect()
}

/// A stated test is small, and has no control.
fn can_be_stated(trial: &ProblemCase) -> bool {
    trial.scale == Scale::Small && trial.control.is_none() && trial.problem.renamed_copy().is_none()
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
    use crate::course::Course;
    use crate::trust::Trust;

    const SOLUTION: &str = include_str!("../../../solutions/inference/inference.rs");

    /// A grader for one question with this one test. Hunting needs no snapshot, so the tests are added afterwards.
    fn asking(keys: &str) -> (Grader, Question) {
        let folder = tempfile::tempdir().unwrap();
        let settings =
            "title = 'A'\nfile = 'a.rs'\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\n";
        fs::create_dir_all(folder.path().join("assignments/a")).unwrap();
        fs::write(folder.path().join("grader.toml"), "name = 'Test'").unwrap();
        fs::write(folder.path().join("assignments/a/assignment.toml"), format!("{settings}{keys}")).unwrap();
        let mut assignment = Course::open(folder.path()).unwrap().assignment("a").unwrap();
        let question = assignment.questions.remove(0);
        let mut grader = Grader::new(assignment, Trust::Trusted).unwrap();
        grader.assignment.questions.push(question.clone());
        (grader, question)
    }

    fn hunt(keys: &str, text: &str) -> Option<ProblemCounterexample> {
        let (grader, question) = asking(keys);
        grader.hunt_algorithms(&Source::new("a.rs", text), &question).unwrap()
    }

    fn fails(keys: &Table, text: &str) -> bool {
        let (grader, question) =
            asking(&keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect::<String>());
        let trials = match question.tests[0].as_algorithm().unwrap() {
            AlgorithmTest::Stated { problem, .. } => vec![ProblemCase::new(problem.clone()).unwrap()],
            AlgorithmTest::Random(drawn) => drawn.cases().to_vec(),
        };
        let sandbox = grader.sandbox().unwrap();
        let Ok(Ok(path)) = grader.build(sandbox, &Source::new("a.rs", text)) else { panic!("{text}") };
        RustProgram { compiler: sandbox, path }.first_failure(&trials).unwrap().is_some()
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
            let found = hunt(test, &wrong).unwrap_or_else(|| panic!("{new}"));
            println!("{}\n{}\n{}", found.query, found.message, found.test);
            assert!(found.test.contains_key(key) && !found.query.contains('\n'), "{found:?}");
            assert!(fails(&found.test, &wrong) && !fails(&found.test, SOLUTION), "{found:?}");
        }
    }

    #[test]
    fn a_question_is_not_accused_of_anothers_fault() {
        assert!(hunt(CLASH, &SOLUTION.replace("if occurs(var, term, theta)", "if false")).is_none());
        assert!(hunt(CYCLE, &SOLUTION.replace(" && xs.len() == ys.len()", "")).is_none());
    }
}
