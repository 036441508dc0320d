//! Checks the keys of a test of an implementation in Rust.

use std::collections::BTreeMap;

use toml::Spanned;

use super::resolver::Resolver;
use crate::course::config::{QuestionTable, TestTable};
use crate::course::problems::{AlgorithmTest, DrawnCases};
use crate::course::{Algorithm, Draw, Problem, Variety};
use crate::logic::{Substitution, Term, Unifier};
use crate::reference::Unify;
use crate::syntax::{Diagnostic, Dialect, Program, Query, Source, listing};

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
            return Ok(AlgorithmTest::Random(DrawnCases::new(Draw {
                algorithm,
                variety,
                count: count.get().into(),
                seed,
            })));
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
        // `solved` holds the same bindings as equations, which have no solution if they are circular.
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
