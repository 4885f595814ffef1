//! The write mode: how data meets the dots under it, and how the cursor moves and looks.

use crate::protocol::image::ImageOrder;

pub(super) const VERTICAL: u8 = 0x80;
pub(super) const DOWN: u8 = 0x40;
pub(super) const BACKWARDS: u8 = 0x20;
pub(super) const TRAVEL: u8 = DOWN | BACKWARDS;
pub(super) const CURSOR: u8 = 0x10;
pub(super) const FLASHING: u8 = 0x08;
/// No mode that the driver sends has this bit.
pub(super) const UNUSED: u8 = 0x04;
pub(super) const PEN: u8 = 0x03;
pub(super) const UNKNOWN: u8 = 0xFF;

/// How written dots combine with those on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Pen {
    /// They replace them.
    Overwrite,
    /// Lit where both are.
    And,
    /// Lit where either is.
    Or,
    /// Lit where just one is.
    Xor,
}

/// The underscore cursor.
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

/// The GU600 family's write mode. A flush is not affected by it, and does not change it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct WriteMode(u8);

impl WriteMode {
    /// The mode after a reset: horizontal bytes running right, overwriting, with no cursor.
    pub const fn new() -> Self {
        Self(0)
    }

    /// Sets the order of the data of `write_graphics`.
    #[must_use]
    pub const fn with_order(self, order: ImageOrder) -> Self {
        let shape = if order.is_vertical() { VERTICAL } else { 0 };
        self.with(VERTICAL | DOWN, shape | if order.runs_down() { DOWN } else { 0 })
    }

    /// Makes the cursor run left or up instead.
    #[must_use]
    pub const fn backwards(self) -> Self {
        self.with(BACKWARDS, BACKWARDS)
    }

    /// Sets the pen.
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
