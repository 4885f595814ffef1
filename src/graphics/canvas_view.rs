//! A borrowed view of a canvas's wanted and shown pictures, from which a flush is planned.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pages::Region;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::stroke::{AreaOp, Form, Stroke};

/// The wanted and the shown picture of a canvas. The size is not part of the type, so one copy of
/// the planning code serves every canvas.
///
/// A dot is *dirty* where the two pictures differ. They never differ beyond `width` and `height`.
/// Coordinates are relative to `origin`.
#[derive(Debug)]
pub struct CanvasView<'a> {
    pub wanted: &'a [u32],
    pub shown: &'a mut [u32],
    /// The number of bytes in each page (8 rows) of the pictures.
    pub stride: usize,
    pub width: usize,
    pub height: usize,
    /// The position of the canvas's top left dot on the display.
    pub origin: (usize, usize),
}

/// How a drawing command changes a byte of the shown picture. Each field is a bit mask. `wanted`
/// selects the bits to copy from the wanted picture, `shown` the bits to keep, and `flips` the bits
/// to invert afterwards.
struct RasterOp {
    wanted: u8,
    shown: u8,
    flips: u8,
}

impl RasterOp {
    const DARK: Self = Self { wanted: 0, shown: 0, flips: 0 };
    const LIT: Self = Self { flips: u8::MAX, ..Self::DARK };
    const WANTED: Self = Self { wanted: u8::MAX, ..Self::DARK };
    const INVERSE: Self = Self { shown: u8::MAX, ..Self::LIT };
}

impl CanvasView<'_> {
    /// Applies the drawing command `stroke` to the shown picture, so that the picture matches what
    /// the display will show. A bitmap write copies its dots from the wanted picture.
    ///
    /// `stroke` is in display coordinates, and any part of it off the canvas is ignored. The
    /// command's bounds and the resulting bytes are hashed into `digest`.
    pub fn record(&mut self, stroke: Stroke, digest: &mut Digest) {
        let op = match stroke.form {
            Form::Strip(_) => &RasterOp::WANTED,
            Form::Dot { lit: true } | Form::Area(AreaOp::Fill | AreaOp::Outline) => &RasterOp::LIT,
            Form::Dot { .. } | Form::Area(AreaOp::Clear | AreaOp::ClearOutline) => &RasterOp::DARK,
            Form::Area(AreaOp::Invert) => &RasterOp::INVERSE,
        };
        digest.add(stroke.bounds);
        let bounds = Region::from(stroke.bounds);
        if stroke.is_outline() {
            bounds.edges().iter().for_each(|edge| self.paint(edge, op, digest));
        } else {
            self.paint(&bounds, op, digest);
        }
    }

    /// Applies `op` to the shown picture within `on_glass`, which is in display coordinates, and
    /// hashes the resulting bytes into `digest`.
    fn paint(&mut self, on_glass: &Region, op: &RasterOp, digest: &mut Digest) {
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
            let (taken, kept, flips) = (op.wanted & rows, op.shown | !rows, op.flips & rows);
            if let (Some(wanted), Some(shown)) = (wanted.get(span.clone()), shown.get_mut(span)) {
                for (wanted, shown) in wanted.iter().zip(shown) {
                    *shown = (wanted & taken | *shown & kept) ^ flips;
                    digest.add(*shown);
                }
            }
        }
    }

    /// The bytes at `index` in the wanted and the shown picture. Both are 0 past the end.
    pub fn bytes(&self, index: usize) -> (u8, u8) {
        match (cast_slice(self.wanted).get(index), cast_slice(self.shown).get(index)) {
            (Some(&wanted), Some(&shown)) => (wanted, shown),
            _ => (0, 0),
        }
    }

    /// A bit mask of the dots that differ between the two pictures in the byte at `index`.
    pub fn dirty(&self, index: usize) -> u8 {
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
