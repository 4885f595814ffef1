//! Marker types for a link's interface and for whether it can read. They let the compiler reject an
//! interface that the model lacks, or a read on a write-only link.

use core::marker::PhantomData;

pub(crate) use sealed::Medium;

/// How a byte gets from the module to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReplyPath {
    /// The module sends the byte on its own, into the host's UART receiver.
    Pushed,
    /// On SPI, the host receives the byte while it sends a byte of its own.
    Clocked,
    /// The host starts a read on the bus, as on I2C and the LCD bus.
    Fetched,
}

impl Medium {
    pub(crate) const fn is_serial(self) -> bool {
        matches!(self, Self::Spi | Self::I2c | Self::Uart)
    }

    /// Whether the medium is a UART: it has a baud rate, and a write returns before its bytes are
    /// on the wire.
    pub(crate) const fn is_asynchronous(self) -> bool {
        matches!(self, Self::Uart)
    }

    /// Whether the medium is the GU112x16's LCD bus, which has an RS line and may have a busy flag.
    pub(crate) const fn is_lcd_bus(self) -> bool {
        matches!(self, Self::Lcd8 | Self::Lcd4)
    }

    /// Whether the medium is I2C, where the module acknowledges its address and may refuse a
    /// transfer.
    pub(crate) const fn acknowledges(self) -> bool {
        matches!(self, Self::I2c)
    }

    pub(crate) const fn reply_path(self) -> ReplyPath {
        match self {
            Self::Uart => ReplyPath::Pushed,
            Self::Spi => ReplyPath::Clocked,
            Self::I2c | Self::Parallel | Self::Lcd8 | Self::Lcd4 => ReplyPath::Fetched,
        }
    }
}

pub(crate) mod sealed {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Medium {
        Spi,
        I2c,
        Uart,
        Parallel,
        Lcd8,
        Lcd4,
    }

    pub trait Kind {
        const MEDIUM: Medium;
        const PACKETS: bool = false;
    }

    pub trait Direction {
        const READS: bool;
        /// Whether the link can read with a time-out, so that a silent module cannot hang the
        /// driver.
        const READS_END: bool = Self::READS;
    }
}

/// The interface of the module that a link is wired to.
pub trait Kind: sealed::Kind {}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug)]
        pub enum $name {}

        impl Kind for $name {}
        impl sealed::Kind for $name {
            const MEDIUM: Medium = Medium::$name;
        }
    )*};
}

kinds! {
    /// Synchronous serial.
    Spi,
    /// I2C.
    I2c,
    /// Asynchronous serial.
    Uart,
    /// The GU600 family's write-only 8-bit port.
    Parallel,
    /// The GU112x16's parallel bus, 8 bits wide on D0-D7.
    Lcd8,
    /// The GU112x16's parallel bus, 4 bits wide on D4-D7. Each byte that the driver passes to the
    /// link holds one nibble, in its upper four bits.
    Lcd4,
}

/// Packet mode on a serial link of kind `K`.
#[derive(Debug)]
pub struct Packets<K>(PhantomData<K>);

impl<K: Serial> Kind for Packets<K> {}
impl<K: Serial> sealed::Kind for Packets<K> {
    const MEDIUM: Medium = K::MEDIUM;
    const PACKETS: bool = true;
}

/// SPI, I2C or UART.
#[diagnostic::on_unimplemented(message = "this needs a serial link, and `{Self}` is not one")]
pub trait Serial: Kind {}
impl Serial for Spi {}
impl Serial for I2c {}
impl Serial for Uart {}

/// A link that is a UART, with or without packet mode.
#[diagnostic::on_unimplemented(message = "this needs a UART, not a `{Self}` link")]
pub trait Asynchronous: Kind {}
impl Asynchronous for Uart {}
impl Asynchronous for Packets<Uart> {}

/// A link that leaves the module's pins PA0-PA7 free for use as an I/O port or a keypad.
#[diagnostic::on_unimplemented(message = "a `{Self}` link takes up the I/O port")]
pub trait SparesPort: Kind {}
impl<K: Serial> SparesPort for K {}
impl<K: Serial> SparesPort for Packets<K> {}

/// The GU112x16's parallel bus, either 4 or 8 bits wide.
#[diagnostic::on_unimplemented(message = "this needs the LCD bus, not a `{Self}` link")]
pub trait Lcd: Kind {}
impl Lcd for Lcd8 {}
impl Lcd for Lcd4 {}

/// The GU112x16's parallel bus when it is 8 bits wide. Reading data requires this width.
#[diagnostic::on_unimplemented(
    message = "reading data needs the 8-bit LCD bus, not a `{Self}` link"
)]
pub trait WideLcd: Lcd {}
impl WideLcd for Lcd8 {}

/// Whether a link can read.
pub trait Direction: sealed::Direction {}

/// A link that only writes.
#[derive(Debug)]
pub enum WriteOnly {}

/// A link that writes and reads, and whose reads can time out.
#[derive(Debug)]
pub enum ReadWrite {}

/// A UART whose reads the driver cannot time out. A read blocks until the HAL returns, perhaps for
/// ever.
#[derive(Debug)]
pub enum UntimedReads {}

impl Direction for WriteOnly {}
impl sealed::Direction for WriteOnly {
    const READS: bool = false;
}

/// A link that reads.
#[diagnostic::on_unimplemented(
    message = "this needs a link that can read, and this one is `{Self}`",
    note = "on a `Uart`, call `with_reads` or `with_reader`"
)]
pub trait Reads: Direction {}

impl Reads for ReadWrite {}
impl Direction for ReadWrite {}
impl sealed::Direction for ReadWrite {
    const READS: bool = true;
}

impl Reads for UntimedReads {}
impl Direction for UntimedReads {}
impl sealed::Direction for UntimedReads {
    const READS: bool = true;
    const READS_END: bool = false;
}
