//! `<full name>_<participant>_assignsubmission_<plugin>[_<file>]`.
//!
//! A team's name and number stand in the same places, and the default team has no number. Only the worksheet can tell.

use super::{Claim, Owner};
use crate::batch::download::FileNode;
use crate::batch::names::is_number;

pub fn claim(node: &FileNode) -> Option<Claim<'_>> {
    let (who, rest) = node.name.split_once("_assignsubmission_")?;
    let (name, id) = who.rsplit_once('_').filter(|(_, id)| is_number(id) || id.is_empty()).unwrap_or((who, ""));
    let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
    Some(Claim::new(node, Owner { name: name.to_owned(), id: id.to_owned(), ..Owner::default() }, file))
}
