//! Checks the keys that say how a test is judged.

use toml::Spanned;

use super::resolver::Resolver;
use crate::course::Compare;
use crate::course::config::{QuestionTable, TestTable};
use crate::course::judging::{Check, ChoicePoints, Judging};
use crate::engine::Search;
use crate::syntax::{Diagnostic, Notation, Query};

const CONFLICTS: [(&str, &str, &str); 15] = [
    (
        "succeeds",
        "check",
        "bindings are ignored, so there is nothing to check. `compare = \"first\"` checks one answer",
    ),
    ("succeeds", "guess", "bindings are ignored, so no guess is wrong"),
    ("succeeds", "any_order", "bindings are ignored, so their order is free already"),
    ("succeeds", "tolerance", "bindings are ignored, so no numbers are compared"),
    ("check", "guess", "a near miss of one valid answer may be another"),
    ("check", "any_order", "the check alone says which answers are right"),
    ("check", "tolerance", "the check alone says which answers are right"),
    ("check", "bag", "the solution's answers are not counted against the student's"),
    ("check", "ordered", "the solution's answers are not lined up with the student's"),
    ("any_order", "guess", "a program need not accept a list in every order that it might give"),
    ("throws", "compare", "a query that throws has no answers to compare"),
    ("throws", "check", "a query that throws has no answers to check"),
    ("throws", "guess", "a query that throws has no answers to guess"),
    ("throws", "any_order", "a query that throws has no answers to compare"),
    ("throws", "deterministic", "a query that throws leaves no choice point"),
];

impl Resolver<'_> {
    /// `shown` is the query of a case, and `given` what the test loads.
    pub fn judging(
        &mut self,
        question: &QuestionTable,
        test: &TestTable,
        shown: &Query,
        given: &[usize],
    ) -> Result<Judging, Diagnostic> {
        let tolerance = test.tolerance.or(question.tolerance).or(self.file.tolerance);
        if tolerance.is_some_and(|tolerance| !(tolerance >= 0.0 && tolerance.is_finite())) {
            return Err(self.error(&test.name, "a tolerance is a number from 0 up", "write one like 1e-6"));
        }
        let is_compared = test.compare != Some(Compare::Succeeds) && test.check.is_none() && test.throws.is_none();
        Ok(Judging {
            check: test.check.as_ref().map(|text| self.check(text, given)).transpose()?,
            any_order: test
                .any_order
                .iter()
                .map(|name| self.variable(shown, name.get_ref(), name))
                .collect::<Result<_, _>>()?,
            tolerance: tolerance.filter(|_| is_compared),
            choice_points: if test.deterministic { ChoicePoints::Refused } else { ChoicePoints::Allowed },
            throws: test.throws.as_ref().map(|text| self.term(&self.dialect, text)).transpose()?,
            input: test.input.clone().unwrap_or_default(),
            plunit: None,
        })
    }

    fn check(&mut self, text: &Spanned<String>, given: &[usize]) -> Result<Check, Diagnostic> {
        let goals = self.dialect.read_query(text.get_ref()).map_err(|fault| self.inside(text, &fault))?.goals;
        let goals = goals.iter().map(|goal| self.private.goal(self.dialect.notation(), goal)).collect();
        Ok(Check { goals, given: [given, &self.checkers].concat() })
    }

    pub fn refuse_conflicts(
        &self,
        question: &QuestionTable,
        test: &TestTable,
        search: Search,
    ) -> Result<(), Diagnostic> {
        let is_set = |key: &str| match key {
            "compare" => test.compare.is_some(),
            "check" => test.check.is_some(),
            "guess" => !test.guess.is_empty(),
            "any_order" => !test.any_order.is_empty(),
            "tolerance" => test.tolerance.is_some(),
            "throws" => test.throws.is_some(),
            "deterministic" => test.deterministic,
            "input" => test.input.is_some(),
            value => test.compare.is_some_and(|compare| compare.to_string() == value),
        };
        let spelt = |key: &str| {
            if test.compare.is_some_and(|compare| compare.to_string() == key) {
                format!("compare = \"{key}\"")
            } else {
                key.to_owned()
            }
        };
        let refusal = |message: String, help: &str| Err(self.error(&test.name, message, help));
        if let Some((one, other, why)) = CONFLICTS.iter().find(|(one, other, _)| is_set(one) && is_set(other)) {
            return refusal(
                format!("`{}` and `{}` cannot go together: {why}", spelt(one), spelt(other)),
                "give each a test of its own",
            );
        }
        if let Some(key) =
            ["throws", "input"].into_iter().find(|key| is_set(key) && self.dialect.notation() != Notation::Prolog)
        {
            return refusal(
                format!(
                    "`{key}` cannot be used in {}, which has no errors to throw and no input",
                    self.dialect.notation()
                ),
                "remove it",
            );
        }
        let needs_order = |key: &&str| is_set(key) && !(*key == "first" && is_set("check"));
        match ["first", "deterministic", "throws", "input"].into_iter().find(needs_order) {
            Some(key) if !search.is_depth_first() => refusal(
                format!("`{}` cannot go with `{search}` search, in which nothing comes first", spelt(key)),
                "add `search = \"dfs\"`",
            ),
            _ if test.weight.is_some() && !question.partial => refusal(
                "`weight` cannot go with a question that is all or nothing".into(),
                "add `partial = true` to the question",
            ),
            _ => Ok(()),
        }
    }
}
