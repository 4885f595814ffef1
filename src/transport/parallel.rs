//! The link to the 8-bit parallel port of a GU160x64 or GU126x64.

use embedded_hal::digital::{OutputPin, PinState};

use super::kind::{self, Lcd8, WriteOnly};
use super::wired::control_lines;
use super::{Link, OutputBus, Register};
use crate::Error;
use crate::modes::both_modes;
use crate::transport::mode;

/// The data set-up time and the length of the ENABLE pulse. The module needs over 125 ns for each.
const SET_UP_NS: u32 = 150;

/// The clock edge on which data is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Edge {
    /// Low to high.
    Rising,
    /// High to low.
    Falling,
}

/// The write-only parallel link to a GU160x64 or GU126x64. It uses the module's data pins PA0-PA7
/// and its ENABLE strobe.
///
/// The module reads the data up to 10 µs after the strobe's edge, so the data lines cannot be
/// shared with another device.
#[derive(Debug)]
pub struct Parallel<B, EN> {
    bus: B,
    enable: EN,
    idle: PinState,
}

impl<B: OutputBus<Width = Lcd8>, EN: OutputPin<Error = B::Error>> Parallel<B, EN> {
    /// A link to a module that is set to take data on this `edge` of ENABLE.
    pub const fn new(bus: B, enable: EN, edge: Edge) -> Self {
        let idle = match edge {
            Edge::Rising => PinState::Low,
            Edge::Falling => PinState::High,
        };
        Self { bus, enable, idle }
    }

    /// Gives back the data lines and ENABLE.
    pub fn release(self) -> (B, EN) {
        (self.bus, self.enable)
    }

    control_lines!();
}

impl<B: OutputBus, EN> Link for Parallel<B, EN> {
    type Error = B::Error;
    type Kind = kind::Parallel;
    type Direction = WriteOnly;

    fn may_have_busy_signal() -> bool {
        false
    }

    fn may_have_reset_pin() -> bool {
        false
    }
}

both_modes!(
    impl<B: OutputBus, EN: OutputPin<Error = B::Error>> Transport for Parallel<B, EN> {
        async fn write(
            &mut self,
            _: Register,
            bytes: &[u8],
            delay: &mut impl DelayNs,
        ) -> Result<(), Error<B::Error>> {
            for &byte in bytes {
                self.bus.drive(byte).map_err(Error::Bus)?;
                io!(delay.delay_ns(SET_UP_NS));
                self.enable.set_state(!self.idle).map_err(Error::Bus)?;
                io!(self.finish(delay))?;
            }
            Ok(())
        }

        async fn finish(&mut self, delay: &mut impl DelayNs) -> Result<(), Error<B::Error>> {
            io!(delay.delay_ns(SET_UP_NS));
            self.enable.set_state(self.idle).map_err(Error::Bus)
        }
    }
);
