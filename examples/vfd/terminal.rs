//! The simulated glass and a progress line, on the terminal.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use noritake_vfd::sim::Picture;
use terminal_size::{Height, Width, terminal_size_of};

/// Draws each picture over the last. Where the output is no terminal, it prints only the final one.
#[derive(Debug, Default)]
pub struct View {
    shown: Option<String>,
}

impl View {
    pub fn is_live() -> bool {
        io::stdout().is_terminal()
    }

    pub fn draw(&mut self, picture: Picture) -> io::Result<()> {
        if !Self::is_live() {
            return Ok(());
        }
        let (columns, lines) = room();
        // The cursor takes the line below.
        let text = picture.to_terminal_within(columns, lines - 1);
        let back = match self.shown.replace(text.clone()) {
            Some(shown) if shown == text => return Ok(()),
            // After a change of the window's size, the old picture may be the larger.
            Some(shown) if shape(&shown) != shape(&text) => {
                format!("\x1b[{}F\x1b[J", shape(&shown).1)
            }
            Some(shown) => format!("\x1b[{}F", shape(&shown).1),
            None => String::new(),
        };
        io::stdout().write_all((back + &text).as_bytes())
    }

    pub fn finish(&mut self, picture: Picture) -> io::Result<()> {
        if Self::is_live() { self.draw(picture) } else { writeln!(io::stdout(), "{picture}") }
    }

    /// Prints a line below the picture. The next picture goes below that.
    pub fn say(&mut self, line: &str) -> io::Result<()> {
        self.shown = None;
        writeln!(io::stdout(), "{line}")
    }
}

/// The terminal's columns and lines. A serial console does not know them.
fn room() -> (u32, u32) {
    let variable = |name| env::var(name).ok()?.parse().ok().filter(|&count| count > 0);
    match terminal_size_of(io::stdout()) {
        Some((Width(columns), Height(lines))) => (columns.into(), lines.into()),
        None => (variable("COLUMNS").unwrap_or(80), variable("LINES").unwrap_or(24)),
    }
}

fn shape(text: &str) -> (usize, usize) {
    (text.chars().count(), text.lines().count())
}

/// Counts on standard error, once a transfer has lasted a second.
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
            eprint!("{done} of {} {}{end}", self.total, self.unit);
            (self.next, self.is_shown) = (Instant::now() + Self::INTERVAL, true);
        }
    }
}
