//! What can go wrong, and how to say so.

use core::convert::Infallible;
use core::fmt;

use embedded_hal::digital;

/// Why a call failed. `E` is the bus's own error.
///
/// After any error the driver stays usable: the next call regains step by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// An argument was refused, and nothing was sent.
    Input(InputError),
    /// The bus failed.
    Bus(E),
    /// The module did not acknowledge on I2C, and took no byte of that transfer.
    Nack(E),
    /// A control line failed.
    Pin(Line, digital::ErrorKind),
    /// The serial port has closed.
    Closed,
    /// The module stayed busy for much longer than its last command can take.
    BusyTimeout,
    /// The module did not answer.
    NoReply,
    /// The module rejected every copy of a packet.
    PacketRejected,
    /// A packet got no clear answer. It was not sent again, as it may have been carried out.
    PacketUnanswered,
    /// The module's checksum was still wrong after every repaint.
    ChecksumMismatch,
    /// Keys or port reports came while the queue was full. Those that fitted have been returned.
    QueueOverflow,
    /// A write to the EEPROM was cut short, so that macro or setting must be stored again.
    ///
    /// It holds the bus's error, if that was the cause. After a dropped future it is the next
    /// call that returns this, having sent nothing.
    StoreInterrupted(Option<E>),
    /// A hardware reset has turned packet mode on or off, by settings that were stored before it.
    /// Release the link, add or remove [`Packets`](crate::transport::Packets), and start again.
    PacketModeChanged,
    /// The transport does not implement this kind of read.
    Unreadable,
    /// The GU112x16's bridge did not finish sending: its HB input may be held high.
    BridgeTimeout,
    /// The GU112x16's UART bridge saw a parity, framing or overrun error.
    BridgeReceive,
    /// The reader of [`with_reader`](crate::transport::Uart::with_reader) failed, as after a
    /// break, a framing error or an overrun.
    Receive,
}

/// A control line beside the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Line {
    /// MB.
    Busy,
    /// /RES.
    Reset,
    /// /IRQ.
    Irq,
}

/// Why an argument was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InputError {
    /// A point, area, canvas or console is not wholly on the glass.
    OffGlass,
    /// An area has no width or no height.
    EmptyArea,
    /// The data does not fit the area.
    DataLength {
        /// The number of bytes that the area takes.
        expected: u16,
    },
    /// There is more data or text than the command can hold.
    TooLong {
        /// The most bytes that it holds.
        limit: u16,
    },
    /// Text scrolled sideways has more than 8 lines.
    TooManyLines,
    /// A screen holds no more labels.
    TooManyLabels {
        /// The most that it holds.
        limit: u16,
    },
    /// A screen holds no more characters of the module's own fonts.
    TooManyCharacters {
        /// The most that it holds.
        limit: u16,
    },
    /// This macro and the others that the driver has stored would overfill the EEPROM.
    EepromFull {
        /// The bytes left for this macro.
        free: u16,
    },
    /// The text runs off the glass or out of its box.
    TextOverflow,
    /// A `Display` implementation returned an error.
    Format,
    /// A raw character code would be taken for a command.
    ControlCode(u8),
    /// The model does not have this font, code page or spacing.
    UnsupportedFont,
    /// Scrolled text mixes Cyrillic with other characters, which needs two fonts.
    MixedCodePages,
    /// A console needs a fixed-width font.
    ProportionalFont,
    /// The GU256x8 cannot start here: graphics start at column 127 at most, unless
    /// [`with_far_positions`](crate::Setup::with_far_positions) is set, and a console at a
    /// multiple of 6.
    UnreachableColumn,
    /// A value is outside what the model takes.
    OutOfRange(Quantity),
}

/// The kind of value that was out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Quantity {
    /// A module's address in a chain.
    Address,
    /// A baud rate.
    Baud,
    /// A command delay.
    Delay,
    /// A macro's number.
    MacroNumber,
    /// A built-in pattern's number.
    Pattern,
    /// A character cell or memory address.
    Position,
    /// A number of flashes or scrolls.
    Repeats,
    /// A user character's number or rows.
    UserCharacter,
    /// A serial setting that this model lacks.
    SerialSetting,
}

impl<E> Error<E> {
    /// The same error, with the bus's own converted.
    pub fn map_bus<F>(self, convert: impl FnOnce(E) -> F) -> Error<F> {
        match self {
            Self::Bus(cause) => Error::Bus(convert(cause)),
            Self::Nack(cause) => Error::Nack(convert(cause)),
            Self::StoreInterrupted(cause) => Error::StoreInterrupted(cause.map(convert)),
            Self::Input(error) => Error::Input(error),
            Self::Pin(line, kind) => Error::Pin(line, kind),
            Self::Closed => Error::Closed,
            Self::BusyTimeout => Error::BusyTimeout,
            Self::NoReply => Error::NoReply,
            Self::PacketRejected => Error::PacketRejected,
            Self::PacketUnanswered => Error::PacketUnanswered,
            Self::ChecksumMismatch => Error::ChecksumMismatch,
            Self::QueueOverflow => Error::QueueOverflow,
            Self::PacketModeChanged => Error::PacketModeChanged,
            Self::Unreadable => Error::Unreadable,
            Self::BridgeTimeout => Error::BridgeTimeout,
            Self::BridgeReceive => Error::BridgeReceive,
            Self::Receive => Error::Receive,
        }
    }

    pub(crate) fn into_bus_error(self) -> Option<E> {
        match self {
            Self::Bus(cause) | Self::Nack(cause) => Some(cause),
            _ => None,
        }
    }
}

impl<E> From<InputError> for Error<E> {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// Lets `?` serve for drawing, which cannot fail, beside the driver's calls.
impl<E> From<Infallible> for Error<E> {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

impl From<Quantity> for InputError {
    fn from(quantity: Quantity) -> Self {
        Self::OutOfRange(quantity)
    }
}

// HAL errors promise only `Debug`, so the cause is part of the message instead of a `source`.
impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const STORE_AGAIN: &str =
            "a write to the EEPROM was cut short: store the macro or setting again";
        f.write_str(match self {
            Self::Input(error) => return error.fmt(f),
            Self::Bus(cause) => return write!(f, "the bus failed: {cause:?}"),
            Self::Nack(cause) => return write!(f, "no acknowledgement from I2C 38h: {cause:?}"),
            Self::Pin(line, kind) => return write!(f, "the {line} line failed: {kind:?}"),
            Self::StoreInterrupted(Some(cause)) => return write!(f, "{STORE_AGAIN} ({cause:?})"),
            Self::StoreInterrupted(None) => STORE_AGAIN,
            Self::Closed => "the serial port has closed",
            Self::BusyTimeout => "the module stays busy: MB is stuck, or its polarity is wrong",
            Self::NoReply => "the module did not reply",
            Self::PacketRejected => "the module rejected every copy of a packet",
            Self::PacketUnanswered => "the module did not answer a packet",
            Self::ChecksumMismatch => "the module's checksum is still wrong after repainting",
            Self::QueueOverflow => "keys were lost, as their queue was full",
            Self::PacketModeChanged => "the module's packet mode no longer matches the link's",
            Self::Unreadable => "this transport cannot read",
            Self::BridgeTimeout => "the bridge did not finish sending: is its HB input high?",
            Self::BridgeReceive => "the UART bridge saw a parity, framing or overrun error",
            Self::Receive => "the serial port failed to receive",
        })
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Busy => "MB",
            Self::Reset => "/RES",
            Self::Irq => "/IRQ",
        })
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DataLength { expected } => {
                return write!(f, "the area takes exactly {expected} bytes of data");
            }
            Self::TooLong { limit } => return write!(f, "too long: at most {limit} bytes fit"),
            Self::TooManyLabels { limit } => {
                return write!(
                    f,
                    "the screen holds at most {limit} labels: clear it for each frame"
                );
            }
            Self::TooManyCharacters { limit } => {
                return write!(f, "the screen's labels hold at most {limit} characters in all");
            }
            Self::EepromFull { free } => {
                return write!(f, "the macro does not fit the {free} bytes left in the EEPROM");
            }
            Self::ControlCode(code) => {
                return write!(f, "code {code:02X}h is a command, not a character");
            }
            Self::OutOfRange(quantity) => return write!(f, "the {quantity} is out of range"),
            Self::OffGlass => "the position is off the glass",
            Self::EmptyArea => "the area has no width or no height",
            Self::TooManyLines => "at most 8 lines can scroll sideways",
            Self::TextOverflow => "the text does not fit",
            Self::Format => "a value could not be formatted",
            Self::UnsupportedFont => "the model lacks this font, code page or spacing",
            Self::MixedCodePages => "scrolled text cannot mix Cyrillic with other characters",
            Self::ProportionalFont => "a console needs a fixed-width font",
            Self::UnreachableColumn => "the module cannot start writing at this column",
        })
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Address => "module address",
            Self::Baud => "baud rate",
            Self::Delay => "delay",
            Self::MacroNumber => "macro number",
            Self::Pattern => "pattern number",
            Self::Position => "character position",
            Self::Repeats => "number of repeats",
            Self::UserCharacter => "user character",
            Self::SerialSetting => "serial setting",
        })
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}
impl core::error::Error for InputError {}

impl<E: fmt::Debug> embedded_hal::spi::Error for Error<E> {
    fn kind(&self) -> embedded_hal::spi::ErrorKind {
        embedded_hal::spi::ErrorKind::Other
    }
}

impl<E: fmt::Debug> digital::Error for Error<E> {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl<E: fmt::Debug> embedded_io::Error for Error<E> {
    fn kind(&self) -> embedded_io::ErrorKind {
        use embedded_io::ErrorKind;
        match self {
            Self::Input(_) => ErrorKind::InvalidInput,
            Self::BusyTimeout | Self::NoReply | Self::BridgeTimeout => ErrorKind::TimedOut,
            Self::BridgeReceive => ErrorKind::InvalidData,
            _ => ErrorKind::Other,
        }
    }
}
