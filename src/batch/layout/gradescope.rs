//! Gradescope has a folder `submission_<id>` for each submission, and a file that says who handed in which.

use std::collections::BTreeMap;

use yaml_rust2::{Yaml, YamlLoader};

use super::{Claim, ClaimRole, Owner, Submitter};
use crate::batch::download::FileNode;
use crate::batch::names::is_number;
use crate::syntax::{Diagnostic, decode};

const METADATA: &str = "submission_metadata.yml";
const MAX_METADATA: u64 = 512 << 20;

pub fn id_in(name: &str) -> Option<&str> {
    name.strip_prefix("submission_").filter(|id| is_number(id))
}

pub fn claims<'a>(root: &'a FileNode, folders: &[&'a FileNode]) -> Result<Vec<Claim<'a>>, Diagnostic> {
    // A student's own file of that name has no say.
    let lists = root.find(&|node| node.name == METADATA || id_in(&node.name).is_some());
    let mut listed = BTreeMap::new();
    for list in lists.into_iter().filter(|node| node.name == METADATA) {
        let text = list.place.read(MAX_METADATA).and_then(|bytes| decode(&bytes)).map_err(|reason| reason.to_string());
        let records = text.and_then(|text| submitters(&text)).map_err(|reason| {
            Diagnostic::about_file(&list.path, format!("cannot read who handed in what: {reason}"))
                .help("export again, or remove this file to grade by folder")
        })?;
        listed.extend(records.into_iter().map(|(folder, submitters)| (folder, (list, submitters))));
    }
    let owner = |name: &str, submitters: &[Submitter]| {
        let id = id_in(name)?.to_owned();
        Some(Owner { name: name.to_owned(), id, submitters: submitters.to_vec(), ..Owner::default() })
    };
    let present = folders.iter().filter_map(|node| {
        let submitters = listed.get(&node.name).map_or(&[][..], |(_, submitters)| submitters);
        Some(Claim::new(node, owner(&node.name, submitters)?, ""))
    });
    // An empty folder is absent from the zip, but its submitters need a row.
    let all = listed.iter().filter_map(|(name, (list, submitters))| {
        Some(Claim { part: ClaimRole::Mention, ..Claim::new(list, owner(name, submitters)?, "") })
    });
    Ok(present.chain(all).collect())
}

/// Reads the submitters of each folder. The keys are Ruby symbols, which start with a colon.
fn submitters(yaml: &str) -> Result<Vec<(String, Vec<Submitter>)>, String> {
    let documents = YamlLoader::load_from_str(yaml).map_err(|error| error.to_string())?;
    let field = |record: &'_ Yaml, key: &str| {
        [format!(":{key}"), key.to_owned()].iter().map(|key| record[&**key].clone()).find(|value| !value.is_badvalue())
    };
    let text = |record: &Yaml, key: &str| match field(record, key) {
        Some(Yaml::Integer(number)) => number.to_string(),
        value => value.and_then(Yaml::into_string).unwrap_or_default(),
    };
    let records = documents.iter().filter_map(Yaml::as_hash).flatten().filter_map(|(folder, record)| {
        let submitters = field(record, "submitters")?.into_iter();
        let submitters = submitters.map(|who| Submitter {
            name: text(&who, "name"),
            sid: text(&who, "sid"),
            email: text(&who, "email"),
        });
        Some((folder.as_str()?.to_owned(), submitters.collect()))
    });
    Ok(records.collect())
}
