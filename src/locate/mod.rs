//! Picks the assignment's file out of whatever was handed in. Where that is unclear, it does not guess.

mod contents;
mod names;

use std::fmt;
use std::path::Path;

use walkdir::WalkDir;

pub use contents::{Contents, files_loaded_by};
pub use names::{has_extension_of, is_known_litter, is_litter, is_named_like};

use crate::course::Assignment;
use crate::grade::{MAX_SUBMISSION, Submission};
use crate::syntax::{Diagnostic, clip, decode, listing, read_bytes};

/// How many files of one submission are looked into. Any more count as different from these.
const MOST_COMPARED: usize = 50;

/// A file that may be the one, by its path inside the submission.
#[derive(Clone, Debug)]
pub struct Candidate<Place> {
    pub name: String,
    pub place: Place,
}

#[derive(Debug)]
pub enum NoChoice {
    Missing { wanted: String, found: Vec<String> },
    Ambiguous(Vec<String>),
}

impl fmt::Display for NoChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let some = |names: &[String]| {
            let more = names.len().checked_sub(5).filter(|more| *more > 0).map(|more| format!("{more} more"));
            listing(names.iter().take(5).map(|name| clip(name, 80).into_owned()).chain(more))
        };
        match self {
            NoChoice::Missing { wanted, found } if found.is_empty() => {
                write!(f, "there is no {wanted}, nor any other file")
            }
            NoChoice::Missing { wanted, found } => write!(f, "there is no {wanted}, only {}", some(found)),
            NoChoice::Ambiguous(names) => {
                write!(f, "{} differ, and any of them could be the one to grade", some(names))
            }
        }
    }
}

/// The file that holds the work: by its name if it has the right one, and otherwise by what it defines.
pub fn choose<'a, Place>(
    files: &'a [Candidate<Place>],
    assignment: &Assignment,
    read: impl Fn(&Place) -> Option<Vec<u8>>,
) -> Result<&'a Candidate<Place>, NoChoice> {
    // One file of the right kind, and nothing else, is the submission whatever it is called.
    if let [only] = files
        && has_extension_of(&only.name, assignment)
    {
        return Ok(only);
    }
    let of_the_kind = files.iter().filter(|file| has_extension_of(&file.name, assignment));
    let (named, mut others): (Vec<_>, Vec<_>) = of_the_kind.partition(|file| is_named_like(&file.name, assignment));
    others.retain(|file| !names::is_named_for_something_else(&file.name, assignment));
    let those = |files: &[(&'a Candidate<Place>, Option<Contents>)], kinds: &[Option<Contents>]| -> Vec<_> {
        files.iter().filter(|(_, contents)| kinds.contains(contents)).map(|(file, _)| *file).collect()
    };
    let named = distinct(&named, assignment, &read);
    let mut fitting = those(&named, &[Some(Contents::Work), None]);
    if fitting.is_empty() {
        let others = distinct(&others, assignment, &read);
        let ranks = [
            those(&others, &[Some(Contents::Work)]),
            those(&named, &[Some(Contents::Unrelated)]),
            named.iter().chain(&others).take(1).map(|(file, _)| *file).collect(),
        ];
        fitting = ranks.into_iter().find(|rank| !rank.is_empty()).unwrap_or_default();
    }
    match fitting[..] {
        [only] => Ok(only),
        [] => Err(NoChoice::Missing {
            wanted: assignment.file.clone(),
            found: files.iter().map(|file| file.name.clone()).collect(),
        }),
        _ => Err(NoChoice::Ambiguous(fitting.iter().map(|file| file.name.clone()).collect())),
    }
}

/// One file for each text, with what it holds if it can be read.
fn distinct<'a, Place>(
    files: &[&'a Candidate<Place>],
    assignment: &Assignment,
    read: impl Fn(&Place) -> Option<Vec<u8>>,
) -> Vec<(&'a Candidate<Place>, Option<Contents>)> {
    let (compared, rest) = files.split_at(files.len().min(MOST_COMPARED));
    let texts: Vec<_> = compared.iter().map(|file| read(&file.place).and_then(|bytes| decode(&bytes).ok())).collect();
    let new = (0..texts.len()).filter(|at| texts[*at].is_none() || !texts[..*at].contains(&texts[*at]));
    let examined = new.map(|at| (files[at], texts[at].as_ref().map(|text| Contents::of(text, assignment))));
    examined.chain(rest.iter().map(|file| (*file, Some(Contents::Work)))).collect()
}

/// The file at `path`, or the assignment's file somewhere in the folder at `path`.
pub fn find(path: &Path, assignment: &Assignment) -> Submission {
    /// A home folder is not worth searching to the end.
    const MOST_ENTRIES: usize = 20_000;
    if !path.is_dir() {
        return Submission::from_file(path);
    }
    let walk = WalkDir::new(path).max_depth(8).sort_by_file_name().into_iter();
    let entries =
        walk.filter_entry(|entry| entry.depth() == 0 || !is_litter(&entry.file_name().to_string_lossy())).flatten();
    let files = entries.take(MOST_ENTRIES).filter(|entry| entry.file_type().is_file());
    let candidates: Vec<_> = files
        .map(|entry| Candidate { name: entry.relative_path().to_string_lossy().into_owned(), place: entry.into_path() })
        .collect();
    match choose(&candidates, assignment, |place| read_bytes(place, MAX_SUBMISSION).ok()) {
        Ok(candidate) => Submission::from_file(&candidate.place),
        Err(problem) => {
            let name = path.display().to_string();
            Submission {
                text: Err(Diagnostic::about_file(&name, problem.to_string()).help("name the file itself")),
                name,
            }
        }
    }
}
