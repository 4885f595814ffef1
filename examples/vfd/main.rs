//! Tries, scripts and brings up a module, real or simulated. Run it with `--help`.

mod cli;
mod commands;
mod connection;
mod input;
mod link;
mod module;
mod rig;
mod stop;
mod terminal;
mod trace;

use std::io;
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    match commands::run(cli.options, cli.command.unwrap_or(cli::Command::Demo)) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read the output has seen enough.
        Err(error) if error.downcast_ref().is_some_and(is_broken_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("vfd: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}
