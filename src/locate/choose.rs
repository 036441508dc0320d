//! Chooses among files by their names and what they define.

use super::names::{self, has_extension_of, is_named_like};
use super::{CandidateFile, Contents, NoChoice};
use crate::course::Assignment;
use crate::syntax::decode;

/// Only this many files of a submission are read. Any others count as different work.
const MOST_COMPARED: usize = 50;

/// Chooses the file that holds the work: by its name if one has the right name, and otherwise by what it defines.
pub fn choose<'a, Place>(
    files: &'a [CandidateFile<Place>],
    assignment: &Assignment,
    read: impl Fn(&Place) -> Option<Vec<u8>>,
) -> Result<&'a CandidateFile<Place>, NoChoice> {
    // One file of the right kind, and nothing else, is the submission whatever it is called.
    if let [only] = files
        && has_extension_of(&only.name, assignment)
    {
        return Ok(only);
    }
    let of_the_kind = files.iter().filter(|file| has_extension_of(&file.name, assignment));
    let (named, mut others): (Vec<_>, Vec<_>) = of_the_kind.partition(|file| is_named_like(&file.name, assignment));
    others.retain(|file| !names::is_named_for_something_else(&file.name, assignment));
    let those = |files: &[(&'a CandidateFile<Place>, Option<Contents>)], kinds: &[Option<Contents>]| -> Vec<_> {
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

/// Returns one file for each distinct text, with its kind of contents if it can be read.
pub fn distinct<'a, Place>(
    files: &[&'a CandidateFile<Place>],
    assignment: &Assignment,
    read: impl Fn(&Place) -> Option<Vec<u8>>,
) -> Vec<(&'a CandidateFile<Place>, Option<Contents>)> {
    let (compared, rest) = files.split_at(files.len().min(MOST_COMPARED));
    let texts: Vec<_> = compared.iter().map(|file| read(&file.place).and_then(|bytes| decode(&bytes).ok())).collect();
    let new = (0..texts.len()).filter(|at| texts[*at].is_none() || !texts[..*at].contains(&texts[*at]));
    let examined = new.map(|at| (files[at], texts[at].as_ref().map(|text| Contents::of(text, assignment))));
    examined.chain(rest.iter().map(|file| (*file, Some(Contents::Work)))).collect()
}
