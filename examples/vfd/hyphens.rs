//! Tells text that starts with a hyphen, such as `-5.2 °C`, from an option.
//!
//! clap's `allow_hyphen_values` cannot do this: it would also take a mistyped option for text, and
//! every option that follows the text.

use std::ffi::{OsStr, OsString};

use clap::{Command, CommandFactory};

use crate::cli::Cli;

/// Prefixes a NUL to each text argument that starts with a hyphen, so that clap does not parse it
/// as an option. The NUL is stripped later, along with the text's other control codes.
pub fn protect_text(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let cli = Cli::command();
    let mut arguments: Vec<_> = arguments.collect();
    let (mut subcommand, mut is_value) = (None, false);
    for argument in arguments.iter_mut().skip(1).take_while(|argument| *argument != "--") {
        let word = argument.to_string_lossy();
        if std::mem::take(&mut is_value) {
            continue;
        } else if looks_like_option(&word) {
            is_value = [&cli].into_iter().chain(subcommand).any(|it| takes_value(it, &word));
        } else if subcommand.is_none() {
            subcommand = cli.find_subcommand(&*word);
        } else if word.starts_with('-') && word != "-" && subcommand.is_some_and(takes_text) {
            *argument = [OsStr::new("\0"), argument].into_iter().collect();
        }
    }
    arguments
}

/// Whether `word` has the form of an option, known or not: `-f`, `--page-time` or `--font=large`.
fn looks_like_option(word: &str) -> bool {
    let name = match (word.strip_prefix("--"), word.strip_prefix('-')) {
        // Splitting at a space makes a wrongly quoted `'--font large'` count as an option.
        (Some(rest), _) => rest.split(['=', ' ']).next(),
        (None, Some(rest)) => rest.split('=').next(),
        (None, None) => None,
    };
    name.is_some_and(|name| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.ends_with(|last: char| last.is_ascii_alphanumeric())
            && name.chars().all(|next| next.is_ascii_alphanumeric() || matches!(next, '-' | '_'))
    })
}

fn takes_value(command: &Command, option: &str) -> bool {
    let Some(name) = option.strip_prefix("--") else { return false };
    command.get_arguments().any(|it| it.get_long() == Some(name) && it.get_action().takes_values())
}

fn takes_text(command: &Command) -> bool {
    command.get_positionals().any(|argument| argument.get_id() == "words")
}
