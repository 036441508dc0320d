//! Stores the expected answers of a test in insta's file format.
//!
//! What was asked stands in the snapshot's body, above the answers. So insta asserts it too, and a
//! snapshot that no longer fits its test is noticed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;

use rustc_hash::FxHashMap as HashMap;

use super::judging::{Check, ChoicePoints, FirstReading, Judging};
use super::library::{is_in_first_library, later_calls};
use super::problems::AlgorithmTest;
use super::sources::digest;
use super::{Assignment, Case, Compare, Expected, FORMAT, QueryTest, Question, Task, Test, check_format};
use crate::engine::{Answer, Indicator, Search, canonical};
use crate::files::{self, safe_name, unreserved};
use crate::logic::{Term, Var};
use crate::syntax::{Diagnostic, Dialect, Query, listing};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// The solution defines these predicates of the query, although the library has them too.
    pub own: Vec<Indicator>,
    /// There are no cases for a plunit test whose condition fails, as it is not run.
    pub cases: Vec<Expected>,
}

#[derive(Clone, Debug)]
pub struct AnswerKey(pub Vec<Vec<Snapshot>>);

/// An answer that binds no variable is written like this.
const YES: &str = "yes";
const REJECTS: &str = "rejects ";
const NOT_RUN: &str = "not run: its condition fails";
/// Many file systems take no name of over 255 bytes.
const LONGEST_NAME: usize = 240;
const FACTS: &str = "facts: ";

impl AnswerKey {
    /// Removes the plunit tests whose conditions fail, from both the key and the assignment.
    pub fn drop_tests_not_run(&mut self, assignment: &mut Assignment) {
        for (question, snapshots) in assignment.questions.iter_mut().zip(&mut self.0) {
            let all = std::mem::take(&mut question.tests).into_iter().zip(std::mem::take(snapshots));
            (question.tests, *snapshots) =
                all.filter(|(test, snapshot)| test.as_query().is_none() || !snapshot.cases.is_empty()).unzip();
        }
    }

    pub fn load(assignment: &Assignment) -> Result<AnswerKey, Diagnostic> {
        let load_all = |question: &Question| {
            let load = |test: &Test| SnapshotLayout::of(assignment, question, test).load();
            let load_older = |test| load(&as_first_read(test)?).ok();
            question.tests.iter().map(|test| load(test).or_else(|fault| load_older(test).ok_or(fault))).collect()
        };
        assignment.questions.iter().map(load_all).collect::<Result<_, _>>().map(AnswerKey)
    }
}

/// The snapshot of a plunit test says only that it must succeed, so one that was stored under another reading serves.
fn as_first_read(test: &Test) -> Option<Test> {
    let mut older = QueryTest::clone(test.as_query()?);
    let FirstReading { goals, occurs_check } = older.judging.plunit.as_ref()?.first_reading.clone();
    (older.query.goals, older.setup.settings.occurs_check) = (goals, occurs_check);
    Some(Test { task: Task::Query(older.into()), ..test.clone() })
}

pub struct SnapshotLayout<'a> {
    assignment: &'a Assignment,
    /// This is the file's name without `.snap`.
    pub name: String,
    /// An older course may use this name even where Windows reserves it.
    plain_name: String,
    dialect: &'a Dialect,
    question: String,
    /// Each case has the prefix of its lines, and the query that they answer.
    cases: Vec<(String, &'a Query)>,
    has_output: bool,
    guessed: Vec<Var>,
    later_calls: BTreeSet<Indicator>,
    /// Each world's facts are a line for the reader, keyed by the index of its first case.
    worlds: BTreeMap<usize, String>,
}

impl<'a> SnapshotLayout<'a> {
    pub fn of(assignment: &'a Assignment, question: &Question, test: &'a Test) -> SnapshotLayout<'a> {
        let mut plain_name = format!("{}.{}", safe_name(&question.name), safe_name(&test.name));
        if plain_name.len() > LONGEST_NAME {
            plain_name = format!(
                "{}-{}",
                &plain_name[..plain_name.floor_char_boundary(100)],
                &files::digest([&plain_name])[..8]
            );
        }
        let mut layout = SnapshotLayout {
            assignment,
            name: unreserved(&plain_name),
            plain_name,
            dialect: &assignment.dialect,
            question: String::new(),
            cases: Vec::new(),
            has_output: false,
            guessed: Vec::new(),
            later_calls: BTreeSet::new(),
            worlds: BTreeMap::new(),
        };
        let mut settings = Vec::new();
        let query = match &test.task {
            Task::Query(test) => {
                let inputs: Vec<Var> = test.inputs.iter().map(|at| test.query.vars[*at].clone()).collect();
                for cases in test.cases.chunk_by(|one, next| one.world == next.world) {
                    layout.add_cases(&inputs, cases);
                }
                layout.later_calls = later_calls(assignment, test);
                layout.has_output = test.compare_output;
                layout.guessed = test.guess.iter().map(|at| test.cases[0].query.vars[*at].clone()).collect();
                let given = test.setup.given.iter().map(|place| assignment.given[*place].1.source.text());
                let engine = test.setup.settings;
                let optional = [
                    (test.compare != Compare::Set).then(|| format!("compare = {}", test.compare)),
                    test.up_to_size.map(|size| format!("up_to_size = {size}")),
                    test.must_finish.then(|| "must_finish".to_owned()),
                    test.compare_output.then(|| "compare_output".to_owned()),
                    (!engine.occurs_check).then(|| "occurs_check = false".to_owned()),
                    (test.search == Search::Classic).then(|| format!("depth_limit = {}", engine.depth_limit)),
                    (!test.setup.given.is_empty()).then(|| format!("given = {}", digest(given))),
                    (!inputs.is_empty())
                        .then(|| format!("for_each = {}", digest(layout.cases.iter().map(|(inputs, _)| &**inputs)))),
                    (!test.guess.is_empty())
                        .then(|| format!("guess = {}", listing(layout.guessed.iter().map(Var::name)))),
                    test.cases[0].world.as_ref().map(|world| {
                        let certain: Vec<String> = world
                            .kind
                            .certain()
                            .map(|relation| format!("{} {:?}", relation.pattern, relation.shape))
                            .collect();
                        format!("worlds = {}", digest(layout.worlds.values().chain(&certain).map(String::as_str)))
                    }),
                ];
                settings.push(format!("search = {}", test.search));
                settings.extend(optional.into_iter().flatten());
                settings.extend(test.judging.settings(assignment, &test.cases[0].query));
                &test.query
            }
            Task::Algorithm(AlgorithmTest::Stated { problem, dialect }) => {
                (layout.dialect, layout.cases) = (dialect, vec![(String::new(), &problem.query)]);
                settings = problem.settings(dialect);
                &problem.query
            }
            Task::Algorithm(AlgorithmTest::Random { .. }) => return layout,
        };
        let asked = format!("query: {}", layout.dialect.print_goals(&query.goals));
        layout.question = format!("{}\nsettings: {}\n", asked.trim_end(), settings.join(", "));
        layout
    }

    fn add_cases(&mut self, inputs: &[Var], cases: &'a [Case]) {
        let mut start = String::new();
        if let Some(world) = &cases[0].world {
            start = format!("world {}\t", self.worlds.len() + 1);
            self.worlds.insert(self.cases.len(), format!("{FACTS}{}\n", self.dialect.print_goals(&world.drawn)));
        }
        for case in cases {
            self.cases.push((start.clone() + &self.fields(inputs, &case.inputs), &case.query));
        }
    }

    /// Random problems are answered by the reference as they are drawn, so they need no file.
    pub fn path(&self) -> Option<PathBuf> {
        (!self.cases.is_empty()).then(|| self.assignment.folder.join("snapshots").join(format!("{}.snap", self.name)))
    }

    fn fields(&self, vars: &[Var], values: &[Term]) -> String {
        let add = |fields: String, (var, value): (&Var, &Term)| {
            fields + var.name() + ": " + &self.dialect.print(value) + "\t"
        };
        vars.iter().zip(values).fold(String::with_capacity(64), add)
    }

    pub fn body(&self, snapshot: &Snapshot) -> String {
        let mut lines = if snapshot.cases.is_empty() { format!("{NOT_RUN}\n") } else { String::new() };
        for (at, ((inputs, query), expected)) in self.cases.iter().zip(&snapshot.cases).enumerate() {
            lines.extend(self.worlds.get(&at).map(String::as_str));
            for answer in &expected.answers {
                let fields = if answer.is_empty() { YES.to_owned() } else { self.fields(&query.vars, answer) };
                let _ = writeln!(lines, "{inputs}{}", fields.trim_end_matches('\t'));
            }
            if let Some(output) = &expected.output {
                let _ = writeln!(lines, "{inputs}writes {}", serde_json::Value::from(&**output));
            }
            if !expected.near_misses.is_empty() {
                let guesses: String =
                    expected.near_misses.iter().map(|guess| self.fields(&self.guessed, guess)).collect();
                let _ = writeln!(lines, "{inputs}{REJECTS}{}", guesses.trim_end_matches('\t'));
            }
        }
        let defines = snapshot.own.iter().filter(|own| is_in_first_library(own)).map(|own| format!("defines: {own}\n"));
        let uses =
            self.later_calls.iter().filter(|call| !snapshot.own.contains(call)).map(|call| format!("uses: {call}\n"));
        let own: String = defines.chain(uses).collect();
        let count: usize = snapshot.cases.iter().map(|case| case.answers.len()).sum();
        format!("format: {FORMAT}\n{}{own}answers: {count}\n{lines}", self.question)
    }

    pub fn file_text(&self, snapshot: &Snapshot) -> String {
        format!("---\nsource: {}\n---\n{}", Assignment::FILE, self.body(snapshot))
    }

    pub fn body_of(file_text: &str) -> &str {
        file_text.strip_prefix("---\n").and_then(|rest| rest.split_once("---\n")).map_or(file_text, |(_, body)| body)
    }

    /// Returns the body after its optional format line, and refuses a newer format.
    pub fn after_format<'t>(file: &str, file_text: &'t str) -> Result<&'t str, Diagnostic> {
        let body = SnapshotLayout::body_of(file_text);
        let Some((format, rest)) = body.strip_prefix("format: ").and_then(|rest| rest.split_once('\n')) else {
            return Ok(body);
        };
        check_format(file, format.trim().parse().ok()).map(|()| rest)
    }

    fn load(&self) -> Result<Snapshot, Diagnostic> {
        let Some(path) = self.path() else { return Ok(Snapshot::default()) };
        let file_source = &self.assignment.file_source;
        let older = path.with_file_name(format!("{}.snap", self.plain_name));
        let path = if self.name != self.plain_name && !file_source.has(&path) && file_source.has(&older) {
            older
        } else {
            path
        };
        let advice = format!("the course staff should run `grader bless {}`", self.assignment.name);
        let source = file_source.source(&path).map_err(|fault| fault.help(&advice))?;
        let error = |message: &str| Diagnostic::about_file(source.name(), message).help(&advice);
        let body = SnapshotLayout::after_format(source.name(), source.text())?;
        let answers = body.strip_prefix(&self.question);
        let answers = answers
            .ok_or_else(|| error("the test's query or settings have changed since this snapshot was written"))?;
        self.parse(answers).ok_or_else(|| error("this snapshot is damaged"))
    }

    fn parse(&self, text: &str) -> Option<Snapshot> {
        let mut lines = text.lines().filter(|line| !line.is_empty()).peekable();
        let mut listed = |heading: &str| -> Option<Vec<Indicator>> {
            let entries = std::iter::from_fn(|| lines.next_if(|line| line.starts_with(heading)));
            entries.map(|line| line[heading.len()..].parse().ok()).collect()
        };
        let (mut own, uses) = (listed("defines: ")?, listed("uses: ")?);
        own.extend(self.later_calls.iter().filter(|call| !uses.contains(call)).cloned());
        let count: usize = lines.next()?.strip_prefix("answers: ")?.trim().parse().ok()?;
        if lines.peek() == Some(&NOT_RUN) {
            return Some(Snapshot::default());
        }
        let mut cases =
            vec![Expected { output: self.has_output.then(String::new), ..Expected::default() }; self.cases.len()];
        let places: HashMap<&str, usize> =
            self.cases.iter().enumerate().map(|(at, (inputs, _))| (&**inputs, at)).collect();
        // Values are cached, as the same few come up again and again.
        let mut values: HashMap<&str, Option<Term>> = HashMap::default();
        let mut read = |text| values.entry(text).or_insert_with(|| self.dialect.read_term(text).ok()).clone();
        let input_fields = self.cases[0].0.matches('\t').count();
        for line in lines.filter(|line| self.worlds.is_empty() || !line.starts_with(FACTS.trim_end())) {
            let split = input_fields
                .checked_sub(1)
                .map_or(Some(0), |last| line.match_indices('\t').nth(last).map(|(at, _)| at + 1))?;
            let (place, rest) = (*places.get(&line[..split])?, &line[split..]);
            if let Some(output) = rest.strip_prefix("writes ") {
                cases[place].output = serde_json::from_str(output).ok()?;
            } else if let Some(guesses) = rest.strip_prefix(REJECTS).filter(|_| !self.guessed.is_empty()) {
                let mut fields = guesses.split('\t').peekable();
                while fields.peek().is_some() {
                    cases[place].near_misses.push(parse_values(&self.guessed, &mut fields, &mut read)?);
                }
            } else if self.cases[place].1.vars.is_empty() {
                cases[place].answers.push((rest.trim_end() == YES).then(Vec::new)?);
            } else {
                cases[place].answers.push(parse_values(&self.cases[place].1.vars, rest.split('\t'), &mut read)?);
            }
        }
        (cases.iter().map(|case| case.answers.len()).sum::<usize>() == count).then_some(Snapshot { own, cases })
    }
}

fn parse_values<'t>(
    vars: &[Var],
    fields: impl Iterator<Item = &'t str>,
    mut read: impl FnMut(&'t str) -> Option<Term>,
) -> Option<Answer> {
    let value = |(var, field): (&Var, &'t str)| read(field.strip_prefix(var.name())?.strip_prefix(": ")?);
    let values: Answer = vars.iter().zip(fields).map(value).collect::<Option<_>>()?;
    (values.len() == vars.len()).then(|| canonical(&values))
}

impl Judging {
    fn settings(&self, assignment: &Assignment, shown: &Query) -> Vec<String> {
        let dialect = &assignment.dialect;
        let check = self.check.as_ref().map(|Check { goals, given }| {
            let texts = given.iter().map(|place| assignment.given[*place].1.source.text());
            format!("check = {}, checkers = {}", dialect.print_goals(goals), digest(texts))
        });
        let any_order = self.any_order.iter().map(|at| shown.vars[*at].name());
        let condition = self.plunit.as_ref().and_then(|test| test.condition.as_ref());
        let settings = [
            check,
            (!self.any_order.is_empty()).then(|| format!("any_order = {}", listing(any_order))),
            self.tolerance.map(|tolerance| format!("tolerance = {tolerance:e}")),
            (self.choice_points == ChoicePoints::Refused).then(|| "deterministic".to_owned()),
            self.throws.as_ref().map(|ball| format!("throws = {}", dialect.print(ball))),
            (!self.input.is_empty()).then(|| format!("input = {}", serde_json::Value::from(&*self.input))),
            condition.map(|condition| format!("condition = {}", dialect.print_goals(&condition.goals))),
        ];
        settings.into_iter().flatten().collect()
    }
}
