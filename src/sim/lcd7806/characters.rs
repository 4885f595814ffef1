//! The simulated GU112x16's character LCD mode: the display memory, the user-defined characters and
//! the address counter.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use crate::sim::Picture;
use crate::sim::glass::{Glass, OVERWRITE};
use crate::sim::glyphs::{CodePage, Font};

const LINE: u8 = 40;
const CELL: Size = Size::new(7, 8);

#[derive(Clone, Copy, Debug)]
enum Address {
    Display { row: u8, column: u8 },
    Generator(u8),
}

#[derive(Debug)]
pub struct Characters {
    codes: [[u8; LINE as usize]; 2],
    user_rows: [u8; 64],
    address: Address,
    /// The column of the display memory that is shown at the left edge.
    offset: u8,
    pub increments: bool,
    pub shifts: bool,
}

impl Default for Characters {
    fn default() -> Self {
        Self {
            codes: [[b' '; LINE as usize]; 2],
            user_rows: [0; 64],
            address: Address::Display { row: 0, column: 0 },
            offset: 0,
            increments: true,
            shifts: false,
        }
    }
}

impl Characters {
    pub fn clear(&mut self, glass: &mut Glass) {
        *self = Self { user_rows: self.user_rows, shifts: self.shifts, ..Self::default() };
        glass.clear();
    }

    pub fn home(&mut self, glass: &mut Glass) {
        self.go_to(0x80);
        if core::mem::take(&mut self.offset) != 0 {
            self.redraw(glass, |_| true);
        }
    }

    /// Executes an instruction that sets the address counter: in the display memory (DDRAM) if
    /// `code` is 80h or more, or else in the user-defined characters (CGRAM).
    pub fn go_to(&mut self, code: u8) {
        self.address = match code {
            ..0x80 => Address::Generator(code & 0x3F),
            _ => Address::Display { row: code >> 6 & 1, column: (code & 0x3F) % LINE },
        };
    }

    pub fn address(&self) -> u8 {
        match self.address {
            Address::Display { row, column } => row << 6 | column,
            Address::Generator(address) => address,
        }
    }

    pub fn move_address(&mut self, forwards: bool) {
        let next = |place: u8, count: u8| (place + if forwards { 1 } else { count - 1 }) % count;
        self.address = match self.address {
            Address::Generator(address) => Address::Generator(next(address, 64)),
            Address::Display { row, column } => {
                let cell = next(row * LINE + column, 2 * LINE);
                Address::Display { row: cell / LINE, column: cell % LINE }
            }
        };
    }

    pub fn shift(&mut self, leftwards: bool, glass: &mut Glass) {
        self.offset = (self.offset + if leftwards { 1 } else { LINE - 1 }) % LINE;
        self.redraw(glass, |_| true);
    }

    /// Stores `written`, if any, at the address counter. Returns the byte at that address, and
    /// advances the counter.
    pub fn access(&mut self, written: Option<u8>, glass: &mut Glass) -> u8 {
        let place = match self.address {
            Address::Display { row, column } => {
                &mut self.codes[usize::from(row)][usize::from(column)]
            }
            Address::Generator(address) => &mut self.user_rows[usize::from(address)],
        };
        *place = written.unwrap_or(*place);
        let byte = *place;
        match self.address {
            Address::Display { .. } if self.shifts => self.shift(self.increments, glass),
            _ if written.is_none() => {}
            Address::Display { row, column } => self.draw(glass, row, column),
            Address::Generator(address) => {
                self.redraw(glass, |code| code < 16 && code % 8 == address / 8)
            }
        }
        self.move_address(self.increments);
        byte
    }

    /// The rectangle of the block cursor, or `None` while the address counter points into the
    /// user-defined characters.
    pub fn cursor(&self) -> Option<Rectangle> {
        let Address::Display { row, column } = self.address else { return None };
        Some(Rectangle::new(self.corner(row, column) + Point::new(1, 0), Size::new(5, 7)))
    }

    fn corner(&self, row: u8, column: u8) -> Point {
        let shown = (column + LINE - self.offset) % LINE;
        Point::zero() + CELL.component_mul(Size::new(shown.into(), row.into()))
    }

    fn redraw(&self, glass: &mut Glass, affected: impl Fn(u8) -> bool) {
        for (codes, row) in self.codes.iter().zip(0..) {
            let cells = codes.iter().zip(0..).filter(|&(&code, _)| affected(code));
            cells.for_each(|(_, column)| self.draw(glass, row, column));
        }
    }

    fn draw(&self, glass: &mut Glass, row: u8, column: u8) {
        let code = self.codes[usize::from(row)][usize::from(column)];
        let glyph = Font::new(CodePage::Katakana, 5, 7).glyph(code);
        let mut cell = Picture::new(CELL.width, CELL.height);
        for Point { x, y } in Rectangle::new(Point::zero(), Size::new(5, 8)).points() {
            cell.change(Point::new(x + 1, y), |_| match code {
                ..16 => self.user_rows[usize::from(code % 8) * 8 + y as usize] << x & 0x10 != 0,
                _ => glyph.is_lit(x as u32, y as u32),
            });
        }
        glass.stamp(&cell, self.corner(row, column), CELL.width, OVERWRITE);
    }
}
