//! Encodes the commands that use the GU112x16's serial connector as I/O lines, or as an SPI master
//! or UART (a "bridge") to another device.

use embedded_hal::digital::PinState;
use embedded_hal::spi::Polarity;

use super::{BYTE_TIME, Lcd7806, instruction};
use crate::protocol::command::{Command, Risk};
use crate::protocol::{Checked, EncodePort, Recover, length};
use crate::transport::Edge;

/// The most bytes that one command can send through the SPI or UART bridge.
pub const SEND_BUFFER: usize = 128;

const IO_MODE: u8 = 0x80;
const UART_MODE: u8 = 0x40;
const CONTROL_LINE: u8 = 0x20;
const HANDSHAKE: u8 = 0x10;

/// A set of the serial connector's seven lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct IoLines(u8);

bitflags::bitflags! {
    impl IoLines: u8 {
        /// The serial clock line, SCK.
        const SCK = 0x01;
        /// The UART receive line, RXD.
        const RXD = 0x02;
        /// The SPI data line MOSI.
        const MOSI = 0x04;
        /// The SPI data line MISO.
        const MISO = 0x08;
        /// The UART transmit line, TXD.
        const TXD = 0x10;
        /// The "module busy" line, MB.
        const MB = 0x20;
        /// The "host busy" line, HB.
        const HB = 0x40;
    }
}

/// The status flags of the GU112x16's SPI or UART bridge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BridgeStatus(u8);

bitflags::bitflags! {
    impl BridgeStatus: u8 {
        /// A parity, framing or overrun error, on the UART.
        const RECEIVE_ERROR = 0x01;
        /// A byte is waiting to be read.
        const RECEIVED = 0x02;
        /// The bridge has finished sending. Reading the status clears this flag.
        const SENT = 0x04;
        /// Bytes are waiting to be sent.
        const PENDING = 0x08;
        /// The handshake input, HB, is high.
        const HOST_BUSY = 0x10;
    }
}

/// The SPI bridge's clock rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum BridgeClock {
    /// 4 MHz.
    Mhz4,
    /// 1 MHz.
    Mhz1,
    /// 250 kHz.
    Khz250,
    /// 125 kHz.
    Khz125,
}

/// The UART bridge's baud rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum BridgeBaud {
    /// 4800 baud.
    B4800,
    /// 9600 baud.
    B9600,
    /// 19200 baud.
    B19200,
    /// 38400 baud.
    B38400,
}

/// The UART bridge's parity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Parity {
    /// No parity bit.
    None = 0,
    /// Even parity.
    Even = 2,
    /// Odd parity.
    Odd = 3,
}

/// The settings of the SPI bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SpiSettings(pub(crate) u8);

/// The settings of the UART bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct UartSettings(pub(crate) u8);

const fn with_control_line(settings: u8, level: PinState) -> u8 {
    match level {
        PinState::High => settings | CONTROL_LINE,
        PinState::Low => settings & !CONTROL_LINE,
    }
}

impl SpiSettings {
    /// SPI settings with the rate `clock`, a clock line that idles at `idle`, and data sampled on
    /// `edge`.
    pub const fn new(clock: BridgeClock, idle: Polarity, edge: Edge) -> Self {
        let (high, rising) = (matches!(idle, Polarity::IdleHigh), matches!(edge, Edge::Rising));
        Self((high as u8) << 3 | (rising as u8) << 2 | clock as u8)
    }

    /// Makes the bridge send only while its handshake input, HB, is low.
    #[must_use]
    pub const fn with_handshake(self) -> Self {
        Self(self.0 | HANDSHAKE)
    }

    /// Sets the level of the TXD line. SPI does not use TXD, so the line can serve as the other
    /// device's chip select or reset. The default is low.
    #[must_use]
    pub const fn with_control_line(self, level: PinState) -> Self {
        Self(with_control_line(self.0, level))
    }
}

impl UartSettings {
    /// UART settings with this baud rate and parity.
    pub const fn new(baud: BridgeBaud, parity: Parity) -> Self {
        Self(UART_MODE | (parity as u8) << 2 | baud as u8)
    }

    /// Makes the bridge send only while its handshake input, HB, is low.
    #[must_use]
    pub const fn with_handshake(self) -> Self {
        Self(self.0 | HANDSHAKE)
    }

    /// Sets the level of the MISO line. The UART does not use MISO, so the line can serve as the
    /// other device's select or reset. The default is low.
    #[must_use]
    pub const fn with_control_line(self, level: PinState) -> Self {
        Self(with_control_line(self.0, level))
    }
}

impl Lcd7806 {
    fn port_command(&mut self, opcode: u8, arguments: &[u8], out: &mut Command) {
        // The datasheet does not say whether a port command leaves the module in LCD mode or
        // graphics mode, so the mode becomes unknown.
        self.forget_after_unknown_bytes();
        out.push(instruction(opcode, BYTE_TIME));
        out.put(arguments, BYTE_TIME);
    }

    /// Restores the I/O port's output levels after a fault. If `set_up` is true, the port is
    /// configured again first. That drives its outputs low for a moment, so pass true only if the
    /// configuration may have been lost.
    pub(super) fn restore_port(&self, set_up: bool, out: &mut Command) {
        for (opcode, setting) in [(0xF4, self.port.0.filter(|_| set_up)), (0xF6, self.port.1)] {
            if let Some(setting) = setting {
                out.push(instruction(opcode, BYTE_TIME));
                out.put(&[setting], BYTE_TIME);
            }
        }
    }

    pub fn configure_port(&mut self, settings: u8, out: &mut Command) {
        self.port = (Some(settings), None);
        self.port_command(0xF4, &[settings], out);
        out.shape.risk |= Risk::PORT;
    }

    pub fn configure_io(&mut self, inputs: IoLines, out: &mut Command) {
        self.configure_port(IO_MODE | inputs.bits(), out);
    }

    /// The I/O lines that were set high by the driver's last write to the port.
    pub fn io_levels(&self) -> IoLines {
        IoLines::from_bits_truncate(self.port.1.unwrap_or(0))
    }

    pub fn port_send(&mut self, data: &[u8], out: &mut Command) -> Checked {
        let len = length(data, SEND_BUFFER as u16)?;
        if len > 0 {
            self.port_command(0xF8, &[len as u8], out);
            out.expect_data(len, BYTE_TIME);
            out.shape.risk |= Risk::LENGTH;
        }
        Ok(())
    }

    pub fn request_port_status(&mut self, out: &mut Command) {
        self.port_command(0xF5, &[], out);
    }
}

impl EncodePort for Lcd7806 {
    fn write_port(&mut self, high: u8, out: &mut Command) {
        // In I/O mode, `high` holds the output levels, so save it to be sent again after a fault.
        // In SPI or UART mode, `high` is data for another device, and must not be sent twice.
        self.port.1 = self.port.0.filter(|settings| settings & IO_MODE != 0).map(|_| high);
        self.port_command(0xF6, &[high], out);
    }

    fn request_port(&mut self, out: &mut Command) {
        self.port_command(0xF7, &[], out);
    }
}
