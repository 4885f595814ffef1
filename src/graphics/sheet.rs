//! A canvas's two pictures as a plan sees them.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pages::Region;
use crate::geometry::Dot;

/// The pictures of a canvas of any size, so that one copy of a plan's code serves them all.
///
/// A dot is *wrong* where the two differ. Coordinates are relative to `origin`.
pub struct Sheet<'a> {
    pub wanted: &'a [u32],
    pub shown: &'a mut [u32],
    /// The bytes in a page.
    pub stride: usize,
    pub width: usize,
    pub height: usize,
    /// Where the top left dot is on the glass.
    pub origin: (usize, usize),
}

impl Sheet<'_> {
    /// Records that each byte of `region` now shows `wanted & keep ^ flip`.
    #[inline(never)]
    pub fn record(&mut self, region: &Region, keep: u8, flip: u8) {
        for y in region.pages() {
            let (page, rows) = (y / 8 * self.stride, region.rows_from(y));
            let (keep, flip) = (keep & rows, flip & rows);
            for index in page + region.left..page + region.right {
                let wanted = cast_slice::<_, u8>(self.wanted).get(index);
                let (Some(wanted), Some(shown)) =
                    (wanted, cast_slice_mut::<_, u8>(self.shown).get_mut(index))
                else {
                    return;
                };
                *shown = *shown & !rows | wanted & keep ^ flip;
            }
        }
    }

    /// Records that all of `region` now shows what is wanted.
    #[inline(always)]
    pub fn show(&mut self, region: &Region) {
        self.record(region, 0xFF, 0);
    }

    /// The wanted and the shown byte at `index`, which are dark past the end.
    #[inline(always)]
    pub fn bytes(&self, index: usize) -> (u8, u8) {
        match (cast_slice(self.wanted).get(index), cast_slice(self.shown).get(index)) {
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

    /// The wrong dots of the four bytes in the word that holds `index`, the first in the low byte.
    #[inline(always)]
    pub fn wrong_word(&self, index: usize) -> u32 {
        match (self.wanted.get(index / 4), self.shown.get(index / 4)) {
            (Some(wanted), Some(shown)) => u32::from_le(wanted ^ shown),
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn on_glass(&self, x: usize, y: usize) -> Dot {
        Dot { x: (x + self.origin.0) as u8, y: (y + self.origin.1) as u8 }
    }
}
