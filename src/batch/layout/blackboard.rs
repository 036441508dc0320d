//! `<title>_<username>_attempt_<date>_<file>`, with a receipt `<title>_<username>_attempt_<date>.txt`.
//!
//! Both the title and a username may hold underscores, so where the title ends is worked out for all together.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::{Claim, ClaimRole, Owner};
use crate::batch::download::FileNode;
use crate::batch::names::folded;
use crate::course::Assignment;
use crate::syntax::decode;

const MAX_RECEIPT: u64 = 1 << 20;

pub struct BlackboardName<'a> {
    /// The head is the title and the username.
    head: &'a str,
    /// This is `attempt` in the course's language.
    word: &'a str,
    attempt: Option<[u32; 6]>,
    /// A receipt has no file.
    file: Option<&'a str>,
}

pub fn read(name: &str) -> Option<BlackboardName<'_>> {
    static SHAPE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)^(.+?_.+?)_([^_\d]+)_(\d{4}(?:-\d\d){5})(?:\.txt|_(.+)|())$").expect("the expression is valid")
    });
    let parts = name.contains("_20").then(|| SHAPE.captures(name))??;
    let numbers: Vec<u32> = parts[3].split('-').filter_map(|number| number.parse().ok()).collect();
    let file = parts.get(4).or(parts.get(5)).map(|file| file.as_str());
    Some(BlackboardName {
        head: parts.get(1)?.as_str(),
        word: parts.get(2)?.as_str(),
        attempt: numbers.try_into().ok(),
        file,
    })
}

/// Lists the offsets at which the username could start.
fn starts(head: &str) -> impl Iterator<Item = usize> {
    head.match_indices('_').map(|(at, _)| at + 1).filter(move |at| *at < head.len())
}

/// Lists the offsets that leave the same title before every username.
fn shared_starts(heads: &BTreeSet<&str>) -> Vec<usize> {
    let Some(first) = heads.first() else { return Vec::new() };
    starts(first).filter(|at| heads.iter().all(|head| head.len() > *at && head.starts_with(&first[..*at]))).collect()
}

/// Finds where the username starts, by the receipt's first line: `Name: Ada Okafor (aokafor)`.
fn stated_start(receipt: &FileNode, head: &str) -> Option<usize> {
    let text = decode(&receipt.place.read(MAX_RECEIPT).ok()?).ok()?;
    let (_, username) = text.lines().next()?.trim_end().strip_suffix(')')?.rsplit_once('(')?;
    starts(head).find(|at| head[*at..] == *username)
}

pub fn claims<'a>(nodes: &[&'a FileNode], assignment: &Assignment) -> Vec<Claim<'a>> {
    let names: Vec<(&FileNode, BlackboardName)> =
        nodes.iter().filter_map(|node| Some((*node, read(&node.name)?))).collect();
    let heads: BTreeSet<&str> = names.iter().map(|(_, name)| name.head).collect();
    let receipts = names.iter().filter(|(_, name)| name.file.is_none());
    let stated: HashMap<&str, usize> =
        receipts.filter_map(|(node, name)| Some((name.head, stated_start(node, name.head)?))).collect();
    let shared = shared_starts(&heads);
    let titles =
        [folded(&assignment.title), folded(&assignment.name), folded(&assignment.name) + &folded(&assignment.title)];
    let is_title = |at: &&usize| heads.first().is_some_and(|head| titles.contains(&folded(&head[..**at])));
    let by_receipts = shared.iter().find(|at| stated.values().any(|start| start == *at));
    let common = by_receipts.or(shared.iter().rfind(is_title)).or(shared.last());
    let claim = |(node, BlackboardName { head, attempt, file, .. }): &(&'a FileNode, BlackboardName)| {
        let start = stated.get(head).or(common).copied().or(starts(head).last()).unwrap_or(0);
        let others = shared.iter().filter(|at| **at != start && by_receipts.is_none());
        let aliases = others.map(|at| head[*at..].to_owned()).collect();
        let owner = Owner { name: head[start..].to_owned(), id: head[start..].to_owned(), aliases, ..Owner::default() };
        let claim = Claim { attempt: *attempt, ..Claim::new(node, owner, file.unwrap_or_default()) };
        if file.is_none() { Claim { part: ClaimRole::Receipt, ..claim } } else { claim }
    };
    names.iter().map(claim).collect()
}

/// Says why these are not the files of one assignment, if they are not.
pub fn doubt(nodes: &[&FileNode]) -> Option<String> {
    let names = nodes.iter().filter_map(|node| read(&node.name));
    let (heads, words): (BTreeSet<&str>, BTreeSet<&str>) = names.map(|name| (name.head, name.word)).unzip();
    if let [one, other, ..] = Vec::from_iter(words)[..] {
        return Some(format!("both `{one}` and `{other}` stand where it writes `attempt`"));
    }
    let (first, last) = (heads.first()?, heads.last()?);
    shared_starts(&heads).is_empty().then(|| format!("`{first}` and `{last}` start with different titles"))
}
