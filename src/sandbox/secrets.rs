//! Lists what no child may reach.
//!
//! Landlock refuses whatever is not permitted, and needs no such list. A user of its own can read whatever every user
//! can, so that way of confining is chosen only once each secret has proved to be out of its reach. The list belongs to
//! the process, because a child of one course must not read another's either.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

#[derive(Clone, PartialEq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum Secret {
    /// The staff made a course, so whatever its links lead to is secret too.
    Course(PathBuf),
    /// This holds students' work or their results, and a link in it means nothing.
    Work(PathBuf),
}

static SECRETS: Mutex<Vec<Secret>> = Mutex::new(Vec::new());

impl Secret {
    pub fn course(root: &Path) -> Secret {
        Secret::Course(absolute(root))
    }

    pub fn work(path: &Path) -> Secret {
        Secret::Work(absolute(path))
    }

    /// Keeps this from every child whose confinement is chosen from now on.
    pub fn keep(self) {
        let mut secrets = SECRETS.lock().unwrap_or_else(PoisonError::into_inner);
        if !secrets.contains(&self) {
            secrets.push(self);
        }
    }

    #[cfg(target_os = "linux")]
    pub(super) fn all() -> Vec<Secret> {
        SECRETS.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    std::path::absolute(&path).unwrap_or(path)
}
