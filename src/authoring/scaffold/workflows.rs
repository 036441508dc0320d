//! CI for a course's repository: the staff's validates the assignments, and a handout's checks them.

use minijinja::context;
use minijinja::value::Serde;

use super::template::fill;
use crate::authoring::Files;
use crate::course::{Course, Install, Language, read_source};
use crate::syntax::{Diagnostic, Notation};

const WORKFLOWS: [(&str, &str); 2] = [(".github/workflows/grader.yml", "github.yml"), (".gitlab-ci.yml", "gitlab.yml")];

/// The staff's workflows suit assignments of any kind, so that adding one needs no change to them.
pub fn for_staff(install: &Install) -> Result<Files, Diagnostic> {
    fill_all(&context! { install => Serde(install), is_handout => false, needs_prolog => true, needs_rust => true })
}

fn for_students(handout: &Course) -> Result<Files, Diagnostic> {
    let names = handout.assignment_names();
    // An assignment that cannot be read still gets its step, which will say why.
    let languages: Vec<Language> =
        names.iter().flat_map(|name| handout.assignment(name)).map(|it| it.language).collect();
    fill_all(&context! {
        install => Serde(&handout.install),
        is_handout => true,
        assignments => names,
        needs_prolog => languages.contains(&Language::Rules(Notation::Prolog)),
        needs_rust => languages.contains(&Language::Rust),
    })
}

fn fill_all(values: &minijinja::Value) -> Result<Files, Diagnostic> {
    WORKFLOWS.into_iter().map(|(path, template)| Ok((path.to_owned(), fill(template, values)?))).collect()
}

impl Course {
    pub fn workflows(&self) -> Result<Files, Diagnostic> {
        if self.is_handout { for_students(self) } else { for_staff(&self.install) }
    }

    /// Lists the workflows that get the grader from elsewhere than `[install]` says. Other edits are not checked.
    pub fn stale_workflows(&self) -> Vec<&'static str> {
        let marks = match (&self.install.release, &self.install.git) {
            (Some(release), _) => vec![format!("{}/", release.url), format!("grader-{}-", release.version)],
            (None, Some(git)) => [&git.url].into_iter().chain(&git.tag).cloned().collect(),
            (None, None) => Vec::new(),
        };
        let is_stale = |path: &&str| {
            read_source(&self.root.join(path)).is_ok_and(|file| !marks.iter().all(|mark| file.text().contains(mark)))
        };
        WORKFLOWS.into_iter().map(|(path, _)| path).filter(is_stale).collect()
    }
}
