//! What a student handed in.

use crate::course::Assignment;
use crate::syntax::{Diagnostic, Dialect, Notation, Opened, Program, Severity, Source, Unreadable, clip, decode};

/// No larger file is graded. Real homework is a few kilobytes.
pub const MAX_SUBMISSION: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct Submission {
    /// Reports show the file by this name.
    pub name: String,
    pub text: Result<String, Diagnostic>,
    /// The path is inside the submission, with `/` between folders.
    pub path: String,
    pub companions: Vec<Companion>,
}

/// A companion is another file of a submission.
#[derive(Clone, Debug)]
pub struct Companion {
    pub name: String,
    pub text: Result<String, Diagnostic>,
    pub path: String,
    /// The assignment asks for a listed file. Any other is read only if a file loads it.
    pub is_listed: bool,
}

impl Submission {
    pub fn new(name: String, text: Result<String, Diagnostic>) -> Submission {
        let path = name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        Submission { name, text, path, companions: Vec::new() }
    }

    pub fn empty() -> Submission {
        Submission::new("empty.pl".into(), Ok(String::new()))
    }

    pub fn from_bytes(name: String, bytes: Result<Vec<u8>, Unreadable>) -> Submission {
        let bytes = bytes.and_then(|bytes| {
            if bytes.len() as u64 > MAX_SUBMISSION { Err(Unreadable::TooLarge(MAX_SUBMISSION)) } else { Ok(bytes) }
        });
        let text = bytes
            .and_then(|bytes| decode(&bytes))
            .map_err(|reason| Diagnostic::about_file(&name, format!("this file {reason}")));
        Submission::new(name, text)
    }

    /// Gives the name, path and text of each readable file, listed ones first, and how many are listed.
    pub fn files(&self) -> (Vec<(&str, &str, &str)>, usize) {
        let own = [(&self.name, &self.path, &self.text, true)].into_iter();
        let all = own.chain(self.companions.iter().map(|file| (&file.name, &file.path, &file.text, file.is_listed)));
        let readable = all
            .filter_map(|(name, path, text, is_listed)| Some(((&**name, &**path, text.as_deref().ok()?), is_listed)));
        let (files, are_listed): (Vec<_>, Vec<bool>) = readable.unzip();
        (files, are_listed.into_iter().filter(|is_listed| *is_listed).count())
    }

    /// Gives a copy in which the files of these names have these texts.
    pub fn with_texts(&self, texts: &[(&str, &str)]) -> Submission {
        let mut copy = self.clone();
        let files = [(&copy.name, &mut copy.text)]
            .into_iter()
            .chain(copy.companions.iter_mut().map(|file| (&file.name, &mut file.text)));
        for (name, text) in files {
            if let Some((_, new)) = texts.iter().find(|(own, _)| own == name) {
                *text = Ok((*new).to_owned());
            }
        }
        copy
    }

    /// Reads the listed files with all that they load. Only Prolog's loads count, and only of files that were handed in.
    pub fn read(&self, assignment: &Assignment, dialect: &mut Dialect) -> Program {
        let ((files, listed), is_prolog) = (self.files(), dialect.notation() == Notation::Prolog);
        let roots: Vec<Source> = files[..listed].iter().map(|(name, _, text)| Source::new(*name, *text)).collect();
        dialect.read_together(&roots, &mut |wanted, named_in| {
            let from = files.iter().find(|(name, ..)| *name == named_in).map_or("", |(_, path, _)| path);
            let is_it = |path: &str, target: &str| {
                path.eq_ignore_ascii_case(target) || path.eq_ignore_ascii_case(&format!("{target}.pl"))
            };
            let target = beside(from, wanted).unwrap_or_default();
            match files.iter().find(|(_, path, _)| is_it(path, &target)) {
                _ if !is_prolog
                    || assignment.given.iter().any(|(given, _)| is_it(given, wanted.trim_start_matches("./"))) =>
                {
                    Opened::Nothing
                }
                Some((name, _, text)) => Opened::File(Source::new(*name, *text)),
                None => Opened::Missing(
                    Severity::Warning,
                    format!("`{}` is not among the files that were handed in", clip(wanted, 80)),
                ),
            }
        })
    }
}

/// Gives the path that `name` stands for in the file at `from`, unless it leads out of the submission.
fn beside(from: &str, name: &str) -> Option<String> {
    let mut parts: Vec<&str> = from.split('/').collect();
    parts.pop();
    for (at, part) in name.split(['/', '\\']).enumerate() {
        match part {
            "" if at == 0 => return None,
            "" | "." => {}
            ".." => parts.truncate(parts.len().checked_sub(1)?),
            part => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
