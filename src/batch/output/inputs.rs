//! Joins what the TA gives to this run with what the last run remembers.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::batch::Shard;
use crate::batch::adjustments::{self, Given, History};
use crate::batch::gradebook::{Gradebook, SheetRequest};
use crate::batch::record::Student;
use crate::batch::store::Manifest;
use crate::syntax::{Diagnostic, count};

/// Merges the adjustments of the last run, then those of the shards, and then those of `files`.
pub fn history(
    files: &[PathBuf],
    of_shards: Given,
    last: Option<&Manifest>,
    manifest: &Manifest,
    everyone: &[&Student],
) -> Result<History, Diagnostic> {
    let mut history = History::default();
    history.current.extend(last.iter().flat_map(|last| &last.adjustments).cloned());
    history.replaced.extend(last.iter().flat_map(|last| &last.replaced).cloned());
    let read = adjustments::read(files, manifest, everyone, &mut history.notices)?;
    let is_all_kept = files.is_empty() && of_shards.marks.is_empty();
    let is_by_hand = read.is_all_handwritten;
    for mut given in [of_shards, read] {
        let mut earlier = [history.replaced, history.current].concat();
        [&mut earlier, &mut given.marks].into_iter().for_each(|marks| adjustments::rebind(marks, everyone));
        let merged = History::merged(earlier, given)?;
        let (withdrawn, notices) =
            ([history.withdrawn, merged.withdrawn].concat(), [history.notices, merged.notices].concat());
        history = History { withdrawn, notices, ..merged };
    }
    let kept = history.current.iter().filter(|mark| !mark.is_removal() && mark.row.is_none()).count();
    if kept > 0 && is_all_kept {
        history.notices.push(format!("{} kept from the last run", count(kept, "adjustment")));
    } else if kept > 0 && is_by_hand {
        history.notices.push(format!(
            "{} from the report kept, since a hand-written file does not remove those",
            count(kept, "adjustment")
        ));
    }
    Ok(history)
}

/// Opens the sheet that was `given`, or else the one that is kept in `out`, with notices for the TA.
pub fn gradebook(
    given: Option<&SheetRequest>,
    out: &Path,
    manifest: &Manifest,
    everyone: &[&Student],
) -> Result<(Option<Gradebook>, Vec<String>), Diagnostic> {
    if let Some(sheet) = given {
        return Ok((Some(Gradebook::open(sheet, manifest, everyone)?), Vec::new()));
    }
    let kept = manifest.sheet.as_ref().filter(|_| manifest.shard == Shard::WHOLE).and_then(|sheet| sheet.as_kept(out));
    Ok(match kept.map(|sheet| Gradebook::open(&sheet, manifest, everyone)) {
        None => (None, Vec::new()),
        Some(Ok(sheet)) => (Some(sheet), vec!["this is the sheet of an earlier run: if the platform's has changed since, give it again with `--gradebook`".into()]),
        Some(Err(fault)) => (None, vec![format!("the sheet of an earlier run no longer fits ({}): give it again with `--gradebook`", fault.message)]),
    })
}

/// Names the students of the last run whom this one does not have.
pub fn dropped(last: &Manifest, everyone: &[&Student]) -> Vec<String> {
    // A student with no id may have been moved to another section, which changes their identity.
    let known: HashSet<String> = everyone
        .iter()
        .flat_map(|own| [own.identity()].into_iter().chain(own.id.is_empty().then(|| own.name.clone())))
        .collect();
    let gone = last.students.iter().filter(|(identity, name)| !known.contains(*identity) && !known.contains(*name));
    // Earlier releases kept only the keys.
    let keys = last.scores.keys().filter(|key| last.students.is_empty() && everyone.iter().all(|own| own.key != **key));
    let mut gone: Vec<&str> = gone.map(|(_, name)| name).chain(keys).map(String::as_str).collect();
    gone.sort();
    Vec::from_iter((!gone.is_empty()).then(|| format!("{}: {}", count(gone.len(), "submission"), gone.join("; "))))
}
