//! A canvas's two pictures as a plan sees them.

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
    pub fn show(&mut self, area: Area) {
        for (run, rows) in pages::runs(self.width, area) {
            let wanted = self.wanted.get(run.clone()).unwrap_or_default();
            for (shown, wanted) in
                self.shown.get_mut(run).unwrap_or_default().iter_mut().zip(wanted)
            {
                *shown ^= (*shown ^ wanted) & rows;
            }
        }
    }
}
