//! `grader run`

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::live::Live;
use super::search_options::SearchOptions;
use super::session::{as_submission, print_outcome, read_files, remark_on_ending};
use super::{CommandResult, ExitStatus, console, run_units};
use crate::authoring::run_units;
use crate::course::{FORMAT, Prolog, Setup};
use crate::engine::{Ending, Engine, Limits, Listing, Outcome, Policy, QueryRequest, Role, Search, Stop};
use crate::files::write_atomically;
use crate::logic::Clause;
use crate::picture::{Picture, PictureKind, of_query};
use crate::report::{self, bindings, styled_diff};
use crate::runner::{
    Fallback, INSTALL_ADVICE, Request, Runner, SwiplRunner, TestContext, ToplevelEngine, installed_has,
};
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

/// This is the state of a run, as it goes through the files.
struct RunState<'a> {
    command: &'a RunCommand,
    program: &'a Program,
    runner: Fallback<'a, ToplevelEngine<'a>>,
    diagnostics: Vec<Diagnostic>,
    /// The clauses so far are kept for a trace or a picture.
    clauses: Vec<(&'a Clause, &'a Origin)>,
    /// This is the picture of the last query, or why there is none.
    picture: Result<Picture, &'static str>,
    json: Vec<Value>,
    verdict: ExitStatus,
    asked: usize,
    expectations: [usize; 2],
}

const SHOWN_DIAGNOSTICS: usize = 20;
/// A trace lists no more rounds, or facts of a round, than these.
const TRACED_ROUNDS: usize = 50;
const TRACED_FACTS: usize = 40;

impl RunCommand {
    pub fn run(self) -> CommandResult {
        let notation = self.options.notation_for(&self.files, guess_notation(self.query.as_deref().as_slice()))?;
        let mut dialect = Dialect::new(notation);
        let program = read_files(&self.files, &mut dialect)?;
        if self.test && run_units::has_units(&program) {
            let files = as_submission(&program, program.source.text(), &self.files);
            let report = run_units(&program, &dialect, &files, self.prolog, self.options.limits())?;
            return match self.format {
                RunFormat::Text => run_units::print(&report),
                RunFormat::Json => console::raw(&report::json(&report)).map(|()| ExitStatus::of(report.is_success())),
            };
        }
        let own_query = self.query.as_ref().map(|text| dialect.read_query(text)).transpose()?;
        let mut builtin = ToplevelEngine { engine: self.options.engine(&dialect), program: &program };
        if self.prolog != Prolog::Builtin && dialect.notation() == Notation::Prolog {
            builtin.engine.ask_swipl = installed_has;
        }
        let files = || as_submission(&program, &self.text_to_load(&program), &self.files);
        let mut runner = Fallback::toplevel(builtin, files, self.prolog);
        let setup = Setup { given: Vec::new(), policy: Policy::default(), settings: self.options.settings() };
        runner.set_up(&Arc::new(TestContext { setup, world: None, limits: self.options.limits() }));
        let mut state = RunState {
            command: &self,
            program: &program,
            runner,
            diagnostics: Vec::new(),
            clauses: Vec::new(),
            picture: Err("there is no query"),
            json: Vec::new(),
            verdict: ExitStatus::Passed,
            asked: 0,
            expectations: [0, 0],
        };
        if state.is_builtin() {
            state.note(diagnostics(&program, notation));
        }
        if self.test {
            state.note(
                dialect.stray_expectations(&program).into_iter().map(|stray| program.source.localised(stray)).collect(),
            );
        }
        state.runner.builtin.engine.announce(&program);
        // As in the interpreters, a query in a file sees only the clauses above it.
        for items in program.items.split_inclusive(|(item, _)| own_query.is_none() && matches!(item, Item::Query(_))) {
            let asked = match items.last() {
                Some((Item::Query(query), origin)) if own_query.is_none() => {
                    Some((query, program.source.place(origin.line)))
                }
                _ => None,
            };
            let items = &items[..items.len() - usize::from(asked.is_some())];
            if state.is_builtin() {
                let warnings =
                    state.runner.builtin.engine.load_items(&program, items, Role::Submission, self.options.limits());
                let is_ours = state.is_builtin();
                state.note(
                    warnings.into_iter().filter(|_| is_ours).map(|warning| program.source.localised(warning)).collect(),
                );
            }
            let clauses =
                items.iter().filter_map(
                    |(item, origin)| if let Item::Clause(clause) = item { Some((clause, origin)) } else { None },
                );
            state.clauses.extend(clauses.filter(|_| self.trace || self.draw.is_some()));
            asked.into_iter().try_for_each(|(query, (file, line))| state.ask(query, Some(format!("{file}:{line}"))))?;
        }
        own_query.iter().try_for_each(|query| state.ask(query, None))?;
        state.finish()
    }

    /// Gives the text for SWI-Prolog to load. The queries that are to be asked one by one are blanked in it.
    fn text_to_load(&self, program: &Program) -> String {
        let mut text = program.source.text().to_owned();
        for (_, origin) in
            program.items.iter().filter(|(item, _)| self.query.is_none() && matches!(item, Item::Query(_)))
        {
            let blank: String =
                text[origin.span.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
            text.replace_range(origin.span.clone(), &blank);
        }
        text
    }
}

impl RunState<'_> {
    fn note(&mut self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        diagnostics.iter().take(SHOWN_DIAGNOSTICS).for_each(console::report);
        Diagnostic::rest(&diagnostics, SHOWN_DIAGNOSTICS).into_iter().for_each(console::remark);
        self.verdict = self.verdict.max(ExitStatus::of(!diagnostics.iter().any(Diagnostic::is_error)));
        self.diagnostics.extend(diagnostics);
    }

    fn engine(&self) -> &Engine {
        &self.runner.builtin.engine
    }

    /// Says whether our own engine has all of the program, and so can trace and draw it.
    fn is_builtin(&self) -> bool {
        !self.runner.is_handed_over() && self.runner.refusal().is_none()
    }

    /// Reports what SWI-Prolog said as it loaded the files, or that it is missing.
    fn note_handover(&mut self) -> Result<(), Diagnostic> {
        if self.runner.misses_swipl() {
            console::remark(format!("This needs SWI-Prolog, which was not found: {INSTALL_ADVICE}."));
        }
        let remarks = self.runner.handed_over().map(SwiplRunner::load).unwrap_or_default();
        let is_new = |fault: &Diagnostic| {
            !self.diagnostics.iter().any(|known| (&known.file, known.line) == (&fault.file, fault.line))
        };
        self.note(remarks.into_iter().map(|remark| self.program.source.localised(remark)).filter(is_new).collect());
        self.runner.check_machine()
    }

    fn ask(&mut self, query: &Query, place: Option<String>) -> Result<(), Diagnostic> {
        let (command, dialect) = (self.command, self.engine().dialect().clone());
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
        let trace = if command.trace && self.is_builtin() { self.trace(request) } else { Vec::new() };
        if command.draw.is_some() {
            let kind =
                command.picture.or((command.trace && request.search != Search::Forward).then_some(PictureKind::Search));
            self.picture = of_query(self.inquiry(request), self.program, kind, command.boxes.into());
        }
        let is_watched = is_prose && trace.is_empty() && std::io::stdout().is_terminal();
        let (live, watcher) = is_watched.then(|| Live::start(&dialect, query)).unzip();
        self.runner.builtin.engine.watch(watcher);
        // Only Prolog can change its database, and then the next query should see that.
        let outcome = if dialect.notation() == Notation::Prolog || place.is_none() {
            let (was_handed_over, outcome) =
                (self.runner.is_handed_over(), self.runner.run_one(Request::Query(request)));
            if !was_handed_over && (outcome.is_unsupported() || self.runner.is_handed_over()) {
                self.note_handover()?;
            }
            outcome
        } else {
            self.engine().solve(request)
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
            engine: self.engine(),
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
        let (rounds, ending) = self.engine().rounds(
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
                    .map(|fact| format!("  {}", clip(&self.engine().dialect().print(fact), 300))),
            );
            lines.extend((facts.len() > TRACED_FACTS).then(|| format!("  … and {} more", facts.len() - TRACED_FACTS)));
        }
        let goes_on = rounds.len() > TRACED_ROUNDS + 1 || ending == Ending::Stopped(Stop::Steps);
        lines.extend(goes_on.then(|| "The trace stops here, but the rounds go on.".to_owned()));
        lines
    }

    fn is_as_expected(
        &mut self,
        query: &Query,
        outcome: &Outcome,
        search: Search,
        place: &str,
    ) -> Result<bool, Diagnostic> {
        let dialect = self.runner.builtin.engine.dialect();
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
        if let (Some(Outcome { ending: Ending::Failed(fault), .. }), 0) = (self.runner.refusal(), self.asked) {
            let is_handed_over = self.runner.hand_over();
            self.note_handover()?;
            if !is_handed_over {
                self.note(vec![Diagnostic::about_file(
                    self.program.source.name(),
                    fault.describe(self.engine().dialect()),
                )]);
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
            let loading = self.runner.handed_over().map(SwiplRunner::take_loading_output);
            match loading.unwrap_or_else(|| self.runner.builtin.engine.take_output()) {
                output if !output.is_empty() => console::line(output.trim_end())?,
                _ if self.asked == 0 => console::remark("There is no query to answer. Ask one with `--query`."),
                _ => {}
            }
        }
        if let Some(path) = &self.command.draw {
            let picture =
                if self.is_builtin() { self.picture } else { Err("only the grader's own Prolog can be followed") };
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
    outcome: &Outcome,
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
