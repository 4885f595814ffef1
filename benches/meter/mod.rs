//! Measures glass time.
//!
//! The bytes that a driver has sent are replayed to a simulated module that gives each its
//! datasheet busy time. A byte costs the longer of that and its time on the wire.

use std::ops::Range;

use embedded_graphics::image::GetPixel;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Extent, Model};
use noritake_vfd::sim::{Module, Simulator};

pub struct Meter {
    watched: Simulator,
    replay: Simulator,
    /// A byte's time on the wire, in ms.
    wire: f64,
}

impl Meter {
    pub fn new(watched: &Simulator, module: Module, wire: f64) -> Self {
        Self { watched: watched.clone(), replay: Simulator::new(module), wire }
    }

    /// The time of the bytes since this was last called, in ms.
    pub fn take(&self) -> f64 {
        let time = |byte: u8| {
            let worked = self.replay.busy_time();
            self.replay.feed(&[byte]);
            self.replay.settle();
            ((self.replay.busy_time() - worked).as_secs_f64() * 1e3).max(self.wire)
        };
        self.watched.take_received().iter().map(|received| time(received.byte)).sum()
    }
}

/// The columns of the 8-row page at `top`.
pub fn page<M: Model>(canvas: &Canvas<M>, top: i32) -> Vec<u8> {
    let lit = |x, row| canvas.pixel(Point::new(x, top + row)).is_some_and(|color| color.is_on());
    (0..M::SIZE.width as i32)
        .map(|x| (0..8).fold(0, |column, row| column << 1 | u8::from(lit(x, row))))
        .collect()
}

/// The columns from the first that differs to the last.
pub fn changed(old: &[u8], new: &[u8]) -> Option<Range<usize>> {
    let differences = || old.iter().zip(new).map(|(old, new)| old != new);
    Some(
        differences().position(|differs| differs)?..differences().rposition(|differs| differs)? + 1,
    )
}
