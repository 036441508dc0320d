//! The students' copy of an assignment. It is built from a list of what may go in, never of what must stay out.

use std::path::Path;

use minijinja::context;
use minijinja::value::Serde;
use toml::{Table, Value};

use super::public_suites::public_suites;
use super::readme::{linked_paths, without_comments};
use super::scaffold::template::fill;
use super::settings::{read_table, tables};
use super::{Files, editor_project};
use crate::course::{AnswerKey, Assignment, Course, SnapshotLayout, Test, is_plain_name};
use crate::files::read_bytes;
use crate::syntax::{Diagnostic, decode_faithfully};

const README: &str = "README.md";
const MAX_ATTACHMENT: u64 = 64 << 20;

pub fn handout(course: &Course, assignment: &Assignment) -> Result<Files, Diagnostic> {
    // Stale snapshots would only fail later, on the students' machines.
    AnswerKey::load(assignment)?;
    let mut settings = read_table(&course.root.join(Course::FILE))?;
    settings.insert("handout".into(), true.into());
    let mut public = public_settings(assignment)?;
    let starter = assignment.starter.digests(&assignment.dialect);
    if !starter.is_empty() && assignment.is_rules() {
        public.insert("starter_clauses".into(), Vec::from_iter(starter).into());
    }
    let mut own = public_suites(assignment, &mut public)?;
    own.push((Assignment::FILE.into(), public.to_string().into()));

    let given = assignment.given_files().filter(|(_, is_public)| *is_public).map(|(name, _)| name);
    let whole = assignment.files().chain(given).map(String::from);
    own.extend(text_files(assignment)?);
    for name in whole.chain(snapshot_files(assignment, |test| !test.hidden)) {
        own.push(copy(&assignment.folder, name)?);
    }
    own.extend(editor_project(assignment));
    let top = [(Course::FILE.into(), settings.to_string().into()), ("README.md".into(), readme(course)?)];
    let own = own.into_iter().map(|(name, bytes)| (format!("assignments/{}/{name}", assignment.name), bytes));
    Ok(top.into_iter().chain(own).collect())
}

pub fn snapshot_files(assignment: &Assignment, is_wanted: fn(&Test) -> bool) -> impl Iterator<Item = String> {
    let tests = assignment.tests().filter(move |(_, test)| is_wanted(test));
    let layouts = tests.map(|(question, test)| SnapshotLayout::of(assignment, question, test));
    layouts.filter(|layout| layout.path().is_some()).map(|layout| format!("snapshots/{}.snap", layout.name))
}

fn readme(course: &Course) -> Result<Vec<u8>, Diagnostic> {
    let platforms: Table = include_str!("templates/platforms.toml")
        .parse()
        .map_err(|error: toml::de::Error| Diagnostic::about_file("platforms.toml", error.message()))?;
    let values = context! {
        course => &course.name,
        install => Serde(&course.install),
        platform => Serde(platforms.get("platform")),
        rust_version => env!("CARGO_PKG_RUST_VERSION"),
    };
    fill("handout-readme.md", &values)
}

pub fn copy(folder: &Path, name: String) -> Result<(String, Vec<u8>), Diagnostic> {
    let path = folder.join(&name);
    let bytes = read_bytes(&path, MAX_ATTACHMENT)
        .map_err(|reason| Diagnostic::about_path(&path, format!("this file {reason}")))?;
    Ok((name, bytes))
}

/// Gives `assignment.toml` with a count in place of the hidden tests, and without what only they use.
fn public_settings(assignment: &Assignment) -> Result<Table, Diagnostic> {
    let mut file = read_table(&assignment.folder.join(Assignment::FILE))?;
    let (mut domains_in_use, mut worlds_in_use) = (Vec::new(), Vec::new());
    for (table, question) in tables(&mut file, "question").zip(&assignment.questions) {
        let hidden = question.tests.iter().filter(|test| test.hidden).count();
        if let Some(Value::Array(tests)) = table.get_mut("test") {
            tests.retain(|test| test.get("hidden") != Some(&Value::Boolean(true)));
        }
        if hidden == question.tests.len() {
            table.retain(|key, _| !["given", "test", "plunit", "unit", "hidden_units", "skip"].contains(&key));
        }
        table.extend(
            (hidden > 0)
                .then(|| ("hidden_tests".to_owned(), Value::Integer((hidden + question.tests_withheld) as i64))),
        );
        for test in tables(table, "test") {
            let for_each = test.get("for_each").and_then(Value::as_table).into_iter().flat_map(Table::values);
            domains_in_use.extend(for_each.cloned());
            worlds_in_use.extend(test.get("world").cloned());
        }
    }
    if let Some(Value::Array(checkers)) = file.get_mut("checkers") {
        checkers.retain(|name| assignment.given_files().any(|given| Some(given) == name.as_str().zip(Some(true))));
    }
    let mut next = 0;
    while let Some(name) = domains_in_use.get(next).and_then(Value::as_str) {
        let domain = file.get("domain").and_then(|domains| domains.get(name));
        let any_of = domain.and_then(|domain| domain.get("any_of")?.as_array()).into_iter().flatten();
        let parts = any_of.chain(domain.and_then(|domain| domain.get("lists_over")));
        domains_in_use.extend(parts.filter(|part| !domains_in_use.contains(part)).cloned().collect::<Vec<_>>());
        next += 1;
    }
    for (key, in_use) in [("domain", domains_in_use), ("world", worlds_in_use)] {
        if let Some(Value::Table(tables)) = file.get_mut(key) {
            tables.retain(|name, _| in_use.iter().any(|used| used.as_str() == Some(name)));
        }
    }
    Ok(file)
}

/// Gives the assignment's text without its comments, and the files beside it that the text links to.
fn text_files(assignment: &Assignment) -> Result<Files, Diagnostic> {
    let Some(text) = copy(&assignment.folder, README.into()).ok().and_then(|(_, bytes)| decode_faithfully(&bytes).ok())
    else {
        return Ok(Vec::new());
    };
    let text = without_comments(&text);
    let is_attachment = |link: &String| {
        let is_settled_elsewhere = [Assignment::FILE, README].contains(&&**link)
            || link.ends_with(".snap")
            || assignment.given.iter().map(|(name, _)| name).chain(&assignment.suites).any(|name| name == link);
        link.split('/').all(is_plain_name) && !is_settled_elsewhere && assignment.folder.join(link).is_file()
    };
    let attachments = linked_paths(&text).into_iter().filter(is_attachment).map(|name| copy(&assignment.folder, name));
    attachments.chain([Ok((README.to_owned(), text.into_bytes()))]).collect()
}
