//! Names that a TA describes, such as `hw10-{student}`, `{student}_*` or `{section}/{student}`.

use std::fmt;
use std::str::FromStr;

use regex_lite::Regex;
use unicode_normalization::UnicodeNormalization;

use super::{Claim, Owner, plain};
use crate::batch::download::FileNode;
use crate::course::Assignment;

const FIELDS: [&str; 3] = ["student", "id", "section"];

#[derive(Clone, Debug)]
pub struct NamePattern {
    text: String,
    /// Each level of folders has its own expression.
    levels: Vec<Regex>,
}

impl FromStr for NamePattern {
    type Err = String;

    fn from_str(text: &str) -> Result<NamePattern, String> {
        let text: String = text.trim_matches('/').nfc().collect();
        if !text.contains("{student}") || FIELDS.iter().any(|field| text.matches(&format!("{{{field}}}")).count() > 1) {
            return Err("a pattern has `{student}` once, and may have `{id}`, `{section}`, `*` and `/`".into());
        }
        Ok(NamePattern { levels: text.split('/').map(expression).collect::<Result<_, _>>()?, text })
    }
}

/// Each field matches as little as it can. Only a `*` just before the last field matches all that it can.
fn expression(level: &str) -> Result<Regex, String> {
    let (mut written, mut rest) = (String::from("(?is)^"), level);
    while let Some(at) = rest.find(['{', '*']) {
        written += &regex_lite::escape(&rest[..at]);
        rest = if let Some(after) = rest[at..].strip_prefix('*') {
            written += if after.contains('{') && after.matches(['{', '*']).count() == 1 { ".*" } else { ".*?" };
            after
        } else {
            let known = rest[at + 1..].split_once('}').filter(|(field, _)| FIELDS.contains(field));
            let (field, after) = known.ok_or("only `{student}`, `{id}` and `{section}` may stand in braces")?;
            written += &format!("(?<{field}>.+?)");
            after
        };
    }
    Regex::new(&format!("{written}{}$", regex_lite::escape(rest))).map_err(|error| error.to_string())
}

impl fmt::Display for NamePattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl NamePattern {
    /// Claims what fits the pattern, at the first depth at which any work does.
    pub fn claims<'a>(&self, root: &'a FileNode, assignment: &Assignment) -> Vec<Claim<'a>> {
        let mut folders = if self.levels.len() == 1 { plain::named_sections(root, assignment) } else { vec![root] };
        loop {
            let in_folder = |folder: &&'a FileNode| {
                let section = if folders.len() > 1 { folder.path.clone() } else { String::new() };
                self.claims_in(folder, 0, &Owner { section, ..Owner::default() }, assignment)
            };
            let claims: Vec<Claim> = folders.iter().flat_map(in_folder).collect();
            if folders.is_empty() || claims.iter().any(|claim| claim.node.works > 0 || root.works == 0) {
                return claims;
            }
            folders = folders.iter().flat_map(|folder| folder.contents()).filter(|node| node.is_folder()).collect();
        }
    }

    fn claims_in<'a>(
        &self,
        folder: &'a FileNode,
        level: usize,
        outer: &Owner,
        assignment: &Assignment,
    ) -> Vec<Claim<'a>> {
        let (shape, is_last) = (&self.levels[level], level + 1 == self.levels.len());
        let claims = |node: &'a FileNode| {
            let fields = shape.captures(node.stem(assignment)).or_else(|| shape.captures(&node.name))?;
            let field = |name, otherwise: &str| fields.name(name).map_or(otherwise, |own| own.as_str()).to_owned();
            let name = field("student", &outer.name);
            // Any folder above the student's name tells namesakes apart.
            let section = field("section", if name.is_empty() { &node.path } else { &outer.section });
            let owner = Owner { name, id: field("id", &outer.id), section, ..Owner::default() };
            Some(if is_last {
                vec![Claim::new(node, owner, "")]
            } else {
                self.claims_in(node, level + 1, &owner, assignment)
            })
        };
        let candidates = folder.contents().filter(|node| !outer.name.is_empty() || !plain::is_paperwork(node));
        candidates.filter_map(claims).flatten().collect()
    }
}
