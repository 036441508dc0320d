//! Tests of an implementation in Rust.

use serde::Deserialize;

use super::config::{QuestionTable, TestTable};
use super::resolve::Resolver;
use super::snapshot::digest;
use crate::logic::Clause;
use crate::syntax::{Diagnostic, Dialect, Program, Query, Source};

/// A test of an implementation in Rust.
#[derive(Clone, Debug)]
pub enum AlgorithmTest {
    Stated {
        problem: Problem,
        dialect: Dialect,
    },
    /// So many problems drawn from `seed`, and checked against the reference.
    Random {
        algorithm: Algorithm,
        count: usize,
        seed: u64,
        occurs_check: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Algorithm {
    Unify,
    Backward,
    Forward,
}

/// One call of one of the three traits.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub algorithm: Algorithm,
    pub clauses: Vec<Clause>,
    /// The two terms to unify, or else the goals.
    pub query: Query,
    /// Ask a backward chainer for only this many answers.
    pub take: Option<usize>,
}

impl Problem {
    /// What a snapshot records of this besides the query, so that a change is noticed.
    pub(super) fn settings(&self, dialect: &Dialect) -> Vec<String> {
        let mut settings = Vec::new();
        let clauses: Vec<String> = self.clauses.iter().map(|clause| dialect.print_clause(clause)).collect();
        settings.push(format!("algorithm = {:?}", self.algorithm).to_lowercase());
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
        if let Some(count) = test.random {
            let (seed, occurs_check) = (test.seed.unwrap_or(0), test.occurs_check.unwrap_or(true));
            return Ok(AlgorithmTest::Random { algorithm, count: count.get().into(), seed, occurs_check });
        }
        let mut dialect = test.notation.map_or(self.dialect.clone(), Dialect::new);
        let given = self.given_for(question, test)?;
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
        Ok(AlgorithmTest::Stated {
            problem: Problem { algorithm, clauses, query, take: test.take.map(usize::from) },
            dialect,
        })
    }
}
