//! The simulated GU600's drawing commands: cursor moves, text, dots, areas and graphic data.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, Rectangle};

use super::{ESC, Gu600};
use crate::sim::Picture;
use crate::sim::clock::Nanos;
use crate::sim::firmware::{Context, is_flash_lit};
use crate::sim::glass::{AreaOp, OVERWRITE, Pen, area_of};
use crate::sim::glyphs::{CodePage, Font};
use crate::sim::module::Family;
use crate::sim::syntax::Command;

pub const SMALL: Font = Font::new(CodePage::Western, 5, 7);
const LARGE: Font = Font::new(CodePage::Western, 10, 14);

fn extended_font(setting: u8, family: Family) -> Option<Font> {
    let font = match setting & 7 {
        0 => Font::MINI,
        1 => SMALL,
        2 => LARGE,
        3 => Font::new(CodePage::Western, 7, 15),
        4 => Font { page: CodePage::Cyrillic, ..SMALL },
        5 => Font { page: CodePage::Cyrillic, ..LARGE },
        6 if family == Family::K610A7 => Font::new(CodePage::Western, 20, 28),
        _ => return None,
    };
    Some(Font { proportional: setting & 8 != 0, spacing: u32::from(setting >> 4 & 7) + 1, ..font })
}

impl Gu600 {
    fn mode_has(&self, bit: u8) -> bool {
        self.parser.write_mode & bit != 0
    }

    pub(super) fn shows_cursor(&self) -> bool {
        self.mode_has(0x10)
    }

    fn pen(&self) -> Pen {
        match self.parser.write_mode & 3 {
            0 => OVERWRITE,
            1 => |old, new| old & new,
            2 => |old, new| old | new,
            _ => |old, new| old ^ new,
        }
    }

    /// Advances the cursor past a character or graphic byte of `size`, in the direction that the
    /// write mode selects.
    fn advance_cursor(&mut self, size: Size) {
        let offset =
            Point::zero() + if self.mode_has(0x40) { size.y_axis() } else { size.x_axis() };
        let moved = self.cursor + if self.mode_has(0x20) { -offset } else { offset };
        // Clamp the cursor so that it cannot overflow. At ±999 it is too far off the display to
        // draw.
        self.cursor =
            moved.component_min(Point::new_equal(999)).component_max(Point::new_equal(-999));
    }

    pub(super) fn character(&mut self, code: u8) {
        let glyph = self.font.glyph(code);
        let width = glyph.width() + self.font.spacing;
        self.glass.stamp(&glyph, self.cursor - glyph.size().y_axis(), width, self.pen());
        self.advance_cursor(Size::new(width, glyph.height() + 1));
    }

    pub(super) fn graphic_byte(&mut self, index: u32, byte: u8) {
        let pen = self.pen();
        if let [0x1F, left, top, right, bottom] = *self.parser.assembler.command() {
            let image = self.parser.image([left, top, right, bottom]);
            return image.paint(&mut self.glass, index, byte, pen);
        }
        let (vertical, glass) = (self.mode_has(0x80), self.glass.picture.bounding_box());
        self.glass.paint(byte, self.cursor, vertical, glass, pen);
        self.advance_cursor(if vertical { Size::new(1, 8) } else { Size::new(8, 1) });
    }

    fn move_cursor(&mut self, by: Point) {
        if self.glass.holds_cursor(self.cursor + by) {
            self.cursor += by;
        }
    }

    pub(super) fn draw(&mut self, command: &Command, context: &mut Context<'_>) {
        let Size { width, height } = self.font.size;
        let across = Point::new((width + self.font.spacing) as i32, 0);
        let down = Point::new(0, height as i32 + 1);
        let mut checked = |edges| {
            let area = area_of(edges);
            if !self.glass.contains(area) {
                context.report_bad_argument(command.name);
            }
            area
        };
        match *command.bytes {
            [0x08] if self.font.proportional => {}
            [0x08] => self.move_cursor(-across),
            [0x09] => self.move_cursor(across),
            [0x0A] => self.move_cursor(down),
            [0x0B] => self.cursor = Point::new(0, height as i32),
            [0x0C] => self.move_cursor(-down),
            [0x0D] => self.cursor.x = 0,
            [0x0E] => {
                context.spend(2450);
                let line =
                    Rectangle::new(self.cursor - Size::new(0, height), Size::new(2000, height));
                self.glass.draw(AreaOp::Solid(false), line);
            }
            [0x10, x, y] => {
                self.cursor = Point::new(x.into(), y.into());
                if !self.glass.holds_cursor(self.cursor) {
                    context.report_bad_argument(command.name);
                }
            }
            [code @ 0x11..=0x15, left, top, right, bottom] => {
                let area = checked([left, top, right, bottom]);
                let shape = match code {
                    0x11 | 0x12 => AreaOp::Solid(code == 0x11),
                    0x13 => AreaOp::Inverse,
                    _ => AreaOp::Outline(code == 0x14),
                };
                context.spend(950);
                self.glass.draw(shape, area);
                // The cursor is undefined after an area command. Move it somewhere unexpected, to
                // expose a driver that relies on it.
                self.cursor = area.center();
            }
            [code @ (0x16 | 0x17)] => self.glass.put(self.cursor, code == 0x16, OVERWRITE),
            [0x1C] => self.font = Font::MINI,
            [0x1D] => self.font = SMALL,
            [0x1E] => self.font = LARGE,
            [0x1F, left, top, right, bottom] => {
                self.cursor = checked([left, top, right, bottom]).center()
            }
            [ESC, 0x9A, x, y] => {
                let line = Line::new(self.cursor, checked([x, y, x, y]).top_left);
                line.points().for_each(|at| self.glass.put(at, true, OVERWRITE));
                self.cursor = line.end;
            }
            [ESC, 0x98, setting] => match extended_font(setting, context.module.family) {
                Some(font) => self.font = font,
                None => context.report_bad_argument(command.name),
            },
            _ => context.report_bad_argument(command.name),
        }
    }

    pub(super) fn overlay_cursor(&self, picture: &mut Picture, now: Nanos) {
        if self.shows_cursor() && (!self.mode_has(0x08) || is_flash_lit(now)) {
            for at in Rectangle::new(self.cursor, Size::new(self.font.size.width, 1)).points() {
                picture.change(at, |_| true);
            }
        }
    }
}
