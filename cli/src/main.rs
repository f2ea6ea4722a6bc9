//! The `halfdome` command.

mod album;
mod arguments;
mod audition;
mod batch;
mod interrupt;
mod list;
mod play;
mod playlist;
mod presets;
mod report;
mod source;
mod studio;
mod survey;
mod titles;
mod write;

use halfdome_core::FileKind;
use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use batch::Task;
use clap::{CommandFactory, Parser};
use report::{WrongCall, say};

fn run(command: Command) -> anyhow::Result<()> {
    if !matches!(
        command,
        Command::List { .. } | Command::Presets { .. } | Command::Completions { .. }
    ) {
        interrupt::watch();
    }
    match command {
        Command::List { source, titles: Some(path), force, .. } => {
            titles::write(&source::game(&source)?, &path, force)
        }
        Command::List { source, json, .. } => list::run(&source, json),
        Command::Play(play) => play::run(&play),
        Command::Presets { json } => presets::list(json),
        Command::Render(render) => {
            batch::run(&render.choice, &render.playing, &render.output, Task::Render(&render))
        }
        Command::Export(export) => match FileKind::of(&export.output.path_out) {
            Some(kind) if !export.choice.all => write::run(&export, kind),
            _ if export.dry_run => {
                Err(WrongCall("--dry-run is for a game's sound or a bank".into()).into())
            }
            _ => batch::run(&export.choice, &export.playing, &export.output, Task::Export(&export)),
        },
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
