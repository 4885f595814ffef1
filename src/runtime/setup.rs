//! A display's settings before it starts.

use alloc::boxed::Box;
use core::fmt;
use core::time::Duration;

use embedded_hal::delay::DelayNs;

use super::erased::AnyDelay;
use super::open::{Opener, Parts, Settings, Start, caution_for};
use super::{AnyLink, AnyVfd, Error};
#[cfg(doc)]
use crate::Setup;
use crate::model::PartNumber;

/// A display that has not started yet, from [`AnyVfd::new`]: the counterpart of [`Setup`].
#[must_use = "call `init` or `attach` to get the display"]
pub struct AnySetup {
    parts: Parts,
    open: Opener,
}

impl AnyVfd {
    /// A display for this part on any blocking link. It sends nothing until it is started.
    #[expect(clippy::new_ret_no_self, reason = "it reads as `Vfd::new` does")]
    pub fn new(
        part: PartNumber,
        link: impl Into<AnyLink>,
        delay: impl DelayNs + Send + 'static,
    ) -> AnySetup {
        let AnyLink { link, open } = link.into();
        let settings = Settings {
            part,
            start: Start::Init,
            start_up_time: None,
            buffer: false,
            far_positions: false,
            caution: None,
        };
        AnySetup { parts: Parts { link, delay: AnyDelay(Box::new(delay)), settings }, open }
    }
}

impl AnySetup {
    /// Sets how long `init` waits for the module to start. See [`Setup::with_start_up_time`].
    pub fn with_start_up_time(mut self, time: Duration) -> Self {
        self.parts.settings.start_up_time = Some(time);
        self
    }

    /// Tells the driver that the GU160x64's receive buffer is on: see [`Setup::with_buffer`]. It
    /// has no effect on a model or a link without that setting.
    pub fn with_buffer(mut self) -> Self {
        self.parts.settings.buffer = true;
        self
    }

    /// Lets a GU256x8's graphic writes start at columns 128 to 255: see
    /// [`Setup::with_far_positions`]. It has no effect on other models.
    pub fn with_far_positions(mut self) -> Self {
        self.parts.settings.far_positions = true;
        self
    }

    /// Turns on the cautious mode: see [`Setup::cautious`]. That mode does not use the module's
    /// windows, so [`Feature::Scrolling`](super::Feature::Scrolling) is unavailable. Scrolling
    /// labels still work, as the driver moves them itself.
    pub fn cautious(mut self) -> Self {
        self.parts.settings.caution = Some(caution_for(self.parts.settings.part.firmware()));
        self
    }

    /// Starts the module from any state, with a dark glass and its default settings.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no link of this kind. Nothing is sent then.
    pub fn init(self) -> Result<AnyVfd, Error> {
        self.start(Start::Init)
    }

    /// Joins a running module without clearing it, as [`Setup::attach`] does.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no link of this kind. Nothing is sent then.
    pub fn attach(self) -> Result<AnyVfd, Error> {
        self.start(Start::Attach)
    }

    /// Assumes that an earlier program left the module running and between commands, and sends
    /// nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Lacks`] if the model has no link of this kind. Nothing is sent then.
    pub fn assume_idle(self) -> Result<AnyVfd, Error> {
        self.start(Start::AssumeIdle)
    }

    fn start(mut self, start: Start) -> Result<AnyVfd, Error> {
        self.parts.settings.start = start;
        let part = self.parts.settings.part;
        Ok(AnyVfd::started(part, (self.open)(self.parts)?))
    }
}

impl fmt::Debug for AnySetup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnySetup").field("settings", &self.parts.settings).finish_non_exhaustive()
    }
}
