//! `text --follow`: a pipe on the glass as it comes, for as long as it stays open.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use encoding_rs::Encoding;

use super::layout::{Layout, Letters};
use crate::connection::{Connection, WATCH};
use crate::input::pipe::{Arrival, Pipe};
use crate::input::{self, Tail};
use crate::rig::Rig;
use crate::stop::Stop;

/// A pause in the text, after which it is shown.
const LULL: Duration = Duration::from_millis(20);
/// How often text is shown while it keeps coming.
const PACE: Duration = Duration::from_millis(200);
/// A pause after which a page is taken to be whole, though no form feed has ended it.
const PAGE_END: Duration = Duration::from_millis(500);

pub fn run(
    rig: &mut Rig,
    path: &Path,
    encoding: Option<&'static Encoding>,
    layout: Layout,
    clears_on_exit: bool,
) -> Result<()> {
    let pipe = Pipe::open(path, encoding)?;
    let stop = clears_on_exit.then(Stop::on_signals).transpose()?;
    let vfd = rig.open()?;
    let tail = Tail::new(layout.typesetter(&vfd), layout.width(), layout.rows());
    let connection = Connection::new(rig, vfd);
    let mut glass = Glass { connection, layout, rows: Vec::new(), letters: Vec::new() };
    let followed = follow(pipe, path, tail, &mut glass, stop);
    if clears_on_exit {
        return followed.and(glass.connection.close_dark());
    }
    followed?;
    if glass.connection.reopen() {
        glass.repaint()?;
    }
    glass.connection.close()
}

fn follow(
    mut pipe: Pipe,
    path: &Path,
    mut tail: Tail,
    glass: &mut Glass,
    stop: Option<Stop>,
) -> Result<()> {
    let (mut last_arrival, mut unshown_since) = (Instant::now(), None);
    while !stop.as_ref().is_some_and(Stop::is_asked) {
        match pipe.next(if unshown_since.is_some() { LULL } else { WATCH })? {
            Arrival::Text(bytes) => {
                ensure!(!bytes.contains(&0), input::text::not_text(path));
                for piece in bytes.split_inclusive(|&byte| byte == b'\x0c') {
                    // Pages that come faster than the link takes them are skipped.
                    if tail.feed(piece) && !pipe.is_ahead() {
                        glass.show(tail.last_page())?;
                    }
                }
                last_arrival = Instant::now();
                if unshown_since.get_or_insert(last_arrival).elapsed() < PACE {
                    continue;
                }
            }
            Arrival::Nothing if last_arrival.elapsed() >= PAGE_END => tail.settle(),
            Arrival::Nothing => {}
            Arrival::End => break,
        }
        glass.show(tail.rows())?;
        if glass.connection.watch() {
            glass.repaint()?;
        }
        unshown_since = None;
    }
    tail.settle();
    glass.show(tail.rows())
}

/// The rows that should be on the glass.
struct Glass<'a> {
    connection: Connection<'a>,
    layout: Layout,
    rows: Vec<String>,
    letters: Letters,
}

impl Glass<'_> {
    fn show(&mut self, rows: Vec<String>) -> Result<()> {
        if rows == self.rows {
            return Ok(());
        }
        self.rows = rows;
        self.paint()
    }

    fn paint(&mut self) -> Result<()> {
        self.connection.update(|vfd| self.layout.update(vfd, &self.rows, &mut self.letters))
    }

    fn repaint(&mut self) -> Result<()> {
        self.letters.clear();
        self.paint()
    }
}
