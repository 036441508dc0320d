//! The files of a folder or a zip, as it was downloaded.
//!
//! An archive is only ever read into memory, so no name in it can write anywhere. Links are never followed.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;
use zip::ZipArchive;

use crate::files::io_error;
use crate::locate::is_litter;
use crate::syntax::{Diagnostic, Unreadable, read_bytes};

const MOST_FILES: usize = 1_000_000;
const DEEPEST_FOLDER: usize = 32;
/// For the archives inside one submission, taken together.
const MOST_NESTED_BYTES: u64 = 64 << 20;
const MOST_NESTED_FILES: usize = 10_000;
const DEEPEST_ARCHIVE: usize = 3;

trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(Clone)]
pub struct Item {
    /// With `/` between its parts.
    pub path: String,
    pub place: Place,
}

#[derive(Clone)]
pub enum Place {
    File(PathBuf),
    Member(Archive, usize),
    Folder,
    /// A link, a device or an unreadable folder, which is noted but never opened.
    Closed,
}

#[derive(Clone)]
pub struct Archive(Arc<Mutex<ZipArchive<Box<dyn Seekable>>>>);

impl Place {
    pub fn read(&self, max_bytes: u64) -> Result<Vec<u8>, Unreadable> {
        let (Archive(archive), index) = match self {
            Place::File(path) => return read_bytes(path, max_bytes),
            Place::Member(archive, index) => (archive, *index),
            Place::Folder | Place::Closed => return Err(Unreadable::NotAFile),
        };
        let (mut archive, mut bytes) = (archive.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
        // The size that an archive claims may be a lie, so count what really comes out.
        let member = archive.by_index(index).map_err(|error| Unreadable::Io(error.into()))?;
        member.take(max_bytes + 1).read_to_end(&mut bytes).map_err(Unreadable::Io)?;
        if bytes.len() as u64 > max_bytes { Err(Unreadable::TooLarge(max_bytes)) } else { Ok(bytes) }
    }
}

/// Everything in `source` but litter and the folder `skipped`, sorted by path.
pub fn list(source: &Path, skipped: &Path) -> Result<Vec<Item>, Diagnostic> {
    let fault = |reason: String| {
        io_error("read", source, reason).help("give the folder or the zip that holds the class's submissions")
    };
    let mut items = if source.is_dir() {
        walk(source, skipped)
    } else if source.is_file() {
        File::open(source)
            .map_err(|error| error.to_string())
            .and_then(|file| members(Box::new(BufReader::new(file)), "", MOST_FILES))
            .map_err(fault)?
    } else {
        return Err(fault("there is no such folder or zip".into()));
    };
    items.sort_by(|one, other| one.path.cmp(&other.path));
    if items.len() > MOST_FILES { Err(fault(format!("it holds more than {MOST_FILES} files"))) } else { Ok(items) }
}

fn walk(folder: &Path, skipped: &Path) -> Vec<Item> {
    let (root, skipped) = (folder.canonicalize().unwrap_or(folder.to_owned()), skipped.canonicalize().ok());
    let is_wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || !(is_litter(&entry.file_name().to_string_lossy()) || Some(entry.path()) == skipped.as_deref())
    };
    let entries = WalkDir::new(&root)
        .max_depth(DEEPEST_FOLDER)
        .into_iter()
        .filter_entry(is_wanted)
        .flatten()
        .filter(|entry| entry.depth() > 0);
    let item = |entry: walkdir::DirEntry| Item {
        path: tidy(&entry.relative_path().to_string_lossy()),
        place: match entry.file_type() {
            kind if kind.is_dir() => Place::Folder,
            kind if kind.is_file() => Place::File(entry.into_path()),
            _ => Place::Closed,
        },
    };
    entries.take(MOST_FILES + 1).map(item).collect()
}

/// One spelling for each name, whichever system it comes from, and no way up or out.
fn tidy(path: &str) -> String {
    path.split(['/', '\\'])
        .filter(|part| !matches!(*part, "" | "." | ".."))
        .collect::<Vec<_>>()
        .join("/")
        .nfc()
        .collect()
}

fn members(reader: Box<dyn Seekable>, prefix: &str, most: usize) -> Result<Vec<Item>, String> {
    let mut zip = ZipArchive::new(reader).map_err(|error| format!("it is not a zip that can be read: {error}"))?;
    if zip.len() > most {
        return Err(format!("it holds more than {most} files"));
    }
    let mut found = Vec::new();
    for index in 0..zip.len() {
        let member = zip.by_index_raw(index).map_err(|error| format!("it is damaged: {error}"))?;
        // Many tools write UTF-8 without saying so.
        let name = String::from_utf8(member.name_raw().to_vec())
            .unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(member.name_raw()).0.into_owned());
        let kind = if member.is_dir() { Some(Place::Folder) } else { member.is_symlink().then_some(Place::Closed) };
        found.push((tidy(&name), index, kind));
    }
    let archive = Archive(Arc::new(Mutex::new(zip)));
    let wanted = found.into_iter().filter(|(name, ..)| !name.is_empty() && !name.split('/').any(is_litter));
    Ok(wanted
        .map(|(name, index, kind)| Item {
            path: format!("{prefix}{name}"),
            place: kind.unwrap_or_else(|| Place::Member(archive.clone(), index)),
        })
        .collect())
}

/// The files of one submission, with each zip replaced by what it holds, and what could not be opened.
pub fn unpack(items: &[Item]) -> (Vec<Item>, Vec<String>) {
    let (mut files, mut troubles) = (Vec::new(), Vec::new());
    let (mut bytes_left, mut files_left) = (MOST_NESTED_BYTES, MOST_NESTED_FILES);
    let mut pending: Vec<(Item, usize)> = items.iter().rev().map(|item| (item.clone(), 0)).collect();
    while let Some((item, depth)) = pending.pop() {
        let opened = match item.place {
            Place::Folder => continue,
            Place::Closed => Err("is a link or a device, which is never followed".to_owned()),
            _ if !item.path.to_lowercase().ends_with(".zip") => {
                files.push(item);
                continue;
            }
            _ if depth == DEEPEST_ARCHIVE => Err(format!("is nested more than {DEEPEST_ARCHIVE} archives deep")),
            _ => match item.place.read(bytes_left) {
                Ok(bytes) => {
                    bytes_left -= bytes.len() as u64;
                    members(Box::new(Cursor::new(bytes)), &format!("{}/", item.path), files_left)
                        .map_err(|reason| format!("was not opened: {reason}"))
                }
                Err(reason) => {
                    // How much came out before the failure is unknown, so assume the worst.
                    bytes_left = 0;
                    Err(reason.to_string())
                }
            },
        };
        match opened {
            Ok(inside) => {
                files_left -= inside.len();
                pending.extend(inside.into_iter().rev().map(|item| (item, depth + 1)));
            }
            Err(trouble) => troubles.push(format!("{} {trouble}", item.path)),
        }
    }
    (files, troubles)
}
