//! `grader run`

use std::io::IsTerminal;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::live::Live;
use super::run_swipl::{OwnQueries, Swipl};
use super::search_options::SearchOptions;
use super::session::{print_outcome, read_files, remark_on_ending};
use super::{CommandResult, ExitStatus, console, run_units};
use crate::course::{FORMAT, Prolog};
use crate::engine::{self, Ending, Engine, Fault, Limits, Listing, QueryRequest, Role, Search, UnsupportedFeature};
use crate::files::write_atomically;
use crate::grade::bindings;
use crate::logic::Clause;
use crate::picture::{Picture, PictureKind, of_query};
use crate::report::{self, styled_diff};
use crate::runner::{INSTALL_ADVICE, Installation, ended};
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Origin, Program, Query, clip, count};
use crate::toplevel::{answer_lines, diagnostics, guess_notation};
use crate::trace::{Inquiry, trace};

/// Answer the queries in some files, or a query of your own
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader run hw10.logic --query '(anagram (a r t) ?x)'")]
pub struct RunCommand {
    #[arg(value_name = "FILE", required_unless_present = "query")]
    files: Vec<PathBuf>,
    /// Ask this instead of the files' own queries
    #[arg(long, allow_hyphen_values = true)]
    query: Option<String>,
    #[command(flatten)]
    options: SearchOptions,
    /// Which Prolog runs the files
    #[arg(long, value_enum, default_value_t = Prolog::Auto)]
    prolog: Prolog,
    /// Print only the number of answers
    #[arg(long)]
    count: bool,
    /// Show each step of depth-first search, or each round's new facts under --search forward
    #[arg(long)]
    trace: bool,
    /// Draw the reasoning for the last query, as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// What to draw [default: rounds under --search forward, the search with --trace or where there is no answer, else the proof]
    #[arg(long, value_enum, requires = "draw")]
    picture: Option<PictureKind>,
    /// Fold a picture at about this many boxes
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(4..=2_000))]
    boxes: u16,
    /// Run the plunit tests, or check each query against the `; expect` comment after it
    #[arg(long, conflicts_with_all = ["query", "count", "draw"])]
    test: bool,
    #[arg(long, value_enum, default_value_t = RunFormat::Text)]
    format: RunFormat,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum RunFormat {
    Text,
    Json,
}

/// The state of a run, as it goes through the files.
struct Runner<'a> {
    command: &'a RunCommand,
    program: &'a Program,
    engine: Engine,
    /// Once it has taken over, it answers every query.
    swipl: Option<Swipl>,
    /// The queries that our own engine has answered, whose changes SWI-Prolog would have to catch up with.
    answered: Vec<Query>,
    diagnostics: Vec<Diagnostic>,
    /// The clauses so far, for a trace or a picture.
    clauses: Vec<(&'a Clause, &'a Origin)>,
    /// That of the last query, or why there is none.
    picture: Result<Picture, &'static str>,
    json: Vec<Value>,
    verdict: ExitStatus,
    asked: usize,
    expectations: [usize; 2],
}

const SHOWN_DIAGNOSTICS: usize = 20;
/// How many rounds, and facts of a round, a trace lists.
const TRACED_ROUNDS: usize = 50;
const TRACED_FACTS: usize = 40;

impl RunCommand {
    pub fn run(self) -> CommandResult {
        let notation = self.options.notation_for(&self.files, guess_notation(self.query.as_deref().as_slice()))?;
        let mut dialect = Dialect::new(notation);
        let program = read_files(&self.files, &mut dialect)?;
        if self.test && run_units::has_units(&program) {
            let roots: Vec<String> = self.files.iter().map(|file| file.display().to_string()).collect();
            let report = run_units::report(&program, &dialect, &roots, self.prolog, self.options.limits())?;
            return match self.format {
                RunFormat::Text => run_units::print(&report),
                RunFormat::Json => console::raw(&report::json(&report)).map(|()| ExitStatus::of(report.is_success())),
            };
        }
        let own_query = self.query.as_ref().map(|text| dialect.read_query(text)).transpose()?;
        let engine = self.options.engine(&dialect);
        let mut runner = Runner {
            command: &self,
            program: &program,
            engine,
            swipl: None,
            answered: Vec::new(),
            diagnostics: Vec::new(),
            clauses: Vec::new(),
            picture: Err("there is no query"),
            json: Vec::new(),
            verdict: ExitStatus::Passed,
            asked: 0,
            expectations: [0, 0],
        };
        if runner.unsupported().is_none() {
            runner.note(diagnostics(&program, notation));
        }
        if self.test {
            runner.note(
                dialect.stray_expectations(&program).into_iter().map(|stray| program.source.localised(stray)).collect(),
            );
        }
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
            if runner.unsupported().is_none() && runner.swipl.is_none() {
                let warnings = runner.engine.load_items(&program, items, Role::Submission, self.options.limits());
                let is_ours = runner.unsupported().is_none();
                runner.note(
                    warnings.into_iter().filter(|_| is_ours).map(|warning| program.source.localised(warning)).collect(),
                );
            }
            let clauses =
                items.iter().filter_map(
                    |(item, origin)| if let Item::Clause(clause) = item { Some((clause, origin)) } else { None },
                );
            runner.clauses.extend(clauses.filter(|_| self.trace || self.draw.is_some()));
            asked
                .into_iter()
                .try_for_each(|(query, (file, line))| runner.ask(query, Some(format!("{file}:{line}"))))?;
        }
        own_query.iter().try_for_each(|query| runner.ask(query, None))?;
        runner.finish()
    }
}

impl Runner<'_> {
    fn note(&mut self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        diagnostics.iter().take(SHOWN_DIAGNOSTICS).for_each(console::report);
        Diagnostic::rest(&diagnostics, SHOWN_DIAGNOSTICS).into_iter().for_each(console::remark);
        self.verdict = self.verdict.max(ExitStatus::of(!diagnostics.iter().any(Diagnostic::is_error)));
        self.diagnostics.extend(diagnostics);
    }

    /// Why our own engine cannot load the files.
    fn unsupported(&self) -> Option<UnsupportedFeature> {
        let is_chosen = self.command.prolog == Prolog::Swipl && self.engine.dialect().notation() == Notation::Prolog;
        let what = self.program.unsupported().or(is_chosen.then_some("SWI-Prolog itself"));
        what.map(|what| UnsupportedFeature { what: what.to_owned(), predicate: None })
            .or_else(|| self.engine.unsupported().cloned())
    }

    /// Starts SWI-Prolog, if it may and can, and brings it to where our own engine is.
    fn hand_over(&mut self) -> Result<(), Diagnostic> {
        let RunCommand { prolog, files, query, options, .. } = self.command;
        let Some(installation) = (*prolog != Prolog::Builtin).then(Installation::get).flatten() else {
            if *prolog != Prolog::Builtin {
                console::remark(format!("This needs SWI-Prolog, which was not found: {INSTALL_ADVICE}."));
            }
            return Ok(());
        };
        let roots: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        let own = if query.is_none() { OwnQueries::Asked } else { OwnQueries::RunWhileLoading };
        let mut swipl =
            Swipl::load(installation, self.program, &roots, own, options.settings().occurs_check, options.limits())?;
        self.answered.iter().for_each(|query| drop(swipl.execute(options.request(query, Notation::Prolog))));
        let is_new = |fault: &Diagnostic| {
            !self.diagnostics.iter().any(|known| (&known.file, known.line) == (&fault.file, fault.line))
        };
        self.note(swipl.diagnostics.drain(..).filter(is_new).collect());
        self.swipl = Some(swipl);
        Ok(())
    }

    /// Keeps whatever the query asserts or retracts, for the next to see.
    fn execute(&mut self, request: QueryRequest) -> Result<engine::Outcome, Diagnostic> {
        if let Some(swipl) = &mut self.swipl {
            return Ok(swipl.execute(request));
        }
        let outcome = self.unsupported().map_or_else(
            || self.engine.execute(request),
            |unsupported| ended(Ending::Failed(Fault::Unsupported(unsupported))),
        );
        if matches!(outcome.ending, Ending::Failed(Fault::Unsupported(_))) {
            self.hand_over()?;
        }
        self.answered.push(request.query.clone());
        Ok(self.swipl.as_mut().map_or(outcome, |swipl| swipl.execute(request)))
    }

    fn ask(&mut self, query: &Query, place: Option<String>) -> Result<(), Diagnostic> {
        let (command, dialect) = (self.command, self.engine.dialect().clone());
        let mut request = command.options.request(query, dialect.notation());
        request.listing = if command.count { Listing::None } else { request.listing };
        self.asked += 1;
        if command.test && query.expect.is_empty() {
            return Ok(());
        }
        let is_prose = command.format == RunFormat::Text && !command.count && !command.test;
        if is_prose && place.is_some() && dialect.notation() != Notation::Logic {
            console::line(format!("?- {}", dialect.print_goals(&query.goals)))?;
        }
        let trace = if command.trace && self.swipl.is_none() && self.unsupported().is_none() {
            self.trace(request)
        } else {
            Vec::new()
        };
        if command.draw.is_some() {
            let kind =
                command.picture.or((command.trace && request.search != Search::Forward).then_some(PictureKind::Search));
            self.picture = of_query(self.inquiry(request), self.program, kind, command.boxes.into());
        }
        let is_watched = is_prose && trace.is_empty() && std::io::stdout().is_terminal();
        let (live, watcher) = is_watched.then(|| Live::start(&dialect, query)).unzip();
        self.engine.watch(watcher);
        // Only Prolog can change its database, and then the next query should see that.
        let outcome = if dialect.notation() == Notation::Prolog || place.is_none() {
            self.execute(request)?
        } else {
            self.engine.solve(request)
        };
        let has_passed =
            !command.test || self.is_as_expected(query, &outcome, request.search, &place.unwrap_or_default())?;
        self.verdict = self.verdict.max(ExitStatus::of(has_passed && !matches!(outcome.ending, Ending::Failed(_))));
        if command.format == RunFormat::Json {
            self.json.push(describe(&dialect, query, &outcome, trace, command.test.then_some(has_passed)));
            return Ok(());
        }
        trace.iter().try_for_each(console::line)?;
        if is_prose {
            return live
                .map_or_else(|| print_outcome(&dialect, query, &outcome), |live| live.borrow_mut().finish(&outcome));
        }
        remark_on_ending(&dialect, &outcome);
        if command.count { console::line(outcome.count.to_string()) } else { Ok(()) }
    }

    fn inquiry<'r>(&'r self, QueryRequest { query, search, take, .. }: QueryRequest<'r>) -> Inquiry<'r> {
        Inquiry {
            engine: &self.engine,
            clauses: &self.clauses,
            query,
            search,
            settings: self.command.options.settings(),
            take,
        }
    }

    fn trace(&self, request: QueryRequest) -> Vec<String> {
        if request.search != Search::Forward {
            return trace(self.inquiry(request));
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
        if !has_passed && self.command.format == RunFormat::Text {
            console::line(format!(
                "{place}: {} is not as expected (- expected, + found)",
                dialect.print_goals(&query.goals)
            ))?;
            console::styled(&(styled_diff(&expected, &actual, 20) + "\n"))?;
        }
        Ok(has_passed)
    }

    fn finish(mut self) -> CommandResult {
        if let (Some(unsupported), 0) = (self.unsupported(), self.asked) {
            self.hand_over()?;
            if self.swipl.is_none() {
                let fault = Fault::Unsupported(unsupported).describe(self.engine.dialect());
                self.note(vec![Diagnostic::about_file(self.program.source.name(), fault)]);
            }
        }
        let [passed, failed] = self.expectations;
        if self.command.format == RunFormat::Json {
            console::raw(&format!(
                "{:#}\n",
                json!({ "format": FORMAT, "queries": self.json, "diagnostics": self.diagnostics })
            ))?;
        } else if self.command.test {
            console::line(format!("{passed} of {} met.", count(passed + failed, "expectation")))?;
        } else {
            match self.swipl.as_mut().map_or_else(|| self.engine.take_output(), Swipl::take_output) {
                output if !output.is_empty() => console::line(output.trim_end())?,
                _ if self.asked == 0 => console::remark("There is no query to answer. Ask one with `--query`."),
                _ => {}
            }
        }
        if let Some(path) = &self.command.draw {
            let is_ours = self.swipl.is_none() && self.unsupported().is_none();
            let picture = if is_ours { self.picture } else { Err("only the grader's own Prolog can be followed") };
            let nothing =
                |why| Diagnostic::about_file(&path.display().to_string(), format!("nothing was drawn: {why}"));
            write_atomically(path, picture.map_err(nothing)?.file())?;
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
        "steps": outcome.steps,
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
