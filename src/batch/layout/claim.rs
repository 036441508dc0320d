//! Whose a file or folder of the download is.

use crate::batch::download::FileNode;

/// A file or folder of the download, and whose it is.
pub struct Claim<'a> {
    pub node: &'a FileNode,
    pub owner: Owner,
    pub part: ClaimRole,
    /// Later attempts compare greater. It is `None` where there are none, or the date cannot be read.
    pub attempt: Option<[u32; 6]>,
}

/// What a claimed file or folder is to its submission.
#[derive(Debug, PartialEq)]
pub enum ClaimRole {
    /// It lies there under its own name.
    Itself,
    /// A file that the student gave this name, which the platform has put inside its own.
    Renamed(String),
    /// The platform's record of an attempt.
    Receipt,
    /// A list that names this submission among others, and belongs to none.
    Mention,
}

/// Claims with the same `name`, `id` and `section` make one submission.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Owner {
    pub name: String,
    /// The platform's own mark for the student, the team or the submission.
    pub id: String,
    /// The folder that tells namesakes apart, where nothing else does.
    pub section: String,
    pub is_late: bool,
    /// Other names by which a gradebook may know the owner.
    pub aliases: Vec<String>,
    /// What else `id` may be, where the name of the file can be read in more than one way.
    pub other_ids: Vec<String>,
    /// Canvas's number for the file.
    pub attachment: String,
    /// The people behind it, where the download lists them.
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
