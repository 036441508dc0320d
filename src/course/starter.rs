//! Finds the clauses of a submission that the staff wrote. Those get no warning and no blame.

use std::collections::BTreeSet;
use std::path::Path;

use super::sources::{FileSource, digest};
use crate::logic::Clause;
use crate::syntax::{Dialect, Program, Source};

#[derive(Clone, Debug)]
pub enum Starter {
    Files(Vec<Source>),
    /// In a handout students write in the starter itself, so only a digest of each original clause is kept.
    Digests(BTreeSet<String>),
}

fn digest_of(clause: &Clause) -> String {
    digest(clause.terms().map(ToString::to_string).collect::<Vec<_>>().iter().map(String::as_str))
}

impl Starter {
    pub fn read<'n>(file_source: &dyn FileSource, folder: &Path, names: impl Iterator<Item = &'n String>) -> Starter {
        Starter::Files(names.filter_map(|name| file_source.source(&folder.join(name)).ok()).collect())
    }

    /// Forgets the starter when the work is written in it, as its file no longer says what was handed out.
    pub fn forget_files(&mut self) {
        if let Starter::Files(files) = self {
            files.clear();
        }
    }

    pub fn digests(&self, dialect: &Dialect) -> BTreeSet<String> {
        match self {
            Starter::Digests(digests) => digests.clone(),
            Starter::Files(files) => {
                let mut dialect = dialect.clone();
                let programs: Vec<Program> = files.iter().map(|file| dialect.read(file)).collect();
                programs.iter().flat_map(Program::clauses).map(|(clause, _)| digest_of(clause)).collect()
            }
        }
    }

    pub fn untouched_lines(&self, program: &Program, dialect: &Dialect) -> Vec<usize> {
        let digests = self.digests(dialect);
        let untouched =
            program.clauses().filter(|(clause, _)| !digests.is_empty() && digests.contains(&digest_of(clause)));
        untouched.map(|(_, origin)| origin.line).collect()
    }
}
