//! Starting a driver.

use core::fmt;
use core::time::Duration;

use super::commands::always;
use super::engine::session::Session;
use super::{AsyncVfd, Vfd};
use crate::Error;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::{Eeprom, K660Family, OptionalBuffer};
use crate::model::facts::Facts;
use crate::modes::both_modes;
use crate::protocol::Encoder;
use crate::protocol::command::Risk;
use crate::transport::kind::{self, Serial};
use crate::transport::{Link, Micros, micros};

/// /RES must be low for over 100 ns.
const RESET_PULSE: Micros = 2;
/// A command delay that a restarted host left running.
const LONGEST_COMMAND: Micros = 2_500_000;

/// A driver that has not started yet, from [`Vfd::new`] or [`AsyncVfd::new`].
///
/// Tell it how the module is set up, then call `init`, `attach` or `assume_idle`.
#[derive(Debug)]
#[must_use = "call `init` or `attach` to get the driver"]
pub struct Setup<V> {
    pub(super) driver: V,
    /// `None` for the datasheet's worst case.
    pub(super) start_up: Option<Micros>,
}

/// A start that failed, with the peripherals. `?` turns it into an [`Error`].
#[non_exhaustive]
pub struct InitError<T: Link, D> {
    /// What went wrong.
    pub error: Error<T::Error>,
    /// The link.
    pub link: T,
    /// The delay.
    pub delay: D,
}

impl<T: Link, D> From<InitError<T, D>> for Error<T::Error> {
    fn from(failure: InitError<T, D>) -> Self {
        failure.error
    }
}

impl<T: Link, D> fmt::Debug for InitError<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InitError").field("error", &self.error).finish_non_exhaustive()
    }
}

impl<T: Link, D> fmt::Display for InitError<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the module did not start: {}", self.error)
    }
}

impl<T: Link, D> core::error::Error for InitError<T, D> {}

#[cfg(feature = "defmt")]
impl<T: Link<Error: defmt::Format>, D> defmt::Format for InitError<T, D> {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.error.format(f);
    }
}

impl<V> Setup<V> {
    /// Sets how long `init` gives the module to come out of power-up or a hardware reset.
    ///
    /// The default is the datasheet's worst case: 8 ms on the GU112x16 and 30 ms on the others,
    /// and on the GU160x64 a further 9 ms for each byte that its macros could hold. That is
    /// **4.3 s unless MB is wired**, so with no macros stored, set 30 ms.
    pub fn with_start_up_time(mut self, time: Duration) -> Self {
        self.start_up = Some(micros(time));
        self
    }

    /// Takes the module to be running and between commands, and sends nothing.
    pub fn assume_idle(self) -> V {
        self.driver
    }
}

macro_rules! module_settings {
    ($($driver:ident),*) => {$(
        impl<M: Model<Firmware: OptionalBuffer>, T: Link<Kind: Serial>, D> Setup<$driver<M, T, D>> {
            /// Says that the GU160x64's buffer is on, as it is from the factory. Bytes then go in
            /// bursts, and replies are read with their prefix. Packet mode implies it.
            pub fn with_buffer(mut self) -> Self {
                self.driver.session.pacer.buffered = true;
                self
            }
        }

        impl<M: Model<Firmware: Eeprom>, T: Link, D> Setup<$driver<M, T, D>>
        where
            T::Kind: kind::Asynchronous,
        {
            /// Says that automatic I/O send is on, so that keys are listened for and not polled.
            pub fn with_port_reports(mut self) -> Self {
                self.driver.session.port_reports = true;
                self
            }
        }

        impl<M: Model<Firmware: K660Family>, T: Link, D> Setup<$driver<M, T, D>> {
            /// Lets graphics start at columns 128 to 255, which the datasheet does not list. By
            /// default a change there is reached by writing on from column 127.
            pub fn with_far_positions(mut self) -> Self {
                self.driver.session.encoder.last_start = u8::MAX;
                self
            }
        }
    )*};
}
module_settings!(Vfd, AsyncVfd);

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Setup<Vfd<M, T, D>> {
        /// Starts the module from any state, with a dark glass and its default settings.
        ///
        /// Without a reset pin it first sends filler, which ends any command that a restarted
        /// host left unfinished.
        pub async fn init(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            let outcome = io!(self.driver.restart(self.start_up));
            self.driver.or_release(outcome)
        }

        /// Joins a running module without clearing it or using the reset pin.
        ///
        /// It regains step, and sets the default font and write mode. Brightness and the picture
        /// stay; a canvas repaints its own part at its first flush.
        pub async fn attach(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            self.driver.session.lose_step(Risk::LENGTH);
            self.driver.session.pacer.suspect(LONGEST_COMMAND);
            let outcome = io!(self.driver.synchronize());
            self.driver.or_release(outcome)
        }
    }
);

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Resets the module by the reset pin, or without one as `init` does, and waits the
        /// datasheet's start-up time. Stored serial settings take effect only by the pin.
        pub async fn hard_reset(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.restart(None))
        }

        #[inline(never)]
        async fn restart(&mut self, start_up: Option<Micros>) -> Result<(), Error<T::Error>> {
            let usual = Session::<M, T>::TIMING.start_up;
            let start_up = start_up.unwrap_or(usual + M::Firmware::SLOW_START);
            if self.link.wiring().reset {
                // Even so the LCD bus must be set to its width, and a chain to broadcast.
                self.session.lose_step(Risk::DOTS);
                io!(self.link.finish(&mut self.delay))?;
                self.link.set_reset(true)?;
                io!(self.delay.delay_us(RESET_PULSE));
                self.link.set_reset(false)?;
            } else {
                self.session.lose_step(Risk::LENGTH | Risk::WINDOWS | Risk::DOTS);
            }
            self.session.pacer.owe(usual.min(start_up), start_up.saturating_sub(usual));
            self.session.pacer.suspect(LONGEST_COMMAND);
            io!(self.command(&[], always!(restart())))
        }
    }
);
