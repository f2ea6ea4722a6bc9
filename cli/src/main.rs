//! The `halfdome` command.

mod arguments;
mod audition;
mod batch;
mod interrupt;
mod list;
mod playlist;
mod report;
mod source;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use batch::Task;
use clap::{CommandFactory, Parser};
use report::{WrongCall, say};

fn run(command: Command) -> anyhow::Result<()> {
    if !matches!(command, Command::List { .. } | Command::Completions { .. }) {
        interrupt::watch();
    }
    match command {
        Command::List { source, json } => list::run(&source, json),
        Command::Render(render) => {
            batch::run(&render.choice, &render.playing, &render.output, Task::Render(&render))
        }
        Command::Export(export) => {
            batch::run(&export.choice, &export.playing, &export.output, Task::Export(&export))
        }
        Command::Audition(audition) => audition::run(&audition),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "halfdome", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|cause| cause.kind() == std::io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            say(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<WrongCall>() { 2 } else { 1 })
        }
    }
}
