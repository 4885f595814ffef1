//! What the simulator records, and the faults that it can be told to make.

use core::fmt;
use core::time::Duration;

/// A byte that reached the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Received {
    /// Its value. On a 4-bit bus, both nibbles.
    pub byte: u8,
    /// Whether it came over the GU112x16's bus with RS low.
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

/// Something that the host did against the datasheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Violation {
    /// A byte or a read came this long before the module could take it. A byte is lost.
    TooEarly(Duration),
    /// A byte came while the buffer was full, and is lost.
    BufferOverflow,
    /// A line changed too shortly before its strobe.
    SetUp,
    /// A line changed before the module had read it.
    Hold,
    /// A strobe or a reset pulse was too short, or too soon after the last.
    Pulse,
    /// SPI went on after half a byte, without raising chip select.
    TornByte,
    /// The model has no command with this code.
    UnknownCommand(u8),
    /// The command of this name was given an argument that it does not take.
    BadArgument(&'static str),
}

impl Violation {
    /// Whether it is about when a byte came. The others are about its value, and recovery from
    /// a broken write causes some.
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
    /// The macro of this number was begun.
    Macro(u8),
    /// All macros were erased.
    EraseMacros,
    /// It was locked or unlocked.
    Lock(bool),
    /// The serial settings, as their byte.
    SerialSettings(u8),
    /// The port's inputs, as their byte.
    PortInputs(u8),
    /// Key scanning.
    KeyScanning,
}

/// What becomes of the byte at which a write fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    /// The module gets it.
    Delivered,
    /// The module does not.
    Lost,
}
