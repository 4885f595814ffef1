//! A display for a command that runs for days, and outlasts the loss of its link.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use noritake_vfd::Error;
use noritake_vfd::runtime::{self, AnyVfd};

use crate::rig::Rig;

/// How often a silent link is looked at, and a lost one is tried.
pub const WATCH: Duration = Duration::from_millis(250);

pub struct Connection<'a> {
    pub rig: &'a mut Rig,
    /// `None` while the device is away.
    vfd: Option<AnyVfd>,
    /// When the link was last looked at or tried.
    tried: Instant,
}

impl<'a> Connection<'a> {
    pub fn new(rig: &'a mut Rig, vfd: AnyVfd) -> Self {
        Self { rig, vfd: Some(vfd), tried: Instant::now() }
    }

    /// What `call` gives, or `None` if the device is away or goes away.
    pub fn attempt<T>(
        &mut self,
        call: impl FnOnce(&mut AnyVfd) -> Result<T, runtime::Error>,
    ) -> Result<Option<T>> {
        match self.vfd.as_mut().map(call).transpose() {
            Err(error) if is_link_failure(&error) => {
                self.lose(&error.into());
                Ok(None)
            }
            outcome => Ok(outcome?),
        }
    }

    /// One update of the glass, which is one line of the trace.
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

    /// The device is let go at once, or the adapter would come back under another name.
    fn lose(&mut self, cause: &anyhow::Error) {
        self.vfd = None;
        self.rig.hang_up();
        eprintln!("vfd: {cause:#}; waiting for the device to come back");
    }

    /// Looks after the link, and says whether the module has been started afresh.
    pub fn watch(&mut self) -> bool {
        if self.tried.elapsed() < WATCH {
            return false;
        }
        let is_back = self.reopen();
        if let Err(error) = self.rig.check_port() {
            self.lose(&error);
        }
        self.tried = Instant::now();
        is_back
    }

    /// Tries a device that is away, and says whether it has come back.
    pub fn reopen(&mut self) -> bool {
        if self.vfd.is_some() {
            return false;
        }
        self.vfd = self.rig.reopen().ok();
        match self.vfd {
            Some(_) => eprintln!("vfd: the device is back"),
            None => self.rig.hang_up(),
        }
        self.vfd.is_some()
    }

    /// Ends with a dark glass. A device that is away is no failure, as nothing more was to be shown.
    pub fn close_dark(mut self) -> Result<()> {
        self.reopen();
        self.update(|vfd| vfd.clear_glass().and_then(|()| vfd.wait_until_idle()))?;
        if self.vfd.is_none() {
            eprintln!("vfd: the glass was not darkened, as the device is away");
        }
        self.rig.finish()
    }

    pub fn close(self) -> Result<()> {
        self.rig.close(self.vfd.context("the text ended while the device was away")?)
    }
}

fn is_link_failure(error: &runtime::Error) -> bool {
    matches!(error, runtime::Error::Driver(error) if !matches!(error, Error::Input(_)))
}
