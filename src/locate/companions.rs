//! Finds the other files of a submission: those that the assignment lists, and those that its files load.

use super::candidate::{CandidateFile, NoChoice, Read};
use super::choose::distinct;
use super::names::{has_extension_of, is_like, without_copy_mark};
use crate::course::{Assignment, Language};
use crate::runner::{Companion, MAX_SUBMISSION, Submission};
use crate::syntax::{Diagnostic, Notation};

const MOST_COMPANIONS: usize = 50;

pub fn listed<'a, Place>(
    files: &'a [CandidateFile<Place>],
    assignment: &Assignment,
    read: Read<Place>,
) -> Result<Vec<Option<&'a CandidateFile<Place>>>, NoChoice> {
    let choose = |wanted: &str| {
        let is_its = |name: &str| {
            is_like(name, wanted) && !assignment.files().any(|other| other.len() > wanted.len() && is_like(name, other))
        };
        let named: Vec<_> = files.iter().filter(|file| is_its(&file.name)).collect();
        match &distinct(&named, assignment, |place| read(place).ok())[..] {
            [] => Ok(None),
            [(only, _)] => Ok(Some(*only)),
            several => Err(NoChoice::Ambiguous(several.iter().map(|(file, _)| file.name.clone()).collect())),
        }
    };
    assignment.files().map(choose).collect()
}

pub fn may_load(text: &str, assignment: &Assignment) -> bool {
    let lists_files =
        |start: &str| text.match_indices(start).any(|(at, _)| text[at + 2..].trim_start().starts_with('['));
    let names_a_file =
        |loader: &str| text.match_indices(loader).any(|(at, _)| !text[at + loader.len()..].starts_with("(library("));
    assignment.language == Language::Rules(Notation::Prolog)
        && (["consult", "ensure_loaded", "include", "use_module", "load_files", "reexport"]
            .into_iter()
            .any(names_a_file)
            || [":-", "?-"].into_iter().any(lists_files))
}

/// `listed` has an entry for each of the assignment's files, and at least one of them was handed in.
pub fn submission<Place>(
    listed: &[Option<&CandidateFile<Place>>],
    files: &[CandidateFile<Place>],
    assignment: &Assignment,
    shown: impl Fn(&CandidateFile<Place>) -> String,
    read: Read<Place>,
) -> Submission {
    let open = |file: &CandidateFile<Place>| Submission::from_bytes(shown(file), read(&file.place));
    let mut parts = assignment
        .files()
        .zip(listed)
        .map(|(wanted, file)| match file {
            Some(file) => {
                let (Submission { name, text, .. }, folder) =
                    (open(file), &file.name[..file.name.rfind('/').map_or(0, |at| at + 1)]);
                Companion { name, path: format!("{folder}{wanted}"), text, is_listed: true }
            }
            None => {
                let text = Err(Diagnostic::about_file(wanted, "this file was not handed in"));
                Companion { name: wanted.to_owned(), path: wanted.to_owned(), text, is_listed: true }
            }
        })
        .collect::<Vec<_>>();
    // The staff's own copy of a given file is what counts.
    let is_given = |path: &str| assignment.given.iter().any(|(given, _)| is_like(path, given));
    let is_other = |file: &&CandidateFile<Place>| !listed.iter().flatten().any(|chosen| chosen.name == file.name);
    let mut others: Vec<_> = files
        .iter()
        .filter(is_other)
        .filter(|file| has_extension_of(&file.name, assignment) && !is_given(&file.name))
        .collect();
    let (mut next, mut room) = (0, MAX_SUBMISSION as usize);
    while let Some(part) = parts.get(next) {
        let text =
            part.text.as_deref().ok().filter(|text| may_load(text, assignment)).unwrap_or_default().to_lowercase();
        let is_mentioned = |file: &mut &CandidateFile<Place>| text.contains(&without_copy_mark(&file.name).1);
        for file in others.extract_if(.., is_mentioned).take(MOST_COMPANIONS.saturating_sub(parts.len())) {
            let (Submission { name, text, .. }, (plain, _)) = (open(file), without_copy_mark(&file.name));
            let path = if files.iter().any(|other| other.name == plain) { file.name.clone() } else { plain };
            if let Some(left) = room.checked_sub(text.as_ref().map_or(0, String::len)) {
                room = left;
                parts.push(Companion { name, path, text, is_listed: false });
            }
        }
        next += 1;
    }
    let Companion { name, path, text, .. } =
        parts.remove(parts.iter().position(|part| part.is_listed && part.text.is_ok()).unwrap_or(0));
    Submission { name, path, text, companions: parts }
}
