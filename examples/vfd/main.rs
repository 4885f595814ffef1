//! The `vfd` command-line tool, which drives a real or simulated module. Run it with `--help`.

mod cli;
mod commands;
mod glyphs;
mod hyphens;
mod input;
mod link;
mod log;
mod module;
mod rig;
mod service;
mod snapshot;
mod terminal;
mod trace;

use std::env;
use std::process::ExitCode;

use clap::Parser;

use log::log;

fn main() -> ExitCode {
    let cli = cli::Cli::parse_from(hyphens::protect_text(env::args_os()));
    match commands::run(cli.options, cli.command.unwrap_or(cli::Command::Demo)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log!("{error:#}");
            ExitCode::FAILURE
        }
    }
}
