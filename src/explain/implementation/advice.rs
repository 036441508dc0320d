//! Describes a failure of an implementation.

use super::mistakes;
use crate::course::{Algorithm, AlgorithmTest, Compare, Problem, ProblemCase, Scale, Test, with_own_name};
use crate::engine::{Answer, Crash};
use crate::judge::{Difference, Flaw, ProblemFailure};
use crate::logic::Term;
use crate::picture;
use crate::picture::Picture;
use crate::report::{Status, TestReport, answer_line, bindings};
use crate::syntax::{Dialect, Notation, Query, clip, visible};

/// No more lines than this are shown of a deep problem's clauses, or of what a program printed.
const MOST_LINES: usize = 12;

impl ProblemFailure {
    pub fn report_for(&self, test: &Test) -> TestReport {
        let report = describe_problem(self, &dialect_of(test));
        // What a program prints on a hidden test could give the test away.
        let printed = if test.hidden { String::new() } else { quote_output(&self.printed) };
        TestReport { feedback: report.feedback + &printed, ..report }
    }

    /// Only a unification has a picture.
    pub fn picture_for(&self, test: &Test) -> Option<Picture> {
        let Problem { algorithm, query, theta, .. } = &self.case.problem;
        let (Algorithm::Unify, [x, y]) = (algorithm, &query.goals[..]) else { return None };
        Some(picture::unification(&dialect_of(test), &theta.apply(x), &theta.apply(y), true))
    }
}

fn dialect_of(test: &Test) -> Dialect {
    match test.as_algorithm() {
        Some(AlgorithmTest::Stated { dialect, .. }) => dialect.clone(),
        _ => Dialect::new(Notation::Prolog),
    }
}

pub fn describe_problem(ProblemFailure { case, flaw, .. }: &ProblemFailure, dialect: &Dialect) -> TestReport {
    let ProblemCase { problem, expected, .. } = case;
    let Problem { algorithm, clauses, .. } = problem;
    // An answer shows a variable by its name alone.
    let query = &Query { vars: problem.query.vars.iter().map(with_own_name).collect(), ..problem.query.clone() };
    let actual: &[Answer] = match flaw {
        Flaw::Wrong(answers) | Flaw::TooFew(answers) => answers,
        Flaw::Crash(_) | Flaw::Cyclic => &[],
    };
    let asked = match (algorithm, &query.goals[..]) {
        (Algorithm::Unify, [x, y]) if problem.theta.iter().next().is_some() => {
            format!("unify {} with {} under {}", dialect.print(x), dialect.print(y), problem.print_theta(dialect))
        }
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
        (Flaw::Wrong(..), Algorithm::Unify) if problem.theta.iter().next().is_some() => {
            "Your substitution does not both extend `theta` and make the two terms the same.".to_owned()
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
    let classic = mistakes::classic(case, flaw);
    let program = clauses.iter().map(|clause| dialect.print_clause(clause));
    let program = match case.scale {
        Scale::Small => program.map(|clause| format!("  {clause}")).collect(),
        Scale::Deep => quoted(program),
    };
    let heading = (!clauses.is_empty()).then(|| "The clauses are:".to_owned());
    let setting = heading.into_iter().chain(program).chain(namesakes(problem, dialect));
    let feedback: Vec<String> = setting.chain([symptom.clone()]).chain(classic.map(String::from)).collect();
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

/// Indents the first few lines.
fn quoted(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = lines.take(MOST_LINES + 1).map(|line| format!("  {}", clip(&line, 200))).collect();
    if let Some(last) = lines.get_mut(MOST_LINES) {
        *last = "  …".to_owned();
    }
    lines
}

fn quote_output(printed: &str) -> String {
    match quoted(printed.trim_end().lines().map(|line| visible(line).into_owned())) {
        lines if lines.is_empty() => String::new(),
        lines => format!("\nYour code printed:\n{}", lines.join("\n")),
    }
}

/// No notation shows that two variables share a name, so that is said in words.
fn namesakes(problem: &Problem, dialect: &Dialect) -> Option<String> {
    let copy = problem.renamed_copy()?;
    let (shown, name) = (dialect.print(&Term::Var(copy.clone())), copy.name());
    Some(format!("{shown} is a renamed copy of {name}: another variable with the same `name()`."))
}
