//! The crate's error types and their messages.

use core::convert::Infallible;
use core::fmt;

use embedded_hal::digital;

/// Why a call failed. `E` is the bus's own error.
///
/// The driver stays usable after any error: the next call resynchronises with the module by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// An argument was refused, and nothing was sent.
    Input(InputError),
    /// The bus failed.
    Bus(E),
    /// The module did not acknowledge an I2C transfer, and received none of its bytes.
    Nack(E),
    /// A control line failed.
    Pin(Line, digital::ErrorKind),
    /// The serial port has closed.
    Closed,
    /// The module stayed busy for much longer than its last command can take.
    BusyTimeout,
    /// The module did not answer.
    NoReply,
    /// In packet mode, the module rejected a packet each time that it was sent.
    PacketRejected,
    /// In packet mode, the module neither accepted nor rejected a packet. The driver did not send
    /// the packet again, as the module may have executed it.
    PacketUnanswered,
    /// `flush_verified` found the module's checksum wrong in every attempt to send the picture.
    ChecksumMismatch,
    /// Key presses or reports from the I/O port were lost because the driver's queue was full.
    /// Earlier calls have already returned everything that fitted in the queue.
    QueueOverflow,
    /// A write to the EEPROM was cut short. The macro or setting that was being written must be
    /// stored again.
    ///
    /// The variant holds the bus's error, if that was the cause. If the cause was a dropped future,
    /// the next call returns this error and sends nothing.
    StoreInterrupted(Option<E>),
    /// A hardware reset has applied stored serial settings that turn packet mode on or off, so the
    /// link no longer matches the module. Release the link, add or remove
    /// [`Packets`](crate::transport::Packets), and start a new driver.
    PacketModeChanged,
    /// The transport does not implement this kind of read.
    Unreadable,
    /// The GU112x16's SPI or UART bridge did not finish sending. The module's HB (host busy) input
    /// may be held high.
    BridgeTimeout,
    /// The GU112x16's UART bridge saw a parity, framing or overrun error.
    BridgeReceive,
    /// The receiver that was given to [`with_reader`](crate::transport::Uart::with_reader) failed,
    /// for example after a break, a framing error or an overrun.
    Receive,
}

/// One of the module's control lines, which are wired separately from the data bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Line {
    /// MB, the module's busy output.
    Busy,
    /// /RES, the module's reset input.
    Reset,
    /// /IRQ, the module's interrupt output.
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
    /// An image's data is longer or shorter than its area needs.
    DataLength {
        /// The number of bytes that the area needs.
        expected: u16,
    },
    /// There is more data or text than the command can hold.
    TooLong {
        /// The largest number of bytes that is allowed.
        limit: u16,
    },
    /// Text scrolled sideways has more than 8 lines.
    TooManyLines,
    /// The screen has no room for another label.
    TooManyLabels {
        /// The number of labels that the screen can hold.
        limit: u16,
    },
    /// Never returned: if a screen has more characters than its `CHARACTERS` parameter allows, the
    /// driver draws the rest as dots. The variant remains so that programs which name it still
    /// compile.
    TooManyCharacters {
        /// The number of characters that the screen can hold, in all its labels together.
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
    /// The module would interpret this raw character code as a command.
    ControlCode(u8),
    /// The model does not have this font, code page or spacing.
    UnsupportedFont,
    /// Scrolled text mixes Cyrillic with other characters, which needs two fonts.
    MixedCodePages,
    /// A console needs a fixed-width font.
    ProportionalFont,
    /// The GU256x8 cannot start writing at this column. Graphics must start at column 127 or below,
    /// unless [`with_far_positions`](crate::Setup::with_far_positions) is set. A console must start
    /// at a multiple of 6.
    UnreachableColumn,
    /// A value is outside the range that the model accepts.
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
    /// The time given to `delay_commands`.
    Delay,
    /// A macro's number.
    MacroNumber,
    /// A built-in pattern's number.
    Pattern,
    /// A character cell or memory address.
    Position,
    /// A number of flashes or scrolls.
    Repeats,
    /// The number of a user-defined character, or one of its rows of dots.
    UserCharacter,
    /// A serial setting that this model lacks.
    SerialSetting,
}

impl<E> Error<E> {
    /// Converts the bus error inside this error with `convert`. Other variants are unchanged.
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

/// Lets one function use `?` both on the driver's calls and on drawing to a canvas, whose error
/// type is `Infallible`.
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

// HAL errors are only required to implement `Debug`, so they cannot be returned by `Error::source`.
// The cause is included in the message instead.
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
