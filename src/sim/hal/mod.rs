//! The simulated host's buses, pins and delay, which implement the embedded-hal traits. The buses,
//! the delay and the input pins are both blocking and async.

mod lines;
mod pins;
mod serial;
mod uart;
mod waiting;

use core::fmt;

use embedded_hal::{digital, i2c, spi};
pub(super) use lines::Lines;
pub use pins::{BusyPin, IrqPin, Pin};
pub use serial::{I2c, Spi};
pub(super) use uart::Transmitter;
pub use uart::Uart;
pub use waiting::Delay;

/// The error of the simulator's buses and pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The failure that [`fail_at`](super::Simulator::fail_at) or
    /// [`fail_read`](super::Simulator::fail_read) asked for.
    Injected,
    /// Nothing acknowledged the I2C address.
    Nack,
    /// A blocking UART read would have waited for ever, as the module has nothing to send.
    Silence,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Injected => "the transfer was made to fail",
            Self::Nack => "nothing acknowledged the address",
            Self::Silence => "the module has nothing to send",
        })
    }
}

impl core::error::Error for Fault {}

impl digital::Error for Fault {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Fault {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl i2c::Error for Fault {
    fn kind(&self) -> i2c::ErrorKind {
        match self {
            Self::Nack => i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address),
            _ => i2c::ErrorKind::Bus,
        }
    }
}

impl embedded_io::Error for Fault {
    fn kind(&self) -> embedded_io::ErrorKind {
        match self {
            Self::Silence => embedded_io::ErrorKind::TimedOut,
            _ => embedded_io::ErrorKind::Other,
        }
    }
}

impl embedded_hal_nb::serial::Error for Fault {
    fn kind(&self) -> embedded_hal_nb::serial::ErrorKind {
        embedded_hal_nb::serial::ErrorKind::Other
    }
}
