//! `grader repl`

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::console;
use super::search_options::SearchOptions;
use super::session::{print_outcome, read_files};
use crate::engine::{Ending, Engine, INTERRUPT, Limits, Role, Stop};
use crate::explain::{Oracle, Subject};
use crate::files::io_error;
use crate::proof::proof_tree;
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Program, Source};
use crate::toplevel::diagnostics;

/// State facts, ask queries, and ask how or why not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader repl hw10.logic")]
pub struct ReplCommand {
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: SearchOptions,
}

const HELP: &str = "\
ask QUERY      answer a query; in Logic and Prolog, the query alone will do
tell CLAUSE    add a clause; except for a Prolog fact, the clause alone will do
how [QUERY]    show a proof, by default of the last query
whynot [QUERY] show where each clause fails
quit           leave, as does Ctrl-D. Ctrl-C stops a query.";

/// Everything that has been loaded or told, as one text, so that each clause has a line number.
struct ReplSession<'a> {
    options: &'a SearchOptions,
    engine: Engine,
    program: Program,
    last_query: String,
}

impl ReplCommand {
    pub fn run(self) -> Result<(), Diagnostic> {
        let dialect = Dialect::new(self.options.notation_for(&self.files, Notation::Logic)?);
        let (notation, program) = (dialect.notation(), dialect.clone().read(&Source::new("input", "")));
        let mut session = ReplSession {
            options: &self.options,
            engine: self.options.engine(&dialect),
            program,
            last_query: String::new(),
        };
        session.load(&self.files)?;
        let terminal_fault = |error: &dyn std::error::Error| io_error("use", "the terminal".as_ref(), error);
        ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed)).map_err(|error| terminal_fault(&error))?;
        let mut editor = DefaultEditor::new().map_err(|error| terminal_fault(&error))?;
        // History is a convenience, so failing to read or keep it is no error.
        let history = dirs::data_local_dir()
            .map(|folder| folder.join("grader_history"))
            .filter(|_| std::io::IsTerminal::is_terminal(&std::io::stdin()));
        history.iter().for_each(|path| drop(editor.load_history(path)));
        console::remark(format!("{notation} notation. Type `help` for help."));
        let mut input = String::new();
        loop {
            let prompt = if input.is_empty() {
                format!("{}> ", notation.to_string().to_lowercase())
            } else {
                "   ... ".to_owned()
            };
            let line = match editor.readline(&prompt) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => {
                    input.clear();
                    continue;
                }
                Err(ReadlineError::Eof) if input.is_empty() => break,
                Err(ReadlineError::Eof) => String::new(),
                Err(error) => return Err(terminal_fault(&error)),
            };
            input += &format!("{line}\n");
            let text = input.trim().to_owned();
            if matches!(text.trim_end_matches('.'), "quit" | "exit" | "halt" | "(exit)") {
                break;
            }
            // An empty line submits whatever is there, so that an unclosed bracket cannot trap the user.
            if line.trim().is_empty() || text == "help" || dialect.is_complete(&text) {
                input.clear();
                let _ = editor.add_history_entry(&text);
                history.iter().for_each(|path| drop(editor.append_history(path)));
                INTERRUPT.store(false, Ordering::Relaxed);
                session.obey(&text).unwrap_or_else(|fault| console::report(&fault));
            }
        }
        Ok(())
    }
}

impl ReplSession<'_> {
    fn load(&mut self, files: &[PathBuf]) -> Result<(), Diagnostic> {
        let mut dialect = self.engine.dialect().clone();
        let program = read_files(files, &mut dialect)?;
        diagnostics(&program, dialect.notation()).iter().take(20).for_each(console::report);
        if !files.is_empty() {
            self.append(program.source.text());
        }
        Ok(())
    }

    /// Adds the clauses of `text`, on the lines after all earlier ones.
    fn append(&mut self, text: &str) {
        let (old, separator) = (self.program.source.text(), if text.ends_with('\n') { "" } else { "\n" });
        let (start, source) = (old.len(), Source::verbatim("input", format!("{old}{text}{separator}")));
        self.program = self.engine.dialect_mut().read(&source);
        let new_items =
            &self.program.items[self.program.items.partition_point(|(_, origin)| origin.span.start < start)..];
        let was_unsupported = self.engine.unsupported().is_some();
        self.engine.announce(&self.program);
        self.engine
            .load_items(&self.program, new_items, Role::Submission, self.options.limits())
            .iter()
            .for_each(console::report);
        if let Some(unsupported) = self.engine.unsupported().filter(|_| !was_unsupported) {
            console::remark(format!(
                "This needs {}, so answers here may be wrong. `grader run` hands it to SWI-Prolog.",
                unsupported.what
            ));
        }
    }

    fn obey(&mut self, text: &str) -> Result<(), Diagnostic> {
        let dialect = self.engine.dialect().clone();
        // In Logic a command may also be written as a form: `(how (num 0))`.
        let is_command =
            |word: &str| ["how ", "whynot ", "ask ", "tell "].iter().any(|command| word.starts_with(command));
        let text = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .filter(|inner| is_command(inner))
            .unwrap_or(text);
        let reading = dialect.clone().read(&Source::new("input", text));
        match text.split_once(char::is_whitespace).unwrap_or((text, "")) {
            ("help" | "help.", "") => console::line(HELP),
            ("how" | "how.", "") => self.how(&self.last_query),
            ("whynot" | "whynot.", "") => self.why_not(&self.last_query),
            ("how", query) => self.how(query),
            ("whynot", query) => self.why_not(query),
            ("ask", query) => self.ask(query),
            ("tell", clause) => self.tell(clause),
            _ => match (dialect.notation(), &reading.items[..]) {
                (_, [(Item::Query(_), _)]) => self.ask(text),
                (Notation::Prolog, [(Item::Clause(clause), _)]) if clause.body.is_empty() => self.ask(text),
                (Notation::Prolog | Notation::Logic, [])
                    if !reading.diagnostics.is_empty() && !text.starts_with("(fact") =>
                {
                    self.ask(text)
                }
                _ => self.tell(text),
            },
        }
    }

    fn tell(&mut self, text: &str) -> Result<(), Diagnostic> {
        let reading = self.engine.dialect().clone().read(&Source::new("input", text));
        reading.diagnostics.first().cloned().map_or(Ok(()), Err)?;
        self.append(reading.source.text());
        reading.items.iter().try_for_each(|(item, _)| match item {
            Item::Load(files) => self.load(&files.iter().map(PathBuf::from).collect::<Vec<_>>()),
            Item::Include(file) => self.load(&[file.into()]),
            Item::Query(query) => self.ask(&self.engine.dialect().print_goals(&query.goals)),
            Item::Clause(_) | Item::Directive(_) | Item::Unsupported(_) => Ok(()),
        })
    }

    fn ask(&mut self, text: &str) -> Result<(), Diagnostic> {
        let query = self.engine.dialect().read_query(text)?;
        self.last_query = text.to_owned();
        let (mut copy, request) = (self.engine.clone(), self.options.request(&query, self.engine.dialect().notation()));
        let outcome = copy.execute(request);
        // What a query asserts stays, unless the query had to be stopped halfway.
        if !matches!(outcome.ending, Ending::Stopped(stop) if stop != Stop::Enough) {
            self.engine = copy;
        }
        print_outcome(self.engine.dialect(), &query, &outcome)
    }

    fn how(&self, text: &str) -> Result<(), Diagnostic> {
        let dialect = self.engine.dialect();
        match self.engine.prove(&dialect.read_query(text)?, Limits::TEST) {
            Some(proof) if proof.roots.is_empty() => console::line("It holds without any clause of yours."),
            Some(proof) => {
                console::line(proof_tree(&proof, &proof.roots, dialect, |line| line.to_string(), 100, |_| ""))
            }
            None => console::line("No proof was found. `whynot` shows where the clauses fail."),
        }
    }

    fn why_not(&self, text: &str) -> Result<(), Diagnostic> {
        let (dialect, notation) = (self.engine.dialect(), self.engine.dialect().notation());
        let oracle = Oracle::empty(notation);
        console::line(
            Subject::new(&self.engine, &self.program, &oracle, self.options.search(notation))
                .why_not_all(&dialect.read_query(text)?.goals),
        )
    }
}
