//! Encodes the GU600 family's commands for the cursor, dots, areas, graphic data and brightness.

use super::write_mode::{self as mode, WriteMode};
use super::{AREA, BYTE_TIME, ESCAPE, Flags, GRAPHIC_BYTE, Gu600, Variant};
use crate::InputError;
use crate::geometry::{Area, Dot};
use crate::protocol::brightness::Brightness;
use crate::protocol::command::{Command, Risk, Stray};
use crate::protocol::image::{ImageOrder, Walk};
use crate::protocol::stroke::{AreaOp, Axis, Form, Stroke};
use crate::protocol::{Checked, Drawing, Streaming, length};

const PERCENTAGES: [u16; 8] = [0, 14, 28, 43, 57, 71, 86, 100];

/// The one-byte cursor movements.
#[derive(Clone, Copy, Debug)]
pub enum Movement {
    Backspace = 0x08,
    HorizontalTab = 0x09,
    LineFeed = 0x0A,
    Home = 0x0B,
    VerticalTab = 0x0C,
    CarriageReturn = 0x0D,
}

/// How quickly a fade runs. The datasheets give no times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum FadeSpeed {
    /// The fastest fade, which is the datasheet's speed 0.
    Fastest,
    /// The second fastest fade, which is the datasheet's speed 1.
    Fast,
    /// The second slowest fade, which is the datasheet's speed 2.
    Slow,
    /// The slowest fade, which is the datasheet's speed 3.
    Slowest,
}

impl<V: Variant> Gu600<V> {
    /// Sends the write mode `wanted`, unless the module is already in that mode. Only the bits in
    /// the mask `matter` are compared.
    pub(super) fn need_mode(&mut self, wanted: u8, matter: u8, out: &mut Command) {
        if (self.sent_mode ^ wanted) & (matter | mode::UNUSED) != 0 {
            self.put(&[0x1A, wanted], out);
            self.sent_mode = wanted;
        }
    }

    /// Selects the user's pen (overwrite, AND, OR or XOR) before a dot or area command. The
    /// datasheets do not say whether the pen affects those commands, so it is set in case it does.
    fn need_users_pen(&mut self, out: &mut Command) {
        self.need_mode(self.mode.bits(), mode::PEN, out);
    }

    pub(super) fn need_plain_pen(&mut self, out: &mut Command) {
        self.need_stroke_mode(mode::VERTICAL, mode::PEN | mode::BACKWARDS | mode::CURSOR, out);
    }

    fn need_stroke_mode(&mut self, wanted: u8, matter: u8, out: &mut Command) {
        if self.sent_mode & mode::CURSOR != 0 {
            self.parked_cursor = self.cursor;
        }
        self.need_mode(wanted, matter, out);
    }

    pub(super) fn put_area(&mut self, op: AreaOp, area: Area, out: &mut Command) {
        self.put(&[0x11 + op as u8, area.left, area.top, area.right], out);
        // The datasheet gives this command's busy time as "50 µs + 1 ms [last byte]". The last byte
        // could therefore take 1 ms or 1.05 ms, so allow the longer time.
        out.put(&[area.bottom], BYTE_TIME + AREA);
        (self.cursor, out.shape.damage, out.shape.stray) = (None, area, Stray::Corner);
    }

    pub(super) fn put_stroke(&mut self, stroke: Stroke, out: &mut Command) {
        let (start, len) = (stroke.start(), stroke.data_len());
        match stroke.form {
            Form::Area(op) => {
                self.need_plain_pen(out);
                self.put_area(op, stroke.bounds, out);
            }
            Form::Dot { lit } => {
                self.need_plain_pen(out);
                self.put(&[0x10, start.x, start.y, 0x17 - u8::from(lit)], out);
                self.cursor = None;
            }
            Form::Strip(axis) => {
                let (wanted, end) = match axis {
                    Axis::Upright => {
                        (mode::VERTICAL, start.x.checked_add(len).map(|x| Dot { x, ..start }))
                    }
                    Axis::Sideways => {
                        (mode::DOWN, start.y.checked_add(len).map(|y| Dot { y, ..start }))
                    }
                };
                self.need_stroke_mode(wanted, 0xFF, out);
                if self.cursor != Some(start) {
                    self.move_cursor(start, out);
                }
                self.put(&[0x18, len], out);
                out.expect_data(len.into(), GRAPHIC_BYTE);
                self.cursor = end;
                out.shape.stray = if axis == Axis::Upright { Stray::Across } else { Stray::Down };
            }
        }
        out.shape.damage = stroke.bounds;
    }

    pub fn set_write_mode(&mut self, mode: WriteMode, out: &mut Command) {
        (self.mode, self.sent_mode) = (mode, mode::UNKNOWN);
        self.flags.remove(Flags::MODE_ASSUMED);
        self.need_mode(mode.bits(), 0xFF, out);
    }

    pub fn move_cursor_by(&mut self, movement: Movement, out: &mut Command) {
        // The module's current font sets how far the cursor moves, so select the user's font first.
        self.need_font(self.font, out);
        self.put(&[movement as u8], out);
        self.cursor = None;
    }

    pub fn clear_to_end_of_line(&mut self, out: &mut Command) {
        self.need_font(self.font, out);
        self.put(&[], out);
        out.put(&[0x0E], 2500);
        (self.cursor, out.shape.damage) = (None, Area::ALL);
    }

    pub fn pixel(&mut self, lit: bool, out: &mut Command) {
        self.need_users_pen(out);
        self.put(&[0x17 - u8::from(lit)], out);
        out.shape.damage = self.cursor.take().map_or(Area::ALL, Area::from);
    }

    pub fn line_to(&mut self, to: Dot, out: &mut Command) {
        self.need_users_pen(out);
        self.put(&[ESCAPE, 0x9A, to.x, to.y], out);
        out.shape.damage =
            self.cursor.replace(to).map_or(Area::ALL, Area::from).envelope(to.into());
        out.shape.stray = Stray::Corner;
    }

    /// The area that `len` bytes of graphic data cover when written from `start` in the user's
    /// write mode, or `None` if the last byte would start off the glass.
    fn under_graphics(&self, start: Dot, len: u16) -> Option<Area> {
        let has = |bit| self.mode.bits() & bit != 0;
        let (vertical, down) = (has(mode::VERTICAL), has(mode::DOWN));
        let pace = if vertical == down { 8 } else { 1 };
        let travel = (i32::from(len) - 1) * if has(mode::BACKWARDS) { -pace } else { pace };
        let (dx, dy) = if down { (0, travel) } else { (travel, 0) };
        let last =
            Dot::on(self.glass.size(), (i32::from(start.x) + dx, i32::from(start.y) + dy).into())?;
        let mut area = Area::from(start).envelope(last.into());
        let far_edge = if vertical { &mut area.bottom } else { &mut area.right };
        *far_edge = far_edge.saturating_add(7);
        Some(area)
    }

    pub fn fade_to(&mut self, brightness: Brightness, speed: FadeSpeed, out: &mut Command) {
        let level = brightness.nearest(&PERCENTAGES);
        self.brightness = 0xF8 + level;
        self.put(&[ESCAPE, 0x9C, (speed as u8) << 4 | level], out);
    }
}

impl<V: Variant> Drawing for Gu600<V> {
    fn move_cursor(&mut self, to: Dot, out: &mut Command) {
        self.put(&[0x10, to.x, to.y], out);
        self.cursor = Some(to);
    }

    fn area(&mut self, op: AreaOp, area: Area, out: &mut Command) {
        self.need_users_pen(out);
        self.put_area(op, area, out);
    }

    fn image(
        &mut self,
        area: Area,
        order: ImageOrder,
        part: u8,
        out: &mut Command,
    ) -> Option<Walk> {
        (part == 0).then(|| {
            // A macro may be run in any write mode, so an image in a macro must set the mode
            // itself. In the wrong mode, the module could expect fewer data bytes and run the rest
            // as commands.
            if self.take(Flags::MODE_ASSUMED) {
                self.sent_mode = mode::UNKNOWN;
            }
            self.need_mode(self.mode.with_order(order).bits() & !mode::BACKWARDS, 0xFF, out);
            self.put(&[0x1F, area.left, area.top, area.right, area.bottom], out);
            let (strips, each) = order.strips(area);
            out.expect_data(strips * each, GRAPHIC_BYTE);
            (self.cursor, out.shape.damage) = (None, area);
            (out.shape.stray, out.shape.risk) = (Stray::Corner, Risk::LENGTH);
            Walk { first: 0, stride: 1 }
        })
    }

    fn set_brightness(&mut self, brightness: Brightness, out: &mut Command) {
        self.brightness = 0xF8 + brightness.nearest(&PERCENTAGES);
        self.put(&[ESCAPE, self.brightness], out);
    }
}

impl<V: Variant> Streaming for Gu600<V> {
    fn graphics(&mut self, data: &[u8], out: &mut Command) -> Checked {
        let len = length(data, 255)?;
        if len == 0 {
            // Send nothing for empty data. The datasheets do not say whether the module reads a
            // length of 0 as 0 bytes or as 256.
            return Ok(());
        }
        out.shape.damage = match self.cursor {
            Some(start) => self.under_graphics(start, len).ok_or(InputError::OffGlass)?,
            None => Area::ALL,
        };
        self.need_mode(self.mode.bits(), 0xFF, out);
        self.put(&[0x18, len as u8], out);
        out.expect_data(len, GRAPHIC_BYTE);
        (self.cursor, out.shape.stray) = (None, Stray::Anywhere);
        Ok(())
    }
}
