//! SWI-Prolog for `run`, once the grader's own engine is found to lack something.

use std::path::{Component, Path};

use crate::engine::{Ending, Fault, Limits, Outcome, Policy, QueryRequest, Search, Stop, UnsupportedFeature};
use crate::runner::{Changes, Installation, Job, Process, Session, ended};
use crate::syntax::{Diagnostic, Item, Program, Severity};
use crate::trust::Trust;

pub struct Swipl {
    session: Session,
    pub diagnostics: Vec<Diagnostic>,
}

/// A file's whole path as a relative one, so that copies of the files stand to one another as the files do.
pub fn mirrored(name: &str) -> String {
    let path = Path::new(name).canonicalize().unwrap_or_else(|_| name.into());
    let parts = path.components().filter(|part| matches!(part, Component::Normal(_)));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// What becomes of the queries that stand in the files.
#[derive(Clone, Copy, PartialEq)]
pub enum OwnQueries {
    Asked,
    RunWhileLoading,
}

impl Swipl {
    pub fn load(
        installation: &Installation,
        program: &Program,
        roots: &[String],
        own: OwnQueries,
        occurs_check: bool,
        limits: Limits,
    ) -> Result<Swipl, Diagnostic> {
        let (source, mut text) = (&program.source, program.source.text().to_owned());
        for (_, origin) in
            program.items.iter().filter(|(item, _)| own == OwnQueries::Asked && matches!(item, Item::Query(_)))
        {
            let blank: String =
                text[origin.span.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
            text.replace_range(origin.span.clone(), &blank);
        }
        let mut files: Vec<(String, &str)> =
            source.split(&text).into_iter().rev().map(|(name, text)| (mirrored(name), text)).collect();
        let roots: Vec<String> = roots.iter().map(|name| mirrored(name)).collect();
        files.sort_by_key(|(path, _)| !roots.contains(path));
        let loaded = files.iter().filter(|(path, _)| roots.contains(path)).count();
        let files = if loaded == 0 {
            vec![("query.pl", "")]
        } else {
            files.iter().map(|(path, text)| (&**path, *text)).collect()
        };
        let job = Job {
            given: Vec::new(),
            offers: None,
            world: Vec::new(),
            own: &[],
            files,
            loaded,
            policy: &Policy::default(),
            is_guarded: false,
            occurs_check,
            limits,
        };
        let session = Session::start(Process::start(installation, job.files[0].0, limits, Trust::Trusted)?, &job)?;
        let diagnostics = session.remarks.iter().map(|remark| {
            match source.files().find(|(_, name)| mirrored(name).eq_ignore_ascii_case(&remark.place.file)) {
                Some((before, _)) => {
                    let error = source.error(source.line_span(before + remark.place.line), &remark.message);
                    source.localised(Diagnostic { severity: remark.severity, ..error })
                }
                None => {
                    Diagnostic { severity: Severity::Warning, ..Diagnostic::about_file(source.name(), &remark.message) }
                }
            }
        });
        Ok(Swipl { diagnostics: diagnostics.collect(), session })
    }

    /// What loading has written, and no query has shown yet.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.session.output)
    }

    pub fn execute(&mut self, request: QueryRequest) -> Outcome {
        if request.search == Search::Classic {
            let what = "`classic` search beside what only SWI-Prolog has".to_owned();
            return ended(Ending::Failed(Fault::Unsupported(UnsupportedFeature { what, predicate: None })));
        }
        if !request.search.is_depth_first() {
            self.session.table_all();
        }
        let mut outcome = match (&self.session.failed_loading, request.take) {
            (Some(ending), _) => ended(ending.clone()),
            (_, Some(0)) => ended(Ending::Stopped(Stop::Enough)),
            _ => self
                .session
                .ask(request, Changes::Kept, |_| None)
                .unwrap_or_else(|| ended(Ending::Failed(Fault::Halted))),
        };
        outcome.output.insert_str(0, &self.take_output());
        outcome
    }
}
