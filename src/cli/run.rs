//! `grader run`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::session::{
    SearchOptions, answer_lines, diagnostics, guess_notation, print_outcome, read_files, remark_on_ending,
};
use super::{Outcome, Verdict, console};
use crate::course::FORMAT;
use crate::engine::{self, Ending, Engine, Limits, Listing, Request, Role, Search};
use crate::feedback::trace;
use crate::grade::bindings;
use crate::logic::Clause;
use crate::report::styled_diff;
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Query, clip, count};

/// Answer the queries in some files, or a query of your own
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader run hw10.logic --query '(anagram (a r t) ?x)'")]
pub struct Run {
    #[arg(value_name = "FILE", required_unless_present = "query")]
    files: Vec<PathBuf>,
    /// Ask this instead of the files' own queries
    #[arg(long, allow_hyphen_values = true)]
    query: Option<String>,
    #[command(flatten)]
    options: SearchOptions,
    /// Print only the number of answers
    #[arg(long)]
    count: bool,
    /// Show each step of depth-first search, or each round's new facts under --search forward
    #[arg(long)]
    trace: bool,
    /// Check each query against the `; expect` comment after it
    #[arg(long, conflicts_with_all = ["query", "count"])]
    test: bool,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The state of a run, as it goes through the files.
struct Runner<'a> {
    command: &'a Run,
    engine: Engine,
    /// The clauses so far, for a trace.
    clauses: Vec<&'a Clause>,
    json: Vec<Value>,
    verdict: Verdict,
    asked: usize,
    expectations: [usize; 2],
}

/// How many rounds, and facts of a round, a trace lists.
const TRACED_ROUNDS: usize = 50;
const TRACED_FACTS: usize = 40;

impl Run {
    pub fn run(self) -> Outcome {
        let notation = self.options.notation_for(&self.files, guess_notation(self.query.as_deref().as_slice()))?;
        let mut dialect = Dialect::new(notation);
        let program = read_files(&self.files, &mut dialect)?;
        let own_query = self.query.as_ref().map(|text| dialect.read_query(text)).transpose()?;
        let mut diagnostics = diagnostics(&program, notation);
        diagnostics.iter().take(20).for_each(console::report);
        let verdict = Verdict::of(!diagnostics.iter().any(Diagnostic::is_error));
        let engine = self.options.engine(&dialect);
        let mut runner = Runner {
            command: &self,
            engine,
            clauses: Vec::new(),
            json: Vec::new(),
            verdict,
            asked: 0,
            expectations: [0, 0],
        };
        runner.engine.announce(&program);
        // As in the interpreters, a query in a file sees only the clauses above it.
        for items in program.items.split_inclusive(|(item, _)| own_query.is_none() && matches!(item, Item::Query(_))) {
            let asked = match items.last() {
                Some((Item::Query(query), origin)) if own_query.is_none() => {
                    Some((query, program.source.place(origin.line)))
                }
                _ => None,
            };
            let items = &items[..items.len() - usize::from(asked.is_some())];
            let warnings = runner.engine.load_items(&program, items, Role::Submission, self.options.limits());
            diagnostics
                .extend(warnings.into_iter().map(|warning| program.source.localised(warning)).inspect(console::report));
            let clauses =
                items.iter().filter_map(|(item, _)| if let Item::Clause(clause) = item { Some(clause) } else { None });
            runner.clauses.extend(clauses.filter(|_| self.trace));
            asked
                .into_iter()
                .try_for_each(|(query, (file, line))| runner.ask(query, Some(format!("{file}:{line}"))))?;
        }
        own_query.iter().try_for_each(|query| runner.ask(query, None))?;
        runner.finish(&diagnostics)
    }
}

impl Runner<'_> {
    fn ask(&mut self, query: &Query, place: Option<String>) -> Result<(), Diagnostic> {
        let (command, dialect) = (self.command, self.engine.dialect().clone());
        let mut request = command.options.request(query, dialect.notation());
        request.listing = if command.count { Listing::None } else { request.listing };
        self.asked += 1;
        if command.test && query.expect.is_empty() {
            return Ok(());
        }
        let is_prose = command.format == Format::Text && !command.count && !command.test;
        if is_prose && place.is_some() && dialect.notation() != Notation::Logic {
            console::line(format!("?- {}", dialect.print_goals(&query.goals)))?;
        }
        let trace = if command.trace { self.trace(request) } else { Vec::new() };
        // Only Prolog can change its database, and then the next query should see that.
        let outcome = if dialect.notation() == Notation::Prolog || place.is_none() {
            self.engine.execute(request)
        } else {
            self.engine.solve(request)
        };
        let has_passed =
            !command.test || self.is_as_expected(query, &outcome, request.search, &place.unwrap_or_default())?;
        self.verdict = self.verdict.max(Verdict::of(has_passed && !matches!(outcome.ending, Ending::Failed(_))));
        if command.format == Format::Json {
            self.json.push(describe(&dialect, query, &outcome, trace, command.test.then_some(has_passed)));
            return Ok(());
        }
        trace.iter().try_for_each(console::line)?;
        if is_prose {
            return print_outcome(&dialect, query, &outcome);
        }
        remark_on_ending(&dialect, &outcome);
        if command.count { console::line(outcome.count.to_string()) } else { Ok(()) }
    }

    fn trace(&self, request: Request) -> Vec<String> {
        if request.search != Search::Forward {
            return trace(
                &self.engine,
                &self.clauses,
                request.query,
                request.search,
                self.command.options.settings(),
                request.take,
            );
        }
        let (rounds, ending) = self.engine.rounds(
            request.query,
            request.take,
            Limits { steps: request.limits.steps.min(5_000_000), ..request.limits },
        );
        let mut lines = Vec::new();
        for (number, facts) in rounds.iter().enumerate().take(TRACED_ROUNDS + 1) {
            lines.push(if number == 0 { "stated:".to_owned() } else { format!("round {number}:") });
            lines.extend(
                facts
                    .iter()
                    .take(TRACED_FACTS)
                    .map(|fact| format!("  {}", clip(&self.engine.dialect().print(fact), 300))),
            );
            lines.extend((facts.len() > TRACED_FACTS).then(|| format!("  … and {} more", facts.len() - TRACED_FACTS)));
        }
        let goes_on = rounds.len() > TRACED_ROUNDS + 1 || ending == Ending::Stopped(engine::Stop::Steps);
        lines.extend(goes_on.then(|| "The trace stops here, but the rounds go on.".to_owned()));
        lines
    }

    fn is_as_expected(
        &mut self,
        query: &Query,
        outcome: &engine::Outcome,
        search: Search,
        place: &str,
    ) -> Result<bool, Diagnostic> {
        let dialect = self.engine.dialect();
        let tidy = |lines: &[String]| {
            let mut lines: Vec<String> =
                lines.iter().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect();
            lines.retain(|line| line != "\n");
            if !search.is_depth_first() {
                lines.sort_by_key(|line| (line != "Success!\n", line.clone()));
                lines.dedup();
            }
            lines.concat()
        };
        let (expected, actual) = (tidy(&query.expect), tidy(&answer_lines(dialect, query, outcome)));
        let has_passed = expected.to_lowercase() == actual.to_lowercase()
            && (outcome.ending == Ending::Finished || !search.is_depth_first());
        self.expectations[usize::from(!has_passed)] += 1;
        if !has_passed && self.command.format == Format::Text {
            console::line(format!(
                "{place}: {} is not as expected (- expected, + found)",
                dialect.print_goals(&query.goals)
            ))?;
            console::styled(&(styled_diff(&expected, &actual, 20) + "\n"))?;
        }
        Ok(has_passed)
    }

    fn finish(mut self, diagnostics: &[Diagnostic]) -> Outcome {
        let [passed, failed] = self.expectations;
        if self.command.format == Format::Json {
            console::raw(&format!(
                "{:#}\n",
                json!({ "format": FORMAT, "queries": self.json, "diagnostics": diagnostics })
            ))?;
        } else if self.command.test {
            console::line(format!("{passed} of {} met.", count(passed + failed, "expectation")))?;
        } else {
            match self.engine.take_output() {
                output if !output.is_empty() => console::line(output.trim_end())?,
                _ if self.asked == 0 => console::remark("There is no query to answer. Ask one with `--query`."),
                _ => {}
            }
        }
        Ok(self.verdict)
    }
}

fn describe(
    dialect: &Dialect,
    query: &Query,
    outcome: &engine::Outcome,
    trace: Vec<String>,
    has_passed: Option<bool>,
) -> Value {
    let answers: Vec<_> = outcome.answers.iter().map(|answer| bindings(dialect, query, answer)).collect();
    let mut entry = json!({
        "query": dialect.print_goals(&query.goals),
        "answers": answers,
        "finished": outcome.ending == Ending::Finished,
        "count": outcome.count,
    });
    match &outcome.ending {
        Ending::Finished => {}
        Ending::Stopped(stop) => entry["stopped"] = stop.to_string().into(),
        Ending::Failed(fault) => entry["error"] = fault.describe(dialect).into(),
    }
    let extras = [
        ("output", (!outcome.output.is_empty()).then(|| outcome.output.clone().into())),
        ("trace", (!trace.is_empty()).then(|| trace.into())),
        ("passed", has_passed.map(Value::from)),
    ];
    extras.into_iter().filter_map(|(key, value)| Some((key, value?))).for_each(|(key, value)| entry[key] = value);
    entry
}
