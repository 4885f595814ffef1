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

    /// Turns the glass and its supply on or off. The picture is kept.
    fn set_display_on(on: bool) => command(&[]) |encoder, out| encoder.set_display_on(on, out);
}

both_modes!(
    /// # Waiting, resetting and raw bytes
    ///
    /// Every model has these.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Waits until the module has carried out all that was sent.
        pub async fn wait_until_idle(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.catch_up())?;
            io!(self.settle())
        }

        /// Clears the glass and restores the default settings, by command.
        pub async fn reset(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.command(&[], |encoder, out| {
                encoder.reset(out);
                Ok(())
            }))
        }

        /// Resets the module by the reset pin, or without one as `init` does. It waits the
        /// datasheet's start-up time, and for a power-up macro that this driver has stored.
        ///
        /// Only the pin brings stored serial settings into effect, and lowers the port's lines.
        /// The driver follows the settings that it has stored, but setting the host's UART to a new
        /// rate is up to you. If packet mode changes, later calls give [`Error::PacketModeChanged`].
        pub async fn hard_reset(&mut self) -> Result<(), Error<T::Error>> {
            io!(self.restart(None))
        }

        /// Sends `bytes` as they are, allowing each to keep the module `busy` for so long.
        ///
        /// They should end between two commands. Afterwards the driver takes nothing about the glass,
        /// the font or the write mode for granted.
        pub async fn write_raw(
            &mut self,
            bytes: &[u8],
            busy: Duration,
        ) -> Result<(), Error<T::Error>> {
            io!(self.run(&mut Raw { bytes: bytes.iter(), busy: micros(busy) }))
        }
    }
);
