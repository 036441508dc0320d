//! A file inside a zip or a tar, which is read only when it is needed.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use crate::syntax::Unreadable;

pub trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(Clone)]
pub enum Member {
    Zip { zip: Arc<Mutex<ZipArchive<Box<dyn Seekable>>>>, index: usize },
    Tar { tar: Arc<Mutex<Box<dyn Seekable>>>, start: u64, size: u64 },
}

impl Member {
    pub fn read(&self, max_bytes: u64) -> Result<Vec<u8>, Unreadable> {
        // The size that an archive claims may be a lie, so count what really comes out.
        let mut bytes = Vec::new();
        let read = match self {
            Member::Zip { zip, index } => {
                let mut zip = zip.lock().unwrap_or_else(PoisonError::into_inner);
                let member = zip.by_index(*index).map_err(io::Error::from);
                member.and_then(|member| member.take(max_bytes + 1).read_to_end(&mut bytes))
            }
            Member::Tar { tar, start, size } => {
                let mut tar = tar.lock().unwrap_or_else(PoisonError::into_inner);
                let found = tar.seek(SeekFrom::Start(*start));
                found.and_then(|_| tar.by_ref().take((max_bytes + 1).min(*size)).read_to_end(&mut bytes))
            }
        };
        if read.map_err(Unreadable::Io)? as u64 > max_bytes { Err(Unreadable::TooLarge(max_bytes)) } else { Ok(bytes) }
    }
}
