//! Each student has a file or a folder, perhaps inside a folder for the class or one for each section.

use std::collections::HashSet;

use super::{Claim, Owner};
use crate::batch::download::{FileNode, stem};
use crate::batch::names::{is_listed, words};
use crate::course::Assignment;
use crate::locate::is_named_like;
use crate::syntax::clip;

const SECTION_WORDS: &str = "section sections late tutorial recitation discussion seminar cohort monday tuesday \
    wednesday thursday friday";
/// These could be someone's initials, so they count only where every folder has one.
const SHORT_SECTION_WORDS: &str = "sec sect lab tut rec disc class";
/// Students use these words for the files and folders of one submission.
const PART_WORDS: &str = "src source code lib main helper helpers test tests docs backup old new starter draft final \
    copy v version part q question attempt submission solution solutions assignments work";
/// A folder with the assignment's own file and more than this many others with work is not one student's.
const MOST_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum FolderShape {
    Student,
    Class,
    /// The folder holds one thing, so it may be a student's work or a class of one.
    Either,
}

fn has_word(name: &str, list: &str) -> bool {
    let words = words(name);
    words.first().is_some_and(|first| is_listed(first, list)) || words.iter().any(|word| word.starts_with("section"))
}

pub fn is_named_as_section(name: &str) -> bool {
    has_word(name, SECTION_WORDS) || has_word(name, SHORT_SECTION_WORDS)
}

/// Whether this is a readme, a sheet or a hidden file, which lie beside submissions and hold no work.
pub fn is_paperwork(node: &FileNode) -> bool {
    let name = node.name.to_lowercase();
    let is_paper = stem(&name) == "readme"
        || name == "index.html"
        || [".csv", ".xls", ".xlsx"].iter().any(|end| name.ends_with(end));
    node.works == 0 && (name.starts_with('.') || (is_paper && !node.is_folder()))
}

fn with_work(folder: &FileNode) -> Vec<&FileNode> {
    folder.contents().filter(|node| node.works > 0).collect()
}

fn is_part(node: &FileNode, assignment: &Assignment) -> bool {
    let own_word = assignment.name.to_lowercase();
    let is_part_word = |word: &String| {
        is_listed(word, PART_WORDS)
            || is_listed(word, own_word.trim_end_matches(char::is_numeric))
            || word.parse::<u8>().is_ok()
    };
    let words = words(node.stem(assignment));
    words.iter().all(is_part_word) && words.iter().any(|word| word.parse::<u8>().is_err())
}

fn shape_of(node: &FileNode, members: &[&FileNode], assignment: &Assignment) -> FolderShape {
    let has_the_file = members.iter().any(|member| !member.is_folder() && is_named_like(&member.name, assignment));
    let parts = members.iter().filter(|member| is_part(member, assignment)).count();
    match members.len() {
        size if !node.is_folder() || (has_the_file && size <= MOST_PARTS) || 2 * parts >= size => FolderShape::Student,
        1 => FolderShape::Either,
        _ => FolderShape::Class,
    }
}

fn shape(node: &FileNode, assignment: &Assignment) -> FolderShape {
    shape_of(node, &with_work(node), assignment)
}

/// Finds the folder that holds the whole class, inside any that only wrap it.
fn unwrapped<'a>(root: &'a FileNode, assignment: &Assignment) -> &'a FileNode {
    let (mut class, mut outer) = (root, root);
    while let [only] = outer.contents().filter(|node| !is_paperwork(node)).collect::<Vec<_>>()[..] {
        let members: Vec<&FileNode> =
            only.contents().filter(|node| node.works > 0 || (node.is_folder() && !is_paperwork(node))).collect();
        match shape_of(only, &members, assignment) {
            FolderShape::Student => break,
            FolderShape::Class => class = only,
            FolderShape::Either => {}
        }
        outer = only;
    }
    class
}

/// Whether the folders hold things of the same names, as students' do and sections' do not.
fn are_alike(folders: &[&FileNode]) -> bool {
    let names: Vec<&str> = folders.iter().flat_map(|folder| with_work(folder)).map(|node| &*node.name).collect();
    2 * names.iter().collect::<HashSet<_>>().len() <= names.len()
}

fn sections_by_name<'a>(tops: &[&'a FileNode], assignment: &Assignment) -> Vec<&'a FileNode> {
    let are_all_named = tops.iter().all(|top| is_named_as_section(&top.name));
    let is_section = |top: &&FileNode| match shape(top, assignment) {
        FolderShape::Student => false,
        FolderShape::Either => are_all_named,
        FolderShape::Class => are_all_named || has_word(&top.name, SECTION_WORDS),
    };
    tops.iter().copied().filter(is_section).collect()
}

/// Gives the class's sections if all its folders are named as such, and otherwise the class's own folder.
pub fn named_sections<'a>(root: &'a FileNode, assignment: &Assignment) -> Vec<&'a FileNode> {
    let class = unwrapped(root, assignment);
    let tops = with_work(class);
    if !tops.is_empty() && sections_by_name(&tops, assignment).len() == tops.len() { tops } else { vec![class] }
}

/// Finds the sections in a folder, and says if one could as well be a student.
fn sections<'a>(folder: &'a FileNode, assignment: &Assignment) -> (Vec<&'a FileNode>, Option<String>) {
    let tops = with_work(folder);
    let named = sections_by_name(&tops, assignment);
    let rest: Vec<&FileNode> =
        tops.iter().copied().filter(|top| !named.iter().any(|own| own.path == top.path)).collect();
    let classes: Vec<&FileNode> =
        rest.iter().copied().filter(|top| shape(top, assignment) == FolderShape::Class).collect();
    let classes = if classes.len() > 1 && are_alike(&classes) { Vec::new() } else { classes };
    let is_small_section =
        |top: &&FileNode| has_word(&top.name, SECTION_WORDS) && shape(top, assignment) == FolderShape::Either;
    let small: Vec<&FileNode> = rest.iter().copied().filter(is_small_section).collect();
    if !classes.is_empty() && classes.len() + small.len() == rest.len() && tops.len() > 1 {
        return (tops, None);
    }
    let has_students = rest.iter().any(|top| shape(top, assignment) == FolderShape::Student);
    let are_many = 2 * classes.len() + usize::from(!has_students) > rest.len();
    let is_crowded = |class: &FileNode| {
        let members = with_work(class);
        members.len() > 5 || members.iter().filter(|member| member.is_folder()).count() > 2
    };
    let doubtful = classes.into_iter().filter(|class| are_many || is_crowded(class)).chain(small).next();
    let doubt = doubtful.map(|class| {
        let above = if folder.path.is_empty() { String::new() } else { format!("{}/", folder.path) };
        format!("`{}` may be a student (`plain`) or a section (`{above}*/{{student}}`)", clip(&class.path, 100))
    });
    (named, doubt)
}

/// Also gives the first doubt about whether a folder is a student's or a section's.
pub fn claims<'a>(root: &'a FileNode, assignment: &Assignment) -> (Vec<Claim<'a>>, Option<String>) {
    let class = unwrapped(root, assignment);
    let (mut folders, mut claims, mut first_doubt) = (vec![class], Vec::new(), None);
    while let Some(folder) = folders.pop() {
        let (sections, doubt) = sections(folder, assignment);
        let is_all_sections = !sections.is_empty() && sections.len() == with_work(folder).len();
        first_doubt = first_doubt.or(doubt);
        for node in folder.contents().filter(|node| !is_paperwork(node)) {
            if node.is_folder() && (is_all_sections || sections.iter().any(|section| section.path == node.path)) {
                folders.push(node);
            } else {
                let section = folder.path[class.path.len()..].trim_start_matches('/').to_owned();
                let owner = Owner { name: node.stem(assignment).to_owned(), section, ..Owner::default() };
                claims.push(Claim::new(node, owner, ""));
            }
        }
    }
    (claims, first_doubt)
}
