//! `feedback.zip`, whose names tell Canvas or Moodle whose each file is.

use std::collections::BTreeMap;

use crate::batch::Record;
use crate::batch::gradebook::Gradebook;
use crate::batch::layout::Platform;
use crate::batch::names::{is_number, speaks_of_a_team};
use crate::batch::record::Student;
use crate::files::zipped;

#[derive(Default)]
pub struct Upload<'a> {
    files: BTreeMap<String, &'a str>,
    pub remarks: Vec<String>,
}

impl<'a> Upload<'a> {
    pub fn of(records: &[Record], feedback: &'a [String], sheet: Option<&Gradebook>, has_teams: bool) -> Upload<'a> {
        let students: Vec<&Student> = records.iter().map(|record| &record.student).collect();
        let worksheet = sheet.filter(|sheet| sheet.platform == Platform::Moodle);
        // Work that came by another route has no number that the platform knows.
        let platform =
            students.iter().map(|own| own.platform).find(|own| matches!(own, Platform::Canvas | Platform::Moodle));
        let is_native = |student: &Student| Some(student.platform) == platform;
        let is_team = |own: &&Student| is_native(own) && (own.id.is_empty() || speaks_of_a_team(own.own_name()));
        let mut upload = Upload::default();
        let (names, reason): (Vec<Vec<String>>, _) = match (platform, worksheet) {
            (Some(Platform::Canvas), _) => {
                let names = students.iter().map(|student| canvas_name(student).into_iter().collect());
                (names.collect(), "Canvas needs the number of a file that they handed in")
            }
            (Some(Platform::Moodle), Some(sheet)) => {
                let names = students.iter().enumerate().map(|(at, student)| {
                    let people = sheet.people_behind(at);
                    people
                        .map(|who| moodle_name(if has_teams { &who.name } else { student.own_name() }, &who.id))
                        .collect()
                });
                (names.collect(), "the worksheet does not say who they are")
            }
            // Moodle would take a team's number for a participant's, and show the feedback to the wrong student.
            (Some(Platform::Moodle), None) if has_teams || students.iter().any(is_team) => {
                upload.remarks.push("there is no feedback.zip, since only the worksheet says who is in these teams: give it with `--gradebook`".into());
                return upload;
            }
            (Some(Platform::Moodle), None) => {
                upload.remarks.push("feedback.zip takes these for students: if they are teams, give the worksheet with `--gradebook` first".into());
                let names = students
                    .iter()
                    .map(|own| Vec::from_iter(is_native(own).then(|| moodle_name(own.own_name(), &own.id))));
                (names.collect(), "their work did not come from Moodle")
            }
            _ => return upload,
        };
        let left_out = students.iter().zip(&names).filter(|(_, names)| names.is_empty());
        let left_out: Vec<&str> = left_out.map(|(student, _)| &*student.name).collect();
        upload.remarks.extend(
            (!left_out.is_empty()).then(|| format!("not in feedback.zip, since {reason}: {}", left_out.join("; "))),
        );
        for (names, text) in names.into_iter().zip(feedback) {
            upload.files.extend(names.into_iter().map(|name| (name, &**text)));
        }
        upload
    }

    /// Gives `None` if there is nothing to upload.
    pub fn zip(&self) -> zip::result::ZipResult<Option<Vec<u8>>> {
        let files = self.files.iter().map(|(name, text)| (&**name, text.as_bytes(), 0o644));
        (!self.files.is_empty()).then(|| zipped(files)).transpose()
    }
}

/// Drops the characters that a file's name cannot hold, and those that would hide the file.
fn clean(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "");
    let name = name.trim_start_matches(['.', '~', ' ']);
    if name.is_empty() { "student".into() } else { name.chars().take(60).collect() }
}

/// Canvas takes the first two parts that are all digits for the ids, so the name may have none.
fn canvas_name(student: &Student) -> Option<String> {
    let Student { id, attachment, is_late, .. } = student;
    let name = clean(student.own_name());
    let name = if name.split('_').any(is_number) { format!("group{}", name.replace('_', "")) } else { name };
    let start = match (&*name, is_late) {
        ("anon", true) => "LATE_anon".to_owned(),
        (_, true) => format!("{name}_LATE"),
        _ => name,
    };
    (!attachment.is_empty()).then(|| format!("{start}_{id}_{attachment}_feedback.txt"))
}

/// Moodle takes what follows the first underscore for the participant's number.
fn moodle_name(name: &str, id: &str) -> String {
    format!("{}_{id}_assignsubmission_file/feedback.txt", clean(&name.replace('_', " ")))
}
