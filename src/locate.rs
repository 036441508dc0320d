//! Picks the assignment's file out of whatever was handed in. Where that is unclear, it does not guess.

use std::fmt;
use std::path::Path;

use walkdir::WalkDir;

use crate::course::Assignment;
use crate::grade::{MAX_SUBMISSION, Submission};
use crate::syntax::{Diagnostic, clip, decode, listing, read_bytes, read_text};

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

/// Whether a file or folder of this name is something that a system or an editor left behind.
pub fn is_litter(name: &str) -> bool {
    let is_known = ["__MACOSX", "Thumbs.db", "desktop.ini", "target", "node_modules"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(name));
    is_known || name.starts_with(['.', '#']) || name.starts_with("~$") || name.ends_with('~')
}

/// A file's stem and extension in lower case, without a `.txt` that an editor added.
fn split_name(path: &str) -> (String, String) {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).trim().to_lowercase();
    let name = name.strip_suffix(".txt").filter(|rest| rest.contains('.')).unwrap_or(&name);
    let (stem, extension) = name.split_once('.').map_or((name, ""), |_| name.rsplit_once('.').unwrap_or_default());
    // `hw10.logic-1.txt` and `hw10.logic (2).txt` have the mark after the real extension.
    let extension = extension.split([' ', '-', '(']).next().unwrap_or_default();
    (stem.to_owned(), extension.to_owned())
}

pub fn has_extension_of(path: &str, assignment: &Assignment) -> bool {
    split_name(path).1 == split_name(&assignment.file).1
}

/// Whether this is the assignment's file name, but for the marks that browsers and platforms add to copies.
pub fn is_named_like(path: &str, assignment: &Assignment) -> bool {
    has_extension_of(path, assignment)
        && split_name(path).0.strip_prefix(&split_name(&assignment.file).0).is_some_and(|marks| {
            let is_mark = |word: &str| {
                word == "copy"
                    || word.chars().all(|c| c.is_ascii_hexdigit()) && word.contains(|c: char| c.is_ascii_digit())
                    || word.is_empty()
            };
            !marks.starts_with(char::is_alphanumeric) && marks.split([' ', '-', '_', '(', ')']).all(is_mark)
        })
}

pub fn choose<'a, Place>(
    files: &'a [Candidate<Place>],
    assignment: &Assignment,
    read: impl Fn(&Place) -> Option<Vec<u8>>,
) -> Result<&'a Candidate<Place>, NoChoice> {
    // One file of the right kind, and nothing else, is the submission whatever it is called.
    let fits = |file: &&Candidate<Place>| {
        if files.len() == 1 { has_extension_of(&file.name, assignment) } else { is_named_like(&file.name, assignment) }
    };
    let mut fitting: Vec<&Candidate<Place>> = files.iter().filter(fits).collect();
    if fitting.len() > 1 {
        // Copies of one text are one file, and the untouched starter is not the work.
        let starter = read_text(&assignment.starter_path(), MAX_SUBMISSION).ok();
        let texts: Vec<_> =
            fitting.iter().take(50).map(|file| read(&file.place).and_then(|bytes| decode(&bytes).ok())).collect();
        let is_new = |at: usize| {
            texts.get(at).is_none_or(|text| text.is_none() || (*text != starter && !texts[..at].contains(text)))
        };
        let distinct: Vec<_> = (0..fitting.len()).filter(|at| is_new(*at)).map(|at| fitting[at]).collect();
        fitting = if distinct.is_empty() { vec![fitting[0]] } else { distinct };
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
