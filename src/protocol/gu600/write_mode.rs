//! The GU600 family's write mode: how new dots combine with those on the display, and how the
//! cursor moves and looks.

use crate::protocol::image::ImageOrder;

pub(super) const VERTICAL: u8 = 0x80;
pub(super) const DOWN: u8 = 0x40;
pub(super) const BACKWARDS: u8 = 0x20;
pub(super) const TRAVEL: u8 = DOWN | BACKWARDS;
pub(super) const CURSOR: u8 = 0x10;
pub(super) const FLASHING: u8 = 0x08;
/// A write mode bit that the driver never sets in a mode that it sends. The placeholder [`UNKNOWN`]
/// has this bit set, so it never compares equal to a real mode.
pub(super) const UNUSED: u8 = 0x04;
pub(super) const PEN: u8 = 0x03;
pub(super) const UNKNOWN: u8 = 0xFF;

/// How written dots combine with those on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Pen {
    /// The written dots replace those on the display.
    Overwrite,
    /// A dot is lit if both the written dot and the existing dot are lit.
    And,
    /// A dot is lit if the written dot or the existing dot is lit.
    Or,
    /// A dot is lit if exactly one of the written dot and the existing dot is lit.
    Xor,
}

/// The appearance of the cursor, which the module draws as an underscore.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Underscore {
    /// Not shown.
    Off,
    /// Shown.
    Steady,
    /// Shown, flashing.
    Flashing,
}

/// The GU600 family's write mode: the layout of graphic data, the [`Pen`] and the cursor's
/// appearance. The driver ignores this setting when it draws a `Screen` or a `Canvas`. The setting
/// still applies to your own drawing commands afterwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct WriteMode(u8);

impl WriteMode {
    /// The write mode after a reset. Each graphic byte is a row of 8 dots, and the next byte goes
    /// to its right. New dots overwrite old ones, and the cursor is hidden.
    pub const fn new() -> Self {
        Self(0)
    }

    /// Sets how the bytes given to `write_graphics` are laid out on the display.
    #[must_use]
    pub const fn with_order(self, order: ImageOrder) -> Self {
        let shape = if order.is_vertical() { VERTICAL } else { 0 };
        self.with(VERTICAL | DOWN, shape | if order.runs_down() { DOWN } else { 0 })
    }

    /// Makes the cursor advance left instead of right, or up instead of down.
    #[must_use]
    pub const fn backwards(self) -> Self {
        self.with(BACKWARDS, BACKWARDS)
    }

    /// Sets how written dots combine with those on the display.
    #[must_use]
    pub const fn with_pen(self, pen: Pen) -> Self {
        self.with(PEN, pen as u8)
    }

    /// Shows or hides the cursor.
    #[must_use]
    pub const fn with_cursor(self, cursor: Underscore) -> Self {
        let bits = match cursor {
            Underscore::Off => 0,
            Underscore::Steady => CURSOR,
            Underscore::Flashing => CURSOR | FLASHING,
        };
        self.with(CURSOR | FLASHING, bits)
    }

    const fn with(self, field: u8, bits: u8) -> Self {
        Self(self.0 & !field | bits)
    }

    pub(super) const fn bits(self) -> u8 {
        self.0
    }
}
