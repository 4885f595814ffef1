//! Reading the dots that must change, through one interface for both directions of bitmap strip.
//!
//! A strip is a bitmap write that is 8 *lanes* thick, with one byte for each *position* along it.
//! In a horizontal (*upright*) strip, the lanes are rows and the positions are columns. In a
//! vertical (*sideways*) strip, the lanes are columns and the positions are rows.

use core::marker::PhantomData;
use core::ops::Range;

use crate::geometry::Dot;
use crate::graphics::canvas_view::CanvasView;
use crate::graphics::pages::{Region, row_bit};
use crate::protocol::stroke::{Axis, Strokes};

/// The dots that must change in one column of 16 rows, as one bit each. For vertical bitmap strips,
/// it is one row of 16 columns. The top (or leftmost) dot is the most significant bit.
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

    /// Shifts out the first dot, so that the slice starts one row (or column) later.
    pub fn drop_lane(&mut self) {
        self.0 <<= 1;
    }
}

/// A view of a region of the canvas, for bitmap strips that run in one direction. A *lane* is a row
/// for horizontal strips, and a column for vertical strips. A *position* is a distance along a
/// lane.
pub struct Lanes<'a, E> {
    canvas: &'a CanvasView<'a>,
    axis: Axis,
    patch: &'a Region,
    module: PhantomData<E>,
}

impl<'a, E: Strokes> Lanes<'a, E> {
    /// Creates a view of the region `patch` for bitmap strips along `axis`. Returns `None` if such
    /// strips are impossible: vertical (`Sideways`) strips need a module that supports them, and a
    /// canvas at least 8 dots wide.
    pub fn new(canvas: &'a CanvasView<'a>, patch: &'a Region, axis: Axis) -> Option<Self> {
        let is_possible = axis == Axis::Upright || E::SIDEWAYS && canvas.width >= 8;
        is_possible.then_some(Self { canvas, axis, patch, module: PhantomData })
    }

    /// The range of rows in the region being planned, if the bitmap strips are horizontal. For
    /// vertical strips, the range of columns.
    pub fn across(&self) -> Range<usize> {
        let Region { left, top, right, bottom } = *self.patch;
        if self.is_sideways() { left..right } else { top..bottom }
    }

    /// Whether the bitmap strips are vertical. The constant `E::SIDEWAYS` is tested first, so that
    /// the compiler drops the code for vertical strips if the module does not support them.
    fn is_sideways(&self) -> bool {
        E::SIDEWAYS && self.axis == Axis::Sideways
    }

    pub fn axis(&self) -> Axis {
        if self.is_sideways() { Axis::Sideways } else { Axis::Upright }
    }

    /// The display coordinates of the first dot of a bitmap strip. For a horizontal strip, `lane`
    /// is the top row and `position` the left column. For a vertical strip, `lane` is the left
    /// column and `position` the top row. The strip is moved up or left if its 8-dot thickness
    /// would hang off the canvas.
    pub fn start(&self, lane: usize, position: usize) -> Dot {
        if self.is_sideways() {
            self.canvas.on_glass(lane.min(self.canvas.width - 8), position)
        } else {
            self.canvas.on_glass(position, lane.min(self.canvas.height - 8))
        }
    }

    /// Yields each column that has dots to change, together with those dots. The scan covers the 16
    /// rows that begin at row `8 * group`, and starts at column `from`. For vertical bitmap strips,
    /// swap rows and columns.
    pub fn scan(&self, group: usize, from: usize) -> Scan<'_, E> {
        let position = from.max(if self.is_sideways() { self.patch.top } else { self.patch.left });
        Scan { lanes: self, group, read: Chunk { position, end: position, first: 0, second: 0 } }
    }

    /// Returns the first block that has dots to change, or an empty block if there is none. For
    /// horizontal bitmap strips, searches the 16 rows that begin at row `8 * group`. It starts at
    /// column `position`, and reads up to 4 columns at a time. For vertical strips, swap rows and
    /// columns.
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

/// A block of the dots that must change, as read in one step of a scan. For horizontal bitmap
/// strips it is 16 rows by up to 4 columns. For vertical strips it is 16 columns by up to 4 rows.
struct Chunk {
    position: usize,
    /// The column just past the end of this block (the row, for vertical bitmap strips).
    end: usize,
    /// The dots that must change in the first 8 of the 16 scanned rows (or columns). There is one
    /// byte for each position along the strip, starting with the lowest byte.
    first: u32,
    /// The dots that must change in the second 8 of the 16 scanned rows (or columns). There is one
    /// byte for each position along the strip, starting with the lowest byte.
    second: u32,
}

/// An iterator over the columns that have dots to change within a band of 16 rows. For vertical
/// bitmap strips, it iterates over the rows within a band of 16 columns.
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

/// Returns the dots that must change in a block of 8 columns by 4 rows, transposed for vertical
/// bitmap strips. Each row becomes a byte, with the top row in the lowest byte. The block starts at
/// column `left`, and at row `y` rounded down to a multiple of 4. Columns outside `patch` are 0.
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
