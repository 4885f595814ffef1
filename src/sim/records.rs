//! The types that the simulator records, and the outcomes of an injected write failure.

use core::fmt;
use core::time::Duration;

/// A byte that reached the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Received {
    /// The byte's value. On a 4-bit bus it is the two nibbles joined.
    pub byte: u8,
    /// Whether the byte came over the GU112x16's parallel bus with RS low, as an instruction.
    pub rs_low: bool,
}

impl From<u8> for Received {
    fn from(byte: u8) -> Self {
        Self { byte, rs_low: false }
    }
}

impl fmt::Display for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:02X}", if self.rs_low { "!" } else { "" }, self.byte)
    }
}

/// A rule of the datasheet that the host broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Violation {
    /// A byte or a read came too early by this much time. A byte that comes too early is lost.
    TooEarly(Duration),
    /// A byte came while the buffer was full, and is lost.
    BufferOverflow,
    /// A data or control line changed too shortly before the strobe.
    SetUp,
    /// A data or control line changed before the module had read it.
    Hold,
    /// A strobe or a reset pulse was too short, or a strobe came too soon after the previous one.
    Pulse,
    /// An SPI transfer was abandoned partway through a byte, and the next began without raising
    /// chip select.
    TornByte,
    /// The model has no command with this code.
    UnknownCommand(u8),
    /// The named command was given an argument that it does not accept.
    BadArgument(&'static str),
}

impl Violation {
    /// Whether the violation is about timing, as opposed to an unknown command or a bad argument.
    /// The driver's recovery from a failed write can cause those two kinds.
    pub fn is_timing(&self) -> bool {
        !matches!(self, Self::UnknownCommand(_) | Self::BadArgument(_))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooEarly(time) => write!(f, "a byte came {time:?} too early"),
            Self::BufferOverflow => f.write_str("the buffer overflowed"),
            Self::SetUp => f.write_str("a set-up time was broken"),
            Self::Hold => f.write_str("a hold time was broken"),
            Self::Pulse => f.write_str("a pulse was too short or too soon"),
            Self::TornByte => f.write_str("chip select stayed low after half a byte"),
            Self::UnknownCommand(code) => write!(f, "{code:02X}h is no command"),
            Self::BadArgument(name) => write!(f, "`{name}` was given a bad argument"),
        }
    }
}

/// A write to the EEPROM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EepromWrite {
    /// The host began to store the macro with this number.
    Macro(u8),
    /// All macros were erased.
    EraseMacros,
    /// The EEPROM was locked (`true`) or unlocked (`false`).
    Lock(bool),
    /// The serial settings were stored. The value is the command's argument byte.
    SerialSettings(u8),
    /// The directions of the I/O port's lines were stored. A set bit is an input.
    PortInputs(u8),
    /// Keypad scanning was enabled.
    KeyScanning,
}

/// What happens to the byte at which an injected write failure occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    /// The module receives the byte, although the write reports an error.
    Delivered,
    /// The module never receives the byte.
    Lost,
}
