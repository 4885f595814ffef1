//! `emulate`: the module as a Matrix Orbital character display on a pseudo-terminal.
//!
//! One thread reads the port, parses the bytes and keeps a [`Display`] in memory. The main thread
//! draws that display whenever the link is free, so a slow link skips pictures and never falls
//! behind.
//!
//! A *client* is a program that writes to the port, such as LCDd or LCD4Linux.

mod arguments;
mod display;
mod frame;
mod keys;
mod models;
mod port;
mod protocol;
mod server;
mod settings;

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use encoding_rs::Encoding;

use crate::rig::Rig;
use crate::service::{self, Connection, Service, Stop};
use display::Display;
use frame::Painter;
use keys::Keys;
use server::Server;

/// How often keys are read while nothing changes.
const KEY_POLL_INTERVAL: Duration = Duration::from_millis(40);
/// How long a blinking cursor stays on, and how long it stays off.
const BLINK_TIME: Duration = Duration::from_millis(400);

pub fn run(
    rig: &mut Rig,
    path: &Path,
    encoding: &'static Encoding,
    reads_keys: bool,
) -> Result<()> {
    let (part, grid) = (rig.options.model, frame::grid(rig.options.model.size()));
    ensure!(grid.columns > 0, "the {part} is too narrow for a character");
    let stop = Stop::on_signals()?;
    let server = Server::start(path, Display::new(grid, encoding))?;
    ensure!(
        !rig.options.device().is_some_and(|device| server.port().is_at(device)),
        "the module's device leads to --port, which is the new port for LCDd: give the module's own"
    );
    let (painter, keys) = (Painter::new(&rig.options)?, Keys::new(&rig.options, reads_keys));
    let settings = settings::describe(part, server.port().path(), grid, keys.are_read());
    let mut emulator = Emulator { server, painter, keys, started: Instant::now() };

    let mut connection = Connection::open(rig)?;
    let mut serve = || {
        connection.rig.save_snapshot()?;
        connection.rig.view.say(&settings)?;
        service::run(&mut emulator, &mut connection, &stop)
    };
    serve().and(emulator.painter.close(connection))
}

struct Emulator {
    server: Server,
    painter: Painter,
    keys: Keys,
    started: Instant,
}

impl Emulator {
    fn show(&mut self, display: &Display, connection: &mut Connection) -> Result<()> {
        let half_periods = self.started.elapsed().as_millis() / BLINK_TIME.as_millis();
        self.painter.paint(connection, display.frame(half_periods.is_multiple_of(2)))
    }
}

impl Service for Emulator {
    fn step(&mut self, connection: &mut Connection) -> Result<ControlFlow<()>> {
        self.show(&self.server.next_display(KEY_POLL_INTERVAL)?, connection)?;
        self.keys.forward(connection, |key| self.server.port().write(&[key]))?;
        Ok(ControlFlow::Continue(()))
    }

    fn repaint(&mut self, connection: &mut Connection) -> Result<()> {
        self.painter.forget();
        self.show(&self.server.next_display(Duration::ZERO)?, connection)
    }
}
