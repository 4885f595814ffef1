//! How bytes reach a module.
//!
//! | Link | Type | Built on |
//! |---|---|---|
//! | SPI | [`Spi`] | `SpiDevice` |
//! | I2C | [`I2c`] | `I2c` |
//! | UART | [`Uart`] | embedded-io, or embedded-hal-nb through [`NbSerial`] |
//! | 8-bit parallel | [`Parallel`] | an [`OutputBus`] and ENABLE |
//! | The GU112x16's LCD bus | [`LcdBus`] | an [`OutputBus`] or a [`DataBus`], RS and strobes |
//!
//! Each link works with the blocking or the async driver, whichever the HAL's types support.
//! `with_busy`, `with_reset` and `with_irq` add the control lines, and [`Packets`] wraps a serial
//! link for a module in packet mode. For a link of your own, implement [`Link`] and [`Transport`].

mod bus;
mod i2c;
pub mod kind;
mod lcd_bus;
pub(crate) mod packets;
mod parallel;
pub(crate) mod polling;
mod serial_adapters;
mod spi;
mod traits;
pub(crate) mod uart;
mod whole_micros;
mod wired;

pub use bus::{DataBus, OpenDrain, OutputBus};
pub use i2c::I2c;
pub use lcd_bus::{I80, I80WriteOnly, LcdBus, M68, M68WriteOnly, Strobes};
pub use packets::Packets;
pub use parallel::{Edge, Parallel};
pub use serial_adapters::{NbError, NbSerial, Split};
pub use spi::Spi;
pub use traits::{AsyncTransport, BusySignal, Link, Register, Transport, Wiring};
pub use uart::Uart;
pub(crate) use whole_micros::{WholeMicros, whole_micros};
pub use wired::{NoPin, Wired};

/// The most bytes that the driver sends in one write. A GU256x8 raises MB when 224 bytes of its
/// 256-byte buffer are in use. That leaves room for a 32-byte write that started just before MB
/// rose.
pub(crate) const BURST: usize = 32;

/// A time in microseconds, as embedded-hal's delays take it.
pub type Micros = u32;

/// Converts `duration` to microseconds, rounded up. The result saturates at 71 minutes.
pub(crate) fn micros(duration: core::time::Duration) -> Micros {
    let seconds = Micros::try_from(duration.as_secs()).unwrap_or(Micros::MAX);
    seconds.saturating_mul(1_000_000).saturating_add(duration.subsec_nanos().div_ceil(1000))
}

/// Exports the blocking traits and their async equivalents under the same names. Code inside the
/// `both_modes!` macro can then be written once and compiled for both drivers.
pub(crate) mod mode {
    pub mod blocking {
        pub(crate) use crate::modes::blocking::*;
        pub use crate::transport::traits::Transport;
    }

    pub mod asynch {
        pub(crate) use crate::modes::asynch::*;
        pub use crate::transport::traits::AsyncTransport as Transport;
    }
}
