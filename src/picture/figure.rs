//! Represents a picture as plain data: boxes of text, and the boxes that each comes from.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::logic::{Term, Var};
use crate::syntax::{Dialect, clip};

pub const WIDTH: usize = 56;
/// The full text of a box is stored with each result, so it has a limit too.
const LONGEST_WHOLE: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Picture {
    pub title: String,
    /// Each node comes after those that it comes from.
    pub nodes: Vec<PictureNode>,
    /// Each column has a heading. A tree has no columns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub left_out: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PictureNode {
    /// This small print says how the node came about.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub above: Vec<String>,
    pub lines: Vec<String>,
    /// This small print says what follows from the node.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub below: Vec<String>,
    pub tone: Tone,
    /// These are the node's parent in a tree, or else its premises.
    pub from: Vec<usize>,
    pub column: usize,
    /// If a line had to be cut, this holds all the lines in full.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub whole: String,
}

/// Each tone also has words or an outline of its own, so that colour is never the only sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    #[default]
    Plain,
    Given,
    Answer,
    Failed,
    /// The step is false, though its premises are not known to be.
    Culprit,
    Repeat,
    /// The step was never tried, or is left out of the picture.
    Absent,
}

impl Picture {
    pub fn is_folded(&self) -> bool {
        self.nodes.iter().any(|node| node.tone == Tone::Absent && node.below.is_empty())
    }

    /// Cuts the node's lines to the width of a box.
    pub(super) fn add(&mut self, mut node: PictureNode) -> usize {
        let whole = [&node.above[..], &node.lines, &node.below].concat().join("\n");
        for line in node.above.iter_mut().chain(&mut node.lines).chain(&mut node.below) {
            if let Cow::Owned(cut) = clip(line, WIDTH) {
                (*line, node.whole) = (cut, clip(&whole, LONGEST_WHOLE).into_owned());
            }
        }
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

impl PictureNode {
    pub(super) fn folded(words: String, from: Option<usize>) -> PictureNode {
        PictureNode {
            lines: vec![format!("… {words}")],
            tone: Tone::Absent,
            from: Vec::from_iter(from),
            ..PictureNode::default()
        }
    }
}

pub fn short(text: &str) -> String {
    clip(text, WIDTH).into_owned()
}

/// Prints a substitution on as few lines as it fits, and at most three.
pub fn substitution(dialect: &Dialect, bindings: impl IntoIterator<Item = (Var, Term)>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (var, value) in bindings.into_iter().filter(|(var, _)| !var.name().starts_with('_')) {
        let binding = format!("{} = {}", dialect.print(&Term::Var(var)), dialect.print(&value));
        match (lines.len(), lines.last_mut()) {
            (so_far, Some(last)) if so_far >= 3 || last.len() + binding.len() < 2 * WIDTH / 3 => {
                *last += &format!(", {binding}")
            }
            _ => lines.push(binding),
        }
    }
    lines
}
