//! One simulated GU256x8: its text, graphics, flashing and edit fields.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use crate::sim::clock::Nanos;
use crate::sim::firmware::{Context, is_flash_lit};
use crate::sim::glass::{Glass, OVERWRITE};
use crate::sim::glyphs::{CodePage, Font};
use crate::sim::syntax::Command;
use crate::sim::{Module, Picture};

pub const CELLS: usize = 42;
const PITCH: u32 = 6;

const ENTER: u8 = 0x0D;
const ESCAPE: u8 = 0x1B;
const LEFT: u8 = 0x08;
const RIGHT: u8 = 0x09;

#[derive(Clone, Copy, Debug)]
struct Cell {
    code: u8,
    flashes: bool,
    is_editable: bool,
}

const BLANK: Cell = Cell { code: b' ', flashes: false, is_editable: false };

#[derive(Clone, Copy, Debug)]
struct Editor {
    cursor: usize,
    echoes: bool,
}

#[derive(Debug)]
pub struct Display {
    pub glass: Glass,
    pub is_on: bool,
    cells: [Cell; CELLS],
    /// The flashing and editable attributes that the next character will get.
    style: Cell,
    is_graphic: bool,
    position: usize,
    editor: Option<Editor>,
}

fn corner(cell: usize) -> Point {
    Point::new((cell as u32 * PITCH) as i32, 0)
}

impl Display {
    pub fn new(module: &Module) -> Self {
        let (glass, cells) = (Glass::new(module), [BLANK; CELLS]);
        Self {
            glass,
            is_on: true,
            cells,
            style: BLANK,
            is_graphic: false,
            position: 0,
            editor: None,
        }
    }

    pub fn reset(&mut self) {
        self.enter(false);
        (self.is_on, self.style, self.editor) = (true, BLANK, None);
    }

    /// Enters graphic or text mode. The datasheet does not say whether changing mode keeps the
    /// picture. The simulator clears the picture, which is the harder case for a driver.
    fn enter(&mut self, is_graphic: bool) {
        self.glass.clear();
        (self.cells, self.is_graphic, self.position) = ([BLANK; CELLS], is_graphic, 0);
    }

    pub fn command(&mut self, command: &Command, context: &mut Context<'_>) {
        let last_column = if context.module.far_positions { 0xFF } else { 0x7F };
        match *command.bytes {
            [0x01] => self.reset(),
            [code @ (0x02 | 0x03)] if self.is_graphic != (code == 0x03) => self.enter(code == 0x03),
            [0x02 | 0x03] => {}
            [code @ (0x04 | 0x05)] => self.style.is_editable = code == 0x04,
            [code @ (0x06 | 0x07)] => self.style.flashes = code == 0x06,
            [0x08, 0] => self.editor = None,
            [0x08, mode @ (1 | 2)] => {
                let cursor = self.editable(0..CELLS).unwrap_or(0);
                self.editor = Some(Editor { cursor, echoes: mode == 2 });
            }
            [0x0A] => self.cells.iter_mut().for_each(|cell| cell.flashes = false),
            [code @ (0x0B | 0x0C)] => self.is_on = code == 0x0B,
            [0x0D, position]
                if position <= if self.is_graphic { last_column } else { CELLS as u8 - 1 } =>
            {
                self.position = position.into();
            }
            [0x0E, _] if self.is_graphic => {}
            _ => context.report_bad_argument(command.name),
        }
    }

    pub fn column(&mut self, byte: u8) {
        if self.is_graphic {
            let glass = self.glass.picture.bounding_box();
            self.glass.paint(byte, Point::new(self.position as i32, 0), true, glass, OVERWRITE);
            self.position = (self.position + 1).min(256);
        }
    }

    /// Writes the character `code`, and returns whether the line had to scroll to make room for it.
    pub fn character(&mut self, code: u8, context: &mut Context<'_>) -> bool {
        if self.is_graphic {
            context.report_bad_argument("character");
            return false;
        }
        let scrolls = self.position == CELLS;
        if scrolls {
            self.cells.rotate_left(1);
            self.position -= 1;
        }
        self.cells[self.position] = Cell { code, ..self.style };
        (if scrolls { 0 } else { self.position }..=self.position).for_each(|cell| self.draw(cell));
        self.position += 1;
        scrolls
    }

    fn draw(&mut self, cell: usize) {
        let glyph = Font::new(CodePage::Western, 5, 7).glyph(self.cells[cell].code);
        self.glass.stamp(&glyph, corner(cell), PITCH, OVERWRITE);
    }

    /// The character codes of the whole line. Returns `None` outside edit mode, because the host
    /// can read the line only in that mode.
    pub fn line(&self) -> Option<[u8; CELLS]> {
        self.editor.map(|_| self.cells.map(|cell| cell.code))
    }

    fn editable(&self, mut cells: impl Iterator<Item = usize>) -> Option<usize> {
        cells.find(|&cell| self.cells[cell].is_editable)
    }

    /// Handles a key from the infrared keyboard, and returns whether the module also sends it to
    /// the host.
    pub fn key(&mut self, code: u8) -> bool {
        let Some(Editor { cursor, echoes }) = self.editor else { return true };
        let is_text = (0x20..0x7F).contains(&code);
        if is_text && self.cells[cursor].is_editable {
            self.cells[cursor].code = code;
            self.draw(cursor);
        }
        let moved = match code {
            LEFT => self.editable((0..cursor).rev()),
            _ if is_text || code == RIGHT => self.editable(cursor + 1..CELLS),
            _ => None,
        };
        self.editor = Some(Editor { cursor: moved.unwrap_or(cursor), echoes });
        echoes || matches!(code, ENTER | ESCAPE)
    }

    pub fn overlay(&self, picture: &mut Picture, now: Nanos) {
        let mut fill = |corner, size, lit: bool| {
            let Ok(()) = picture.fill_solid(&Rectangle::new(corner, size), lit.into());
        };
        for cell in (0..CELLS).filter(|&cell| self.cells[cell].flashes && !is_flash_lit(now)) {
            fill(corner(cell), Size::new(PITCH, 8), false);
        }
        if let Some(Editor { cursor, .. }) = self.editor {
            fill(corner(cursor) + Point::new(0, 7), Size::new(5, 1), true);
        }
    }
}
