//! The main loop of the commands that run unattended: `text --follow` and `emulate`.
//!
//! Two things keep the picture on the glass. A link that fails is reopened, and the picture is then
//! painted afresh. A module that loses power does not tell the host, so the settings and the picture
//! are also sent again all the time, a small piece at a time.

mod connection;
mod stop;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use embedded_graphics::prelude::Size;
use noritake_vfd::runtime::AnyVfd;

pub use connection::{Connection, LINK_CHECK_INTERVAL};
pub use stop::Stop;

/// The longest time in which the whole glass is refreshed. A shorter one costs processor time on links
/// that are paced byte by byte.
const REFRESH_CYCLE: Duration = Duration::from_secs(20);
/// The longest time between two refreshes, so that a small glass with few pieces comes back sooner.
const LONGEST_REFRESH_INTERVAL: Duration = Duration::from_secs(2);
/// The area that one call of `AnyVfd::refresh` repaints.
const REFRESH_PIECE: Size = Size::new(64, 8);

/// A command that turns its input into pictures for as long as it runs.
pub trait Service {
    /// Waits for input for at most `LINK_CHECK_INTERVAL`, and shows what came. Breaks once the input
    /// has ended.
    fn step(&mut self, connection: &mut Connection) -> Result<ControlFlow<()>>;

    /// Sends the whole picture and its settings to a module that has just been started.
    fn repaint(&mut self, connection: &mut Connection) -> Result<()>;

    /// Sends the settings and the next piece of the picture again, without a blink.
    fn refresh(&mut self, connection: &mut Connection) -> Result<()> {
        connection.update(AnyVfd::refresh)
    }
}

/// Runs `service` until its input ends or a signal asks the program to stop.
pub fn run(service: &mut impl Service, connection: &mut Connection, stop: &Stop) -> Result<()> {
    let interval = refresh_interval(connection.rig.options.model.size());
    // The tool's own simulator cannot lose power, so its trace holds only real updates.
    let can_lose_power = connection.rig.simulator.is_none();
    let mut next_refresh = Instant::now() + interval;
    while !stop.is_requested() && service.step(connection)?.is_continue() {
        if connection.check_link() {
            service.repaint(connection)?;
        } else if can_lose_power && Instant::now() >= next_refresh {
            service.refresh(connection)?;
            // A late refresh does not delay the following ones, but missed ones are not made up for.
            next_refresh = (next_refresh + interval).max(Instant::now());
        }
    }
    Ok(())
}

fn refresh_interval(glass: Size) -> Duration {
    let pieces =
        glass.width.div_ceil(REFRESH_PIECE.width) * glass.height.div_ceil(REFRESH_PIECE.height);
    (REFRESH_CYCLE / pieces).min(LONGEST_REFRESH_INTERVAL)
}
