//! Picks the assignment's file out of whatever was handed in.
//!
//! A list of files comes in. A `Submission` goes out, with the files that it loads, or else a [`NoChoice`], since a
//! wrong guess would grade the wrong work. For `hw10.pl`:
//!
//! ```text
//! hw10 (1).pl, notes.txt, hw9.pl     hw10 (1).pl is graded
//! a/hw10.pl, b/hw10.pl               ambiguous, if both hold work and they differ
//! ```

mod candidate;
mod choose;
mod companions;
mod contents;
mod names;

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

pub use candidate::{CandidateFile, NoChoice};
pub use contents::Contents;
pub use names::{has_extension_of, is_garbage, is_known_garbage, is_named_like};

use self::candidate::Read;
use self::choose::choose;
use crate::course::{Assignment, Course};
use crate::files::read_bytes;
use crate::runner::{MAX_SUBMISSION, Submission};
use crate::syntax::Diagnostic;

pub fn gather<Place>(
    files: &[CandidateFile<Place>],
    assignment: &Assignment,
    shown: impl Fn(&CandidateFile<Place>) -> String,
    read: Read<Place>,
) -> Result<Submission, NoChoice> {
    let mut listed =
        if assignment.later_files.is_empty() { vec![None] } else { companions::listed(files, assignment, read)? };
    if listed.iter().all(Option::is_none) {
        listed[0] = Some(choose(files, assignment, |place| read(place).ok())?);
    }
    Ok(companions::submission(&listed, files, assignment, shown, read))
}

/// Reads the file at `path` with its companions, or finds the assignment's files in the folder at `path`.
pub fn find(path: &Path, assignment: &Assignment) -> Submission {
    let (name, read) = (path.display().to_string(), |place: &PathBuf| read_bytes(place, MAX_SUBMISSION));
    let shown = |file: &CandidateFile<PathBuf>| file.place.display().to_string();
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
    // If the file is in the course's own folder, the subfolders are not part of the submission.
    let folder = path.parent().unwrap_or(Path::new(""));
    let is_course = folder.join(Course::FILE).is_file();
    let files = files_in(folder, |entry| !(is_course && entry.file_type().is_dir()));
    let (own, beside) = (CandidateFile { name: alone.path, place: path.to_owned() }, |wanted| {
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

fn files_in(folder: &Path, is_wanted: impl Fn(&DirEntry) -> bool) -> Vec<CandidateFile<PathBuf>> {
    /// A home folder is not worth searching to the end.
    const MOST_ENTRIES: usize = 20_000;
    let walk = WalkDir::new(Path::new(".").join(folder)).max_depth(8).sort_by_file_name().into_iter();
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0 || (!is_garbage(&entry.file_name().to_string_lossy()) && is_wanted(entry))
    };
    let files = walk.filter_entry(is_wanted).flatten().take(MOST_ENTRIES).filter(|entry| entry.file_type().is_file());
    let candidate = |path: &Path| CandidateFile {
        name: path.to_string_lossy().replace(MAIN_SEPARATOR, "/"),
        place: folder.join(path),
    };
    files.map(|entry| candidate(entry.relative_path())).collect()
}
