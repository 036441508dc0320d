//! Reads files and prints answers, for both `run` and `repl`.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use super::console;
use crate::engine::{Ending, Outcome, Stop};
use crate::files::read_text;
use crate::runner::{Companion, Submission};
use crate::syntax::{Diagnostic, Dialect, Opened, Program, Query, Severity, Source};
use crate::toplevel::{answer_lines, remark};

const MAX_PROGRAM: u64 = 64 << 20;

/// Reads files, and the files that they load, as one program.
pub fn read_files(files: &[PathBuf], dialect: &mut Dialect) -> Result<Program, Diagnostic> {
    let (notation, mut names) = (dialect.notation(), HashMap::new());
    // Two paths to one file get one name, so that it is read once.
    let mut open = |path: &Path| {
        let name: &String =
            names.entry(path.canonicalize().unwrap_or(path.to_owned())).or_insert_with(|| path.display().to_string());
        let text = read_text(path, MAX_PROGRAM)
            .map_err(|reason| Diagnostic::about_file(name, format!("the file {name} {reason}")))?;
        Ok(Source::new(name, text))
    };
    let roots: Vec<Source> = files.iter().map(|file| open(file)).collect::<Result<_, Diagnostic>>()?;
    Ok(dialect.read_together(&roots, &mut |file, named_in| {
        // A file is looked for beside the one that names it, with or without its extension, and then from here.
        let beside = Path::new(named_in).with_file_name("").join(file);
        let options = [beside.clone(), beside.with_added_extension(notation.extension()), file.into()];
        let path = options.into_iter().find(|path| path.is_file()).unwrap_or(beside);
        open(&path).map_or_else(|fault| Opened::Missing(Severity::Error, fault.message), Opened::File)
    }))
}

/// Splits `text`, which stands line for line in place of the program's, back into files. `roots` were named.
pub fn as_submission(program: &Program, text: &str, roots: &[PathBuf]) -> Submission {
    // A file keeps its whole path, so that copies of the files stand to one another as the files do.
    let mirrored = |path: &Path| {
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let parts = path.components().filter(|part| matches!(part, Component::Normal(_)));
        parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
    };
    let file = |(name, text): (&str, &str)| {
        let path = mirrored(name.as_ref());
        let is_listed = roots.iter().any(|root| mirrored(root) == path);
        Companion { name: name.to_owned(), text: Ok(text.to_owned()), path, is_listed }
    };
    let mut files: Vec<Companion> = program.source.split(text).into_iter().rev().map(file).collect();
    files.sort_by_key(|file| !file.is_listed);
    if roots.is_empty() {
        return Submission::empty();
    }
    let Companion { name, text, path, .. } = files.remove(0);
    Submission { name, text, path, companions: files }
}

pub fn print_outcome(dialect: &Dialect, query: &Query, outcome: &Outcome) -> Result<(), Diagnostic> {
    let written =
        (!outcome.output.is_empty()).then(|| outcome.output.strip_suffix('\n').unwrap_or(&outcome.output).to_owned());
    let lines: Vec<String> = written.into_iter().chain(answer_lines(dialect, query, outcome)).collect();
    if !lines.is_empty() {
        console::line(lines.join("\n"))?;
    }
    remark_on_ending(dialect, outcome);
    Ok(())
}

pub fn remark_on_ending(dialect: &Dialect, outcome: &Outcome) {
    let is_out_of_steps = outcome.ending == Ending::Stopped(Stop::Steps);
    let advice =
        if is_out_of_steps { " `--take N` asks for fewer answers, and `--steps N` allows more work." } else { "" };
    remark(dialect, outcome).into_iter().for_each(|remark| console::remark(remark + advice));
}
