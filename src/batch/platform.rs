//! How Canvas, Moodle and Gradescope name what they export.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use yaml_rust2::{Yaml, YamlLoader};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Platform {
    /// A file or a folder a student.
    #[default]
    Plain,
    Canvas,
    Moodle,
    Gradescope,
}

/// Whose an exported file or folder is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Owner {
    pub platform: Platform,
    pub name: String,
    /// The platform's own number for the student or the submission.
    pub id: String,
    pub is_late: bool,
    /// The name that the student gave the file, if the platform has put it inside its own.
    pub file: String,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn owner_of(name: &str) -> Option<Owner> {
    moodle(name).or_else(|| gradescope(name)).or_else(|| canvas(name))
}

/// `<name>[_LATE]_<user>_<attachment>_<file>`, or `[LATE_]anon_<id>_<attachment>_<file>`.
fn canvas(exported: &str) -> Option<Owner> {
    let parts: Vec<&str> = exported.split('_').collect();
    let is_late = |part: &&str| part.eq_ignore_ascii_case("late");
    let is_entry = |rest: &[&str]| matches!(rest, ["text.html" | "link.html"]);
    let is_id_at = |at: &usize| {
        let is_anonymous = parts[..*at].strip_prefix(&["LATE"]).unwrap_or(&parts[..*at]) == ["anon"];
        (is_anonymous || is_number(parts[*at]))
            && (is_entry(&parts[at + 1..]) || (is_number(parts[at + 1]) && at + 2 < parts.len()))
    };
    let at = (1..parts.len().saturating_sub(1)).find(is_id_at)?;
    let name: Vec<&str> = match &parts[..at] {
        [mark, "anon"] if is_late(mark) => vec!["anon"],
        [name @ .., mark] if is_late(mark) && !name.is_empty() => name.to_vec(),
        name => name.to_vec(),
    };
    let file = parts[if is_entry(&parts[at + 1..]) { at + 1 } else { at + 2 }..].join("_");
    Some(Owner {
        platform: Platform::Canvas,
        is_late: name.len() < at,
        name: name.join("_"),
        id: parts[at].to_owned(),
        file,
    })
}

/// `<full name>_<participant>_assignsubmission_<plugin>[_<file>]`. The default team has no number.
fn moodle(exported: &str) -> Option<Owner> {
    let (who, rest) = exported.split_once("_assignsubmission_")?;
    let (name, id) = who.rsplit_once('_').filter(|(_, id)| is_number(id) || id.is_empty()).unwrap_or((who, ""));
    let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
    Some(Owner {
        platform: Platform::Moodle,
        name: name.to_owned(),
        id: id.to_owned(),
        is_late: false,
        file: file.to_owned(),
    })
}

fn gradescope(exported: &str) -> Option<Owner> {
    let id = exported.strip_prefix("submission_").filter(|id| is_number(id))?;
    Some(Owner { platform: Platform::Gradescope, name: exported.to_owned(), id: id.to_owned(), ..Owner::default() })
}

/// Someone whom Gradescope lists for a submission.
#[derive(Clone, Debug, Default)]
pub struct Submitter {
    pub name: String,
    pub sid: String,
    pub email: String,
}

pub const GRADESCOPE_METADATA: &str = "submission_metadata.yml";

/// The submitters of each folder of an export. Its keys are Ruby symbols, which start with a colon.
pub fn gradescope_submitters(yaml: &str) -> Result<HashMap<String, Vec<Submitter>>, String> {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(exported: &str) -> Option<String> {
        owner_of(exported)
            .map(|Owner { platform, name, id, is_late, file }| format!("{platform:?}|{name}|{id}|{is_late}|{file}"))
    }

    #[test]
    fn exported_names_give_their_owners() {
        let cases = [
            ("okaforada_LATE_5120_88431_hw10.pl", "Canvas|okaforada|5120|true|hw10.pl"),
            ("de_la_cruz_7_8_my_hw_1_2.pl", "Canvas|de_la_cruz|7|false|my_hw_1_2.pl"),
            ("late_7_8_hw10.pl", "Canvas|late|7|false|hw10.pl"),
            ("LATE_anon_x9Kq2_88431_hw10.pl", "Canvas|anon|x9Kq2|true|hw10.pl"),
            ("okaforada_5120_text.html", "Canvas|okaforada|5120|false|text.html"),
            ("Ada Okafor_481_assignsubmission_file", "Moodle|Ada Okafor|481|false|"),
            ("Ada Okafor_481_assignsubmission_file_", "Moodle|Ada Okafor|481|false|"),
            ("Ada Okafor_481_assignsubmission_file_my_hw10.pl", "Moodle|Ada Okafor|481|false|my_hw10.pl"),
            ("submission_991", "Gradescope|submission_991|991|false|"),
        ];
        for (exported, owner) in cases {
            assert_eq!(read(exported).as_deref(), Some(owner));
        }
        assert_eq!(["alice.logic", "bob_2026_hw10.pl", "submission_x", "_"].map(read), [None, None, None, None]);
    }
}
