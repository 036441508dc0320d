//! Copies of the files that a person may need to read, such as a PDF, for the class report to link to.
//!
//! A copy is named by its digest, so a student's file name never reaches the disk, and a rerun writes nothing twice.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::download::FileLocation;
use super::record::Record;
use crate::files::{digest, entries, remove, write_atomically};
use crate::locate::CandidateFile;
use crate::report::HandedFile;
use crate::syntax::{Diagnostic, decode};

const FOLDER: &str = "results/files";
/// No more files of one submission are listed, and no more bytes of it are copied.
const MOST_FILES: usize = 30;
const MOST_BYTES: u64 = 64 << 20;
/// A browser shows or downloads these. Any other ending is replaced, since a web page could read the marks that the
/// browser keeps.
const DOCUMENTS: [&str; 11] = ["pdf", "png", "jpg", "jpeg", "gif", "webp", "heic", "docx", "doc", "odt", "rtf"];

fn document_ending(name: &str) -> Option<&'static str> {
    let (_, ending) = name.rsplit_once('.')?;
    DOCUMENTS.into_iter().find(|known| known.eq_ignore_ascii_case(ending))
}

fn stem_for(bytes: &[u8]) -> String {
    digest([bytes])[..24].to_owned()
}

/// Lists the files, documents first. Documents are copied into `out`, and the others too if `wants_all`.
pub fn keep(files: &[CandidateFile<FileLocation>], wants_all: bool, out: &Path) -> Result<Vec<HandedFile>, Diagnostic> {
    let (mut files, mut bytes_left) = (Vec::from_iter(files), MOST_BYTES);
    files.sort_by_key(|file| document_ending(&file.name).is_none());
    let keep_one = |file: &CandidateFile<FileLocation>| {
        let (name, ending) = (file.name.clone(), document_ending(&file.name));
        let Some(bytes) = (wants_all || ending.is_some()).then(|| file.place.read(bytes_left).ok()).flatten() else {
            return Ok(HandedFile { name, copy: None });
        };
        bytes_left -= bytes.len() as u64;
        let ending = match ending {
            Some(ending) => ending,
            None if bytes.starts_with(b"%PDF-") => "pdf",
            None if decode(&bytes).is_ok() => "txt",
            None => "bin",
        };
        let copy = format!("{FOLDER}/{}.{ending}", stem_for(&bytes));
        write_if_absent(&out.join(&copy), &bytes).map(|()| HandedFile { name, copy: Some(copy) })
    };
    files.into_iter().take(MOST_FILES).map(keep_one).collect()
}

/// A marker may have written notes into a copy that is there already.
fn write_if_absent(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    if path.exists() { Ok(()) } else { write_atomically(path, bytes) }
}

/// Brings a shard's copies into the merged folder.
pub fn bring(shard: &Path, out: &Path) -> Result<(), Diagnostic> {
    let mut copies =
        entries(&shard.join(FOLDER)).filter_map(|path| Some((path.file_name()?.to_owned(), fs::read(path).ok()?)));
    copies.try_for_each(|(name, bytes)| write_if_absent(&out.join(FOLDER).join(name), &bytes))
}

/// Removes the copies that no record links to, unless someone has changed them.
pub fn sweep(records: &[Record], out: &Path) -> Result<(), Diagnostic> {
    let copies = records.iter().flat_map(|record| &record.files).filter_map(|file| file.copy.as_ref());
    let linked: HashSet<_> = copies.map(|copy| out.join(copy)).collect();
    let is_unchanged =
        |path: &Path| fs::read(path).is_ok_and(|bytes| path.file_stem().is_some_and(|stem| *stem == *stem_for(&bytes)));
    entries(&out.join(FOLDER))
        .filter(|path| !linked.contains(path) && is_unchanged(path))
        .try_for_each(|path| remove(&path))
}
