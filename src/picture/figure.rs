//! A picture as plain data: boxes of text, and what each comes from.

use serde::{Deserialize, Serialize};

use crate::logic::{Term, Var};
use crate::syntax::{Dialect, clip};

/// The characters of a line in a box.
const WIDTH: usize = 56;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Picture {
    pub title: String,
    /// Each after those that it comes from.
    pub nodes: Vec<PictureNode>,
    /// The heading of each column. A tree has none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// What is folded away, if anything is.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub left_out: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PictureNode {
    /// Small print on how it came about.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub above: Vec<String>,
    pub lines: Vec<String>,
    /// Small print on what follows from it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub below: Vec<String>,
    pub tone: Tone,
    /// Its parent in a tree, or else its premises.
    pub from: Vec<usize>,
    pub column: usize,
}

/// Each also has words or an outline of its own, so that colour is never the only sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    #[default]
    Plain,
    Given,
    Answer,
    Failed,
    /// The step that is false though its premises are not known to be.
    Culprit,
    Repeat,
    /// Never tried, or left out of the picture.
    Absent,
}

impl Picture {
    /// Whether more boxes would show more.
    pub fn is_folded(&self) -> bool {
        self.nodes.iter().any(|node| node.tone == Tone::Absent && node.below.is_empty())
    }

    pub(super) fn add(&mut self, node: PictureNode) -> usize {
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

/// A substitution, on as few lines as it fits, and at most three.
pub fn substitution(dialect: &Dialect, bindings: impl IntoIterator<Item = (Var, Term)>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (var, value) in bindings.into_iter().filter(|(var, _)| !var.name().starts_with('_')) {
        let binding = short(&format!("{} = {}", dialect.print(&Term::Var(var)), dialect.print(&value)));
        match (lines.len(), lines.last_mut()) {
            (_, Some(last)) if last.len() + binding.len() < 2 * WIDTH / 3 => *last += &format!(", {binding}"),
            (3.., Some(last)) => {
                *last += ", …";
                break;
            }
            _ => lines.push(binding),
        }
    }
    lines
}
