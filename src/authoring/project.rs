//! A small Cargo project around a Rust assignment's file, so that an editor can check it.

use super::Files;
use crate::course::{Assignment, Language};
use crate::runner::LOGIC_SOURCES;

/// Gives the files that go beside the student's own. They hold the `logic` types, and no reference code.
pub fn editor_project(assignment: &Assignment) -> Files {
    if assignment.language != Language::Rust {
        return Vec::new();
    }
    let manifest =
        include_str!("templates/project.toml").replace("FILE", &toml::Value::from(&*assignment.file).to_string());
    let logic =
        LOGIC_SOURCES.iter().map(|(name, text)| (format!("logic/{name}"), text.replace("grader::logic", "logic")));
    let fixed = [
        ("Cargo.toml", &*manifest),
        ("logic/Cargo.toml", include_str!("templates/project-logic.toml")),
        (".gitignore", "/target\n"),
    ];
    logic
        .chain(fixed.map(|(name, text)| (name.to_owned(), text.to_owned())))
        .map(|(name, text)| (name, text.into_bytes()))
        .collect()
}
