//! `<name>[_LATE]_<user>_<attachment>_<file>`, or `[LATE_]anon_<id>_<attachment>_<file>`.
//!
//! A group's name may end in a number and a file's may start with one, so a name can have several readings.

use std::collections::{HashMap, HashSet};

use super::{Claim, Owner};
use crate::batch::download::FileNode;
use crate::batch::names::is_number;

/// Any further underscores are the file's own.
const MOST_PARTS: usize = 32;

pub struct Reading<'a> {
    name: String,
    id: &'a str,
    /// A text or a link that was typed in has no attachment.
    attachment: &'a str,
    is_late: bool,
    file: String,
}

/// Gives a reading for each number in the first run of numbers, and one for a number that follows `LATE`.
pub fn readings(exported: &str) -> Vec<Reading<'_>> {
    let parts: Vec<&str> = exported.splitn(MOST_PARTS, '_').collect();
    let read_at = |at: usize| {
        let (name, [id, rest @ ..]) = parts.split_at(at) else { return None };
        let (name, is_late) = match name {
            [mark, "anon"] if mark.eq_ignore_ascii_case("late") => (&name[1..], true),
            [name @ .., mark] if mark.eq_ignore_ascii_case("late") && !name.is_empty() => (name, true),
            name => (name, false),
        };
        let (attachment, file) = match rest {
            _ if name != ["anon"] && !is_number(id) => return None,
            ["text.html" | "link.html"] => ("", rest),
            [attachment, file @ ..] if is_number(attachment) && !file.is_empty() => (*attachment, file),
            _ => return None,
        };
        Some(Reading { name: name.join("_"), id, attachment, is_late, file: file.join("_") })
    };
    let mut rest = (1..parts.len()).map(read_at).skip_while(Option::is_none);
    let mut found: Vec<Reading> = rest.by_ref().map_while(|reading| reading).collect();
    found.extend(rest.flatten().find(|reading| reading.is_late));
    // Canvas's own marks leave no doubt about where the name ends.
    if found.first().is_some_and(|first| first.is_late || first.name == "anon") {
        found.truncate(1);
    }
    found
}

pub fn claims<'a>(nodes: &[&'a FileNode]) -> Vec<Claim<'a>> {
    let all: Vec<Vec<Reading>> = nodes.iter().map(|node| readings(&node.name)).collect();
    let certain = || all.iter().filter(|readings| readings.len() == 1).flatten();
    let owners: HashSet<(&str, &str)> = certain().map(|reading| (&*reading.name, reading.id)).collect();
    // Attachments are numbered as they arrive, so those of one assignment are alike in length.
    let lengths: HashSet<usize> =
        certain().map(|reading| reading.attachment.len()).filter(|length| *length > 0).collect();
    let mut ids_by_name = HashMap::<&str, HashSet<&str>>::new();
    for first in all.iter().filter_map(|readings| readings.first()) {
        ids_by_name.entry(&first.name).or_default().insert(first.id);
    }
    let claim = |(node, readings): (&&'a FileNode, &Vec<Reading>)| {
        let evidence = |(at, reading): &(usize, &Reading)| {
            let is_known = owners.contains(&(&*reading.name, reading.id));
            let is_group_number = *at + 1 < readings.len()
                && (reading.id.len() < 3 || ids_by_name.get(&*reading.name).is_some_and(|ids| ids.len() > 1));
            (!is_known, !lengths.contains(&reading.attachment.len()), is_group_number)
        };
        let (_, Reading { name, id, attachment, is_late, file }) = readings.iter().enumerate().min_by_key(evidence)?;
        let rivals = readings.iter().filter(|other| other.name != *name && !owners.contains(&(&**name, *id)));
        let owner = Owner {
            name: name.clone(),
            id: (*id).to_owned(),
            is_late: *is_late,
            attachment: (*attachment).to_owned(),
            other_ids: rivals.map(|other| other.id.to_owned()).collect(),
            ..Owner::default()
        };
        Some(Claim::new(node, owner, file))
    };
    nodes.iter().zip(&all).filter_map(claim).collect()
}

/// Says why these are not Canvas's names, though each has the shape of one.
pub fn doubt(nodes: &[&FileNode]) -> Option<String> {
    let claims = claims(nodes);
    let (mut names, mut files) = (HashMap::new(), HashMap::new());
    for Claim { node, owner: Owner { name, id, attachment, .. }, .. } in &claims {
        if let Some(other) = names.insert(id, name).filter(|other| *other != name) {
            return Some(format!("`{other}` and `{name}` would both be user {id}"));
        }
        if let Some(other) = files.insert((id, attachment), &node.name).filter(|other| **other != node.name) {
            return Some(format!("`{other}` and `{}` would be one attachment", node.name));
        }
        if name.contains('@') {
            return Some(format!("it would not have kept the `@` in `{name}`"));
        }
    }
    let name = &claims.first()?.owner.name;
    let has_one_name = claims.iter().all(|claim| claim.owner.name == *name) && name != "anon";
    let is_spread = claims.iter().any(|claim| claim.node.path != claim.node.name) && names.len() == 1;
    (has_one_name && claims.len() > if is_spread { 1 } else { 2 })
        .then(|| format!("all {} would be by someone called `{name}`", claims.len()))
}
