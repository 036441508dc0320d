//! Lists what a zip or a tar holds.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::member::{Member, Seekable};
use super::{DownloadEntry, FileLocation, names};

/// A larger tar is unpacked into a temporary file.
const MOST_IN_MEMORY: usize = 64 << 20;

/// How much more may be unpacked.
#[derive(Clone, Copy)]
pub struct UnpackBudget {
    pub files: usize,
    pub bytes: u64,
}

/// Lists an archive. Its first bytes say which kind it is, since a browser may unpack one and keep its name.
pub fn members(mut reader: impl Seekable + 'static, budget: &mut UnpackBudget) -> Result<Vec<DownloadEntry>, String> {
    let mut start = Vec::new();
    reader.by_ref().take(262).read_to_end(&mut start).and_then(|_| reader.rewind()).map_err(damaged)?;
    let found = if start.starts_with(b"\x1F\x8B") {
        tar_members(gunzip(reader, budget)?, budget.files)?
    } else if start.get(257..) == Some(b"ustar") {
        tar_members(Box::new(reader), budget.files)?
    } else {
        zip_members(Box::new(reader), budget.files)?
    };
    budget.files -= found.len();
    Ok(names::decoded(found))
}

type RawNames = Vec<(Vec<u8>, FileLocation)>;

fn damaged(error: impl std::fmt::Display) -> String {
    format!("it is damaged: {error}")
}

pub fn too_many(most: usize) -> String {
    format!("it holds more than {most} files")
}

fn zip_members(reader: Box<dyn Seekable>, most: usize) -> Result<RawNames, String> {
    let zip = ZipArchive::new(reader).map_err(|error| format!("it is not a zip or tar that can be read: {error}"))?;
    if zip.len() > most {
        return Err(too_many(most));
    }
    if zip.has_duplicate_names() {
        return Err("it holds two files of one name, so one would go unseen".into());
    }
    let (count, shared) = (zip.len(), Arc::new(Mutex::new(zip)));
    let mut zip = shared.lock().unwrap_or_else(PoisonError::into_inner);
    let member = |index| {
        let member = zip.by_index_raw(index).map_err(damaged)?;
        let place = if member.is_symlink() {
            FileLocation::Closed
        } else {
            FileLocation::Member(Member::Zip { zip: shared.clone(), index })
        };
        Ok((member.name_raw().to_vec(), place))
    };
    (0..count).map(member).collect()
}

fn gunzip(reader: impl Read, budget: &mut UnpackBudget) -> Result<Box<dyn Seekable>, String> {
    let (most, mut tar) = (std::mem::take(&mut budget.bytes), tempfile::spooled_tempfile(MOST_IN_MEMORY));
    let size = io::copy(&mut MultiGzDecoder::new(reader).take(most + 1), &mut tar).map_err(damaged)?;
    budget.bytes = most.checked_sub(size).ok_or_else(|| format!("it unpacks to more than {} MB", most >> 20))?;
    Ok(Box::new(tar))
}

fn tar_members(mut reader: Box<dyn Seekable>, most: usize) -> Result<RawNames, String> {
    let length = reader.seek(SeekFrom::End(0)).and_then(|length| reader.rewind().map(|()| length)).map_err(damaged)?;
    let (shared, mut found) = (Arc::new(Mutex::new(reader)), Vec::new());
    let mut reader = shared.lock().unwrap_or_else(PoisonError::into_inner);
    for entry in tar::Archive::new(&mut *reader).entries_with_seek().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let (start, size) = (entry.raw_file_position(), entry.size());
        let place = match entry.header().entry_type() {
            kind if kind.is_pax_global_extensions() => continue,
            kind if kind.is_dir() => FileLocation::Folder,
            kind if !kind.is_file() => FileLocation::Closed,
            _ if start.saturating_add(size) > length => return Err(damaged("it ends in the middle of a file")),
            _ => FileLocation::Member(Member::Tar { tar: shared.clone(), start, size }),
        };
        found.push((entry.path_bytes().into_owned(), place));
        if found.len() > most {
            return Err(too_many(most));
        }
    }
    Ok(found)
}
