//! The flags of a search, which `run` and `repl` share.

use std::path::{Path, PathBuf};

use crate::engine::{Engine, Limits, Listing, Policy, QueryRequest, Search, Settings};
use crate::syntax::{Diagnostic, Dialect, Notation, Query};
use crate::toplevel::SHOWN_IF_STOPPED;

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
        Settings { occurs_check: !self.no_occurs_check, depth_limit: self.depth_limit, ..Settings::default() }
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.steps.min(1 << 56), ..Limits::RUN }
    }

    pub fn search(&self, notation: Notation) -> Search {
        self.search.unwrap_or(Search::default_for(notation))
    }

    pub fn request<'q>(&self, query: &'q Query, notation: Notation) -> QueryRequest<'q> {
        let listing = Listing::IfStoppedOnly(self.take.unwrap_or(SHOWN_IF_STOPPED));
        QueryRequest {
            take: self.take,
            up_to_size: self.up_to_size,
            listing,
            ..QueryRequest::new(query, self.search(notation), self.limits())
        }
    }

    pub fn engine(&self, dialect: &Dialect) -> Engine {
        Engine::new(dialect.clone(), self.settings(), Policy::default())
    }

    /// Gives the notation that was asked for, or that the files' names agree on, or else `fallback`.
    pub fn notation_for(&self, files: &[PathBuf], fallback: Notation) -> Result<Notation, Diagnostic> {
        let refusal = |file: &Path, message: &str| {
            Diagnostic::about_path(file, message).help("say which notation it is in, with `--notation`")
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
