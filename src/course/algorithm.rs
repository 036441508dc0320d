//! Tests of an implementation in Rust.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use toml::Spanned;

use super::config::{QuestionTable, TestTable};
use super::resolve::Resolver;
use super::snapshot::digest;
use crate::logic::{Clause, Substitution, Term, Unifier, Var};
use crate::reference::Unify;
use crate::syntax::{Diagnostic, Dialect, Program, Query, Source, listing};

/// A test of an implementation in Rust.
#[derive(Clone, Debug)]
pub enum AlgorithmTest {
    Stated { problem: Problem, dialect: Dialect },
    Random(Draw),
}

/// So many random problems, the same for a given seed on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Draw {
    pub algorithm: Algorithm,
    pub variety: Variety,
    pub count: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Algorithm {
    Unify,
    Backward,
    Forward,
}

/// The kind of random problem. Each asks one thing of an algorithm, so that one fault costs one question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variety {
    /// What a test draws that names no variety.
    Plain {
        occurs_check: bool,
    },
    Mixed,
    Deep,
    Deeper,
    Cycles,
    DeepCycles,
    Endless,
}

/// One call of one of the three traits.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub algorithm: Algorithm,
    pub clauses: Vec<Clause>,
    /// The two terms to unify, or else the goals. Answers are judged by its variables.
    pub query: Query,
    /// What a unifier must extend.
    pub theta: Substitution,
    /// Ask a backward chainer for only this many answers.
    pub take: Option<usize>,
}

impl AlgorithmTest {
    pub fn algorithm(&self) -> Algorithm {
        match self {
            AlgorithmTest::Stated { problem, .. } => problem.algorithm,
            AlgorithmTest::Random(draw) => draw.algorithm,
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Variety {
    const NAMED: [(&str, Variety); 6] = [
        ("mixed", Variety::Mixed),
        ("deep", Variety::Deep),
        ("deeper", Variety::Deeper),
        ("cycles", Variety::Cycles),
        ("deep-cycles", Variety::DeepCycles),
        ("endless", Variety::Endless),
    ];

    /// The value of the key `variety`.
    pub fn name(self) -> Option<&'static str> {
        Variety::NAMED.into_iter().find_map(|(name, variety)| (variety == self).then_some(name))
    }

    fn suits(self, algorithm: Algorithm) -> bool {
        match self {
            Variety::Cycles | Variety::DeepCycles => algorithm == Algorithm::Unify,
            Variety::Endless => algorithm != Algorithm::Unify,
            _ => true,
        }
    }
}

impl Problem {
    pub fn new(algorithm: Algorithm, clauses: Vec<Clause>, goals: Vec<Term>) -> Problem {
        Problem { algorithm, clauses, query: Query::new(goals), theta: Substitution::new(), take: None }
    }

    /// The same problem with other goals, to be solved under `theta`.
    pub fn asking(&self, goals: Vec<Term>, theta: Substitution) -> Problem {
        let mut problem = Problem { query: Query::new(goals), theta, ..self.clone() };
        problem.query.vars = problem.vars();
        problem
    }

    /// Those of the goals, and then those of `theta`.
    fn vars(&self) -> Vec<Var> {
        let bindings = self.theta.iter().flat_map(|(var, value)| [Term::Var(var.clone()), value.clone()]);
        Term::compound("", self.query.goals.iter().cloned().chain(bindings)).vars()
    }

    /// A variable that is a renamed copy, which no notation can write.
    pub fn renamed_copy(&self) -> Option<Var> {
        self.vars().into_iter().find(|var| var.copy() > 0)
    }

    /// Such as `{X = f(Y), Y = a}`.
    pub fn print_theta(&self, dialect: &Dialect) -> String {
        let binding = |(var, value): (&Var, &Term)| {
            format!("{} = {}", dialect.print(&Term::Var(var.clone())), dialect.print(value))
        };
        format!("{{{}}}", self.theta.iter().map(binding).collect::<Vec<_>>().join(", "))
    }

    /// What a snapshot records of this besides the query, so that a change is noticed.
    pub(super) fn settings(&self, dialect: &Dialect) -> Vec<String> {
        let mut settings = Vec::new();
        let clauses: Vec<String> = self.clauses.iter().map(|clause| dialect.print_clause(clause)).collect();
        settings.push(format!("algorithm = {}", self.algorithm));
        settings.extend(self.theta.iter().next().map(|_| format!("theta = {}", self.print_theta(dialect))));
        settings.extend(self.take.map(|take| format!("take = {take}")));
        settings
            .extend((!clauses.is_empty()).then(|| format!("clauses = {}", digest(clauses.iter().map(String::as_str)))));
        settings
    }
}

impl Resolver<'_> {
    pub(super) fn algorithm_test(
        &mut self,
        question: &QuestionTable,
        test: &TestTable,
    ) -> Result<AlgorithmTest, Diagnostic> {
        let help = "add `algorithm = \"unify\"`, `\"backward\"` or `\"forward\"`";
        let algorithm = test.algorithm.ok_or_else(|| self.error(&test.name, "this test names no algorithm", help))?;
        self.check_algorithm_keys(test, algorithm)?;
        if let Some(count) = test.random {
            let (variety, seed) = (self.variety(test, algorithm)?, test.seed.unwrap_or(0));
            return Ok(AlgorithmTest::Random(Draw { algorithm, variety, count: count.get().into(), seed }));
        }
        let mut dialect = test.notation.map_or(self.dialect.clone(), Dialect::new);
        let given = self.given_for(question, Some(test))?;
        let mut programs: Vec<Program> = given.into_iter().map(|place| self.given[place].1.clone()).collect();
        if let Some(text) = &test.clauses {
            programs.push(dialect.read(&Source::new("clauses", text.get_ref())));
            programs.iter().find_map(Program::first_error).map_or(Ok(()), |fault| Err(self.inside(text, fault)))?;
        }
        let query = match (algorithm, &test.terms) {
            (Algorithm::Unify, Some([left, right])) => {
                Query::new(vec![self.term(&dialect, left)?, self.term(&dialect, right)?])
            }
            (Algorithm::Unify, None) => {
                return Err(self.error(&test.name, "there is nothing to unify", "add `terms = [\"A\", \"B\"]`"));
            }
            (Algorithm::Backward, None) if test.query.as_ref().is_some_and(|text| text.get_ref().is_empty()) => {
                Query::new(Vec::new())
            }
            _ => Query::new(self.query(&dialect, test)?.goals),
        };
        if algorithm == Algorithm::Forward && query.goals.len() > 1 {
            return Err(self.error(
                &test.name,
                "a forward chainer is asked one goal at a time",
                "join the goals in a rule",
            ));
        }
        let clauses = programs.iter().flat_map(Program::clauses).map(|(clause, _)| clause.clone()).collect();
        let theta = self.theta(&dialect, test.theta.as_ref().unwrap_or(&BTreeMap::new()))?;
        let problem = Problem { take: test.take.map(usize::from), ..Problem::new(algorithm, clauses, Vec::new()) };
        Ok(AlgorithmTest::Stated { problem: problem.asking(query.goals, theta), dialect })
    }

    fn check_algorithm_keys(&self, test: &TestTable, algorithm: Algorithm) -> Result<(), Diagnostic> {
        let (message, help) = match (&test.theta, &test.variety, test.random) {
            (Some(_), ..) if algorithm != Algorithm::Unify => ("only a unifier is given a `theta`", "remove it"),
            (Some(_), _, Some(_)) => {
                ("random problems bring their own `theta`", "remove it, and set `variety = \"mixed\"`")
            }
            (_, Some(_), None) => ("`variety` is for random problems", "add `random = 40`, or remove it"),
            (_, Some(_), _) if test.occurs_check.is_some() => {
                ("the variety decides whether the occurs check is needed", "remove `occurs_check`")
            }
            _ => return Ok(()),
        };
        Err(self.error(&test.name, message, help))
    }

    fn variety(&self, test: &TestTable, algorithm: Algorithm) -> Result<Variety, Diagnostic> {
        let Some(name) = &test.variety else {
            return Ok(Variety::Plain { occurs_check: test.occurs_check.unwrap_or(true) });
        };
        let suitable = || Variety::NAMED.into_iter().filter(|(_, variety)| variety.suits(algorithm));
        suitable().find_map(|(known, variety)| (known == name.get_ref()).then_some(variety)).ok_or_else(|| {
            let known = listing(suitable().map(|(known, _)| format!("`{known}`")));
            self.error(name, format!("`{algorithm}` has no such variety"), format!("its varieties are {known}"))
        })
    }

    fn theta(&self, dialect: &Dialect, table: &BTreeMap<String, Spanned<String>>) -> Result<Substitution, Diagnostic> {
        // `solved` holds the same bindings as equations, which have no solution if they go round in a circle.
        let (mut theta, mut solved) = (Substitution::new(), Substitution::new());
        for (name, text) in table {
            // Logic's question mark may be left out, as in `for_each`.
            let var = [name.clone(), format!("?{name}")].iter().find_map(|name| match dialect.read_term(name) {
                Ok(Term::Var(var)) => Some(var),
                _ => None,
            });
            let var = var.ok_or_else(|| {
                self.error(text, format!("`{name}` is not a variable"), "write each key as a variable of the terms")
            })?;
            let (variable, value) = (Term::Var(var.clone()), self.term(dialect, text)?);
            if theta.get(&var).is_some() {
                return Err(self.error(text, format!("`{name}` is bound twice"), "remove one binding"));
            }
            let extended = Unify.unify(&variable, &value, &solved).filter(|extended| *extended != solved);
            solved = extended.ok_or_else(|| {
                self.error(text, format!("this leads back to `{name}`"), "no variable may be part of its own value")
            })?;
            theta.insert(var, value);
        }
        Ok(theta)
    }
}
