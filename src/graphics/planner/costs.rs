//! Adding up the time that bitmap strips and single dots take to reach the display.

use crate::protocol::stroke::{Axis, Costs};

/// The time that commands take to reach the display, in µs, or a difference of such times.
pub type Cost = i32;

/// The command times from [`Costs`] that the planner needs, as signed numbers so that they can be
/// subtracted.
#[derive(Debug)]
pub struct SignedCosts {
    pub area: Cost,
    pub dot: Cost,
    pub strip_start: Cost,
    pub strip_byte: Cost,
    pub turn: Cost,
    /// The widest gap between two strips, in bytes, that is cheaper to send than to skip.
    pub bridge: usize,
    pub longest_strip: usize,
    /// The direction of the last bitmap strip sent. A strip in the other direction needs a mode
    /// switch, whose cost is in the field `turn`.
    pub axis: Axis,
}

impl From<Costs> for SignedCosts {
    fn from(costs: Costs) -> Self {
        Self {
            area: costs.area as Cost,
            dot: costs.dot as Cost,
            strip_start: costs.strip_start as Cost,
            strip_byte: costs.strip_byte as Cost,
            turn: costs.turn as Cost,
            bridge: costs.bridge(),
            longest_strip: costs.longest_strip.into(),
            axis: costs.axis,
        }
    }
}

impl SignedCosts {
    pub fn dots(&self, count: usize) -> Cost {
        count as Cost * self.dot
    }

    pub fn bytes(&self, count: usize) -> Cost {
        count as Cost * self.strip_byte
    }

    /// The cost of covering a rectangle with parallel bitmap strips, each 8 dots thick. The
    /// rectangle measures `length` dots along the strips, and `thickness` dots across them.
    pub fn strips(&self, thickness: usize, length: usize) -> Cost {
        thickness.div_ceil(8) as Cost * (self.strip_start + self.bytes(length))
    }
}

/// A running total of the time that bitmap strips save over single-dot commands, along one band of
/// 8 rows or columns. Bytes are added in order with [`add`](Self::add).
#[derive(Clone, Copy)]
pub struct StripSavings {
    pub saved: Cost,
    /// How much more the current bitmap strip costs than sending the same changes as single dots.
    /// Further bytes must make up this amount before the strip saves any time.
    pub shortfall: Cost,
}

impl StripSavings {
    /// The state before any byte is added. `shortfall` is huge so that the first byte starts a new
    /// strip, as there is none to extend.
    pub const NEW: Self = Self { saved: 0, shortfall: Cost::MAX / 2 };

    /// Adds a canvas byte whose changes would cost `as_dots` if sent as single dots. The byte
    /// either extends the current bitmap strip at the cost `extend`, or starts a new strip at the
    /// cost `open`, whichever is cheaper. Returns whether the strip up to this byte is cheaper than
    /// single dots.
    pub fn add(&mut self, extend: Cost, open: Cost, as_dots: Cost) -> bool {
        self.shortfall = open.min(self.shortfall + extend) - as_dots;
        let beats_dots = self.shortfall < 0;
        if beats_dots {
            (self.saved, self.shortfall) = (self.saved - self.shortfall, 0);
        }
        beats_dots
    }
}
