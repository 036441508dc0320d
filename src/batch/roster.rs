//! Sorts downloads into submissions. Each file belongs to one, or is passed over for a reason.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::download::{self, DownloadEntry, FileNode};
use super::layout::{Claim, ClaimRole, DownloadLayout, Owner, Platform, Submitter, detect, open_sections};
use super::record::Student;
use crate::course::Assignment;
use crate::files::{digest, safe_name, unreserved};
use crate::locate::{is_garbage, is_known_garbage};
use crate::syntax::{Diagnostic, listing};

pub struct Roster {
    /// This names the layout of the downloads, or each of their layouts.
    pub layout: String,
    pub handins: Vec<HandIn>,
    pub files: Vec<FileFate>,
}

pub struct HandIn {
    pub student: Student,
    pub items: Vec<DownloadEntry>,
    pub earlier_attempts: usize,
    /// If several files or folders were taken for one student's by their names alone, these are the names.
    pub joined: Vec<String>,
}

/// What became of a file of the download, or of a whole folder of garbage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileFate {
    pub path: String,
    /// This is the owner's name in `grades.csv`, or empty.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub student: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub passed_over: Option<Reason>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// The file could be someone's work, so a person should look.
    Unclaimed,
    NoWork,
    EarlierAttempt,
    Receipt,
    #[serde(rename = "litter")]
    Garbage,
}

impl Reason {
    pub fn words(self) -> &'static str {
        match self {
            Reason::Unclaimed => "maybe someone's work, but not named as the layout has it",
            Reason::NoWork => "not a submission",
            Reason::EarlierAttempt => "of an earlier attempt",
            Reason::Receipt => "the platform's own record",
            Reason::Garbage => "hidden, or left by a system or a tool",
        }
    }
}

/// One folder or archive that the TA gave.
pub struct Download {
    /// Among several downloads, this stands before each path to say which it is from.
    prefix: String,
    source: String,
    root: FileNode,
    layout: DownloadLayout,
}

/// The claims that make one submission, each with its download.
type ClaimGroup<'a> = Vec<(&'a Download, Claim<'a>)>;

impl Download {
    /// With no `layout`, the download's names must make it clear.
    pub fn of(
        items: Vec<DownloadEntry>,
        source: String,
        layout: Option<DownloadLayout>,
        assignment: &Assignment,
    ) -> Result<Download, Diagnostic> {
        let root = open_sections(items, assignment);
        let layout = layout.map_or_else(|| detect(&root, assignment, &source), Ok)?;
        Ok(Download { prefix: String::new(), source, root, layout })
    }

    fn claims(&self, assignment: &Assignment) -> Result<Vec<Claim<'_>>, Diagnostic> {
        let Download { source, root, layout, .. } = self;
        let claims = layout.claims(root, assignment)?;
        if claims.is_empty() {
            let first = root.find(&|node| !node.is_folder()).first().map(|node| node.path.clone());
            let help = first.map_or("check the path".into(), |first| {
                format!("no name in it, such as `{first}`, fits the layout `{layout}`: check the path and `--layout`")
            });
            return Err(Diagnostic::about_file(source, "there are no submissions in this").help(help));
        }
        Ok(claims)
    }

    /// Says why each file that belongs to no student is passed over.
    fn unclaimed(&self, claims: &[Claim]) -> Vec<FileFate> {
        let claimed = claims.iter().filter(|claim| claim.part != ClaimRole::Mention);
        let claimed: HashSet<(&str, bool)> = claimed.map(|claim| (&*claim.node.path, claim.node.is_folder())).collect();
        let is_claimed = |node: &FileNode| claimed.contains(&(&*node.path, node.is_folder()));
        let reason = |node: &FileNode| match node.works {
            _ if is_known_garbage(&node.name) => Reason::Garbage,
            _ if self.layout.platform().adds(&node.name) => Reason::Receipt,
            0 if node.path.split('/').any(|part| part.starts_with('.')) => Reason::Garbage,
            0 => Reason::NoWork,
            _ => Reason::Unclaimed,
        };
        let all = leaves(&self.root, &|node| is_claimed(node) || is_known_garbage(&node.name));
        all.into_iter().filter(|node| !is_claimed(node)).map(|node| self.fate(node, "", Some(reason(node)))).collect()
    }

    fn fate(&self, node: &FileNode, student: &str, passed_over: Option<Reason>) -> FileFate {
        FileFate { path: format!("{}{}", self.prefix, node.path), student: student.to_owned(), passed_over }
    }
}

impl Roster {
    /// The folder `skipped` is no part of any download.
    pub fn read(
        sources: &[PathBuf],
        skipped: &Path,
        layout: Option<DownloadLayout>,
        assignment: &Assignment,
    ) -> Result<Roster, Diagnostic> {
        let mut downloads: Vec<Download> = Vec::new();
        for (number, source) in (1..).zip(sources) {
            let items = download::list(source, skipped)?;
            let mut download = Download::of(items, source.display().to_string(), layout.clone(), assignment)?;
            if sources.len() > 1 {
                let name = source.file_name().unwrap_or_default().to_string_lossy();
                let is_usable = !name.is_empty()
                    && !is_garbage(&name)
                    && downloads.iter().all(|other| other.prefix != format!("{name}/"));
                download.prefix = if is_usable { format!("{name}/") } else { format!("download {number}/") };
            }
            downloads.push(download);
        }
        Roster::of(&downloads, assignment)
    }

    pub fn of(downloads: &[Download], assignment: &Assignment) -> Result<Roster, Diagnostic> {
        let (mut groups, mut files) = (BTreeMap::<_, ClaimGroup>::new(), Vec::new());
        for download in downloads {
            let claims = download.claims(assignment)?;
            files.extend(download.unclaimed(&claims));
            for claim in claims {
                let key = match &claim.owner {
                    // Gradescope gives a resubmission a new number, so only the people can match it across downloads.
                    Owner { submitters, .. } if downloads.len() > 1 && !submitters.is_empty() => {
                        submitters.iter().flat_map(|who| [&*who.name, &who.sid, &who.email]).map(String::from).collect()
                    }
                    Owner { id, name, section, .. } if id.is_empty() => vec![id.clone(), name.clone(), section.clone()],
                    // An id is the same in every section.
                    Owner { id, name, .. } => vec![id.clone(), name.clone()],
                };
                groups.entry((download.layout.platform(), key)).or_default().push((download, claim));
            }
        }
        let students = told_apart(groups.iter().map(|((platform, _), claims)| student(claims, *platform)).collect());
        let mut handins: Vec<HandIn> = students
            .into_iter()
            .zip(groups.values())
            .map(|(student, claims)| handin(student, claims, &mut files))
            .collect();
        handins.sort_by(|one, other| one.student.key.cmp(&other.student.key));
        files.sort_by(|one, other| one.path.cmp(&other.path));
        let layouts: IndexSet<String> = downloads.iter().map(|download| download.layout.to_string()).collect();
        Ok(Roster { layout: listing(layouts), handins, files })
    }
}

/// Lists the files below a folder. A folder that `is_whole` is listed in place of its files.
fn leaves<'a>(folder: &'a FileNode, is_whole: &impl Fn(&FileNode) -> bool) -> Vec<&'a FileNode> {
    let below =
        |node: &'a FileNode| if node.is_folder() && !is_whole(node) { leaves(node, is_whole) } else { vec![node] };
    folder.children.iter().flat_map(below).collect()
}

/// Gathers the files of the latest attempt, and notes the fate of each file that is claimed.
fn handin(student: Student, claims: &ClaimGroup, files: &mut Vec<FileFate>) -> HandIn {
    // Attempts that cannot be put in order all count, and so a person is asked if they differ.
    let mut attempts: Vec<[u32; 6]> =
        claims.iter().map(|(_, claim)| claim.attempt).collect::<Option<_>>().unwrap_or_default();
    attempts.sort();
    attempts.dedup();
    let mut items = Vec::new();
    let is_spread = claims.iter().any(|(download, _)| download.prefix != claims[0].0.prefix);
    let shown = |download: &Download, path: &str| format!("{}{path}", if is_spread { &download.prefix } else { "" });
    for (download, Claim { node, part, attempt, .. }) in
        claims.iter().filter(|(_, claim)| claim.part != ClaimRole::Mention)
    {
        let is_earlier = attempts.last().is_some_and(|latest| *attempt != Some(*latest));
        let own_name = if let ClaimRole::Renamed(name) = part { name } else { &node.name };
        let inside = if node.is_folder() { leaves(node, &|node| is_garbage(&node.name)) } else { vec![*node] };
        for file in inside {
            let reason = match part {
                ClaimRole::Receipt => Some(Reason::Receipt),
                _ if is_earlier => Some(Reason::EarlierAttempt),
                _ if node.is_folder() && is_garbage(&file.name) => Some(Reason::Garbage),
                _ => None,
            };
            files.push(download.fate(file, &student.name, reason));
            let path = if node.is_folder() { &file.path[node.path.len() + 1..] } else { own_name };
            items.extend(
                reason.is_none().then(|| DownloadEntry { path: shown(download, path), place: file.place.clone() }),
            );
        }
    }
    let is_by_name = student.platform == Platform::Plain || (is_spread && attempts.is_empty());
    let joined = claims.iter().filter(|(_, claim)| claim.node.works > 0 && is_by_name);
    let joined: Vec<String> = joined.map(|(download, claim)| shown(download, &claim.node.name)).collect();
    let joined = if joined.len() > 1 { joined } else { Vec::new() };
    HandIn { student, items, joined, earlier_attempts: attempts.len().saturating_sub(1) }
}

/// Gives each student a unique key. Namesakes get their id or section added to their names.
fn told_apart(mut students: Vec<Student>) -> Vec<Student> {
    let count = |students: &[Student]| {
        let mut counts: HashMap<String, usize> = HashMap::new();
        students.iter().for_each(|student| *counts.entry(student.name.to_lowercase()).or_default() += 1);
        counts
    };
    let namesakes = count(&students);
    for student in students.iter_mut().filter(|student| namesakes[&student.name.to_lowercase()] > 1) {
        if let Some(mark) = [&student.id, &student.section].into_iter().find(|mark| !mark.is_empty()) {
            student.name = format!("{} ({mark})", student.name);
        }
    }
    // Some file systems ignore case.
    let (still_alike, mut seen) = (count(&students), HashMap::<String, usize>::new());
    for student in &mut students {
        let (safe, turn) = (unreserved(&safe_name(&student.name)), seen.entry(student.name.clone()).or_default());
        *turn += 1;
        let is_plain = still_alike[&student.name.to_lowercase()] == 1 && (1..=100).contains(&safe.len());
        student.key = if is_plain {
            safe
        } else {
            format!("{}~{}", &safe[..safe.floor_char_boundary(100)], &digest([&student.name, &turn.to_string()])[..8])
        };
    }
    students
}

fn student(claims: &ClaimGroup, platform: Platform) -> Student {
    let claims = || claims.iter().map(|(_, claim)| claim);
    let owner = claims().max_by_key(|claim| (claim.attempt, claim.node.works, !claim.owner.attachment.is_empty()));
    let Owner { name, id, section, aliases, other_ids, attachment, submitters, .. } =
        owner.map(|claim| claim.owner.clone()).unwrap_or_default();
    let joined = |field: fn(&Submitter) -> &str, otherwise: &str| {
        let values: Vec<&str> = submitters.iter().map(field).filter(|value| !value.is_empty()).collect();
        if values.is_empty() { otherwise.to_owned() } else { values.join("; ") }
    };
    let logins = submitters
        .iter()
        .map(|who| [&who.sid, &who.email, &who.name].into_iter().filter(|text| !text.is_empty()).cloned().collect());
    Student {
        key: String::new(),
        name: joined(|who| &who.name, &name),
        id: joined(|who| &who.sid, &id),
        platform,
        is_late: claims().any(|claim| claim.owner.is_late),
        members: if submitters.is_empty() { vec![[vec![name], aliases].concat()] } else { logins.collect() },
        section,
        attachment,
        other_ids,
    }
}
