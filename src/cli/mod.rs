//! The command line. Arguments come in, and text and an exit code go out. Each command has a file.
//!
//! Only this folder prints or exits, so the rest of the crate can also run in a web page or another program.

mod audit;
mod batch;
mod bless;
mod check;
mod console;
mod context;
mod import;
mod live;
mod outcome;
mod progress;
mod publish;
mod repl;
mod rerun;
mod run;
mod run_units;
mod search_options;
mod session;
mod start;
mod unify;
mod validate;
mod watch;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::context::GlobalOptions;
use self::outcome::{CommandResult, ExitStatus};

/// An autograder for logic programming: it judges what the rules mean, and shows where they go wrong.
#[derive(Parser)]
#[command(name = "grader", version, max_term_width = 120)]
#[command(after_help = "Example:\n  grader init course && cd course && grader check hw10\n\n\
    Exit codes: 0 all passed; 1 the work falls short; 2 the call or the course is wrong, or the grader failed.")]
struct Cli {
    /// The folder that holds grader.toml [default: the nearest at or above the working folder]
    #[arg(long, global = true, value_name = "DIR")]
    course: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::CheckCommand),
    Run(run::RunCommand),
    Unify(unify::UnifyCommand),
    Repl(repl::ReplCommand),
    Bless(bless::BlessCommand),
    Validate(validate::ValidateCommand),
    Audit(audit::AuditCommand),
    Batch(batch::BatchCommand),
    Merge(batch::MergeCommand),
    Init(start::InitCommand),
    New(start::NewCommand),
    Import(import::ImportCommand),
    Project(start::ProjectCommand),
    Handout(publish::HandoutCommand),
    Export(publish::ExportCommand),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  grader completions bash > ~/.local/share/bash-completion/completions/grader")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Cli { course, command } = Cli::parse();
    let context = GlobalOptions { course };
    // A crash must not look like a student's failure, whose code is 1, nor get Rust's own code of 101.
    match std::panic::catch_unwind(|| dispatch(command, &context)) {
        Ok(Ok(verdict)) => return ExitCode::from(verdict as u8),
        Ok(Err(fault)) => console::report(&fault),
        Err(_) => console::remark("The grader has crashed. That is its own fault, and says nothing about your work."),
    }
    ExitCode::from(2)
}

fn dispatch(command: Command, context: &GlobalOptions) -> CommandResult {
    match command {
        Command::Check(command) => return command.run(context),
        Command::Run(command) => return command.run(),
        Command::Unify(command) => return command.run(),
        Command::Repl(command) => command.run(),
        Command::Bless(command) => command.run(context),
        Command::Validate(command) => return command.run(context),
        Command::Audit(command) => return command.run(context),
        Command::Batch(command) => command.run(context),
        Command::Merge(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::New(command) => command.run(context),
        Command::Import(command) => command.run(context),
        Command::Project(command) => command.run(context),
        Command::Handout(command) => command.run(context),
        Command::Export(command) => command.run(context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "grader", &mut script);
            console::raw(&String::from_utf8_lossy(&script))
        }
    }?;
    Ok(ExitStatus::Passed)
}
