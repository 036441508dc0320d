//! Sorts the files of a download into submissions. Every file or folder at its top belongs to one.

use std::collections::{BTreeMap, HashMap};

use super::download::{Item, Place};
use super::platform::{GRADESCOPE_METADATA, Owner, Platform, Submitter, gradescope_submitters, owner_of};
use super::record::Student;
use crate::course::Assignment;
use crate::files::{digest, safe_name};
use crate::locate::{has_extension_of, is_named_like};
use crate::syntax::{Diagnostic, decode};

const MAX_METADATA: u64 = 512 << 20;

pub struct Handin {
    pub student: Student,
    /// By their paths inside the submission.
    pub items: Vec<Item>,
}

fn top(path: &str) -> (&str, &str) {
    path.split_once('/').unwrap_or((path, ""))
}

pub fn roster(mut items: Vec<Item>, assignment: &Assignment) -> Result<Vec<Handin>, Diagnostic> {
    while let Some(inner) = unwrapped(&items, assignment) {
        items = inner;
    }
    let submitters = submitters(&items)?;
    let mut groups: BTreeMap<(Platform, String), (Owner, Vec<Item>)> = BTreeMap::new();
    // Gradescope may list a submission whose folder is empty, and so absent from its zip.
    let listed = submitters
        .keys()
        .filter(|name| owner_of(name).is_some())
        .map(|name| Item { path: name.clone(), place: Place::Folder });
    for item in listed.collect::<Vec<_>>().into_iter().chain(items) {
        let (name, inside) = top(&item.path);
        let is_file = inside.is_empty() && !matches!(item.place, Place::Folder);
        if is_file && (name.starts_with("submission_metadata.") || name.to_lowercase().starts_with("readme")) {
            continue;
        }
        let owner = owner_of(name)
            .filter(|owner| is_file || owner.platform != Platform::Canvas)
            .unwrap_or_else(|| plain_owner(name, is_file));
        let path = [inside, &owner.file, name].into_iter().find(|path| !path.is_empty()).unwrap_or_default().to_owned();
        let key = (owner.platform, if owner.id.is_empty() { &owner.name } else { &owner.id }.clone());
        let (known, own_items) = groups.entry(key).or_insert_with(|| (owner.clone(), Vec::new()));
        known.is_late |= owner.is_late;
        own_items.push(Item { path, place: item.place });
    }
    let handins = groups.into_values().map(|(owner, mut items)| {
        // A file that is named after its student needs no other name, whatever lies beside it.
        let is_own = |item: &Item| plain_owner(&item.path, true).name == owner.name && !item.path.contains('/');
        if items.iter().all(is_own) && items.iter().any(|item| has_extension_of(&item.path, assignment)) {
            items.retain(|item| has_extension_of(&item.path, assignment) || item.path.to_lowercase().ends_with(".zip"));
        }
        Handin { student: student(submitters.get(&owner.name).map_or(&[], Vec::as_slice), owner), items }
    });
    let mut handins: Vec<Handin> = handins.collect();
    tell_apart(&mut handins);
    handins.sort_by(|one, other| one.student.key.cmp(&other.student.key));
    Ok(handins)
}

/// The contents of the one folder that holds everything, unless that folder is itself a submission.
fn unwrapped(items: &[Item], assignment: &Assignment) -> Option<Vec<Item>> {
    let (folder, _) = top(&items.first()?.path);
    if owner_of(folder).is_some() || items.iter().any(|item| top(&item.path).0 != folder) {
        return None;
    }
    let inner = items
        .iter()
        .filter(|item| item.path != folder)
        .map(|item| Item { path: top(&item.path).1.to_owned(), place: item.place.clone() });
    let inner: Vec<Item> = inner.collect();
    let is_work = |item: &&Item| has_extension_of(&item.path, assignment) || item.path.to_lowercase().ends_with(".zip");
    let is_class = inner.iter().filter(is_work).count() > 1
        && !inner.iter().any(|item| !item.path.contains('/') && is_named_like(&item.path, assignment));
    (is_class || inner.iter().any(|item| item.path.split('/').any(|part| owner_of(part).is_some()))).then_some(inner)
}

fn plain_owner(name: &str, is_file: bool) -> Owner {
    let without_txt = name
        .len()
        .checked_sub(4)
        .and_then(|at| name.split_at_checked(at))
        .filter(|(rest, end)| end.eq_ignore_ascii_case(".txt") && rest.contains('.'));
    let stem = without_txt.map_or(name, |(rest, _)| rest).rsplit_once('.').map(|(stem, _)| stem).filter(|_| is_file);
    Owner { name: stem.unwrap_or(name).to_owned(), ..Owner::default() }
}

fn submitters(items: &[Item]) -> Result<HashMap<String, Vec<Submitter>>, Diagnostic> {
    let Some(item) = items.iter().find(|item| item.path == GRADESCOPE_METADATA) else { return Ok(HashMap::new()) };
    let text = item.place.read(MAX_METADATA).and_then(|bytes| decode(&bytes)).map_err(|reason| reason.to_string());
    text.and_then(|text| gradescope_submitters(&text)).map_err(|reason| {
        Diagnostic::about_file(GRADESCOPE_METADATA, format!("cannot read who handed in what: {reason}"))
            .help("export again, or remove this file to grade by folder")
    })
}

fn student(submitters: &[Submitter], owner: Owner) -> Student {
    let joined = |field: fn(&Submitter) -> &str, otherwise: String| {
        let values: Vec<&str> = submitters.iter().map(field).filter(|value| !value.is_empty()).collect();
        if values.is_empty() { otherwise } else { values.join("; ") }
    };
    let logins = submitters
        .iter()
        .map(|who| [&who.sid, &who.email, &who.name].into_iter().filter(|text| !text.is_empty()).cloned().collect());
    let members = if submitters.is_empty() { vec![vec![owner.name.clone()]] } else { logins.collect() };
    let (name, id) = (joined(|who| &who.name, owner.name), joined(|who| &who.sid, owner.id));
    Student { key: String::new(), name, id, platform: owner.platform, is_late: owner.is_late, members }
}

/// Gives namesakes their ids, and everyone a file name that is theirs alone, even where case is ignored.
fn tell_apart(handins: &mut [Handin]) {
    let count = |handins: &[Handin]| {
        let mut counts: HashMap<String, usize> = HashMap::new();
        handins.iter().for_each(|handin| *counts.entry(handin.student.name.to_lowercase()).or_default() += 1);
        counts
    };
    let namesakes = count(handins);
    for Handin { student, .. } in handins
        .iter_mut()
        .filter(|handin| namesakes[&handin.student.name.to_lowercase()] > 1 && !handin.student.id.is_empty())
    {
        student.name = format!("{} ({})", student.name, student.id);
    }
    let (still_alike, mut seen) = (count(handins), HashMap::<String, usize>::new());
    for Handin { student, .. } in handins {
        let (safe, turn) = (safe_name(&student.name), seen.entry(student.name.clone()).or_default());
        *turn += 1;
        let is_plain = still_alike[&student.name.to_lowercase()] == 1 && (1..=100).contains(&safe.len());
        student.key = if is_plain {
            safe
        } else {
            format!("{}~{}", &safe[..safe.floor_char_boundary(100)], &digest([&student.name, &turn.to_string()])[..8])
        };
    }
}
