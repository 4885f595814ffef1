//! The simulated glass and a progress line, on the terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use noritake_vfd::sim::Picture;

/// Draws each picture over the last. Where the output is no terminal, it prints only the final one.
#[derive(Debug, Default)]
pub struct View {
    shown: Option<Picture>,
}

impl View {
    pub fn is_live() -> bool {
        io::stdout().is_terminal()
    }

    pub fn draw(&mut self, picture: Picture) -> io::Result<()> {
        if !Self::is_live() || self.shown.as_ref() == Some(&picture) {
            return Ok(());
        }
        let text = picture.to_terminal();
        let mut frame = String::new();
        if self.shown.replace(picture).is_some() {
            frame = format!("\x1b[{}F", text.lines().count());
        }
        // Lines that wrapped in a narrow terminal could not be drawn over.
        frame += &format!("\x1b[?7l{}\x1b[?7h\n", text.trim_end_matches('\n'));
        io::stdout().write_all(frame.as_bytes())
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
