//! Reading the dots that must change in the same way for upright and for sideways strips.
//!
//! A strip is a bitmap write that is 8 *lanes* thick, with one byte for each *position* along it.
//! For upright strips the lanes are rows and the positions are columns. For sideways strips it is
//! the other way round.

use core::marker::PhantomData;
use core::ops::Range;

use crate::geometry::Dot;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};
use crate::protocol::stroke::{Axis, Strokes};

/// A slice across 16 adjacent rows (or 16 columns, for sideways strips), with a bit set for each
/// dot that must change. The first row or column is in the most significant bit.
#[derive(Clone, Copy)]
pub struct CrossSection(u32);

impl CrossSection {
    /// Returns the bits for 8 adjacent rows or columns, after skipping `offset` rows or columns.
    /// `offset` is at most 8.
    pub fn band(self, offset: usize) -> u8 {
        (self.0 << offset).to_be_bytes()[0]
    }

    pub fn is_one_dot(self) -> bool {
        self.0.is_power_of_two()
    }

    /// Discards the first row or column's bit, so that `band(0)` starts one row or column later.
    pub fn drop_lane(&mut self) {
        self.0 <<= 1;
    }
}

/// A view of a region of the canvas for strips on one axis. Its *lanes* are rows for upright strips
/// and columns for sideways ones, and a *position* is a distance along a lane.
pub struct Lanes<'a, E> {
    canvas: &'a CanvasView<'a>,
    axis: Axis,
    patch: &'a Region,
    module: PhantomData<E>,
}

impl<'a, E: Strokes> Lanes<'a, E> {
    /// Returns `None` for the sideways axis if the module has no sideways strips, or if the canvas
    /// is under 8 dots wide.
    pub fn new(canvas: &'a CanvasView<'a>, patch: &'a Region, axis: Axis) -> Option<Self> {
        let is_possible = axis == Axis::Upright || E::SIDEWAYS && canvas.width >= 8;
        is_possible.then_some(Self { canvas, axis, patch, module: PhantomData })
    }

    /// The rows of the region being planned, or its columns if the strips are sideways.
    pub fn across(&self) -> Range<usize> {
        let Region { left, top, right, bottom } = *self.patch;
        if self.is_sideways() { left..right } else { top..bottom }
    }

    /// Whether the strips are sideways. The constant `E::SIDEWAYS` is tested first, so that the
    /// compiler drops the code for sideways strips if the module has none.
    fn is_sideways(&self) -> bool {
        E::SIDEWAYS && self.axis == Axis::Sideways
    }

    pub fn axis(&self) -> Axis {
        if self.is_sideways() { Axis::Sideways } else { Axis::Upright }
    }

    /// The display coordinates of the first dot of a bitmap strip. `lane` is the strip's top row
    /// and `position` its first column, or the reverse for a sideways strip. The strip is moved up
    /// or left if its 8-dot thickness would hang off the canvas.
    pub fn start(&self, lane: usize, position: usize) -> Dot {
        if self.is_sideways() {
            self.canvas.on_glass(lane.min(self.canvas.width - 8), position)
        } else {
            self.canvas.on_glass(position, lane.min(self.canvas.height - 8))
        }
    }

    /// Scans along the 16 lanes (rows, or columns if sideways) that begin at `8 * group`. Yields
    /// each position from `from` on that has dots to change, with those dots.
    pub fn scan(&self, group: usize, from: usize) -> Scan<'_, E> {
        let position = from.max(if self.is_sideways() { self.patch.top } else { self.patch.left });
        Scan { lanes: self, group, read: Chunk { position, end: position, first: 0, second: 0 } }
    }

    /// Searches from `position` onwards, up to 4 positions at a time, for dots to change in the 16
    /// rows (or columns, if sideways) that begin at `8 * group`. Returns the first chunk that has
    /// any, or an empty chunk.
    fn chunk(&self, group: usize, mut position: usize) -> Chunk {
        let Self { canvas, patch, .. } = *self;
        let limit = if self.is_sideways() { patch.bottom } else { patch.right };
        let (mut first, mut second, mut end) = (0, 0, position);
        while first | second == 0 && end < limit {
            (position, end) = (end, end / 4 * 4 + 4);
            (first, second) = if self.is_sideways() {
                (
                    rows_at(canvas, patch, 8 * group, position),
                    rows_at(canvas, patch, 8 * group + 8, position),
                )
            } else {
                let index = group * canvas.stride + position;
                (canvas.dirty_quad(index), canvas.dirty_quad(index + canvas.stride))
            };
            (first, second) = (first >> (position % 4 * 8), second >> (position % 4 * 8));
        }
        Chunk { position, end, first, second }
    }
}

/// The dots that must change at up to 4 consecutive positions along a strip, for two adjacent
/// groups of 8 rows or columns.
struct Chunk {
    position: usize,
    /// The position just past the end of the chunk.
    end: usize,
    /// The dots that must change in the first group of 8 rows or columns, with one byte for each
    /// position. The lowest byte is at `position`.
    first: u32,
    /// The dots that must change in the second group of 8 rows or columns, laid out like `first`.
    second: u32,
}

/// An iterator along 16 rows or columns, which yields each position that has dots to change.
pub struct Scan<'a, E> {
    lanes: &'a Lanes<'a, E>,
    group: usize,
    read: Chunk,
}

impl<E: Strokes> Iterator for Scan<'_, E> {
    type Item = (usize, CrossSection);

    #[inline(always)] // runs for every changed byte, and a call would cost more than the body
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.read.first | self.read.second == 0 {
                self.read = self.lanes.chunk(self.group, self.read.end);
            }
            let Chunk { position, end, first, second } = self.read;
            if first | second == 0 {
                return None;
            }
            self.read =
                Chunk { position: position + 1, end, first: first >> 8, second: second >> 8 };
            let section = u32::from_be_bytes([first as u8, second as u8, 0, 0]);
            if section != 0 {
                return Some((position, CrossSection(section)));
            }
        }
    }
}

/// Transposes a block of the dots that must change in `patch`, for sideways strips. The block is 8
/// columns from `left`, by the 4 rows from `y` rounded down to a multiple of 4. Each row becomes a
/// byte, with the top row in the lowest byte.
fn rows_at(canvas: &CanvasView<'_>, patch: &Region, left: usize, y: usize) -> u32 {
    let mut rows = 0;
    for x in left.max(patch.left)..patch.right.min(left + 8) {
        let column = canvas.dirty(y / 8 * canvas.stride + x) << (y % 8 / 4 * 4);
        if column != 0 {
            let dots = [0, 1, 2, 3].map(|row| column << row & row_bit(0));
            rows |= u32::from_le_bytes(dots) >> (x - left);
        }
    }
    rows
}
