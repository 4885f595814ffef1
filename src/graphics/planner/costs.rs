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
    /// The axis of the last strip sent. A strip on the other axis costs an extra `turn`.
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

    /// The cost of covering a rectangle of `thickness` by `length` dots with parallel bitmap
    /// strips, each 8 dots thick.
    pub fn strips(&self, thickness: usize, length: usize) -> Cost {
        thickness.div_ceil(8) as Cost * (self.strip_start + self.bytes(length))
    }
}

/// A running total of the time that bitmap strips save over single-dot commands, along one band of
/// 8 rows or columns. Bytes are added in order with [`add`](Self::add).
#[derive(Clone, Copy)]
pub struct StripSavings {
    pub saved: Cost,
    /// How much more a strip that ends at the latest byte must save before it is cheaper than
    /// single dots.
    pub shortfall: Cost,
}

impl StripSavings {
    /// The state before any byte. The huge shortfall makes the first byte open a new strip.
    pub const NEW: Self = Self { saved: 0, shortfall: Cost::MAX / 2 };

    /// Adds a byte whose changes would cost `as_dots` as single dots. It either extends the current
    /// strip at the cost `extend` or opens a new one at the cost `open`, whichever is cheaper.
    /// Returns whether that strip now beats single dots.
    pub fn add(&mut self, extend: Cost, open: Cost, as_dots: Cost) -> bool {
        self.shortfall = open.min(self.shortfall + extend) - as_dots;
        let beats_dots = self.shortfall < 0;
        if beats_dots {
            (self.saved, self.shortfall) = (self.saved - self.shortfall, 0);
        }
        beats_dots
    }
}
