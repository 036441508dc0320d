//! Picks the assignment's file out of whatever was handed in. Where that is unclear, it does not guess.

mod companions;
mod contents;
mod names;

use std::fmt;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

pub use contents::Contents;
pub use names::{has_extension_of, is_known_litter, is_litter, is_named_like};

use self::companions::Read;
use crate::course::{Assignment, Course};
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

/// What to grade of `files`, which reports call what `shown` says.
pub fn gather<Place>(
    files: &[Candidate<Place>],
    assignment: &Assignment,
    shown: impl Fn(&Candidate<Place>) -> String,
    read: Read<Place>,
) -> Result<Submission, NoChoice> {
    let mut listed =
        if assignment.later_files.is_empty() { vec![None] } else { companions::listed(files, assignment, read)? };
    if listed.iter().all(Option::is_none) {
        listed[0] = Some(choose(files, assignment, |place| read(place).ok())?);
    }
    Ok(companions::submission(&listed, files, assignment, shown, read))
}

/// The file that holds the work: by its name if it has the right one, and otherwise by what it defines.
fn choose<'a, Place>(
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

/// The file at `path` with those that go with it, or the assignment's files somewhere in the folder at `path`.
pub fn find(path: &Path, assignment: &Assignment) -> Submission {
    let (name, read) = (path.display().to_string(), |place: &PathBuf| read_bytes(place, MAX_SUBMISSION));
    let shown = |file: &Candidate<PathBuf>| file.place.display().to_string();
    if path.is_dir() {
        return gather(&files_in(path, |_| true), assignment, shown, &read).unwrap_or_else(|problem| {
            let problem = Diagnostic::about_file(&name, problem.to_string()).help("name the file itself");
            Submission::new(name, Err(problem))
        });
    }
    let alone = Submission::from_bytes(name, read_bytes(path, MAX_SUBMISSION));
    if assignment.later_files.is_empty()
        && !alone.text.as_ref().is_ok_and(|text| companions::may_load(text, assignment))
    {
        return alone;
    }
    // A file in the course's own folder does not have the whole course for its submission.
    let folder = path.parent().unwrap_or(Path::new(""));
    let is_course = folder.join(Course::FILE).is_file();
    let files = files_in(folder, |entry| !(is_course && entry.file_type().is_dir()));
    let (own, beside) = (Candidate { name: alone.path, place: path.to_owned() }, |wanted| {
        files.iter().find(|file| file.name == wanted)
    });
    let place = assignment.files().position(|wanted| names::is_like(&own.name, wanted)).unwrap_or(0);
    let listed: Vec<_> = assignment
        .files()
        .enumerate()
        .map(|(at, wanted)| if at == place { Some(&own) } else { beside(wanted) })
        .collect();
    companions::submission(&listed, &files, assignment, shown, &read)
}

fn files_in(folder: &Path, is_wanted: impl Fn(&DirEntry) -> bool) -> Vec<Candidate<PathBuf>> {
    /// A home folder is not worth searching to the end.
    const MOST_ENTRIES: usize = 20_000;
    let walk = WalkDir::new(Path::new(".").join(folder)).max_depth(8).sort_by_file_name().into_iter();
    let is_wanted =
        |entry: &DirEntry| entry.depth() == 0 || (!is_litter(&entry.file_name().to_string_lossy()) && is_wanted(entry));
    let files = walk.filter_entry(is_wanted).flatten().take(MOST_ENTRIES).filter(|entry| entry.file_type().is_file());
    let candidate =
        |path: &Path| Candidate { name: path.to_string_lossy().replace(MAIN_SEPARATOR, "/"), place: folder.join(path) };
    files.map(|entry| candidate(entry.relative_path())).collect()
}
