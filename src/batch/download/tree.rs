//! A download as folders and files, whether or not its archive lists the folders.

use std::collections::BTreeMap;

use super::endings::{is_archive, stem};
use super::item::{DEEPEST_FOLDER, DownloadEntry, FileLocation};
use crate::course::Assignment;
use crate::locate::{has_extension_of, is_known_garbage};

pub struct FileNode {
    pub name: String,
    pub path: String,
    pub place: FileLocation,
    pub children: Vec<FileNode>,
    /// How many files here could hold work: those of the assignment's kind, and archives.
    pub works: usize,
}

impl FileNode {
    pub fn root(items: Vec<DownloadEntry>, assignment: &Assignment) -> FileNode {
        FileNode::folder(String::new(), String::new(), items, 0, assignment)
    }

    fn folder(
        name: String,
        path: String,
        items: Vec<DownloadEntry>,
        depth: usize,
        assignment: &Assignment,
    ) -> FileNode {
        let start = if depth == 0 { 0 } else { path.len() + 1 };
        let (mut folders, mut children) = (BTreeMap::<String, Vec<DownloadEntry>>::new(), Vec::new());
        for item in items {
            let rest = &item.path[start..];
            match rest.split_once('/').filter(|_| depth < DEEPEST_FOLDER) {
                Some((folder, _)) => folders.entry(folder.to_owned()).or_default().push(item),
                None if matches!(item.place, FileLocation::Folder) => _ = folders.entry(rest.to_owned()).or_default(),
                None => {
                    let is_work = (has_extension_of(rest, assignment) || is_archive(rest)) && !is_known_garbage(rest);
                    let name = rest.to_owned();
                    children.push(FileNode {
                        name,
                        path: item.path,
                        place: item.place,
                        children: Vec::new(),
                        works: is_work.into(),
                    });
                }
            }
        }
        children.extend(folders.into_iter().map(|(name, items)| {
            let path = if depth == 0 { name.clone() } else { format!("{path}/{name}") };
            FileNode::folder(name, path, items, depth + 1, assignment)
        }));
        children.sort_by(|one, other| one.name.cmp(&other.name));
        let works = if is_known_garbage(&name) { 0 } else { children.iter().map(|child| child.works).sum() };
        FileNode { name, path, place: FileLocation::Folder, children, works }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.place, FileLocation::Folder)
    }

    /// A folder's name, or a file's without its extension and a `.txt` that an editor added to that.
    pub fn stem(&self, assignment: &Assignment) -> &str {
        match stem(&self.name) {
            _ if self.is_folder() => &self.name,
            once if self.works > 0
                && self.name[once.len()..].eq_ignore_ascii_case(".txt")
                && has_extension_of(once, assignment) =>
            {
                stem(once)
            }
            once => once,
        }
    }

    pub fn contents(&self) -> impl Iterator<Item = &FileNode> {
        self.children.iter().filter(|child| !is_known_garbage(&child.name))
    }

    /// Finds the outermost nodes below this one that are wanted. Garbage is not searched.
    pub fn find(&self, is_wanted: &impl Fn(&FileNode) -> bool) -> Vec<&FileNode> {
        self.contents().flat_map(|child| if is_wanted(child) { vec![child] } else { child.find(is_wanted) }).collect()
    }

    pub fn item(&self) -> DownloadEntry {
        DownloadEntry { path: self.path.clone(), place: self.place.clone() }
    }
}
