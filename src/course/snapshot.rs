//! The expected answers of a test, stored in insta's file format.
//!
//! What was asked stands in the snapshot's body, above the answers. So insta asserts it too, and a
//! snapshot that no longer fits its test is noticed.

use std::fmt::Write;
use std::path::PathBuf;

use rustc_hash::FxHashMap as HashMap;

use super::{AlgorithmTest, Assignment, Compare, FORMAT, Question, Task, Test, check_format, read_source};
use crate::engine::{Answer, Indicator, Search, canonical};
use crate::files::{self, safe_name};
use crate::logic::{Term, Var};
use crate::syntax::{Diagnostic, Dialect, Query};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// The predicates of the query that the solution defines although the library has them too.
    pub own: Vec<Indicator>,
    pub cases: Vec<Expected>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expected {
    pub answers: Vec<Answer>,
    /// Empty unless the test compares output.
    pub output: String,
}

/// For each question of an assignment, the snapshot of each of its tests.
#[derive(Clone, Debug)]
pub struct AnswerKey(pub Vec<Vec<Snapshot>>);

/// The line of an answer that binds no variable.
const YES: &str = "yes";

impl AnswerKey {
    pub fn load(assignment: &Assignment) -> Result<AnswerKey, Diagnostic> {
        let load = |question: &Question| {
            question.tests.iter().map(|test| Layout::of(assignment, question, test).load()).collect()
        };
        assignment.questions.iter().map(load).collect::<Result<_, _>>().map(AnswerKey)
    }
}

/// Where and how one test's snapshot is written.
pub struct Layout<'a> {
    assignment: &'a Assignment,
    /// The file's name without `.snap`.
    pub name: String,
    dialect: &'a Dialect,
    /// The lines that say what was asked.
    question: String,
    /// For each case, how its lines begin and the query that they answer.
    cases: Vec<(String, &'a Query)>,
    has_output: bool,
}

impl<'a> Layout<'a> {
    pub fn of(assignment: &'a Assignment, question: &Question, test: &'a Test) -> Layout<'a> {
        let name = format!("{}.{}", safe_name(&question.name), safe_name(&test.name));
        let mut layout = Layout {
            assignment,
            name,
            dialect: &assignment.dialect,
            question: String::new(),
            cases: Vec::new(),
            has_output: false,
        };
        let mut settings = Vec::new();
        let query = match &test.task {
            Task::Query(test) => {
                let inputs: Vec<Var> = test.inputs.iter().map(|at| test.query.vars[*at].clone()).collect();
                layout.cases =
                    test.cases.iter().map(|case| (layout.fields(&inputs, &case.inputs), &case.query)).collect();
                layout.has_output = test.compare_output;
                let given = test.setup.given.iter().map(|place| assignment.given[*place].1.source.text());
                let engine = test.setup.settings;
                let optional = [
                    (test.compare != Compare::Set).then(|| format!("compare = {:?}", test.compare).to_lowercase()),
                    test.up_to_size.map(|size| format!("up_to_size = {size}")),
                    test.must_finish.then(|| "must_finish".to_owned()),
                    test.compare_output.then(|| "compare_output".to_owned()),
                    (!engine.occurs_check).then(|| "occurs_check = false".to_owned()),
                    (test.search == Search::Classic).then(|| format!("depth_limit = {}", engine.depth_limit)),
                    (!test.setup.given.is_empty()).then(|| format!("given = {}", digest(given))),
                    (!inputs.is_empty())
                        .then(|| format!("for_each = {}", digest(layout.cases.iter().map(|(inputs, _)| &**inputs)))),
                ];
                settings.push(format!("search = {}", test.search));
                settings.extend(optional.into_iter().flatten());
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

    /// Random problems are answered by the reference as they are drawn, so they need no file.
    pub fn path(&self) -> Option<PathBuf> {
        (!self.cases.is_empty()).then(|| self.assignment.folder.join("snapshots").join(format!("{}.snap", self.name)))
    }

    fn fields(&self, vars: &[Var], values: &[Term]) -> String {
        vars.iter().zip(values).map(|(var, value)| format!("{}: {}\t", var.name(), self.dialect.print(value))).collect()
    }

    /// What insta compares.
    pub fn body(&self, snapshot: &Snapshot) -> String {
        let mut lines = String::new();
        for ((inputs, query), expected) in self.cases.iter().zip(&snapshot.cases) {
            for answer in &expected.answers {
                let fields = if answer.is_empty() { YES.to_owned() } else { self.fields(&query.vars, answer) };
                let _ = writeln!(lines, "{inputs}{}", fields.trim_end_matches('\t'));
            }
            if self.has_output {
                let _ = writeln!(lines, "{inputs}writes {}", serde_json::Value::from(&*expected.output));
            }
        }
        let own: String = snapshot.own.iter().map(|predicate| format!("defines: {predicate}\n")).collect();
        let count: usize = snapshot.cases.iter().map(|case| case.answers.len()).sum();
        format!("format: {FORMAT}\n{}{own}answers: {count}\n{lines}", self.question)
    }

    pub fn file_text(&self, snapshot: &Snapshot) -> String {
        format!("---\nsource: {}\n---\n{}", Assignment::FILE, self.body(snapshot))
    }

    /// The body of a stored file, whatever insta has put above it.
    pub fn body_of(file_text: &str) -> &str {
        file_text.strip_prefix("---\n").and_then(|rest| rest.split_once("---\n")).map_or(file_text, |(_, body)| body)
    }

    /// The body after its format line, which may be left out. A newer format is refused.
    pub fn after_format<'t>(file: &str, file_text: &'t str) -> Result<&'t str, Diagnostic> {
        let body = Layout::body_of(file_text);
        let Some((format, rest)) = body.strip_prefix("format: ").and_then(|rest| rest.split_once('\n')) else {
            return Ok(body);
        };
        check_format(file, format.trim().parse().ok()).map(|()| rest)
    }

    fn load(&self) -> Result<Snapshot, Diagnostic> {
        let Some(path) = self.path() else { return Ok(Snapshot::default()) };
        let advice = format!("the course staff should run `grader bless {}`", self.assignment.name);
        let source = read_source(&path).map_err(|fault| fault.help(&advice))?;
        let error = |message: &str| Diagnostic::about_file(source.name(), message).help(&advice);
        let body = Layout::after_format(source.name(), source.text())?;
        let answers = body.strip_prefix(&self.question);
        let answers = answers
            .ok_or_else(|| error("the test's query or settings have changed since this snapshot was written"))?;
        self.parse(answers).ok_or_else(|| error("this snapshot is damaged"))
    }

    fn parse(&self, text: &str) -> Option<Snapshot> {
        let mut lines = text.lines().filter(|line| !line.is_empty()).peekable();
        let own = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("defines: ")));
        let own = own.map(|line| line["defines: ".len()..].parse().ok()).collect::<Option<_>>()?;
        let count: usize = lines.next()?.strip_prefix("answers: ")?.trim().parse().ok()?;
        let mut cases = vec![Expected::default(); self.cases.len()];
        let places: HashMap<&str, usize> =
            self.cases.iter().enumerate().map(|(at, (inputs, _))| (&**inputs, at)).collect();
        // The same few values come up again and again in a table.
        let mut values: HashMap<&str, Option<Term>> = HashMap::default();
        let mut read = |text| values.entry(text).or_insert_with(|| self.dialect.read_term(text).ok()).clone();
        let input_fields = self.cases[0].0.matches('\t').count();
        for line in lines {
            let split = input_fields
                .checked_sub(1)
                .map_or(Some(0), |last| line.match_indices('\t').nth(last).map(|(at, _)| at + 1))?;
            let (place, rest) = (*places.get(&line[..split])?, &line[split..]);
            match rest.strip_prefix("writes ") {
                Some(output) => cases[place].output = serde_json::from_str(output).ok()?,
                None => cases[place].answers.push(parse_answer(&self.cases[place].1.vars, rest, &mut read)?),
            }
        }
        (cases.iter().map(|case| case.answers.len()).sum::<usize>() == count).then_some(Snapshot { own, cases })
    }
}

fn parse_answer<'t>(vars: &[Var], line: &'t str, mut read: impl FnMut(&'t str) -> Option<Term>) -> Option<Answer> {
    if vars.is_empty() {
        return (line.trim_end() == YES).then(Vec::new);
    }
    let value = |(var, field): (&Var, &'t str)| read(field.strip_prefix(var.name())?.strip_prefix(": ")?);
    let values: Answer = vars.iter().zip(line.split('\t')).map(value).collect::<Option<_>>()?;
    (values.len() == vars.len()).then(|| canonical(&values))
}

/// A short digest of texts, which their layout and line ends do not change.
pub(super) fn digest<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    files::digest(texts.flat_map(str::split_whitespace))[..8].to_owned()
}
