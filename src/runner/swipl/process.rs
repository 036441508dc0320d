//! Starts a confined SWI-Prolog that runs the driver and loads one program.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::installation::Installation;
use super::request::{call, indicators, list, number, rules};
use crate::course::Assignment;
use crate::engine::Indicator;
use crate::files::io_error;
use crate::logic::Term;
use crate::runner::seam::TestContext;
use crate::runner::submission::Submission;
use crate::sandbox::{ConfinedChild, Confinement, Permissions, SystemCalls, private_folder};
use crate::syntax::{Diagnostic, Source};

const DRIVER: &str = concat!(
    include_str!("driver/main.pl"),
    include_str!("driver/stand_ins.pl"),
    include_str!("driver/load.pl"),
    include_str!("driver/policy.pl"),
    include_str!("driver/fresh.pl"),
    include_str!("driver/ask.pl")
);

/// SWI-Prolog's stacks get this many times a test's memory, as its frames are larger than ours.
const STACK_FACTOR: usize = 4;

/// The student's files go into this subfolder.
pub const FILES: &str = "files";

/// A load is a submission with all that it is loaded beside.
pub struct Load<'a> {
    pub assignment: Option<&'a Assignment>,
    pub files: &'a Submission,
    pub own: &'a BTreeSet<Indicator>,
    pub context: &'a TestContext,
}

/// Spells a path as SWI-Prolog does on every system.
pub fn spelt(path: &Path) -> String {
    let path = path.to_string_lossy();
    if cfg!(windows) { path.replace('\\', "/") } else { path.into_owned() }
}

fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let written = fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, text));
    written.map_err(|error| io_error("write", path, error))
}

impl Load<'_> {
    /// Starts a process on this load, without waiting for it. The folder holds all that it may read but libraries.
    pub fn start(
        &self,
        installation: &Installation,
        confinement: &Confinement,
    ) -> Result<(ConfinedChild, TempDir), Diagnostic> {
        let temporary = std::env::temp_dir();
        let temporary = fs::canonicalize(&temporary).ok().filter(|_| cfg!(unix)).unwrap_or(temporary);
        let folder = private_folder(&temporary)?;
        let installation = installation.within_reach(confinement)?;
        let (driver, working) =
            (folder.path().join("driver.pl"), folder.path().join(FILES).join(&self.files.path).with_file_name(""));
        write(&driver, DRIVER)?;
        let requests = self.lay_out(folder.path(), &working)?;
        let mut command = Command::new(&installation.program);
        command.arg(format!("--home={}", installation.home.display()));
        command.args("-q -f none -F none --no-packs --no-tty --no-signals --no-debug".split(' '));
        command.args(["-g", "'$grader':main", "-t", "halt"]).arg(driver).current_dir(&working);
        if cfg!(unix) {
            command.env_clear().env("LANG", "C.UTF-8");
        }
        let permissions = Permissions {
            system_calls: SystemCalls::Interpret,
            readable: installation.readable(),
            own: Some(folder.path().to_owned()),
            writable: None,
            // Each request has a limit of its own.
            cpu_seconds: 86_400,
            // Growing a stack takes room for the old one and the new.
            memory_bytes: 3 * self.stack_bytes() as u64 + (512 << 20),
        };
        let child = ConfinedChild::start(command, &permissions, confinement)?;
        child.send(requests);
        Ok((child, folder))
    }

    fn stack_bytes(&self) -> usize {
        self.context.limits.memory_bytes.saturating_mul(STACK_FACTOR)
    }

    /// Writes the staff's and the student's files into `folder`, and gives the requests that load them.
    fn lay_out(&self, folder: &Path, working: &Path) -> Result<String, Diagnostic> {
        let (TestContext { setup, world, limits }, (files, listed)) = (self.context, self.files.files());
        let (staff, student) = (folder.join("given"), folder.join(FILES));
        let given = || setup.given.iter().filter_map(|place| self.assignment?.given.get(*place));
        for (name, program) in given() {
            write(&staff.join(name), program.source.text())?;
            // A given file is loaded already, so loading it again from the submission finds an empty one.
            write(&working.join(name), "")?;
        }
        files.iter().try_for_each(|(name, path, text)| write(&student.join(path), Source::new(*name, *text).text()))?;

        let path = |path: PathBuf| Term::atom(spelt(&path));
        let folders = [("staff", &staff), ("student", &student)]
            .map(|(whose, folder)| Term::compound("-", [Term::atom(whose), path(folder.clone())]));
        let offers = self.assignment.and_then(|assignment| assignment.offers.as_ref());
        let relations = world.iter().flat_map(|world| &world.kind.relations).map(|relation| &relation.pattern);
        let relations =
            relations.filter_map(|fact| Some(Indicator { name: fact.name()?.to_owned(), arity: fact.args().len() }));
        let load = [
            list(folders),
            list(given().map(|(name, _)| path(staff.join(name)))),
            offers.map_or(Term::atom("all"), |offers| list(offers.iter().map(|name| Term::atom(&**name)))),
            indicators(&relations.collect::<Vec<_>>()),
            indicators(self.own),
            list(files[..listed].iter().map(|(_, own, _)| path(student.join(own)))),
            number(limits.steps),
            number(self.stack_bytes()),
        ];
        let mut policies = self
            .assignment
            .iter()
            .flat_map(|assignment| assignment.tests())
            .filter_map(|(_, test)| Some(&test.as_query()?.setup.policy));
        let is_guarded = policies.any(|policy| !policy.forbid.is_empty() || policy.allow.is_some());
        Ok(call("hooks", [Term::atom(if is_guarded { "guarded" } else { "free" })])
            + &rules(setup)
            + &call("load", load))
    }
}
