//! Picks the file of a submission that is graded, and says whether its mark can be trusted.

use super::download::{FileLocation, unpack};
use super::record::{Standing, version_of};
use super::roster::HandIn;
use crate::course::Assignment;
use crate::files::digest;
use crate::locate::{CandidateFile, Contents, NoChoice, gather, is_named_like};
use crate::report::Report;
use crate::runner::{MAX_SUBMISSION, Submission};
use crate::syntax::{Diagnostic, clip, count, listing};

/// Only this much of a submission's other files counts towards its version.
const MOST_VERSIONED_FILES: usize = 20;
const MOST_VERSIONED_BYTES: u64 = 8 << 20;

pub struct Pick {
    pub submission: Submission,
    pub version: String,
    standing: Standing,
    note: String,
    /// These are the files that were not graded, or could not be read.
    pub others: Vec<CandidateFile<FileLocation>>,
}

impl Pick {
    pub fn of(handin: &HandIn, assignment: &Assignment) -> Pick {
        let (files, troubles) = unpack(&handin.items);
        let (submission, standing) =
            match gather(&files, assignment, |file| file.name.clone(), &|place: &FileLocation| {
                place.read(MAX_SUBMISSION)
            }) {
                Ok(submission) => {
                    let standing = if submission.text.is_ok() { Standing::Graded } else { Standing::Unreadable };
                    (submission, standing)
                }
                Err(problem) => {
                    let troubles = Some(listing(troubles.iter().take(3))).filter(|troubles| !troubles.is_empty());
                    let message = troubles.map_or(problem.to_string(), |troubles| format!("{problem}; {troubles}"));
                    let text = Err(Diagnostic::about_file(&assignment.file, message));
                    let standing =
                        if matches!(problem, NoChoice::Ambiguous(_)) { Standing::Ambiguous } else { Standing::Missing };
                    (Submission::new(assignment.file.clone(), text), standing)
                }
            };
        let version = version(&submission, &files, assignment);
        let others: Vec<_> =
            files.into_iter().filter(|file| file.name != submission.name || submission.text.is_err()).collect();
        let rival = others.iter().map(|file| &file.name).find(|name| is_named_like(name, assignment));
        let note = match (&submission.text, rival) {
            (Err(problem), _) => problem.message.clone(),
            (Ok(_), Some(rival)) if !is_named_like(&submission.name, assignment) => {
                format!("{} was graded, since {} holds no work", clip(&submission.name, 80), clip(rival, 80))
            }
            _ if !handin.joined.is_empty() => {
                format!("{} were taken for one student's", listing(handin.joined.iter().take(5)))
            }
            _ => String::new(),
        };
        Pick { version, submission, standing, note, others }
    }

    pub fn is_decided(&self) -> bool {
        self.standing != Standing::Ambiguous
    }

    pub fn standing(&self, handin: &HandIn, report: Option<&Report>, assignment: &Assignment) -> (Standing, String) {
        let doubt = report
            .zip(self.submission.text.as_ref().ok())
            .and_then(|(report, text)| self.doubt(report, text, assignment));
        let (standing, note) = doubt.unwrap_or((self.standing, self.note.clone()));
        match handin.earlier_attempts {
            earlier @ 1.. if standing != Standing::Graded => {
                (standing, format!("{note}; {} passed over", count(earlier, "earlier attempt")))
            }
            _ => (standing, note),
        }
    }

    fn doubt(&self, report: &Report, text: &str, assignment: &Assignment) -> Option<(Standing, String)> {
        if let Some(test) = report.unsupported_test() {
            return Some((Standing::Unsupported, test.mistake.clone()));
        }
        if report.score == report.max_score || self.submission.files().0.len() > 1 {
            return None;
        }
        let name = clip(&self.submission.name, 80);
        let beside = match &self.others[..] {
            [] => String::new(),
            others => format!("; beside it: {}", listing(others.iter().take(3).map(|other| clip(&other.name, 80)))),
        };
        match Contents::of(text, assignment) {
            Contents::Starter => Some((Standing::Unrelated, format!("{name} adds nothing to the starter{beside}"))),
            Contents::Unrelated => Some((
                Standing::Unrelated,
                format!("{name} defines nothing that is asked for, so it may be another homework{beside}"),
            )),
            Contents::Work => None,
        }
    }
}

/// Digests the graded text, and the other files too if a person may be marking from them.
fn version(submission: &Submission, files: &[CandidateFile<FileLocation>], assignment: &Assignment) -> String {
    match &submission.text {
        Ok(_) if files.len() == 1 || !assignment.questions.iter().any(|question| question.manual) => {
            version_of(submission.files().0.into_iter().map(|(.., text)| text))
        }
        _ => {
            let contents = files.iter().take(MOST_VERSIONED_FILES).map(|file| file.place.read(MOST_VERSIONED_BYTES));
            let mut digests: Vec<String> = contents.map(|bytes| digest(bytes.ok())).collect();
            digests.sort();
            version_of(digests)
        }
    }
}
