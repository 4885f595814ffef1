//! `text --follow`: shows a pipe's text as it arrives, for as long as the pipe stays open.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use encoding_rs::Encoding;

use super::layout::{Layout, Letters};
use crate::glyphs::Glyphs;
use crate::input::Tail;
use crate::input::pipe::{Arrival, Pipe};
use crate::rig::Rig;
use crate::service::{self, Connection, LINK_CHECK_INTERVAL, Service, Stop};

/// New text is shown once the pipe has been silent for this long.
const QUIET_TIME: Duration = Duration::from_millis(20);
/// How often text is shown while it keeps coming.
const UPDATE_INTERVAL: Duration = Duration::from_millis(200);
/// A page counts as complete after this much silence, even if no form feed has ended it.
const PAGE_TIME_OUT: Duration = Duration::from_millis(500);

pub fn run(
    rig: &mut Rig,
    path: &Path,
    encoding: Option<&'static Encoding>,
    layout: Layout,
    clears_on_exit: bool,
) -> Result<()> {
    let pipe = Pipe::open(path, encoding)?;
    let stop = Stop::on_signals()?;
    let glyphs = layout.glyphs()?;
    let mut follower = Follower {
        pipe,
        tail: Tail::new(
            layout.with_replacement(glyphs.typesetter()),
            layout.width(),
            layout.rows(),
        ),
        last_arrival: Instant::now(),
        unshown_since: None,
        layout,
        glyphs,
        rows: Vec::new(),
        letters: Vec::new(),
    };
    let mut connection = Connection::open(rig)?;
    let followed = service::run(&mut follower, &mut connection, &stop)
        .and_then(|()| follower.show_last_rows(&mut connection));
    if clears_on_exit {
        let has_lost_text = !connection.has_been_open() && !stop.is_requested();
        followed.and(connection.close_dark())?;
        ensure!(!has_lost_text, "the text ended before the device was there");
        return Ok(());
    }
    followed?;
    if stop.is_requested() {
        connection.attempt(|vfd| vfd.wait_until_idle())?;
        return connection.rig.finish();
    }
    connection.close()
}

struct Follower {
    pipe: Pipe,
    tail: Tail,
    last_arrival: Instant,
    /// When the oldest text that is not yet on the glass arrived.
    unshown_since: Option<Instant>,
    layout: Layout,
    glyphs: Glyphs,
    /// The rows that should be on the glass.
    rows: Vec<String>,
    letters: Letters,
}

impl Follower {
    fn show(&mut self, rows: Vec<String>, connection: &mut Connection) -> Result<()> {
        if rows == self.rows {
            return Ok(());
        }
        self.glyphs.warn_of_missing(&rows.concat())?;
        self.rows = rows;
        self.paint(connection)
    }

    fn paint(&mut self, connection: &mut Connection) -> Result<()> {
        connection.update(|vfd| self.layout.update(vfd, &self.rows, &mut self.letters))
    }

    /// Shows the remaining text once the input has ended. If the device is disconnected, this makes
    /// one last attempt to reopen it.
    fn show_last_rows(&mut self, connection: &mut Connection) -> Result<()> {
        self.tail.complete_page();
        self.show(self.tail.rows(), connection)?;
        if connection.reopen() { self.repaint(connection) } else { Ok(()) }
    }
}

impl Service for Follower {
    fn step(&mut self, connection: &mut Connection) -> Result<ControlFlow<()>> {
        let time_out = if self.unshown_since.is_some() { QUIET_TIME } else { LINK_CHECK_INTERVAL };
        match self.pipe.next(time_out)? {
            Arrival::Text(bytes) => {
                for piece in bytes.split_inclusive(|&byte| byte == b'\x0c') {
                    // Show a completed page only if no more input is waiting, so that pages are
                    // skipped when they arrive faster than the link can send them.
                    if self.tail.feed(piece) && !self.pipe.has_more_waiting() {
                        self.show(self.tail.last_page(), connection)?;
                    }
                }
                self.last_arrival = Instant::now();
                if self.unshown_since.get_or_insert(self.last_arrival).elapsed() < UPDATE_INTERVAL {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            Arrival::Nothing if self.last_arrival.elapsed() >= PAGE_TIME_OUT => {
                self.tail.complete_page()
            }
            Arrival::Nothing => {}
            Arrival::End => return Ok(ControlFlow::Break(())),
        }
        self.show(self.tail.rows(), connection)?;
        self.unshown_since = None;
        Ok(ControlFlow::Continue(()))
    }

    fn repaint(&mut self, connection: &mut Connection) -> Result<()> {
        self.letters.clear();
        self.paint(connection)
    }

    fn refresh(&mut self, connection: &mut Connection) -> Result<()> {
        // With `--keep`, an earlier program's picture stays until the first text arrives.
        if self.rows.is_empty() && connection.rig.options.keep {
            return Ok(());
        }
        connection.update(|vfd| self.layout.refresh(vfd, &self.rows, &mut self.letters))
    }
}
