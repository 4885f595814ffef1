//! A canvas's two pictures as a plan sees them.

use core::ops::Range;

use super::pages;
use crate::geometry::{Area, Dot};

/// The pictures of a canvas of any size, so that one copy of a plan's code serves them all.
///
/// A dot is *wrong* where the two differ. Coordinates are relative to `origin`.
pub struct Sheet<'a> {
    pub wanted: &'a [u8],
    pub shown: &'a mut [u8],
    pub width: usize,
    pub height: usize,
    /// Where the top left dot is on the glass.
    pub origin: Dot,
}

impl Sheet<'_> {
    /// Records that all of `area` now shows what is wanted.
    #[inline(always)]
    pub fn show(&mut self, area: Area) {
        self.record(area, 0);
    }

    /// Records that all of `area` shows what is wanted, with the bits of `flip` inverted.
    pub fn record(&mut self, area: Area, flip: u8) {
        for (run, rows) in pages::runs(self.width, area) {
            let wanted = self.wanted.get(run.clone()).unwrap_or_default();
            let shown = self.shown.get_mut(run).unwrap_or_default();
            for (shown, wanted) in shown.iter_mut().zip(wanted) {
                *shown ^= (*shown ^ wanted ^ flip) & rows;
            }
        }
    }

    /// The wanted and the shown byte at `index`, which are dark past the end.
    #[inline(always)]
    pub fn bytes(&self, index: usize) -> (u8, u8) {
        match (self.wanted.get(index), self.shown.get(index)) {
            (Some(&wanted), Some(&shown)) => (wanted, shown),
            _ => (0, 0),
        }
    }

    /// The wrong dots of the byte at `index`.
    #[inline(always)]
    pub fn wrong(&self, index: usize) -> u8 {
        let (wanted, shown) = self.bytes(index);
        wanted ^ shown
    }

    /// The first of `indices` whose byte has a wrong dot.
    pub fn first_wrong(&self, indices: Range<usize>) -> Option<usize> {
        let (wanted, shown) = (self.wanted.get(indices.clone())?, self.shown.get(indices.clone())?);
        (0..wanted.len()).find(|&at| wanted[at] != shown[at]).map(|at| indices.start + at)
    }
}
