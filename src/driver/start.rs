//! Starting a driver.

use core::fmt;
use core::time::Duration;

use embedded_graphics_core::geometry::Size;

use super::engine::{Buffer, EncoderOf, Engine, StartUp};
use super::{AsyncVfd, Caution, Vfd, caution};
use crate::Error;
use crate::driver::mode;
use crate::geometry::Glass;
use crate::model::capability::{Accepts, Eeprom, K660Family, OptionalBuffer};
use crate::model::facts::Facts;
use crate::model::{Extent, Model};
use crate::modes::both_modes;
use crate::protocol::command::{Command, Risk};
use crate::protocol::{Encoder, Marquees};
use crate::slots::Capacity;
use crate::transport::kind::sealed::Direction;
use crate::transport::kind::{self, Serial};
use crate::transport::{Link, Micros, micros};

/// A driver that has not started yet, from [`Vfd::new`] or [`AsyncVfd::new`].
///
/// Tell it how the module is set up, then call `init`, `attach` or `assume_idle`.
#[derive(Debug)]
#[must_use = "call `init` or `attach` to get the driver"]
pub struct Setup<V> {
    pub(super) driver: V,
    /// The start-up time that the user gave, or `None` for the worst case.
    pub(super) start_up: Option<Micros>,
}

/// The error of a failed `init` or `attach`, which hands the peripherals back. `?` turns it into an
/// [`Error`].
#[non_exhaustive]
pub struct InitError<T: Link, D> {
    /// What went wrong.
    pub error: Error<T::Error>,
    /// The link that was given to `new`.
    pub link: T,
    /// The delay that was given to `new`.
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
    /// The driver waits all of `time`, whatever MB says. If `time` is longer than the default,
    /// `hard_reset` and the repair after `invalidate` wait that long too.
    ///
    /// The default is 8 ms on the GU112x16. The other datasheets give no figure, so there it is 300
    /// ms, ten times what a related model needs. The GU160x64 gets a further 9 ms for each byte
    /// that its macros could hold. That is **4.5 s unless MB is wired**, so if it has no macros
    /// stored, set 300 ms.
    pub fn with_start_up_time(mut self, time: Duration) -> Self {
        self.start_up = Some(micros(time));
        self
    }

    /// Returns the driver without sending anything. The module must be running, and not in the
    /// middle of a command.
    pub fn assume_idle(self) -> V {
        self.driver
    }
}

macro_rules! setup {
    ($($driver:ident: $transport:path, $delay:path);*) => {$(
        /// # Starting
        ///
        /// Every model has this. Follow it with [`init`](Setup::init), which gives the driver.
        impl<M: Model, T: $transport, D: $delay> $driver<M, T, D> {
            /// A driver for this model on this link. It sends nothing until it is started.
            pub fn new(_model: M, link: T, delay: D) -> Setup<Self>
            where
                M::Firmware: Accepts<T::Kind>,
            {
                let engine = Engine::new(link.wiring());
                Setup { driver: Self { engine, link, delay }, start_up: None }
            }
        }

        impl<M: Model, T: Link, D> Setup<$driver<M, T, D>> {
            /// Relies only on what every datasheet states plainly. Try it if a module shows garbage.
            ///
            /// The same program gives the same layout, only slower:
            ///
            /// - Bytes go one at a time, each after both the datasheet's time and a low MB.
            /// - A screen or a canvas is sent by cursor moves and graphic writes alone.
            /// - The driver draws all text with its own glyphs, and moves all scrolling labels
            ///   itself, so keep showing frames. The exception is a GU256x8's `text_at`, `text_in`
            ///   and consoles, which keep the module's font, as that model has no commands for
            ///   single dots.
            ///
            /// Methods that stand for one command, such as `write_codes` and `scroll_text`, still
            /// send that command.
            pub fn cautious(self) -> Self {
                self.with_caution(caution::<M>())
            }

            pub(crate) fn with_caution(mut self, caution: Caution<EncoderOf<M>>) -> Self {
                self.driver.engine.caution = Some(caution);
                self.driver.engine.pacer.be_cautious();
                if EncoderOf::<M>::SCROLLS {
                    // Text that an earlier program left scrolling would hide the picture.
                    self.driver.engine.schedule_recovery(0, Risk::WINDOWS);
                }
                self
            }

            /// Drives a glass that is smaller than the model's: at least 1 by 8 dots.
            #[allow(dead_code, reason = "it is for the run-time display, which is optional")]
            pub(crate) fn with_glass(mut self, size: Size) -> Self {
                let glass = Glass::new(size.component_max(Size::new(1, 8)).component_min(M::SIZE));
                self.driver.engine.encoder = EncoderOf::<M>::new(Engine::<M, T>::MEDIUM, glass);
                self
            }
        }

        impl<M: Model<Firmware: OptionalBuffer>, T: Link<Kind: Serial>, D> Setup<$driver<M, T, D>> {
            /// Says that the GU160x64's buffer is on, so that bytes can go in bursts. On a link
            /// that reads, the driver finds this out for itself. Packet mode implies it.
            pub fn with_buffer(mut self) -> Self {
                self.driver.engine.set_buffer(Buffer::Assumed { is_on: true });
                self
            }
        }

        impl<M: Model<Firmware: Eeprom>, T: Link, D> Setup<$driver<M, T, D>>
        where
            T::Kind: kind::Asynchronous,
        {
            /// Says that the module's automatic I/O send is on. The driver then listens for keys
            /// instead of polling for them.
            pub fn with_port_reports(mut self) -> Self {
                self.driver.engine.has_port_reports = true;
                self
            }
        }

        impl<M: Model<Firmware: K660Family>, T: Link, D> Setup<$driver<M, T, D>> {
            /// Lets graphic writes start at columns 128 to 255, although the datasheet lists only 0
            /// to 127. By default the driver reaches those columns by starting a write at column
            /// 127.
            pub fn with_far_positions(mut self) -> Self {
                self.driver.engine.encoder.last_start = u8::MAX;
                self
            }
        }
    )*};
}
setup! {
    Vfd: crate::transport::Transport, mode::blocking::DelayNs;
    AsyncVfd: crate::transport::AsyncTransport, mode::asynch::DelayNs
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Setup<Vfd<M, T, D>> {
        /// Starts the module from any state, with a dark glass and its default settings.
        ///
        /// Without a reset pin it first sends filler, which ends any command that a restarted
        /// host left unfinished.
        pub async fn init(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            self.driver.engine.lengthen_start_up(self.start_up);
            let outcome = io!(self.driver.restart(self.start_up));
            self.driver.or_release(outcome)
        }

        /// Takes over a running module without clearing it or using the reset pin.
        ///
        /// It ends any command that was left unfinished, and sets the default font and write mode.
        /// The brightness and the picture stay, and a canvas repaints its own area at its first
        /// flush. A GU112x16 on a serial link also gets its display turned on and its cursor off.
        pub async fn attach(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            self.driver.engine.lengthen_start_up(self.start_up);
            let outcome = io!(self.driver.join());
            self.driver.or_release(outcome)
        }
    }
);

/// Whether the start-up must discard the module's output, as replies caused by filler could be
/// mistaken for keys.
fn drains_at_start<M: Model, L: Link>() -> bool {
    let has_keys = <M::Firmware as Facts>::Reports::LEN > 0;
    L::Direction::READS_END && Engine::<M, L>::READS_WHILE_WRITING && has_keys
}

fn finds_buffer_at_start<M: Model, L: Link>() -> bool {
    L::Direction::READS_END && Engine::<M, L>::BUFFER.is_none()
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Resets and starts the module. It is given `time` to start, or the worst case if that is
        /// `None`.
        pub(super) async fn restart(
            &mut self,
            time: Option<Micros>,
        ) -> Result<(), Error<T::Error>> {
            let start_up = StartUp {
                time: time.unwrap_or(self.engine.start_up_time),
                checks_unknown_macros: time.is_none(),
            };
            self.engine.begin_call()?;
            if self.link.wiring().reset {
                self.engine.schedule_reset(start_up);
            } else {
                self.engine.assume_out_of_sync(Risk::WINDOWS | Risk::POWER | Risk::ECHO);
                self.engine.await_start_up(start_up);
            }
            let mut command = Command::EMPTY;
            self.engine.encode(&mut command, |encoder, out| {
                encoder.restart(out);
                Ok(())
            })?;
            io!(self.send(Some(&command), &[]))?;
            io!(self.prepare_to_read())
        }

        async fn join(&mut self) -> Result<(), Error<T::Error>> {
            self.engine.assume_out_of_sync(Risk::empty());
            io!(self.catch_up())?;
            io!(self.prepare_to_read())
        }

        /// Drains old replies and detects the buffer now, so that the first read is not held up. A
        /// silent module is no error, as a program that only writes need not have wired its output.
        async fn prepare_to_read(&mut self) -> Result<(), Error<T::Error>> {
            if self.engine.has_wrong_packet_mode() {
                return Ok(());
            }
            if drains_at_start::<M, T>() {
                // If this fails, the first read tries again.
                _ = io!(self.drain(), only if drains_at_start::<M, T>());
            }
            if !finds_buffer_at_start::<M, T>() {
                return Ok(());
            }
            match io!(self.find_buffer(), only if finds_buffer_at_start::<M, T>()) {
                Err(Error::NoReply) => {
                    self.engine.inbox.time_out();
                    Ok(())
                }
                outcome => outcome,
            }
        }
    }
);
