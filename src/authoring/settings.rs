//! Reads `assignment.toml` as plain tables, and adds tests to it without touching the rest.

use std::path::Path;

use toml::{Table, Value};
use toml_edit::{DocumentMut, Item};

use crate::course::{Assignment, parse_toml, read_source};
use crate::syntax::Diagnostic;

/// The table has none of the file's comments, so staff notes cannot reach a handout.
pub fn read_table(path: &Path) -> Result<Table, Diagnostic> {
    let source = read_source(path)?;
    parse_toml(&source, str::parse::<Table>).map_err(|error| Diagnostic::about_file(source.name(), error.message()))
}

pub fn tables<'t>(parent: &'t mut Table, key: &str) -> impl Iterator<Item = &'t mut Table> {
    parent.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_table_mut)
}

pub fn test_tables(assignment: &Assignment) -> Result<Vec<Vec<Table>>, Diagnostic> {
    let mut file = read_table(&assignment.folder.join(Assignment::FILE))?;
    Ok(tables(&mut file, "question")
        .map(|question| tables(question, "test").map(|test| test.clone()).collect())
        .collect())
}

/// Adds a hidden test to each indexed question, and gives the file's new text and the tests' names.
pub fn with_hidden_tests<'t>(
    assignment: &Assignment,
    tests: impl IntoIterator<Item = (usize, &'t Table)>,
) -> Result<(String, Vec<String>), Diagnostic> {
    let source = read_source(&assignment.folder.join(Assignment::FILE))?;
    let refusal =
        |error: &dyn std::fmt::Display| Diagnostic::about_file(source.name(), format!("cannot add a test: {error}"));
    let mut file = parse_toml(&source, str::parse::<DocumentMut>).map_err(|error| refusal(&error))?;
    let mut added: Vec<(usize, &Table, String)> = Vec::new();
    for (at, keys) in tests {
        let (question, earlier) = (&assignment.questions[at], added.iter().filter(|(own, ..)| *own == at));
        if earlier.clone().any(|(_, other, _)| *other == keys) {
            continue;
        }
        let taken: Vec<&String> =
            question.tests.iter().map(|test| &test.name).chain(earlier.map(|(.., name)| name)).collect();
        let mut names = (1..).map(|number| format!("audit-{number}"));
        let name = names.find(|name| !taken.iter().any(|other| other.eq_ignore_ascii_case(name))).unwrap_or_default();
        let mut test = toml_edit::Table::new();
        for (key, value) in
            [("name", &name.clone().into())].into_iter().chain(keys.iter().map(|(key, value)| (&**key, value)))
        {
            test[key] = Item::Value(value.to_string().parse().map_err(|error| refusal(&error))?);
        }
        test["hidden"] = toml_edit::value(true);
        match &mut file["question"][at]["test"] {
            Item::ArrayOfTables(tests) => tests.push(test),
            Item::Value(toml_edit::Value::Array(tests)) => tests.push(test.into_inline_table()),
            _ => return Err(refusal(&format!("the question `{}` has no list of tests", question.name))),
        }
        added.push((at, keys, name));
    }
    let names = added.iter().map(|(at, _, name)| format!("{}/{name}", assignment.questions[*at].name));
    Ok((file.to_string(), names.collect()))
}
