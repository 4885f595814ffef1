//! Encodes the GU112x16's graphic commands. Each opcode is sent with RS low, and its arguments with
//! RS high.

use super::{AREA, BYTE_TIME, GRAPHIC_BYTE, Lcd7806, Mode, instruction};
use crate::geometry::{Area, Dot};
use crate::protocol::Drawing;
use crate::protocol::brightness::Brightness;
use crate::protocol::command::Command;
use crate::protocol::font::{CodePage, Face, Font};
use crate::protocol::image::{ImageOrder, Walk};
use crate::protocol::stroke::AreaOp;

fn font_letter(font: Font) -> u8 {
    let letter = match font.face() {
        Face::Mini => b'A',
        Face::Large => b'C',
        _ => b'B',
    };
    if font.code_page() == CodePage::Cyrillic { letter.to_ascii_lowercase() } else { letter }
}

/// Encodes the commands that select `font` and its spacing. `sent` is the font that the module
/// already has, if known, and commands that would change nothing are left out.
///
/// The spacing is sent after every font selection, because the datasheet's example of centred text
/// suggests that selecting a font resets the spacing to 2.
pub(super) fn put_font(font: Font, sent: Option<Font>, out: &mut Command) {
    let mut put = |code| {
        out.push(instruction(0xF2, BYTE_TIME));
        out.put(&[code], BYTE_TIME);
    };
    if sent.map(font_letter) != Some(font_letter(font)) {
        put(font_letter(font));
    }
    if sent != Some(font) {
        put(b'0' + font.spacing());
    }
}

impl Lcd7806 {
    fn enter_graphics(&mut self) {
        (self.mode, self.showing_graphics) = (Mode::Graphics, true);
    }

    pub(super) fn need_font(&mut self, font: Font, out: &mut Command) {
        self.enter_graphics();
        put_font(font, self.sent_font.replace(font), out);
    }

    fn area_command(&mut self, letter: u8, area: Area, out: &mut Command) {
        self.enter_graphics();
        out.push(instruction(0xF1, BYTE_TIME));
        out.put(&[area.left, area.top, area.right, area.bottom], BYTE_TIME);
        // The datasheet gives this command's busy time as "40 µs + 500 µs [cmd byte]". That may
        // mean 540 µs for the final letter alone, so allow the letter that long.
        out.put(&[letter], BYTE_TIME + AREA);
        (self.cursor, out.shape.damage) = (None, area);
    }
}

impl Drawing for Lcd7806 {
    fn move_cursor(&mut self, to: Dot, out: &mut Command) {
        self.enter_graphics();
        out.push(instruction(0xF0, BYTE_TIME));
        out.put(&[to.x, to.y], BYTE_TIME);
        self.cursor = Some(to);
    }

    fn area(&mut self, op: AreaOp, area: Area, out: &mut Command) {
        let letter = match op {
            AreaOp::Fill => b'F',
            AreaOp::Clear => b'C',
            AreaOp::Invert => b'I',
            AreaOp::Outline => b'O',
            AreaOp::ClearOutline => b'o',
        };
        self.area_command(letter, area, out);
    }

    /// Encodes one 8-dot-thick strip of an image as a command of its own. `part` is the strip's
    /// index. One command could carry several strips, but sources disagree on its byte order.
    fn image(
        &mut self,
        area: Area,
        order: ImageOrder,
        part: u8,
        out: &mut Command,
    ) -> Option<Walk> {
        let (strips, each) = order.strips(area);
        if u16::from(part) >= strips {
            return None;
        }
        let mut strip = area;
        let (near, far) = match order.is_vertical() {
            true => (&mut strip.top, &mut strip.bottom),
            false => (&mut strip.left, &mut strip.right),
        };
        *near += part * 8;
        *far = near.saturating_add(7).min(*far);
        let letter = if order.is_vertical() { b'V' } else { b'H' };
        let letter = if order.runs_down() { letter.to_ascii_lowercase() } else { letter };
        self.area_command(letter, strip, out);
        out.expect_data(each, GRAPHIC_BYTE);
        let runs_along_strips = order.is_vertical() != order.runs_down();
        Some(match runs_along_strips {
            true => Walk { first: usize::from(part) * usize::from(each), stride: 1 },
            false => Walk { first: part.into(), stride: strips.into() },
        })
    }

    fn set_brightness(&mut self, brightness: Brightness, out: &mut Command) {
        let code = brightness.nearest(&[100, 75, 50, 25]);
        self.brightness = Some(code);
        self.lcd(self.function_set(), out);
        out.put(&[code], BYTE_TIME);
        self.hide_stray_cursor(out);
    }
}
