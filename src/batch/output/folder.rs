//! Writes into the output folder, and destroys nothing there that the grader did not write.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rayon::prelude::*;

use crate::batch::store::Manifest;
use crate::files::{digest, remove, write_atomically};
use crate::syntax::Diagnostic;

pub const GRADEBOOK: &str = "gradebook.csv";

/// A file that someone has changed is copied into this folder before it is replaced.
const SET_ASIDE: &str = "set-aside";

type Digests = BTreeMap<String, String>;

pub struct Folder<'a> {
    path: &'a Path,
    last_run: Option<&'a Manifest>,
    pub written: Digests,
    pub remarks: Vec<String>,
}

fn feedback_name(key: &str) -> String {
    format!("feedback/{key}.txt")
}

impl<'a> Folder<'a> {
    pub fn new(path: &'a Path, last_run: Option<&'a Manifest>) -> Folder<'a> {
        Folder { path, last_run, written: Digests::new(), remarks: Vec::new() }
    }

    fn recorded(&self, name: &str) -> Option<&'a String> {
        self.last_run?.written.as_ref()?.get(name)
    }

    /// Early runs did not record what they wrote.
    fn is_unrecorded(&self) -> bool {
        self.last_run.is_some_and(|run| run.written.is_none())
    }

    pub fn last_wrote(&self, name: &str, contents: &[u8]) -> bool {
        self.recorded(name) == Some(&digest([contents]))
    }

    /// Keeps a file of the last run, and says whether there was one.
    pub fn keep(&mut self, name: &str) -> bool {
        self.recorded(name).map(|digest| self.written.insert(name.to_owned(), digest.clone())).is_some()
    }

    pub fn write(&mut self, name: &str, contents: &[u8]) -> Result<(), Diagnostic> {
        let remark = self.replace(name, contents)?;
        self.remarks.extend(remark);
        self.written.insert(name.to_owned(), digest([contents]));
        Ok(())
    }

    pub fn write_feedback(&mut self, texts: Vec<(&str, &String)>) -> Result<(), Diagnostic> {
        let replace = |(key, text): &(&str, &String)| {
            let name = feedback_name(key);
            Ok((self.replace(&name, text.as_bytes())?, (name, digest([text]))))
        };
        let (remarks, written): (Vec<_>, Vec<_>) = texts.par_iter().map(replace).collect::<Result<_, Diagnostic>>()?;
        self.remarks.extend(remarks.into_iter().flatten());
        self.written.extend(written);
        Ok(())
    }

    fn replace(&self, name: &str, contents: &[u8]) -> Result<Option<String>, Diagnostic> {
        let remark = match fs::read(self.path.join(name)) {
            Ok(old) if old == contents => return Ok(None),
            Ok(old) if self.is_someone_elses(name, &old) => Some(self.rescue(name, &old)?),
            _ => None,
        };
        write_atomically(&self.path.join(name), contents).map(|()| remark)
    }

    fn is_someone_elses(&self, name: &str, contents: &[u8]) -> bool {
        !self.is_unrecorded() && !self.last_wrote(name, contents)
    }

    /// Keeps a copy, and gives its path in the folder.
    pub fn set_aside(&self, name: &str, contents: &[u8]) -> Result<String, Diagnostic> {
        let copy = format!("{SET_ASIDE}/{}-{}", &digest([contents])[..8], name.rsplit('/').next().unwrap_or(name));
        write_atomically(&self.path.join(&copy), contents).map(|()| copy)
    }

    fn rescue(&self, name: &str, contents: &[u8]) -> Result<String, Diagnostic> {
        Ok(format!(
            "{name} was out of date, and may have been changed by hand: it is now {}",
            self.set_aside(name, contents)?
        ))
    }

    fn remove(&mut self, name: &str, needs_copy: impl Fn(&Folder, &[u8]) -> bool) -> Result<bool, Diagnostic> {
        let path = self.path.join(name);
        let Ok(old) = fs::read(&path) else { return Ok(false) };
        let remark = needs_copy(self, &old).then(|| self.rescue(name, &old)).transpose()?;
        remove(&path)?;
        let is_gone = remark.is_none();
        self.remarks.extend(remark);
        Ok(is_gone)
    }

    /// Removes the feedback of a student who is no longer in the class.
    pub fn remove_feedback(&mut self, key: &str) -> Result<(), Diagnostic> {
        let name = feedback_name(key);
        self.remove(&name, |folder, old| folder.recorded(&name).is_some() && !folder.last_wrote(&name, old)).map(drop)
    }

    /// Removes a file that an earlier run wrote and this one does not, since it would be out of date.
    pub fn withdraw(&mut self, name: &str) -> Result<(), Diagnostic> {
        // Of these, only the gradebook was written before runs noted what they wrote.
        let may_be_ours = self.recorded(name).is_some() || (self.is_unrecorded() && name == GRADEBOOK);
        if !may_be_ours {
            let is_there = self.path.join(name).exists();
            self.remarks.extend(is_there.then(|| format!("{name} is not the grader's, and may not have these marks")));
        } else if self.remove(name, |folder, old| !folder.last_wrote(name, old))? {
            self.remarks.push(format!("the last run's {name} was out of date, and has been removed"));
        }
        Ok(())
    }
}
