//! The fuzzer's way to the readers of `batch`, into which it is compiled under `--cfg fuzzing` only.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use super::adjustments::History;
use super::download::{self, DownloadEntry, FileLocation, archive, names};
use super::gradebook::{Gradebook, SheetRequest};
use super::record::Student;
use super::roster::{Download, Roster};
use super::store::Manifest;
use super::{DownloadLayout, adjustments};
use crate::course::Assignment;

fn roster(items: Vec<DownloadEntry>, layout: Option<DownloadLayout>, assignment: &Assignment) -> Option<Roster> {
    Roster::of(&[Download::of(items, "input".into(), layout, assignment).ok()?], assignment).ok()
}

/// As an archive, and as a layout followed by a path a line, each of which must be accounted for.
pub fn download(bytes: &[u8], assignment: &Assignment) {
    let mut budget = archive::UnpackBudget { files: 10_000, bytes: 64 << 20 };
    let items = archive::members(Cursor::new(bytes.to_vec()), &mut budget).unwrap_or_default();
    download::unpack(&items).0.iter().for_each(|file| drop(file.place.read(1 << 16)));
    let text = String::from_utf8_lossy(bytes);
    let layout = text.lines().next().and_then(|line| line.parse::<DownloadLayout>().ok());
    let items = names::decoded(
        bytes.split(|byte| *byte == b'\n').skip(1).map(|name| (name.to_vec(), FileLocation::Closed)).collect(),
    );
    let paths: Vec<String> =
        items.iter().filter(|item| !matches!(item.place, FileLocation::Folder)).map(|item| item.path.clone()).collect();
    let Some(roster) = roster(items, layout, assignment) else { return };
    for path in paths {
        assert!(
            roster.files.iter().any(|file| path == file.path || path.starts_with(&format!("{}/", file.path))),
            "{path}"
        );
    }
}

/// As a gradebook, a list of teams and the adjustments, for a small class.
pub fn sheets(bytes: &[u8], folder: &Path, assignment: &Assignment) {
    let path = folder.join("sheet.csv");
    fs::write(&path, bytes).unwrap();
    let manifest = Manifest { assignment: "hw10".into(), questions: vec!["lt".into()], ..Manifest::default() };
    for name in ["ab_5_88_hw10.logic", "A_4_assignsubmission_file_hw10.logic", "a.logic"] {
        let items = vec![DownloadEntry { path: name.into(), place: FileLocation::Closed }];
        let roster = self::roster(items, None, assignment).unwrap();
        let students: Vec<&Student> = roster.handins.iter().map(|handin| &handin.student).collect();
        let read = || adjustments::read(std::slice::from_ref(&path), &manifest, &students, &mut Vec::new());
        if let Ok(once) = read().and_then(|given| History::merged(Vec::new(), given)) {
            // Giving the same file again must change nothing.
            let count = once.current.len();
            let twice = History::merged([once.replaced, once.current].concat(), read().unwrap()).unwrap();
            assert_eq!((twice.current.len(), twice.withdrawn.len()), (count, 0));
        }
        let teams = (bytes.len() % 4 == 0).then(|| path.clone());
        let request = SheetRequest { path: path.clone(), column: None, scale: bytes.len() % 2 == 1, teams };
        let Ok(sheet) = Gradebook::open(&request, &manifest, &students) else { continue };
        let record = serde_json::json!({ "student": students[0], "standing": "graded", "note": "", "fingerprint": "", "source": "" });
        sheet.fill(&[serde_json::from_value(record).unwrap()]);
    }
}
