//! `emulate`: the module as a Matrix Orbital character display on a pseudo-terminal.
//!
//! One thread reads the port, parses it and keeps a [`Display`] in memory. The other draws whatever
//! that holds whenever the link is free, so a slow link skips pictures and never falls behind.

mod display;
mod frame;
mod keys;
mod models;
mod port;
mod protocol;
mod server;
mod settings;

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::connection::Connection;
use crate::rig::Rig;
use crate::stop::Stop;
use display::Display;
use frame::Painter;
use keys::Keys;
use port::Port;
use server::Server;

/// How often keys are read while nothing changes.
const TICK: Duration = Duration::from_millis(30);
/// How long a blinking cursor is on, and off.
const BLINK: Duration = Duration::from_millis(400);

pub fn run(rig: &mut Rig, path: &Path, reads_keys: bool) -> Result<()> {
    let (part, grid) = (rig.options.model, frame::grid(rig.options.model.size()));
    ensure!(grid.columns > 0, "the {part} is too narrow for a character");
    let stop = Stop::on_signals()?;
    let port = Port::create(path)?;
    ensure!(
        !rig.options.device().is_some_and(|device| port.is_at(device)),
        "the module's device leads to --port, which is the new port for LCDd: give the module's own"
    );
    let server = Server::start(&port, Display::new(grid))?;

    let vfd = rig.open()?;
    let mut painter = Painter::new(&rig.options);
    let mut connection = Connection::new(rig, vfd);
    let mut relay = || {
        let mut keys = Keys::find(&mut connection, reads_keys)?;
        connection.rig.save_snapshot()?;
        connection.rig.view.say(&settings::describe(part, port.path(), grid, keys.are_read()))?;
        let start = Instant::now();
        while !stop.is_asked() {
            let display = server.next_display(TICK)?;
            let blink_is_on = (start.elapsed().as_millis() / BLINK.as_millis()).is_multiple_of(2);
            painter.paint(&mut connection, display.frame(blink_is_on))?;
            keys.pass_on(&mut connection, |key| server.send(key))?;
            if connection.watch() {
                painter.forget();
                keys = Keys::find(&mut connection, reads_keys)?;
            }
        }
        anyhow::Ok(())
    };
    let relayed = relay();
    relayed.and(painter.close(connection))
}
