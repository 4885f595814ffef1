//! The main loop of the commands that run unattended: `text --follow` and `emulate`.
//!
//! Two things keep the picture on the glass. A link that fails is reopened, and the picture is then
//! painted afresh. A module that loses power does not tell the host, so the settings and the
//! picture are also sent again all the time, a small piece at a time.

mod connection;
mod stop;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use embedded_graphics::prelude::Size;
use noritake_vfd::runtime::AnyVfd;

pub use connection::{Connection, LINK_CHECK_INTERVAL};
pub use stop::Stop;

/// The longest time that the periodic refreshes take to resend the whole picture. A shorter cycle
/// would cost more processor time on links that are paced byte by byte.
const REFRESH_CYCLE: Duration = Duration::from_secs(20);
/// The longest time between two refreshes. A small glass needs only a few refreshes in all, so this
/// limit restores its picture sooner after a power loss than `REFRESH_CYCLE` would.
const LONGEST_REFRESH_INTERVAL: Duration = Duration::from_secs(2);
/// The area that one call of `AnyVfd::refresh` repaints.
const REFRESH_PIECE: Size = Size::new(64, 8);

/// A command that turns its input into pictures for as long as it runs.
pub trait Service {
    /// Waits at most `LINK_CHECK_INTERVAL` for input, and shows any that arrives. Returns
    /// `ControlFlow::Break` once the input has ended.
    fn step(&mut self, connection: &mut Connection) -> Result<ControlFlow<()>>;

    /// Sends the whole picture and its settings to a module that has just been started.
    fn repaint(&mut self, connection: &mut Connection) -> Result<()>;

    /// Resends the settings and the next piece of the picture, in case the module has lost power.
    /// The glass does not flicker.
    fn refresh(&mut self, connection: &mut Connection) -> Result<()> {
        connection.update(AnyVfd::refresh)
    }
}

/// Runs `service` until its input ends or a signal asks the program to stop.
pub fn run(service: &mut impl Service, connection: &mut Connection, stop: &Stop) -> Result<()> {
    let interval = refresh_interval(connection.rig.options.model.size());
    // The built-in simulator cannot lose power, so it gets no periodic refreshes, which keeps them
    // out of its trace.
    let can_lose_power = connection.rig.simulator.is_none();
    let mut next_refresh = Instant::now() + interval;
    while !stop.is_requested() && service.step(connection)?.is_continue() {
        if connection.check_link() {
            service.repaint(connection)?;
        } else if can_lose_power && Instant::now() >= next_refresh {
            service.refresh(connection)?;
            // Keep to the schedule after a late refresh, but skip any refreshes that were missed.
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
