//! Detects the layout of a download from its names. If they leave a doubt, the TA is asked.

use std::collections::HashSet;

use super::platform::{CHOICES, DownloadLayout, Platform};
use super::{blackboard, canvas, plain};
use crate::batch::download::{DownloadEntry, FileNode, is_archive};
use crate::course::Assignment;
use crate::syntax::{Diagnostic, clip, count};

/// One way of naming prevails if it has this many submissions for each that is named in another.
const MAJORITY: usize = 3;

fn platform_of(node: &FileNode) -> Option<Platform> {
    Platform::EXPORTING.into_iter().find(|platform| platform.could_name(node))
}

pub fn detect(root: &FileNode, assignment: &Assignment, source: &str) -> Result<DownloadLayout, Diagnostic> {
    prevailing(root, assignment).map(DownloadLayout::Of).map_err(|doubt| {
        Diagnostic::about_file(source, format!("it is not clear whose these files are: {doubt}"))
            .help(format!("say so with `--layout`: {CHOICES}"))
    })
}

fn prevailing(root: &FileNode, assignment: &Assignment) -> Result<Platform, String> {
    let named = root.find(&|node| platform_of(node).is_some());
    // Work outweighs whatever lies beside it.
    let counted: Vec<&FileNode> = named.iter().copied().filter(|node| node.works > 0 || root.works == 0).collect();
    let strays = strays(root);
    // Each folder beside a stray has one vote, so that no student's own files can outvote the class.
    let depth = strays.iter().map(|stray| stray.path.split('/').count()).min().unwrap_or(usize::MAX);
    let votes =
        counted.iter().map(|node| node.path.split('/').take(depth).collect()).collect::<HashSet<Vec<_>>>().len();
    let Some((first, platform)) = counted
        .first()
        .and_then(|first| Some((first, platform_of(first)?)))
        .filter(|_| strays.len() < MAJORITY * votes)
    else {
        return plain::claims(root, assignment).1.map_or(Ok(Platform::Plain), Err);
    };
    let example = |node: &FileNode| format!("`{}`", clip(&node.path, 100));
    let rival = counted.iter().find_map(|node| Some((node, platform_of(node).filter(|other| *other != platform)?)));
    if let Some((node, other)) = rival {
        return Err(format!("{} is named as by {platform}, but {} as by {other}", example(first), example(node)));
    }
    if let Some(stray) = strays.first().filter(|_| votes < MAJORITY * strays.len()) {
        let others =
            if strays.len() > 1 { format!(", with {},", count(strays.len() - 1, "other")) } else { String::new() };
        return Err(format!("{} is named as by {platform}, but {}{others} is not", example(first), example(stray)));
    }
    let doubt = match platform {
        Platform::Canvas => canvas::doubt(&counted),
        Platform::Blackboard => blackboard::doubt(&counted),
        _ => None,
    };
    doubt.map_or(Ok(platform), |doubt| Err(format!("they look like {platform}'s, but {doubt}")))
}

/// Finds the outermost files and folders with work that no platform has named.
fn strays(root: &FileNode) -> Vec<&FileNode> {
    let is_named = |node: &FileNode| platform_of(node).is_some();
    let outermost = root.find(&|node| is_named(node) || !node.find(&is_named).iter().any(|named| named.works > 0));
    outermost.into_iter().filter(|node| node.works > 0 && !is_named(node)).collect()
}

/// Builds the download's tree. If all the work lies in archives that each hold a section, they are opened first.
pub fn open_sections(mut items: Vec<DownloadEntry>, assignment: &Assignment) -> FileNode {
    let root = FileNode::root(items.clone(), assignment);
    let is_one_students = |node: &FileNode| platform_of(node).is_some();
    let holders = root.find(&|node| is_one_students(node) || !node.is_folder());
    let holders: Vec<&FileNode> = holders.into_iter().filter(|node| node.works > 0).collect();
    let opened = holders.iter().map(|node| {
        let is_unclaimed = !node.is_folder() && is_archive(&node.name) && !is_one_students(node);
        let inside = is_unclaimed.then(|| node.item().open_as_download())??;
        let tree = FileNode::root(inside.clone(), assignment);
        let named = tree.find(&is_one_students);
        let is_export = named.len() > 1 && 2 * named.iter().map(|node| node.works).sum::<usize>() > tree.works;
        (is_export || (plain::is_named_as_section(node.stem(assignment)) && tree.works > 1)).then_some(inside)
    });
    let Some(inside) = opened.collect::<Option<Vec<_>>>().filter(|inside| !inside.is_empty()) else { return root };
    items.retain(|item| holders.iter().all(|holder| holder.path != item.path));
    items.extend(inside.into_iter().flatten());
    FileNode::root(items, assignment)
}
