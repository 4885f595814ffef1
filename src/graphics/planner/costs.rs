//! Adding up the glass time of strips and single dots.

use crate::protocol::stroke::{Axis, Costs};

/// Glass time in µs, or a saving of it.
pub type Cost = i32;

/// The [`Costs`] that the planner needs, in a form that can be subtracted.
#[derive(Debug)]
pub struct SignedCosts {
    pub area: Cost,
    pub dot: Cost,
    pub strip_start: Cost,
    pub strip_byte: Cost,
    pub turn: Cost,
    /// The widest gap that is cheaper to send than to skip.
    pub bridge: usize,
    pub longest_strip: usize,
    /// That of the last strip, which needs no turn.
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

    /// Strips side by side over a whole rectangle.
    pub fn strips(&self, thickness: usize, length: usize) -> Cost {
        thickness.div_ceil(8) as Cost * (self.strip_start + self.bytes(length))
    }
}

/// What the best strips along 8 rows or columns save against single dots, up to the last byte.
#[derive(Clone, Copy)]
pub struct StripSavings {
    pub saved: Cost,
    /// What a strip that takes in the last byte has yet to save, before it pays for itself.
    pub shortfall: Cost,
}

impl StripSavings {
    /// There is no strip yet to extend.
    pub const NEW: Self = Self { saved: 0, shortfall: Cost::MAX / 2 };

    /// Takes in a byte that would cost `as_dots`, by the cheaper of extending the strip to it and
    /// opening a new one there. Says whether the strip then pays for itself.
    pub fn add(&mut self, extend: Cost, open: Cost, as_dots: Cost) -> bool {
        self.shortfall = open.min(self.shortfall + extend) - as_dots;
        let pays = self.shortfall < 0;
        if pays {
            (self.saved, self.shortfall) = (self.saved - self.shortfall, 0);
        }
        pays
    }
}
