//! A canvas's two pictures as a plan sees them.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pages::Region;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Stroke};

/// The pictures of a canvas of any size, so that one copy of a plan's code serves them all.
///
/// A dot is *wrong* where the two differ. Coordinates are relative to `origin`.
#[derive(Debug)]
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

/// What a stroke makes of a dot.
#[derive(Clone, Copy)]
enum Ink {
    Wanted,
    Lit,
    Dark,
    Inverse,
}

impl Sheet<'_> {
    /// Records that the glass shows `stroke`, a strip of it with the dots that are now wanted.
    /// The stroke is in the glass's coordinates, and what lies off the sheet is ignored.
    pub fn record(&mut self, stroke: Stroke) {
        let region = self.region(stroke.bounds());
        let (ink, is_hollow) = match stroke {
            Stroke::Strip(_) => (Ink::Wanted, false),
            Stroke::Dot { lit, .. } => (if lit { Ink::Lit } else { Ink::Dark }, false),
            Stroke::Area(AreaOp::Fill, _) => (Ink::Lit, false),
            Stroke::Area(AreaOp::Clear, _) => (Ink::Dark, false),
            Stroke::Area(AreaOp::Invert, _) => (Ink::Inverse, false),
            Stroke::Area(AreaOp::Outline, _) => (Ink::Lit, true),
            Stroke::Area(AreaOp::ClearOutline, _) => (Ink::Dark, true),
        };
        if is_hollow {
            let Area { left, top, right, bottom } = stroke.bounds();
            for edge in [
                Area::new(left, top, right, top),
                Area::new(left, bottom, right, bottom),
                Area::new(left, top, left, bottom),
                Area::new(right, top, right, bottom),
            ] {
                self.paint(&self.region(edge), ink);
            }
        } else {
            self.paint(&region, ink);
        }
    }

    /// The part of the sheet under an area of the glass.
    fn region(&self, area: Area) -> Region {
        let (Region { left, top, right, bottom }, (x, y)) = (area.into(), self.origin);
        Region {
            left: left.saturating_sub(x),
            top: top.saturating_sub(y),
            right: right.saturating_sub(x).min(self.width),
            bottom: bottom.saturating_sub(y).min(self.height),
        }
    }

    fn paint(&mut self, region: &Region, ink: Ink) {
        let (wanted, shown) = (cast_slice::<_, u8>(self.wanted), cast_slice_mut(self.shown));
        for y in region.pages() {
            let (page, rows) = (y / 8 * self.stride, region.rows_from(y));
            let columns = page + region.left..page + region.right;
            let (Some(wanted), Some(shown)) = (wanted.get(columns.clone()), shown.get_mut(columns))
            else {
                return;
            };
            for (shown, &wanted) in shown.iter_mut().zip(wanted) {
                let old: u8 = *shown;
                let new = match ink {
                    Ink::Wanted => wanted,
                    Ink::Lit => 0xFF,
                    Ink::Dark => 0,
                    Ink::Inverse => !old,
                };
                *shown = old & !rows | new & rows;
            }
        }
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
