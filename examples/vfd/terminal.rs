//! Terminal output: the picture of the simulated glass, and a progress line.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use noritake_vfd::sim::Picture;
use terminal_size::{Height, Width, terminal_size_of};

use crate::log;

/// Shows the simulated glass on standard output. On a terminal each picture overwrites the last; on
/// a pipe or a file only the final picture is printed.
#[derive(Debug, Default)]
pub struct View {
    shown: Option<String>,
    ignores_failures: bool,
    is_closed: bool,
}

impl View {
    pub fn is_live() -> bool {
        io::stdout().is_terminal()
    }

    pub fn ignore_failures(&mut self) {
        self.ignores_failures = true;
    }

    /// Whether the reader of standard output has gone, as `head` does once it has enough lines.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Writes to standard output. A broken pipe is not an error: the command goes on, so that its
    /// exit status tells whether its real work succeeded.
    fn write(&mut self, text: &str) -> Result<()> {
        match io::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            Err(_) if self.ignores_failures => {}
            outcome => outcome.context("cannot write to standard output")?,
        }
        Ok(())
    }

    pub fn draw(&mut self, picture: Picture) -> Result<()> {
        if !Self::is_live() {
            return Ok(());
        }
        let (columns, lines) = terminal_size();
        // One line is left free for the cursor, below the picture.
        let text = picture.to_terminal_within(columns, lines - 1);
        let back = match self.shown.replace(text.clone()) {
            Some(shown) if shown == text => return Ok(()),
            // If the window was resized, the old picture may be larger than the new one, so it is
            // erased first.
            Some(shown) if text_size(&shown) != text_size(&text) => {
                format!("\x1b[{}F\x1b[J", text_size(&shown).1)
            }
            Some(shown) => format!("\x1b[{}F", text_size(&shown).1),
            None => String::new(),
        };
        self.write(&(back + &text))
    }

    pub fn finish(&mut self, picture: Picture) -> Result<()> {
        if Self::is_live() { self.draw(picture) } else { self.write(&format!("{picture}\n")) }
    }

    /// Prints `line` below the picture. The next picture is drawn below that line.
    pub fn say(&mut self, line: &str) -> Result<()> {
        self.shown = None;
        self.write(&format!("{line}\n"))
    }
}

/// The terminal's size in columns and lines. A serial console reports none, so `COLUMNS` and
/// `LINES` are used there, or else 80 by 24.
fn terminal_size() -> (u32, u32) {
    let variable = |name| env::var(name).ok()?.parse().ok().filter(|&count| count > 0);
    match terminal_size_of(io::stdout()) {
        Some((Width(columns), Height(lines))) => (columns.into(), lines.into()),
        None => (variable("COLUMNS").unwrap_or(80), variable("LINES").unwrap_or(24)),
    }
}

fn text_size(text: &str) -> (usize, usize) {
    (text.chars().count(), text.lines().count())
}

/// Prints a progress count on standard error, once a transfer has lasted a second.
#[derive(Debug)]
pub struct Progress {
    unit: &'static str,
    total: usize,
    next: Instant,
    is_shown: bool,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_secs(1);

    pub fn new(unit: &'static str, total: usize) -> Self {
        Self { unit, total, next: Instant::now() + Self::INTERVAL, is_shown: false }
    }

    pub fn reach(&mut self, done: usize) {
        if Instant::now() >= self.next || done == self.total && self.is_shown {
            let end = if io::stderr().is_terminal() && done < self.total { '\r' } else { '\n' };
            log::write(format_args!("{done} of {} {}{end}", self.total, self.unit));
            (self.next, self.is_shown) = (Instant::now() + Self::INTERVAL, true);
        }
    }
}
