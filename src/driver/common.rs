//! Brightness, clearing, waiting and resetting.

use core::time::Duration;

use crate::driver::commands::commands;
use crate::driver::engine::jobs::Raw;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::Graphics;
use crate::model::firmware::Firmware;
use crate::modes::both_modes;
use crate::protocol::{Drawing, Encoder};
use crate::transport::micros;
use crate::{Brightness, Error};

commands! {
    /// # Brightness
    ///
    /// Every model but the GU256x8 has this.
    with macros where [Graphics];

    /// Sets the brightness.
    fn set_brightness(brightness: Brightness)
        => command(&[]) |encoder, out| encoder.set_brightness(brightness, out);
}

commands! {
    /// # Clearing and switching off
    ///
    /// Every model has these.
    with macros where [Firmware];

    /// Darkens the whole glass. On the GU256x8 it also ends flashing and editing.
    fn clear() => command(&[]) |encoder, out| encoder.clear(out);

    /// Turns the display and its power supply on or off. The module keeps the picture.
    fn set_display_on(on: bool) => command(&[]) |encoder, out| encoder.set_display_on(on, out);
}

both_modes!(
    /// # Waiting, resetting and raw bytes
    ///
    /// Every model has these.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Waits until the module has executed every command that was sent.
        pub async fn wait_until_idle(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.catch_up())?;
            io!(self.settle())
        }

        /// Clears the display and restores the default settings. This is a software reset, which
        /// does not use the reset pin.
        pub async fn reset(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| {
                encoder.reset(out);
                Ok(())
            }))
        }

        /// Resets the module by pulsing its reset pin or, if that pin is not wired, by the commands
        /// that `init` sends. Then waits for the datasheet's start-up time, plus the run time of
        /// any power-up macro that this driver has stored.
        ///
        /// Only a reset by the pin applies stored serial settings and drives the I/O port's lines
        /// low. The driver adapts to the serial settings that it has stored, but you must set the
        /// host's UART to a new baud rate yourself. If packet mode changes, later calls return
        /// [`Error::PacketModeChanged`].
        pub async fn hard_reset(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.restart(None))
        }

        /// Sends `bytes` unchanged. `busy` is the longest time that the module may need to process
        /// each byte.
        ///
        /// The bytes should not stop in the middle of a command. Afterwards the driver treats the
        /// picture, the font and the write mode as unknown.
        pub async fn write_raw(
            &mut self,
            bytes: &[u8],
            busy: Duration,
        ) -> Result<(), Error<T::Error>> {
            io!(self.run(&mut Raw { bytes: bytes.iter(), busy: micros(busy) }))
        }
    }
);
