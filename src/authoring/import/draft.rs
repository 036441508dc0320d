//! The settings and files of an assignment that is not yet written.

use std::path::Path;

use toml::{Table, Value};

use crate::authoring::Files;
use crate::course::{Assignment, is_plain_name};
use crate::syntax::Source;

#[derive(Clone)]
pub struct Draft {
    pub name: String,
    pub file: String,
    pub settings: Table,
    pub files: Files,
    pub solution: String,
    /// The solution loads these files, which are named by their paths from its folder.
    pub solution_parts: Files,
    pub notes: Vec<String>,
}

/// The name of a file, if it can stand in an assignment's folder.
pub fn file_name(source: &Source) -> Option<String> {
    Path::new(source.name()).file_name()?.to_str().filter(|name| is_plain_name(name)).map(String::from)
}

impl Draft {
    pub fn new(name: &str, file: String, starter: String, solution: &Source) -> Draft {
        let text = format!("# {name}\n\nWrite your answers in `{file}`, and check them with `grader check {name}`.\n");
        Draft {
            settings: Table::from_iter([("title".to_owned(), name.into()), ("file".to_owned(), file.clone().into())]),
            files: vec![("README.md".into(), text.into()), (file.clone(), starter.into())],
            name: name.to_owned(),
            file,
            solution: solution.text().to_owned(),
            solution_parts: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.settings.insert(key.to_owned(), value.into());
    }

    pub fn give(&mut self, name: String, text: String) {
        let given = self.settings.entry("given").or_insert_with(|| Value::Array(Vec::new()));
        given.as_array_mut().into_iter().for_each(|given| given.push(name.clone().into()));
        self.files.push((name, text.into()));
    }

    /// Makes a question that is worth a point for each test.
    pub fn question(name: &str, tests: usize) -> Table {
        Table::from_iter([
            ("name".to_owned(), name.into()),
            ("points".to_owned(), (tests as i64).into()),
            ("partial".to_owned(), true.into()),
        ])
    }

    pub fn laid_out(&self, remarks: &str) -> Files {
        let own =
            self.files.iter().cloned().chain([(Assignment::FILE.into(), format!("{}{remarks}", self.settings).into())]);
        let own = own.map(|(name, bytes)| (format!("assignments/{}/{name}", self.name), bytes));
        let solved = self.solution_parts.iter().cloned().chain([(self.file.clone(), self.solution.clone().into())]);
        own.chain(solved.map(|(name, bytes)| (format!("solutions/{}/{name}", self.name), bytes))).collect()
    }
}
