//! The link to a module on SPI.

use core::marker::PhantomData;

use embedded_hal::spi::ErrorType;
use sync_wrapper::SyncWrapper;

use super::kind::{self, Direction, ReadWrite, WriteOnly};
use super::wired::control_lines;
use super::{BURST, Link, Register, Wiring};
use crate::Error;
use crate::modes::both_modes;
use crate::transport::mode;

/// A module on SPI.
///
/// Set the `SpiDevice` to the module's SPI mode (0 by default) and to at most 4 MHz. A clock of 100
/// to 500 kHz is more reliable on long wires. It is hardly slower, as the module's processing time
/// limits the speed.
#[derive(Debug)]
pub struct Spi<S, R = ReadWrite> {
    /// `SyncWrapper` makes the link `Sync` even if the device is not. A failed `init` returns the
    /// link inside its error, and `anyhow` accepts only errors that are `Sync`.
    device: SyncWrapper<S>,
    /// The time of one byte on the wire in µs, or 0 if the clock is not known.
    byte_time: u16,
    lsb_first: bool,
    /// Whether a transaction failed or was cancelled. That may have left chip select low in the
    /// middle of a byte.
    was_interrupted: bool,
    direction: PhantomData<R>,
}

impl<S> Spi<S> {
    /// A link on `device` that sends the most significant bit first.
    pub const fn new(device: S) -> Self {
        let device = SyncWrapper::new(device);
        Self {
            device,
            byte_time: 0,
            lsb_first: false,
            was_interrupted: false,
            direction: PhantomData,
        }
    }

    /// Makes the link write-only, for a bus without MISO. By default, the driver reads MISO during
    /// every write to a GU256x8, to collect key presses.
    pub fn write_only(self) -> Spi<S, WriteOnly> {
        let Self { device, byte_time, lsb_first, was_interrupted, .. } = self;
        Spi { device, byte_time, lsb_first, was_interrupted, direction: PhantomData }
    }
}

impl<S, R> Spi<S, R> {
    /// Reverses the bits of each byte in software, for a module that is set to receive the least
    /// significant bit first. Leave the `SpiDevice` set to MSB first.
    #[must_use]
    pub const fn lsb_first(mut self) -> Self {
        self.lsb_first = true;
        self
    }

    /// Tells the driver the SPI clock rate. The driver can then shorten its waits for the module by
    /// the time that a byte spends on the wire.
    #[must_use]
    pub const fn with_clock_hz(mut self, hz: u32) -> Self {
        let time = Wiring::new().with_bit_rate(8, hz).byte_time;
        self.byte_time = if time > u16::MAX as u32 { u16::MAX } else { time as u16 };
        self
    }

    /// Gives the device back.
    pub fn release(self) -> S {
        self.device.into_inner()
    }

    control_lines!();

    fn reorder(&self, bytes: &mut [u8]) {
        if self.lsb_first {
            bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
    }
}

impl<S: ErrorType, R: Direction> Link for Spi<S, R> {
    type Error = S::Error;
    type Kind = kind::Spi;
    type Direction = R;

    fn wiring(&self) -> Wiring {
        Wiring { byte_time: self.byte_time.into(), ..Wiring::new() }
    }

    fn may_have_busy_signal() -> bool {
        false
    }

    fn may_have_reset_pin() -> bool {
        false
    }
}

both_modes!(
    impl<S: SpiDevice, R: Direction> Transport for Spi<S, R> {
        async fn write(
            &mut self,
            _: Register,
            bytes: &[u8],
            _: &mut impl DelayNs,
        ) -> Result<(), Error<S::Error>> {
            self.was_interrupted = true;
            if self.lsb_first {
                for chunk in bytes.chunks(BURST) {
                    let mut reversed = [0; BURST];
                    for (place, byte) in reversed.iter_mut().zip(chunk) {
                        *place = byte.reverse_bits();
                    }
                    io!(self.device.get_mut().write(&reversed[..chunk.len()]))
                        .map_err(Error::Bus)?;
                }
            } else {
                io!(self.device.get_mut().write(bytes)).map_err(Error::Bus)?;
            }
            self.was_interrupted = false;
            Ok(())
        }

        async fn finish(&mut self, _: &mut impl DelayNs) -> Result<(), Error<S::Error>> {
            if self.was_interrupted {
                // An empty transaction ends by raising chip select, which makes the module drop any
                // partly received byte.
                io!(self.device.get_mut().transaction(&mut [])).map_err(Error::Bus)?;
                self.was_interrupted = false;
            }
            Ok(())
        }

        async fn exchange(&mut self, bytes: &mut [u8]) -> Result<(), Error<S::Error>> {
            self.was_interrupted = true;
            // rppal sends zeros for a transfer in place, so the bytes go out from a copy.
            for chunk in bytes.chunks_mut(BURST) {
                let mut copy = [0; BURST];
                let sent = &mut copy[..chunk.len()];
                sent.copy_from_slice(chunk);
                self.reorder(sent);
                io!(self.device.get_mut().transfer(chunk, sent)).map_err(Error::Bus)?;
                self.reorder(chunk);
            }
            self.was_interrupted = false;
            Ok(())
        }
    }
);
