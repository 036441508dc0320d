//! The known layouts, and the choice of the reader for each.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::pattern::NamePattern;
use super::{Claim, blackboard, brightspace, canvas, gradescope, moodle, plain};
use crate::batch::download::FileNode;
use crate::course::Assignment;
use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Platform {
    #[default]
    Plain,
    Canvas,
    Moodle,
    Gradescope,
    Blackboard,
    Brightspace,
}

#[derive(Clone, Debug)]
pub enum DownloadLayout {
    Of(Platform),
    Pattern(NamePattern),
}

impl Platform {
    /// These platforms name the files themselves. The most distinctive comes first.
    pub(super) const EXPORTING: [Platform; 5] =
        [Platform::Moodle, Platform::Blackboard, Platform::Brightspace, Platform::Gradescope, Platform::Canvas];

    /// Whether this platform could have given the file or folder its name.
    pub(super) fn could_name(self, node: &FileNode) -> bool {
        match self {
            Platform::Plain => false,
            Platform::Canvas => !node.is_folder() && !canvas::readings(&node.name).is_empty(),
            Platform::Moodle => moodle::claim(node).is_some(),
            Platform::Gradescope => gradescope::id_in(&node.name).is_some(),
            Platform::Blackboard => blackboard::read(&node.name).is_some(),
            Platform::Brightspace => brightspace::read(&node.name).is_some(),
        }
    }

    /// Whether the platform adds a file of this name to its downloads.
    pub fn adds(self, name: &str) -> bool {
        match self {
            Platform::Gradescope => name.starts_with("submission_metadata."),
            Platform::Brightspace => name == "index.html",
            _ => false,
        }
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl DownloadLayout {
    pub fn platform(&self) -> Platform {
        if let DownloadLayout::Of(platform) = self { *platform } else { Platform::Plain }
    }

    pub fn claims<'a>(&self, root: &'a FileNode, assignment: &Assignment) -> Result<Vec<Claim<'a>>, Diagnostic> {
        let platform = self.platform();
        let named = || root.find(&|node| platform.could_name(node));
        Ok(match platform {
            _ if let DownloadLayout::Pattern(pattern) = self => pattern.claims(root, assignment),
            Platform::Plain => plain::claims(root, assignment).0,
            Platform::Canvas => canvas::claims(&named()),
            Platform::Moodle => named().into_iter().filter_map(moodle::claim).collect(),
            Platform::Gradescope => gradescope::claims(root, &named())?,
            Platform::Blackboard => blackboard::claims(&named(), assignment),
            Platform::Brightspace => brightspace::claims(&named()),
        })
    }
}

impl FromStr for DownloadLayout {
    type Err = String;

    fn from_str(text: &str) -> Result<DownloadLayout, String> {
        let mut platforms = Platform::EXPORTING.into_iter().chain([Platform::Plain]);
        match platforms.find(|platform| platform.to_string().eq_ignore_ascii_case(text)) {
            Some(platform) => Ok(DownloadLayout::Of(platform)),
            None if text.contains('{') => text.parse().map(DownloadLayout::Pattern),
            None => Err(format!("write {CHOICES}")),
        }
    }
}

pub const CHOICES: &str =
    "plain, canvas, moodle, gradescope, blackboard, brightspace, or a pattern such as '{student}_*'";

impl fmt::Display for DownloadLayout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DownloadLayout::Of(platform) => f.write_str(&platform.to_string().to_lowercase()),
            DownloadLayout::Pattern(pattern) => pattern.fmt(f),
        }
    }
}
