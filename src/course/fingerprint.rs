//! Digests all that an assignment asks, so that a result is kept only for as long as it would come out the same.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::sources::FileSource;
use super::starter::Starter;
use super::{AnswerKey, Assignment, SnapshotLayout};
use crate::files::digest;
use crate::syntax::{Program, Source, Unreadable};

#[derive(Debug)]
struct NoFiles;

impl FileSource for NoFiles {
    fn bytes(&self, _: &Path) -> Result<Vec<u8>, Unreadable> {
        Err(Unreadable::Missing)
    }

    fn has(&self, _: &Path) -> bool {
        false
    }
}

impl Assignment {
    /// Every field counts, including any that is added later, except those that say where the course lies.
    ///
    /// Machines that share a class must agree on it, so no field may print in the order of a hash table.
    pub fn fingerprint(&self, key: &AnswerKey) -> String {
        // The items of a given file follow from its text and the rest of the assignment.
        let text_alone = |(name, program): &(String, Program)| {
            let source = Source::verbatim(name, program.source.text());
            (name.clone(), Program { source, items: Vec::new(), diagnostics: Vec::new() })
        };
        let anywhere = Assignment {
            folder: PathBuf::new(),
            file_source: Arc::new(NoFiles),
            given: self.given.iter().map(text_alone).collect(),
            starter: Starter::Digests(self.starter.digests(&self.dialect)),
            ..self.clone()
        };
        // Snapshots quote their terms, which `Debug` does not, and so tell `'1'` from `1`.
        let snapshots = self.tests().zip(key.0.iter().flatten());
        let bodies =
            snapshots.map(|((question, test), snapshot)| SnapshotLayout::of(self, question, test).body(snapshot));
        digest([format!("{anywhere:?}")].into_iter().chain(bodies))
    }
}
