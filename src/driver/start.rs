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
    /// The time given to `with_start_up_time`. If `None`, `init` allows for the slowest start-up.
    pub(super) start_up: Option<Micros>,
}

/// The error of a failed `init` or `attach`, together with the link and the delay so that they can
/// be reused. `?` converts an `InitError` into an [`Error`].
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
    /// The driver waits all of `time`, whatever MB says. If `time` is longer than the default, it
    /// also applies to `hard_reset`, and to the first `show` after a surface's `invalidate`.
    ///
    /// The default is 8 ms on the GU112x16. The other models' datasheets give no figure, so their
    /// default is 300 ms, ten times what a related model needs.
    ///
    /// A GU160x64 also checks its stored macros at start-up, so by default the driver allows a
    /// further 9 ms for each byte of macro storage. **That adds up to 4.5 s, unless MB is wired.**
    /// If the module has no macros stored, set 300 ms to avoid that wait.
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
        /// Every model has this. Call [`init`](Setup::init) on the result of `new` to get the
        /// driver.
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
            /// Turns on the cautious mode, in which the driver relies only on what every datasheet
            /// states plainly. Try this mode if a module shows garbage.
            ///
            /// The same program gives the same layout, only slower:
            ///
            /// - Bytes are sent one at a time. Before each byte, the driver waits for the
            ///   datasheet's busy time to pass and for MB to be low.
            /// - A screen or a canvas is sent by cursor moves and graphic writes alone.
            /// - The driver draws text as dots instead of using the module's fonts. On a GU256x8,
            ///   which has no commands for single dots, `text_at`, `text_in` and consoles still use
            ///   the module's font.
            /// - The driver moves scrolling labels itself, so they move only while you keep calling
            ///   `show`.
            ///
            /// Methods that stand for one command, such as `write_codes` and `scroll_text`, still
            /// send that command.
            pub fn cautious(self) -> Self {
                self.with_caution(&const { caution::<M>() })
            }

            pub(crate) fn with_caution(mut self, caution: &'static Caution<EncoderOf<M>>) -> Self {
                self.driver.engine.caution = Some(caution);
                self.driver.engine.pacer.be_cautious();
                if EncoderOf::<M>::SCROLLS {
                    // Text that an earlier program left scrolling would hide the picture.
                    self.driver.engine.schedule_recovery(0, Risk::WINDOWS);
                }
                self
            }

            /// Sets the size of the glass, for a module that is smaller than the model. `size` is
            /// clamped between 1 by 8 dots and the model's size.
            #[allow(dead_code, reason = "it is for the run-time display, which is optional")]
            pub(crate) fn with_glass(mut self, size: Size) -> Self {
                let glass = Glass::new(size.component_max(Size::new(1, 8)).component_min(M::SIZE));
                self.driver.engine.encoder = EncoderOf::<M>::new(Engine::<M, T>::MEDIUM, glass);
                self
            }
        }

        impl<M: Model<Firmware: OptionalBuffer>, T: Link<Kind: Serial>, D> Setup<$driver<M, T, D>> {
            /// Tells the driver that the GU160x64's receive buffer is on, so that bytes can be sent
            /// in bursts.
            ///
            /// A link that can read does not need this call, as the driver detects the buffer. Nor
            /// does packet mode, in which the buffer is always on.
            pub fn with_buffer(mut self) -> Self {
                self.driver.engine.set_buffer(Buffer::Assumed { is_on: true });
                self
            }
        }

        impl<M: Model<Firmware: Eeprom>, T: Link, D> Setup<$driver<M, T, D>>
        where
            T::Kind: kind::Asynchronous,
        {
            /// Tells the driver that the module's "automatic I/O send" setting is on, so the module
            /// reports changes of its I/O port by itself. The driver then listens for keys instead
            /// of polling for them.
            pub fn with_port_reports(mut self) -> Self {
                self.driver.engine.has_port_reports = true;
                self
            }
        }

        impl<M: Model<Firmware: K660Family>, T: Link, D> Setup<$driver<M, T, D>> {
            /// Lets graphic writes start at columns 128 to 255, although the datasheet lists only 0
            /// to 127. By default the driver reaches the higher columns by starting at column 127
            /// and writing all the columns in between.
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
        /// Without a reset pin, the driver first sends harmless filler bytes. They complete any
        /// command that was left half sent when the host restarted.
        pub async fn init(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            self.driver.engine.lengthen_start_up(self.start_up);
            let outcome = io!(self.driver.restart(self.start_up));
            self.driver.or_release(outcome)
        }

        /// Takes over a running module without clearing it or using the reset pin.
        ///
        /// The driver ends any command that was left unfinished, and sets the default font and
        /// write mode. The brightness and the picture stay as they are. The first `show` of a
        /// canvas repaints that canvas's area. On a GU112x16 with a serial link, the driver also
        /// turns the display on and the cursor off.
        pub async fn attach(mut self) -> Result<Vfd<M, T, D>, InitError<T, D>> {
            self.driver.engine.lengthen_start_up(self.start_up);
            let outcome = io!(self.driver.join());
            self.driver.or_release(outcome)
        }
    }
);

/// Whether `init` and `attach` must discard the bytes received from the module. Both may send no-op
/// bytes to complete a half-sent command. The module may reply to that command, and the reply could
/// be mistaken for key presses.
fn drains_at_start<M: Model, L: Link>() -> bool {
    let has_keys = <M::Firmware as Facts>::Reports::LEN > 0;
    L::Direction::READS_END && Engine::<M, L>::READS_WHILE_WRITING && has_keys
}

fn finds_buffer_at_start<M: Model, L: Link>() -> bool {
    L::Direction::READS_END && Engine::<M, L>::BUFFER.is_none()
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Resets and starts the module. `time` is how long to wait for it to start, and `None`
        /// means the worst-case time.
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

        /// Discards stale bytes from the module, and detects whether its receive buffer is on. Both
        /// are done at start-up so that the first read is quicker. A silent module is not an error,
        /// as a program that only writes may leave the module's output unwired.
        async fn prepare_to_read(&mut self) -> Result<(), Error<T::Error>> {
            if self.engine.has_wrong_packet_mode() {
                return Ok(());
            }
            if drains_at_start::<M, T>() {
                // A failure can be ignored: stale bytes are discarded again before the first read.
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
