//! A canvas's two pictures as a plan sees them.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pages::Region;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Form, Stroke};

/// The pictures of a canvas of any size, so that one copy of a plan's code serves them all.
///
/// A dot is *wrong* where the two differ, which they never do beyond `width` and `height`.
/// Coordinates are relative to `origin`.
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

/// What a stroke makes of a byte: the bits that it takes from each picture, and those it flips.
struct Ink {
    wanted: u8,
    shown: u8,
    flips: u8,
}

impl Ink {
    const DARK: Self = Self { wanted: 0, shown: 0, flips: 0 };
    const LIT: Self = Self { flips: u8::MAX, ..Self::DARK };
    const WANTED: Self = Self { wanted: u8::MAX, ..Self::DARK };
    const INVERSE: Self = Self { shown: u8::MAX, ..Self::LIT };
}

impl Sheet<'_> {
    /// Records that the glass shows `stroke`, a strip of it with the dots that are now wanted.
    /// The stroke is in the glass's coordinates, and what lies off the sheet is ignored.
    /// Its place and the dots that it leaves there are added to `digest`.
    pub fn record(&mut self, stroke: Stroke, digest: &mut Digest) {
        let ink = match stroke.form {
            Form::Strip(_) => &Ink::WANTED,
            Form::Dot { lit: true } | Form::Area(AreaOp::Fill | AreaOp::Outline) => &Ink::LIT,
            Form::Dot { .. } | Form::Area(AreaOp::Clear | AreaOp::ClearOutline) => &Ink::DARK,
            Form::Area(AreaOp::Invert) => &Ink::INVERSE,
        };
        digest.add(stroke.bounds);
        let bounds = Region::from(stroke.bounds);
        if stroke.is_outline() {
            bounds.edges().iter().for_each(|edge| self.paint(edge, ink, digest));
        } else {
            self.paint(&bounds, ink, digest);
        }
    }

    /// Paints the part of the sheet that lies under a region of the glass.
    fn paint(&mut self, on_glass: &Region, ink: &Ink, digest: &mut Digest) {
        let (x, y) = self.origin;
        let region = Region {
            left: on_glass.left.saturating_sub(x),
            top: on_glass.top.saturating_sub(y),
            right: on_glass.right.saturating_sub(x).min(self.width),
            bottom: on_glass.bottom.saturating_sub(y).min(self.height),
        };
        let (wanted, shown) =
            (cast_slice::<_, u8>(self.wanted), cast_slice_mut::<_, u8>(self.shown));
        for (span, rows) in region.spans(self.stride) {
            let (taken, kept, flips) = (ink.wanted & rows, ink.shown | !rows, ink.flips & rows);
            if let (Some(wanted), Some(shown)) = (wanted.get(span.clone()), shown.get_mut(span)) {
                for (wanted, shown) in wanted.iter().zip(shown) {
                    *shown = (wanted & taken | *shown & kept) ^ flips;
                    digest.add(*shown);
                }
            }
        }
    }

    /// The wanted and the shown byte at `index`, which are dark past the end.
    pub fn bytes(&self, index: usize) -> (u8, u8) {
        match (cast_slice(self.wanted).get(index), cast_slice(self.shown).get(index)) {
            (Some(&wanted), Some(&shown)) => (wanted, shown),
            _ => (0, 0),
        }
    }

    /// The wrong dots of the byte at `index`.
    pub fn wrong(&self, index: usize) -> u8 {
        let (wanted, shown) = self.bytes(index);
        wanted ^ shown
    }

    pub fn area_stroke(&self, op: AreaOp, region: &Region) -> Stroke {
        let first = self.on_glass(region.left, region.top);
        let last = self.on_glass(region.right - 1, region.bottom - 1);
        Stroke::area(op, Area::new(first.x, first.y, last.x, last.y))
    }

    pub fn on_glass(&self, x: usize, y: usize) -> Dot {
        Dot { x: (x + self.origin.0) as u8, y: (y + self.origin.1) as u8 }
    }
}
