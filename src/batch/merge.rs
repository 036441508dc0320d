//! Joins the shards of one run into what a single run would have written.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::adjustments::{Given, HandMark};
use super::output::{OutputRequest, OutputWriter, Summary};
use super::record::Student;
use super::store::{Manifest, ResultStore};
use super::{Record, Shard, copies};
use crate::course::Points;
use crate::files::unreserved;
use crate::syntax::{Diagnostic, listing};

fn fault(folder: &Path, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::about_path(folder, message).help(help)
}

pub fn merge(shards: &[PathBuf], request: OutputRequest) -> Result<Summary, Diagnostic> {
    let (manifests, mut records) = read_shards(shards)?;
    let first = manifests
        .values()
        .next()
        .ok_or_else(|| fault(request.out, "there is nothing to merge", "name the shards' folders"))?;
    let missing = (1..=first.shard.count).filter(|index| !manifests.contains_key(index));
    let missing: Vec<String> = missing.take(20).map(|index| format!("{index}/{}", first.shard.count)).collect();
    if !missing.is_empty() {
        let message = format!("a shard is missing: {}", listing(missing));
        return Err(fault(request.out, message, "run it, and give its folder with the others"));
    }
    let adjustments = joined_adjustments(&manifests, &request)?;
    // Early results may have keys that Windows reserves, and do not list the questions' points.
    records.iter_mut().for_each(|record| record.student.key = unreserved(&record.student.key));
    records.sort_by(|one, other| one.student.key.cmp(&other.student.key));
    let points = if first.points.is_empty() { points_in(&records) } else { first.points.clone() };
    let manifest = Manifest { shard: Shard::WHOLE, points, ..first.clone() };
    let everyone: Vec<&Student> = records.iter().map(|record| &record.student).collect();
    let output = OutputWriter::open(request, manifest, adjustments, &everyone)?;
    shards.iter().try_for_each(|shard| copies::bring(shard, output.store.folder))?;
    records.iter().try_for_each(|record| output.store.save(record))?;
    output.publish(records)
}

fn read_shards(shards: &[PathBuf]) -> Result<(BTreeMap<usize, Manifest>, Vec<Record>), Diagnostic> {
    let (mut manifests, mut records) = (BTreeMap::<usize, Manifest>::new(), Vec::new());
    for folder in shards {
        let store = ResultStore { folder };
        let incomplete =
            || fault(folder, "this is not the output of a `batch` that ran to its end", "run that shard again");
        let manifest = store.manifest()?.ok_or_else(incomplete)?;
        let run = |own: &Manifest| (own.exam.clone(), own.roster.clone(), own.shard.count);
        if manifests.values().any(|other| run(other) != run(&manifest)) {
            let help = "use one grader, assignment, download, layout and N for all";
            return Err(fault(folder, "this shard is not from the same run as the others", help));
        }
        for key in manifest.scores.keys() {
            records.push(store.stored(key)?.ok_or_else(incomplete)?);
        }
        if let Some(twin) = manifests.insert(manifest.shard.index, manifest) {
            let message = format!("shard {}/{} is given twice", twin.shard.index, twin.shard.count);
            return Err(fault(folder, message, "give each shard once"));
        }
    }
    Ok((manifests, records))
}

/// Gathers every shard's changes. The shards that have hand-written adjustments must all have the same.
fn joined_adjustments(manifests: &BTreeMap<usize, Manifest>, request: &OutputRequest) -> Result<Given, Diagnostic> {
    let key = |mark: &HandMark| (mark.identity.clone(), mark.adjustment.question.clone(), mark.id());
    let (mut rows, mut changes, mut is_agreed) = (Vec::<HandMark>::new(), Vec::new(), true);
    for manifest in manifests.values() {
        let all = manifest.replaced.iter().chain(&manifest.adjustments).cloned();
        let (mut own, saved): (Vec<_>, Vec<_>) = all.partition(HandMark::is_handwritten);
        changes.extend(saved);
        // Only a student's own shard has seen the submission.
        let known: HashMap<_, _> = rows.iter().map(|mark| (key(mark), mark)).collect();
        is_agreed &= own.is_empty() || rows.is_empty() || own.len() == rows.len();
        for mark in own.iter_mut().filter(|_| !known.is_empty()) {
            let Some(other) = known.get(&key(mark)) else {
                is_agreed = false;
                continue;
            };
            (mark.first_met, mark.tested) =
                (other.first_met.clone().or(mark.first_met.take()), other.tested.or(mark.tested));
        }
        if !own.is_empty() {
            rows = own;
        }
    }
    if !is_agreed && request.adjust.is_empty() {
        let help = "give `merge` the right ones with `--adjust`";
        return Err(fault(request.out, "the shards were given different adjustments", help));
    }
    rows.retain(|_| is_agreed);
    Ok(Given { is_all_handwritten: !rows.is_empty(), marks: [rows, changes].concat() })
}

fn points_in(records: &[Record]) -> Vec<Points> {
    let report = records.iter().find_map(|record| record.report.as_ref());
    report.iter().flat_map(|report| &report.questions).map(|question| question.max_score).collect()
}
