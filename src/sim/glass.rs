//! A simulated module's display memory, and the drawing operations that all families share.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use super::{Module, Picture};

/// A write mode: computes a dot's value from its old value and the value that is written.
pub type Pen = fn(bool, bool) -> bool;
pub const OVERWRITE: Pen = |_, new| new;

#[derive(Clone, Copy, Debug)]
pub enum AreaOp {
    Solid(bool),
    Inverse,
    Outline(bool),
}

#[derive(Debug)]
pub struct Glass {
    pub picture: Picture,
    /// How many times any dot has changed its value.
    pub changes: u64,
}

/// Builds a rectangle from inclusive edges. It is empty if left and right, or top and bottom, are
/// in the wrong order.
pub fn area_of([left, top, right, bottom]: [u8; 4]) -> Rectangle {
    let side = |near: u8, far: u8| (u32::from(far) + 1).saturating_sub(near.into());
    Rectangle::new(
        Point::new(left.into(), top.into()),
        Size::new(side(left, right), side(top, bottom)),
    )
}

impl Glass {
    pub fn new(module: &Module) -> Self {
        Self { picture: Picture::new(module.width, module.height), changes: 0 }
    }

    pub fn contains(&self, area: Rectangle) -> bool {
        area.bottom_right().is_some_and(|corner| self.picture.bounding_box().contains(corner))
    }

    /// Whether `at` is a valid cursor position. Text is drawn above the cursor, so the cursor may
    /// be one row below the display.
    pub fn holds_cursor(&self, at: Point) -> bool {
        Rectangle::new(Point::zero(), self.picture.size() + Size::new(0, 1)).contains(at)
    }

    /// The part of `area` that is on the glass.
    pub fn clip(&self, area: Rectangle) -> Rectangle {
        area.intersection(&self.picture.bounding_box())
    }

    pub fn clear(&mut self) {
        self.changes += self.picture.darken() as u64;
    }

    pub fn put(&mut self, at: Point, lit: bool, pen: Pen) {
        self.changes += u64::from(self.picture.change(at, |old| pen(old, lit)));
    }

    pub fn draw(&mut self, shape: AreaOp, area: Rectangle) {
        let inside = area.offset(-1);
        for at in self.clip(area).points() {
            match shape {
                AreaOp::Outline(_) if inside.contains(at) => {}
                AreaOp::Solid(lit) | AreaOp::Outline(lit) => self.put(at, lit, OVERWRITE),
                AreaOp::Inverse => self.put(at, true, |old, _| !old),
            }
        }
    }

    /// Writes `glyph` with its top left at `corner`, in a cell that is `width` dots wide.
    pub fn stamp(&mut self, glyph: &Picture, corner: Point, width: u32, pen: Pen) {
        for at in Rectangle::new(Point::zero(), Size::new(width, glyph.height())).points() {
            self.put(corner + at, glyph.is_lit(at.x as u32, at.y as u32), pen);
        }
    }

    /// Writes `byte` as 8 dots, downwards if `vertical` and else to the right, with its top bit at
    /// `start`. Dots outside `clip` are skipped.
    pub fn paint(&mut self, byte: u8, start: Point, vertical: bool, clip: Rectangle, pen: Pen) {
        for bit in 0..8 {
            let at = start + if vertical { Point::new(0, bit) } else { Point::new(bit, 0) };
            if clip.contains(at) {
                self.put(at, byte << bit & 0x80 != 0, pen);
            }
        }
    }
}

/// The target of a bitmap write: its rectangle, and how the data bytes are laid out in it.
#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub area: Rectangle,
    pub vertical: bool,
    pub runs_down: bool,
}

impl Image {
    fn byte_size(self) -> Size {
        if self.vertical { Size::new(1, 8) } else { Size::new(8, 1) }
    }

    fn grid(self) -> Size {
        let (size, byte) = (self.area.size, self.byte_size());
        Size::new(size.width.div_ceil(byte.width), size.height.div_ceil(byte.height))
    }

    pub fn byte_count(self) -> u32 {
        self.grid().width * self.grid().height
    }

    pub fn paint(self, glass: &mut Glass, index: u32, byte: u8, pen: Pen) {
        let Size { width, height } = self.grid().component_max(Size::new_equal(1));
        let cell = match self.runs_down {
            true => Size::new(index / height, index % height),
            false => Size::new(index % width, index / width),
        };
        let start = self.area.top_left + cell.component_mul(self.byte_size());
        glass.paint(byte, start, self.vertical, self.area, pen);
    }
}
