//! What every way of asking queries by hand shares: the options of a search, and its answers in words.

use std::path::{Path, PathBuf};

use crate::engine::{Ending, Engine, Limits, Listing, Outcome, Policy, Request, Search, Settings, Stop};
use crate::feedback::{Vocabulary, lint, singletons};
use crate::grade::answer_line;
use crate::syntax::{Diagnostic, Dialect, Notation, Program, Query, count};

/// How many answers of a search that did not finish are listed, unless `--take` says otherwise.
const SHOWN_IF_STOPPED: usize = 100;

#[derive(clap::Args)]
pub struct SearchOptions {
    /// [default: dfs for Prolog, else fair]
    #[arg(long, value_enum)]
    search: Option<Search>,
    /// Stop after this many answers
    #[arg(long, value_name = "N")]
    pub take: Option<usize>,
    /// The budget of work for each query
    #[arg(long, value_name = "N", default_value_t = Limits::RUN.steps)]
    steps: u64,
    /// Leave out answers of more symbols than this
    #[arg(long, value_name = "N")]
    up_to_size: Option<usize>,
    /// Under classic search, a goal deeper than this fails
    #[arg(long, value_name = "N", default_value_t = Settings::default().depth_limit)]
    depth_limit: u16,
    /// Let a variable be bound to a term that contains it, which is unsound
    #[arg(long)]
    no_occurs_check: bool,
    /// [default: by the extension of the first file]
    #[arg(long, value_enum)]
    pub notation: Option<Notation>,
}

impl SearchOptions {
    pub fn settings(&self) -> Settings {
        Settings { occurs_check: !self.no_occurs_check, depth_limit: self.depth_limit }
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.steps.min(1 << 56), ..Limits::RUN }
    }

    pub fn search(&self, notation: Notation) -> Search {
        self.search.unwrap_or(Search::default_for(notation))
    }

    pub fn request<'q>(&self, query: &'q Query, notation: Notation) -> Request<'q> {
        let listing = Listing::IfStoppedOnly(self.take.unwrap_or(SHOWN_IF_STOPPED));
        Request {
            take: self.take,
            up_to_size: self.up_to_size,
            listing,
            ..Request::new(query, self.search(notation), self.limits())
        }
    }

    pub fn engine(&self, dialect: &Dialect) -> Engine {
        Engine::new(dialect.clone(), self.settings(), Policy::default())
    }

    /// The notation that was asked for, or that the files' names agree on, or else `fallback`.
    pub fn notation_for(&self, files: &[PathBuf], fallback: Notation) -> Result<Notation, Diagnostic> {
        let refusal = |file: &Path, message: &str| {
            Diagnostic::about_file(&file.display().to_string(), message)
                .help("say which notation it is in, with `--notation`")
        };
        let Some(first) = files.first().filter(|_| self.notation.is_none()) else {
            return Ok(self.notation.unwrap_or(fallback));
        };
        let notation = Notation::of_file(first)
            .or(first.extension().filter(|end| *end == "plt").map(|_| Notation::Prolog))
            .ok_or_else(|| refusal(first, "this name does not end in .logic, .pl, .ail or .fol"))?;
        let other = files.iter().find(|file| Notation::of_file(file).is_some_and(|own| own != notation));
        other.map_or(Ok(notation), |file| {
            Err(refusal(file, &format!("this does not look like {notation}, as the first file does")))
        })
    }
}

/// The notation of a term or query that comes with no file.
pub fn guess_notation(texts: &[&str]) -> Notation {
    let has_variable = |text: &str| {
        text.match_indices('?').any(|(at, _)| text[at + 1..].starts_with(|c: char| c.is_alphanumeric() || c == '_'))
    };
    if texts.iter().any(|text| text.trim_start().starts_with('(') || has_variable(text)) {
        Notation::Logic
    } else {
        Notation::Prolog
    }
}

/// The readers' errors, and warnings.
pub fn diagnostics(program: &Program, notation: Notation) -> Vec<Diagnostic> {
    let mut vocabulary = Vocabulary::default();
    vocabulary.define(notation, program);
    // The Logic interpreter has no `_`, so its programs are full of variables that are used once.
    let lone = if notation == Notation::Logic { Vec::new() } else { singletons(program, notation) };
    let all = [lint(program, notation, &vocabulary), program.diagnostics.clone(), lone].concat();
    all.into_iter().map(|diagnostic| program.source.localised(diagnostic)).collect()
}

/// The lines that the notation's own interpreter would print.
pub fn answer_lines(dialect: &Dialect, query: &Query, outcome: &Outcome) -> Vec<String> {
    let is_logic = dialect.notation() == Notation::Logic;
    let verdict = match (outcome.count, &outcome.ending) {
        (0, Ending::Finished) => Some(if is_logic { "Failed." } else { "false" }),
        (0, _) => None,
        _ => is_logic.then_some("Success!"),
    };
    let answers = outcome.answers.iter().filter(|answer| !(is_logic && answer.is_empty()));
    let answers = answers.map(|answer| {
        if answer.is_empty() { answer_line(dialect, query, answer) } else { dialect.print_answer(&query.vars, answer) }
    });
    verdict.map(String::from).into_iter().chain(answers).collect()
}

/// What has to be said of a search that did not simply finish.
pub fn remark(dialect: &Dialect, outcome: &Outcome) -> Option<String> {
    match &outcome.ending {
        Ending::Finished | Ending::Stopped(Stop::Enough) => None,
        Ending::Failed(fault) => Some(format!("error: {}", fault.describe(dialect))),
        Ending::Stopped(stop) => {
            let shown = if outcome.answers.len() < outcome.count && !outcome.answers.is_empty() {
                format!(", of which {} are shown", outcome.answers.len())
            } else {
                String::new()
            };
            let advice = if *stop == Stop::Steps {
                " `--take N` asks for fewer answers, and `--steps N` allows more work."
            } else {
                ""
            };
            Some(format!(
                "The search did not finish: {stop}. It found {}{shown}.{advice}",
                count(outcome.count, "answer")
            ))
        }
    }
}
