//! Whose a file or folder of the download is.

use crate::batch::download::FileNode;

pub struct Claim<'a> {
    pub node: &'a FileNode,
    pub owner: Owner,
    pub part: ClaimRole,
    /// Later attempts compare greater. It is `None` if the name has no date that can be read.
    pub attempt: Option<[u32; 6]>,
}

#[derive(Debug, PartialEq)]
pub enum ClaimRole {
    Itself,
    /// The platform has wrapped its own name around the student's name for the file, which is this.
    Renamed(String),
    Receipt,
    /// The file is a list that names this submission among others.
    Mention,
}

/// Claims with the same `name`, `id` and `section` make one submission.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Owner {
    pub name: String,
    /// The platform gives this to the student, the team or the submission.
    pub id: String,
    /// The section's folder tells namesakes apart, where nothing else does.
    pub section: String,
    pub is_late: bool,
    /// A gradebook may know the owner by these names too.
    pub aliases: Vec<String>,
    pub other_ids: Vec<String>,
    pub attachment: String,
    pub submitters: Vec<Submitter>,
}

impl<'a> Claim<'a> {
    pub(super) fn new(node: &'a FileNode, owner: Owner, file: &str) -> Claim<'a> {
        let part = if file.is_empty() { ClaimRole::Itself } else { ClaimRole::Renamed(file.to_owned()) };
        Claim { node, owner, part, attempt: None }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Submitter {
    pub name: String,
    pub sid: String,
    pub email: String,
}
