//! `text --follow`: a pipe on the glass as it comes, for as long as it stays open.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;
use noritake_vfd::Error;
use noritake_vfd::runtime::{self, AnyVfd};

use super::layout::{Layout, Letters};
use crate::input::pipe::{Arrival, Pipe};
use crate::input::{self, Tail};
use crate::rig::Rig;

/// A pause in the text, after which it is shown.
const LULL: Duration = Duration::from_millis(20);
/// How often text is shown while it keeps coming.
const PACE: Duration = Duration::from_millis(200);
/// A pause after which a page is taken to be whole, though no form feed has ended it.
const PAGE_END: Duration = Duration::from_millis(500);
/// How often a silent link is looked at, and a lost one is tried.
const WATCH: Duration = Duration::from_millis(250);

pub fn run(
    rig: &mut Rig,
    path: &Path,
    encoding: Option<&'static Encoding>,
    layout: Layout,
) -> Result<()> {
    let mut pipe = Pipe::open(path, encoding)?;
    let vfd = rig.open()?;
    let mut tail = Tail::new(layout.typesetter(&vfd), layout.width(), layout.rows());
    let mut glass = Glass {
        rig,
        layout,
        vfd: Some(vfd),
        rows: Vec::new(),
        letters: Vec::new(),
        tried: Instant::now(),
    };
    let (mut last_arrival, mut unshown_since) = (Instant::now(), None);
    loop {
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
        glass.watch()?;
        unshown_since = None;
    }
    tail.settle();
    glass.show(tail.rows())?;
    glass.close()
}

/// The rows that should be on the glass, and the display for as long as its link lasts.
struct Glass<'a> {
    rig: &'a mut Rig,
    layout: Layout,
    vfd: Option<AnyVfd>,
    rows: Vec<String>,
    letters: Letters,
    /// When the link was last looked at or tried.
    tried: Instant,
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
        let Some(vfd) = &mut self.vfd else { return Ok(()) };
        match self.layout.update(vfd, &self.rows, &mut self.letters) {
            Err(error) if is_link_failure(&error) => self.lose(&error.into()),
            outcome => outcome?,
        }
        self.rig.updated()
    }

    /// The device is let go at once, or the adapter would come back under another name.
    fn lose(&mut self, cause: &anyhow::Error) {
        (self.vfd, self.letters) = Default::default();
        self.rig.hang_up();
        eprintln!("vfd: {cause:#}; waiting for the device to come back");
    }

    fn watch(&mut self) -> Result<()> {
        if self.tried.elapsed() < WATCH {
            return Ok(());
        }
        if self.vfd.is_none() {
            self.reopen()?;
        } else if let Err(error) = self.rig.check_port() {
            self.lose(&error);
        }
        self.tried = Instant::now();
        Ok(())
    }

    fn reopen(&mut self) -> Result<()> {
        self.vfd = self.rig.reopen().ok();
        match self.vfd {
            Some(_) => eprintln!("vfd: the device is back"),
            None => self.rig.hang_up(),
        }
        self.paint()
    }

    fn close(mut self) -> Result<()> {
        if self.vfd.is_none() {
            self.reopen()?;
        }
        self.rig.close(self.vfd.context("the text ended while the device was away")?)
    }
}

fn is_link_failure(error: &runtime::Error) -> bool {
    matches!(error, runtime::Error::Driver(error) if !matches!(error, Error::Input(_)))
}
