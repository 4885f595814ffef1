//! The errors of a display whose model is only known at run time.

use alloc::format;
use alloc::string::String;
use core::convert::Infallible;
use core::fmt;

use crate::InputError;
use crate::model::{FirmwareName, PartNumber};

/// Why a call of an [`AnyVfd`](super::AnyVfd) failed. It is `Send` and `Sync` on any link.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The model lacks this feature, or cannot use it on this link or in the cautious mode. Nothing
    /// was sent.
    Lacks(PartNumber, Feature),
    /// An error from the underlying [`Vfd`](crate::Vfd) driver.
    Driver(crate::Error<BusError>),
}

/// Something that only some models have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Pins for I2C.
    I2c,
    /// The GU600 family's parallel port.
    Parallel,
    /// The GU112x16's HD44780-style parallel bus.
    LcdBus,
    /// Packet mode.
    Packets,
    /// Adjustable brightness.
    Brightness,
    /// Text that the module scrolls by itself.
    Scrolling,
    /// A keypad or a keyboard, and a link over which the driver can read it.
    Keys,
    /// An EEPROM for macros.
    Macros,
    /// A checksum of the received bytes, and a link over which the driver can read it.
    Checksum,
}

/// A bus's own error, as the text of its `Debug` form.
#[derive(Clone, PartialEq, Eq)]
pub struct BusError(String);

impl BusError {
    pub(super) fn new(cause: impl fmt::Debug) -> Self {
        Self(format!("{cause:?}"))
    }
}

impl fmt::Debug for BusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<crate::Error<BusError>> for Error {
    fn from(error: crate::Error<BusError>) -> Self {
        Self::Driver(error)
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Driver(error.into())
    }
}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (part, feature) = match self {
            Self::Lacks(part, feature) => (part, feature),
            Self::Driver(error) => return error.fmt(f),
        };
        let lack = match feature {
            Feature::I2c => "has no I2C link",
            Feature::Parallel if part.firmware() == FirmwareName::Lcd7806 => {
                "has an LCD bus, and not the GU600 family's parallel link"
            }
            Feature::Parallel => "has no parallel link",
            Feature::LcdBus => "has no LCD bus",
            Feature::Packets => "has no packet mode",
            Feature::Brightness => "has only one brightness",
            Feature::Scrolling => "cannot scroll text by itself",
            Feature::Keys => {
                "has no keys on this link: keys need a serial link that reads, \
                 and the firmware of the GU160x64, GU126x64 or GU256x8"
            }
            Feature::Macros => {
                "cannot store a message: only the GU160x64 and GU126x64 and their siblings can"
            }
            Feature::Checksum => "has no checksum that this link can read",
        };
        write!(f, "the {part} {lack}")
    }
}

impl core::error::Error for Error {}
