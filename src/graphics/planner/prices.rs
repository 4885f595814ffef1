//! What strokes cost, in a form that can be added and subtracted.

use crate::protocol::stroke::{Costs, Lie};

/// Glass time, or a saving of it.
pub type Micros = i32;

/// The [`Costs`] that the planner needs.
#[derive(Debug)]
pub struct Prices {
    pub area: Micros,
    pub dot: Micros,
    pub strip_start: Micros,
    pub strip_byte: Micros,
    pub turn: Micros,
    /// The widest gap that is cheaper to send than to skip.
    pub bridge: usize,
    pub longest_strip: usize,
    /// That of the last strip, which needs no turn.
    pub lie: Lie,
}

impl From<Costs> for Prices {
    fn from(costs: Costs) -> Self {
        Self {
            area: costs.area as Micros,
            dot: costs.dot as Micros,
            strip_start: costs.strip_start as Micros,
            strip_byte: costs.strip_byte as Micros,
            turn: costs.turn as Micros,
            bridge: costs.bridge(),
            longest_strip: costs.longest_strip.max(1).into(),
            lie: costs.lie,
        }
    }
}

impl Prices {
    pub fn dots(&self, count: usize) -> Micros {
        count as Micros * self.dot
    }

    pub fn bytes(&self, count: usize) -> Micros {
        count as Micros * self.strip_byte
    }

    /// Strips side by side over a whole rectangle.
    pub fn strips(&self, thickness: usize, length: usize) -> Micros {
        thickness.div_ceil(8) as Micros * (self.strip_start + self.bytes(length))
    }
}
