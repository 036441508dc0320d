//! In a browser there is no SWI-Prolog, and so there can be no session with one.

use std::convert::Infallible;

use super::job::{Changes, Job, Opening, Step};
use super::reply::{Remark, SourceLine};
use crate::engine::{Ending, Limits, Outcome, QueryRequest};
use crate::syntax::Diagnostic;
use crate::trust::Trust;

pub const INSTALL_ADVICE: &str = "this page cannot run it: download your file, and use the command `grader check`";

#[derive(PartialEq)]
pub enum Installation {}

pub enum Process {}

pub struct Session {
    never: Infallible,
    pub remarks: Vec<Remark>,
    pub failed_loading: Option<Ending>,
    pub raised_at: Option<SourceLine>,
    pub unconfined: Option<String>,
}

impl Installation {
    pub fn get() -> Option<&'static Installation> {
        None
    }
}

impl Process {
    pub fn start(installation: &Installation, _: &str, _: Limits, _: Trust) -> Result<Process, Diagnostic> {
        match *installation {}
    }

    pub fn suits(&self, _: Limits) -> bool {
        match *self {}
    }
}

impl Session {
    pub fn start(process: Process, _: &Job) -> Result<Session, Diagnostic> {
        match process {}
    }

    pub fn is_alive(&self) -> bool {
        match self.never {}
    }

    pub fn begin(&mut self, _: Opening) -> bool {
        match self.never {}
    }

    pub fn table_all(&self) {
        match self.never {}
    }

    pub fn ask(&mut self, _: QueryRequest, _: Changes, _: impl FnMut(usize) -> Option<Step>) -> Option<Outcome> {
        match self.never {}
    }
}
