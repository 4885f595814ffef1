//! The link to a module on I2C.

use embedded_hal::i2c::{self, ErrorKind, ErrorType};
use sync_wrapper::SyncWrapper;

use super::kind::{self, ReadWrite};
use super::wired::control_lines;
use super::{Link, Micros, Register, Wiring};
use crate::Error;
use crate::modes::both_modes;
use crate::transport::mode;

/// The module's 7-bit address. The datasheets give it in the 8-bit form, as 70h.
const ADDRESS: u8 = 0x38;

/// A module on I2C, at address 38h.
///
/// Each call to the driver starts with a one-byte transfer, which is retried up to 8 times after a
/// NACK. A longer transfer is not retried, because some of its bytes may have arrived. A failure
/// that retrying does not fix is returned as an error, and the driver recovers during the next
/// call.
#[derive(Debug)]
pub struct I2c<B> {
    /// `SyncWrapper` makes the link `Sync` even if the bus is not. A failed `init` returns the link
    /// inside its error, and `anyhow` accepts only errors that are `Sync`.
    bus: SyncWrapper<B>,
    clock_hz: u32,
    vague_nacks: bool,
}

impl<B> I2c<B> {
    /// A link on `bus`.
    pub const fn new(bus: B) -> Self {
        Self { bus: SyncWrapper::new(bus), clock_hz: 0, vague_nacks: false }
    }

    /// Tells the driver the I2C clock rate. The driver can then shorten its waits for the module by
    /// the time that a byte spends on the wire.
    #[must_use]
    pub const fn with_clock_hz(mut self, hz: u32) -> Self {
        self.clock_hz = hz;
        self
    }

    /// Treats errors of kind `Bus` and `Other` as NACKs, as Linux may report a NACK that way.
    #[must_use]
    pub const fn with_vague_nacks(mut self) -> Self {
        self.vague_nacks = true;
        self
    }

    /// Gives the bus back.
    pub fn release(self) -> B {
        self.bus.into_inner()
    }

    control_lines!();

    fn classify<E: i2c::Error>(&self, error: E, len: usize) -> Error<E> {
        let is_nack = match error.kind() {
            ErrorKind::NoAcknowledge(_) => true,
            ErrorKind::Bus | ErrorKind::Other => self.vague_nacks,
            _ => false,
        };
        // Only the NACK of a single byte proves that nothing arrived: some hosts report a refused
        // data byte as a refused address.
        if is_nack && len == 1 { Error::Nack(error) } else { Error::Bus(error) }
    }
}

impl<B: ErrorType> Link for I2c<B> {
    type Error = B::Error;
    type Kind = kind::I2c;
    type Direction = ReadWrite;

    fn wiring(&self) -> Wiring {
        Wiring::new().with_bit_rate(9, self.clock_hz)
    }

    fn may_have_busy_signal() -> bool {
        false
    }

    fn may_have_reset_pin() -> bool {
        false
    }
}

both_modes!(
    impl<B: I2cBus> Transport for I2c<B> {
        async fn write(
            &mut self,
            _: Register,
            bytes: &[u8],
            _: &mut impl DelayNs,
        ) -> Result<(), Error<B::Error>> {
            io!(self.bus.get_mut().write(ADDRESS, bytes))
                .map_err(|error| self.classify(error, bytes.len()))
        }

        async fn read(
            &mut self,
            _: Register,
            _: Micros,
            _: &mut impl DelayNs,
        ) -> Result<Option<u8>, Error<B::Error>> {
            let mut byte = [0];
            match io!(self.bus.get_mut().read(ADDRESS, &mut byte))
                .map_err(|error| self.classify(error, 1))
            {
                Ok(()) => Ok(Some(byte[0])),
                Err(Error::Nack(_)) => Ok(None),
                Err(error) => Err(error),
            }
        }
    }
);
