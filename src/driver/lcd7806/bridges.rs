//! Adapters that expose the GU112x16's serial connector as embedded-hal pins, an SPI device or an
//! embedded-io UART, for other drivers to use.

use embedded_hal::digital::{self, InputPin, OutputPin, PinState};
use embedded_hal::spi::{self, Operation};

use crate::Error;
use crate::driver::mode;
use crate::driver::mode::blocking;
use crate::driver::{AsyncVfd, Vfd};
use crate::model::Model;
use crate::model::capability::{LcdFamily, Port, ReadablePort};
use crate::modes::both_modes;
use crate::protocol::lcd7806::port::{
    BridgeStatus, IoLines, SEND_BUFFER, SpiSettings, UartSettings,
};
use crate::transport::kind::{Lcd, Reads, WideLcd};
use crate::transport::polling::Pauses;
use crate::transport::whole_micros;
use crate::transport::{Link, Micros};

/// How long to wait for the module's serial connector to send or receive, when it works as an SPI
/// master or a UART. The limit must exceed the 0.3 s that a full send buffer takes at 4800 baud.
const BRIDGE_TIME_OUT: Micros = 1_000_000;

/// One I/O line of the GU112x16, wrapped as an embedded-hal pin. Set its direction with
/// `configure_port` first.
#[derive(Debug)]
pub struct IoPin<'a, V> {
    vfd: &'a mut V,
    line: IoLines,
}

/// The GU112x16's serial connector, working as an SPI master, wrapped as an `SpiDevice`. The
/// module's TXD pin is the chip select.
#[derive(Debug)]
pub struct SpiBridge<'a, V> {
    vfd: &'a mut V,
    settings: SpiSettings,
}

/// The GU112x16's serial connector, working as a UART to another device, wrapped as an embedded-io
/// port.
///
/// The bridge holds one received byte. A read gives up after a second, with [`Error::NoReply`].
#[derive(Debug)]
pub struct UartBridge<'a, V> {
    vfd: &'a mut V,
}

impl<M: Model, T: Link, D> spi::ErrorType for SpiBridge<'_, Vfd<M, T, D>> {
    type Error = Error<T::Error>;
}

impl<M: Model, T: Link, D> spi::ErrorType for SpiBridge<'_, AsyncVfd<M, T, D>> {
    type Error = Error<T::Error>;
}

impl<M: Model, T: Link, D> embedded_io::ErrorType for UartBridge<'_, Vfd<M, T, D>> {
    type Error = Error<T::Error>;
}

impl<M: Model, T: Link, D> embedded_io::ErrorType for UartBridge<'_, AsyncVfd<M, T, D>> {
    type Error = Error<T::Error>;
}

both_modes!(
    /// # Lending out a bridge
    ///
    /// Only the GU112x16 has these, on an 8-bit LCD bus that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: LcdFamily,
        T::Kind: WideLcd,
        T::Direction: Reads,
    {
        /// Makes the serial connector an SPI master, with chip select high, and returns an
        /// `SpiDevice` that borrows the driver.
        pub async fn spi_bridge(
            &mut self,
            settings: SpiSettings,
        ) -> Result<SpiBridge<'_, Self>, Error<T::Error>> {
            io!(self.configure_spi_bridge(settings.with_control_line(PinState::High)))?;
            Ok(SpiBridge { vfd: self, settings })
        }

        /// Makes the serial connector a UART, and returns an embedded-io port that borrows the
        /// driver.
        pub async fn uart_bridge(
            &mut self,
            settings: UartSettings,
        ) -> Result<UartBridge<'_, Self>, Error<T::Error>> {
            io!(self.configure_uart_bridge(settings))?;
            Ok(UartBridge { vfd: self })
        }

        /// Polls the bridge's status until `wanted` accepts it, and returns that status. Returns
        /// `None` after [`BRIDGE_TIME_OUT`].
        async fn await_bridge(
            &mut self,
            wanted: fn(BridgeStatus) -> bool,
        ) -> Result<Option<BridgeStatus>, Error<T::Error>> {
            for pause in Pauses::adding_up_to(BRIDGE_TIME_OUT) {
                let status = io!(self.read_bridge_status())?;
                if wanted(status) {
                    return Ok(Some(status));
                }
                self.engine.pacer.owe(pause, 0);
            }
            Ok(None)
        }

        /// Sends `data`, at most [`SEND_BUFFER`] bytes, through the bridge, and waits until the
        /// bridge has transmitted it.
        async fn bridge_transmit(&mut self, data: &[u8]) -> Result<(), Error<T::Error>> {
            match *data {
                [] => return Ok(()),
                [byte] => io!(self.bridge_send(byte))?,
                _ => io!(self.bridge_send_buffered(data))?,
            }
            let sent = |status| {
                status & (BridgeStatus::SENT | BridgeStatus::PENDING) == BridgeStatus::SENT
            };
            io!(self.await_bridge(sent))?.map(drop).ok_or(Error::BridgeTimeout)
        }

        async fn bridge_exchange(&mut self, byte: u8) -> Result<u8, Error<T::Error>> {
            io!(self.bridge_transmit(&[byte]))?;
            let has_received = |status: BridgeStatus| status.contains(BridgeStatus::RECEIVED);
            io!(self.await_bridge(has_received))?.ok_or(Error::BridgeTimeout)?;
            io!(self.bridge_receive())
        }

        async fn bridge_operations(
            &mut self,
            operations: &mut [Operation<'_, u8>],
        ) -> Result<(), Error<T::Error>> {
            for operation in operations {
                let (read, write): (&mut [u8], &[u8]) = match operation {
                    Operation::Read(read) => (read, &[]),
                    Operation::Write(write) => (&mut [], write),
                    Operation::Transfer(read, write) => (read, write),
                    Operation::TransferInPlace(bytes) => {
                        for byte in bytes.iter_mut() {
                            *byte = io!(self.bridge_exchange(*byte))?;
                        }
                        continue;
                    }
                    Operation::DelayNs(time) => {
                        io!(self.delay.delay_us(whole_micros(*time)));
                        continue;
                    }
                };
                for (index, byte) in read.iter_mut().enumerate() {
                    *byte = io!(self.bridge_exchange(write.get(index).copied().unwrap_or(0)))?;
                }
                for chunk in write.get(read.len()..).unwrap_or_default().chunks(SEND_BUFFER) {
                    io!(self.bridge_transmit(chunk))?;
                }
            }
            Ok(())
        }
    }
);

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> SpiDevice for SpiBridge<'_, Vfd<M, T, D>>
    where
        M::Firmware: LcdFamily,
        T::Kind: WideLcd,
        T::Direction: Reads,
    {
        async fn transaction(
            &mut self,
            operations: &mut [Operation<'_, u8>],
        ) -> Result<(), Error<T::Error>> {
            io!(self.vfd.configure_spi_bridge(self.settings.with_control_line(PinState::Low)))?;
            let outcome = io!(self.vfd.bridge_operations(operations));
            let released =
                io!(self.vfd.configure_spi_bridge(self.settings.with_control_line(PinState::High)));
            outcome.and(released)
        }
    }
);

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Write for UartBridge<'_, Vfd<M, T, D>>
    where
        M::Firmware: LcdFamily,
        T::Kind: WideLcd,
        T::Direction: Reads,
    {
        async fn write(&mut self, bytes: &[u8]) -> Result<usize, Error<T::Error>> {
            let chunk = bytes.get(..SEND_BUFFER).unwrap_or(bytes);
            io!(self.vfd.bridge_transmit(chunk)).map(|()| chunk.len())
        }

        async fn flush(&mut self) -> Result<(), Error<T::Error>> {
            // There is nothing to flush: `write` returns only after its bytes have been
            // transmitted.
            Ok(())
        }
    }
);

fn has_input(status: BridgeStatus) -> bool {
    status.intersects(BridgeStatus::RECEIVED | BridgeStatus::RECEIVE_ERROR)
}

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Read for UartBridge<'_, Vfd<M, T, D>>
    where
        M::Firmware: LcdFamily,
        T::Kind: WideLcd,
        T::Direction: Reads,
    {
        async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error<T::Error>> {
            let Some(byte) = buffer.first_mut() else { return Ok(0) };
            let status = io!(self.vfd.await_bridge(has_input))?.ok_or(Error::NoReply)?;
            *byte = io!(self.vfd.bridge_receive())?;
            if status.contains(BridgeStatus::RECEIVE_ERROR) {
                Err(Error::BridgeReceive)
            } else {
                Ok(1)
            }
        }
    }
);

impl<M, T, D> embedded_io::ReadReady for UartBridge<'_, Vfd<M, T, D>>
where
    M: Model<Firmware: LcdFamily>,
    T: blocking::Transport<Kind: WideLcd, Direction: Reads>,
    D: blocking::DelayNs,
{
    fn read_ready(&mut self) -> Result<bool, Error<T::Error>> {
        self.vfd.read_bridge_status().map(has_input)
    }
}

/// # Lending out a pin
///
/// Only the GU112x16 has this, on its LCD bus.
impl<M: Model<Firmware: LcdFamily>, T: Link<Kind: Lcd>, D> Vfd<M, T, D> {
    /// Returns one of the module's I/O lines as an embedded-hal pin that borrows the driver. Only
    /// the blocking driver has this method, as embedded-hal-async has no output pin.
    pub fn io_pin(&mut self, line: IoLines) -> IoPin<'_, Self> {
        IoPin { vfd: self, line }
    }
}

impl<M: Model, T: Link, D> digital::ErrorType for IoPin<'_, Vfd<M, T, D>> {
    type Error = Error<T::Error>;
}

impl<M, T, D> OutputPin for IoPin<'_, Vfd<M, T, D>>
where
    M: Model<Firmware: LcdFamily + Port<T::Kind, Lines = IoLines>>,
    T: blocking::Transport,
    D: blocking::DelayNs,
{
    fn set_low(&mut self) -> Result<(), Error<T::Error>> {
        self.vfd.write_port(self.vfd.engine.encoder.io_levels() - self.line)
    }

    fn set_high(&mut self) -> Result<(), Error<T::Error>> {
        self.vfd.write_port(self.vfd.engine.encoder.io_levels() | self.line)
    }
}

impl<M, T, D> InputPin for IoPin<'_, Vfd<M, T, D>>
where
    M: Model<Firmware: ReadablePort<T::Kind, Lines = IoLines>>,
    T: blocking::Transport<Direction: Reads>,
    D: blocking::DelayNs,
{
    fn is_high(&mut self) -> Result<bool, Error<T::Error>> {
        Ok(self.vfd.read_port()?.contains(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Error<T::Error>> {
        self.is_high().map(|high| !high)
    }
}
