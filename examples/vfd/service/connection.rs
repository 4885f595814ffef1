//! A display whose device may be missing at the start, and may come and go afterwards.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use noritake_vfd::Error;
use noritake_vfd::runtime::{self, AnyVfd};

use crate::link::DeviceMissing;
use crate::log::log;
use crate::rig::Rig;

/// How often an open link is checked for an unplugged adapter, and a lost link is tried again.
pub const LINK_CHECK_INTERVAL: Duration = Duration::from_millis(250);

pub struct Connection<'a> {
    pub rig: &'a mut Rig,
    /// The driver, or `None` while the device is missing or the module does not respond.
    vfd: Option<AnyVfd>,
    last_check: Instant,
    has_been_open: bool,
    /// Whether the user has been told why a device that has appeared cannot be opened.
    has_reported_obstacle: bool,
}

impl<'a> Connection<'a> {
    /// Starts the module. If the device is missing or the module is off, returns a connection that
    /// tries again later. Fails only for errors that waiting cannot fix, such as a wrong option.
    pub fn open(rig: &'a mut Rig) -> Result<Self> {
        rig.outlast_output_failures();
        let vfd = match rig.open() {
            Err(error) if is_absence(&error) => {
                rig.close_link();
                log!("waiting for the device: {error:#}");
                None
            }
            opened => Some(opened?),
        };
        let has_been_open = vfd.is_some();
        Ok(Self {
            rig,
            vfd,
            last_check: Instant::now(),
            has_been_open,
            has_reported_obstacle: false,
        })
    }

    pub fn has_been_open(&self) -> bool {
        self.has_been_open
    }

    /// Runs `call` on the display. Returns `None` if the device is missing, or if the link fails
    /// during the call.
    pub fn attempt<T>(
        &mut self,
        call: impl FnOnce(&mut AnyVfd) -> Result<T, runtime::Error>,
    ) -> Result<Option<T>> {
        match self.vfd.as_mut().map(call).transpose() {
            Err(error) if is_link_failure(&error) => {
                self.disconnect(&error.into());
                Ok(None)
            }
            outcome => Ok(outcome?),
        }
    }

    /// Runs `draw` as one update of the glass, and writes the bytes sent as one line of the trace.
    /// Does nothing while the device is missing.
    pub fn update(
        &mut self,
        draw: impl FnOnce(&mut AnyVfd) -> Result<(), runtime::Error>,
    ) -> Result<()> {
        if self.vfd.is_none() {
            return Ok(());
        }
        self.attempt(draw)?;
        self.rig.updated()
    }

    /// Closes the device after a link failure. This must happen at once: while the old device file
    /// is open, a replugged USB adapter would get a different name.
    fn disconnect(&mut self, cause: &anyhow::Error) {
        self.vfd = None;
        self.rig.close_link();
        log!("{cause:#}; waiting for the device to come back");
    }

    /// Checks for an unplugged adapter and tries to reopen a lost link, at most once per
    /// `LINK_CHECK_INTERVAL`. Returns whether the module has been started afresh, and so needs
    /// repainting.
    pub fn check_link(&mut self) -> bool {
        if self.last_check.elapsed() < LINK_CHECK_INTERVAL {
            return false;
        }
        let is_back = self.reopen();
        if let Err(error) = self.rig.check_port() {
            self.disconnect(&error);
        }
        self.last_check = Instant::now();
        is_back
    }

    /// If the device is disconnected, tries to open it again. Returns whether this call reconnected
    /// it.
    pub fn reopen(&mut self) -> bool {
        if self.vfd.is_some() {
            return false;
        }
        match self.rig.reopen() {
            Ok(vfd) => {
                log!("the device is {}", if self.has_been_open { "back" } else { "there now" });
                (self.vfd, self.has_been_open, self.has_reported_obstacle) =
                    (Some(vfd), true, false);
            }
            Err(error) => {
                self.rig.close_link();
                if !is_absence(&error) && !std::mem::replace(&mut self.has_reported_obstacle, true)
                {
                    log!("still waiting for the device: {error:#}");
                }
            }
        }
        self.vfd.is_some()
    }

    /// Clears the glass and ends the command. A missing device is only logged, as there was nothing
    /// more to show.
    pub fn close_dark(mut self) -> Result<()> {
        self.reopen();
        self.update(|vfd| vfd.clear_glass().and_then(|()| vfd.wait_until_idle()))?;
        if self.vfd.is_none() {
            log!("the glass was not darkened, as the device is away");
        }
        self.rig.finish()
    }

    /// Ends the command and leaves the picture on the glass. Fails if the device is missing, as the
    /// picture is then not shown.
    pub fn close(self) -> Result<()> {
        self.rig.close(self.vfd.context("the text ended while the device was away")?)
    }
}

fn is_link_failure(error: &runtime::Error) -> bool {
    matches!(error, runtime::Error::Driver(error) if !matches!(error, Error::Input(_)))
}

/// Whether `error` means that the device is not there, or that the module behind it does not
/// respond.
fn is_absence(error: &anyhow::Error) -> bool {
    error.is::<DeviceMissing>() || error.downcast_ref().is_some_and(is_link_failure)
}
