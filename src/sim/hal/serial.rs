//! The simulated SPI and I2C buses. Their blocking methods run the async ones to completion.

use embassy_futures::block_on;
use embedded_hal::{i2c, spi};

use super::Fault;
use crate::sim::clock::{MICROSECOND, Nanos, SECOND};
use crate::sim::firmware::Medium;
use crate::sim::{Simulator, Violation};

const I2C_ADDRESS: u8 = 0x70 >> 1;
/// The time of one I2C byte with its acknowledge bit: nine clocks at 100 kHz.
const I2C_BYTE: Nanos = 90 * MICROSECOND;

/// A simulated SPI device, made by [`Simulator::spi`].
#[derive(Debug)]
pub struct Spi(Simulator);

/// A simulated I2C bus, made by [`Simulator::i2c`].
#[derive(Debug)]
pub struct I2c(Simulator);

/// The SPI and I2C links to the module.
impl Simulator {
    /// An `SpiDevice` that sends the most significant bit first.
    ///
    /// A transfer fails only with [`Fault::Injected`], after [`fail_at`](Self::fail_at).
    pub fn spi(&self) -> Spi {
        Spi(self.clone())
    }

    /// An I2C bus with the module on it, at the address 38h.
    ///
    /// A transfer fails with [`Fault::Nack`] at any other address, on a model without I2C, or after
    /// [`nack`](Self::nack). It fails with [`Fault::Injected`] after [`fail_at`](Self::fail_at).
    pub fn i2c(&self) -> I2c {
        I2c(self.clone())
    }

    /// Clocks one byte to the module, which takes `time`. On SPI, returns the reply byte that the
    /// module had ready when the transfer began. Otherwise returns 0.
    async fn clock_byte(&self, byte: u8, medium: Medium, time: Nanos) -> Result<u8, Fault> {
        let begun = {
            let mut world = self.world();
            world.faults.before_byte()?;
            world.lines.spi_is_torn = medium == Medium::Spi;
            world.clock.now()
        };
        self.sleep(time).await;
        let mut world = self.world();
        world.lines.spi_is_torn = false;
        let reply = if medium == Medium::Spi { world.pop_output(begun) } else { None };
        world.deliver(byte.into(), medium, begun, begun + time);
        world.faults.after_byte().map(|()| reply.unwrap_or(0))
    }
}

impl Spi {
    async fn exchange(&self, byte: u8) -> Result<u8, Fault> {
        let (module, is_torn) = {
            let world = self.0.world();
            (world.module, world.lines.spi_is_torn)
        };
        if is_torn {
            self.0.world().effects.report(Violation::TornByte);
        }
        let order = |byte: u8| if module.lsb_first { byte.reverse_bits() } else { byte };
        let time = 8 * SECOND / Nanos::from(module.spi_clock_hz);
        self.0.clock_byte(order(byte), Medium::Spi, time).await.map(order)
    }
}

impl spi::ErrorType for Spi {
    type Error = Fault;
}

impl embedded_hal_async::spi::SpiDevice for Spi {
    async fn transaction(
        &mut self,
        operations: &mut [spi::Operation<'_, u8>],
    ) -> Result<(), Fault> {
        for operation in operations {
            let (read, write): (&mut [u8], &[u8]) = match operation {
                spi::Operation::Read(read) => (read, &[]),
                spi::Operation::Write(write) => (&mut [], write),
                spi::Operation::Transfer(read, write) => (read, write),
                spi::Operation::TransferInPlace(bytes) => {
                    for byte in bytes.iter_mut() {
                        *byte = self.exchange(*byte).await?;
                    }
                    continue;
                }
                spi::Operation::DelayNs(time) => {
                    self.0.sleep((*time).into()).await;
                    continue;
                }
            };
            for index in 0..read.len().max(write.len()) {
                let reply = self.exchange(write.get(index).copied().unwrap_or(0)).await?;
                if let Some(place) = read.get_mut(index) {
                    *place = reply;
                }
            }
        }
        // Yield once more, so that tests also cover a future that is dropped after its last byte.
        self.0.yield_once().await;
        self.0.world().lines.spi_is_torn = false;
        Ok(())
    }
}

impl spi::SpiDevice for Spi {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Fault> {
        block_on(embedded_hal_async::spi::SpiDevice::transaction(self, operations))
    }
}

impl i2c::ErrorType for I2c {
    type Error = Fault;
}

impl embedded_hal_async::i2c::I2c for I2c {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Fault> {
        self.0.sleep(I2C_BYTE).await;
        {
            let mut world = self.0.world();
            let is_refused = world.faults.nacks > 0;
            world.faults.nacks -= usize::from(is_refused);
            if is_refused || address != I2C_ADDRESS || !world.module.has_extended_features() {
                return Err(Fault::Nack);
            }
        }
        for operation in operations {
            match operation {
                i2c::Operation::Write(bytes) => {
                    for &byte in bytes.iter() {
                        self.0.clock_byte(byte, Medium::I2c, I2C_BYTE).await?;
                    }
                }
                i2c::Operation::Read(bytes) => {
                    for byte in bytes.iter_mut() {
                        let begun = self.0.world().clock.now();
                        self.0.sleep(I2C_BYTE).await;
                        *byte = self.0.world().pop_output(begun).unwrap_or(0xFF);
                    }
                }
            }
        }
        self.0.yield_once().await;
        Ok(())
    }
}

impl i2c::I2c for I2c {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Fault> {
        block_on(embedded_hal_async::i2c::I2c::transaction(self, address, operations))
    }
}
