//! The 7806 family: GU112x16G-7806AC.

mod graphics;
pub mod lcd;
pub mod port;

use super::command::{Command, Hazard, Risk, Shape};
use super::font::{CodePage, Face, Font};
use super::image::ImageOrder;
use super::reply::Dialect;
use super::stroke::{AreaOp, Axis, Costs, Form, Pace, Stroke, Strokes};
use super::wire::{Byte, Style, Timing};
use super::{
    Character, Checked, DrawGlyphs, Drawing, EncodeStrokes, EncodeText, Encoder, Marquees, Recover,
    Replies, TextCosts, WireFormat, printable,
};
use crate::InputError;
use crate::geometry::{Area, Dot, Glass};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use graphics::put_font;

/// The datasheet's busy time for an opcode or argument byte, in µs.
const BYTE_TIME: u16 = 40;
/// The datasheet's busy time for a byte of graphic data, in µs.
const GRAPHIC_BYTE: u16 = 250;
/// The datasheet's busy time for the letter that ends an area command, in µs.
const AREA: u16 = 500;
/// The datasheet's busy time for a display shift, in µs.
const SHIFT_TIME: u16 = 150;
/// The busy time of the display control instruction, in µs. The figure is missing from our copy of
/// the datasheet, so this is the time of the slowest command.
const CONTROL_TIME: u16 = 500;
/// The longest that a read keeps the module busy.
pub const READ_TIME: Micros = (BYTE_TIME + SHIFT_TIME) as Micros + Lcd7806::WORST_MARGIN as Micros;

/// A serial link has no register select (RS) line. Instead, this prefix makes the module take the
/// next byte as an instruction, as if RS were low.
const RS_PREFIX: u8 = 0x0F;

const ENTRY_MODE: u8 = 0x04;
const INCREMENT: u8 = 0x02;
const SHIFT: u8 = 0x01;
const DISPLAY_CONTROL: u8 = 0x08;
const DISPLAY_ON: u8 = 0x04;
const BLOCK_CURSOR: u8 = 0x01;

/// Whether the module is in its HD44780-compatible LCD mode or in graphics mode. The mode decides
/// how the module draws a character code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Lcd,
    Graphics,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Lcd7806 {
    medium: Medium,
    glass: Glass,
    mode: Mode,
    /// The position of the graphics mode's cursor, if it is known.
    cursor: Option<Dot>,
    /// Whether graphics were drawn more recently than LCD text. If so, the LCD mode's cursor must
    /// not be allowed to appear over the graphics.
    showing_graphics: bool,
    font: Font,
    /// The graphic font and spacing that are known to be in force.
    sent_font: Option<Font>,
    entry_mode: u8,
    /// The last HD44780 "display control" instruction that was sent, if any.
    control: Option<u8>,
    /// The last brightness code that was sent, if any.
    brightness: Option<u8>,
    /// The I/O port's last set-up byte and output levels, if any were sent.
    port: (Option<u8>, Option<u8>),
}

fn instruction(value: u8, busy: u16) -> Byte {
    Byte { value, style: Style::INSTRUCTION, busy }
}

impl Lcd7806 {
    fn is_serial(&self) -> bool {
        !matches!(self.medium, Medium::Lcd8 | Medium::Lcd4)
    }

    /// The HD44780 "function set" instruction. It sets the bus width, so its value depends on the
    /// link. On this module, a data byte sent right after it sets the brightness.
    fn function_set(&self) -> Byte {
        let value = if self.medium == Medium::Lcd4 { 0x20 } else { 0x30 };
        // The datasheet forbids a status read right after this instruction, so on the parallel bus
        // the driver sleeps for the busy time instead of polling.
        let timed = if self.is_serial() { Style::empty() } else { Style::TIMED };
        Byte { value, style: Style::INSTRUCTION | timed, busy: BYTE_TIME }
    }

    /// Encodes an LCD instruction. Any such instruction ends graphics mode, and may reset the
    /// graphic font.
    fn lcd(&mut self, byte: Byte, out: &mut Command) {
        (self.mode, self.sent_font, self.cursor) = (Mode::Lcd, None, None);
        out.push(byte);
    }

    fn cursor_would_stray(&self) -> bool {
        // On a UART the module starts with its cursor on.
        let by_default = self.medium == Medium::Uart;
        self.showing_graphics
            && self.control.map_or(by_default, |control| control & BLOCK_CURSOR != 0)
    }

    /// Keeps the LCD cursor from showing over graphics, by switching back to graphics mode. This is
    /// needed because changing a setting puts the module in LCD mode, where its cursor is visible.
    fn hide_stray_cursor(&mut self, out: &mut Command) {
        if self.cursor_would_stray() && self.mode != Mode::Graphics {
            self.need_font(self.font, out);
        }
    }

    fn set_control(&mut self, bit: u8, on: bool, out: &mut Command) {
        let others = self.control.unwrap_or(DISPLAY_CONTROL | DISPLAY_ON) & !bit;
        let control = others | if on { bit } else { 0 };
        self.control = Some(control);
        self.lcd(instruction(control, CONTROL_TIME), out);
        self.hide_stray_cursor(out);
    }

    /// A byte that recovery sends to complete an interrupted command. It is sent as an instruction
    /// (RS low), and the datasheet does not say whether that aborts a half-received command. Either
    /// result is safe: the module takes the byte as a missing argument, or as a harmless
    /// instruction.
    fn filler(&self, busy: u16) -> Byte {
        let value = match self.medium {
            // Each nibble of 33h is the instruction "use the 8-bit bus". So this byte works even if
            // the module is halfway through a byte.
            Medium::Lcd4 => 0x33,
            Medium::Lcd8 => 0x30,
            _ => Self::FILLER,
        };
        Byte { value, busy, ..self.function_set() }
    }
}

impl Strokes for Lcd7806 {
    const AREAS: bool = true;
    const SIDEWAYS: bool = true;
}

impl WireFormat for Lcd7806 {
    const TIMING: Timing =
        Timing { lag: 21, patience: 100_000, start_up: 8000, spacing: 0, pulses: true };
    // 20 µs for the busy signal to rise, plus the 20 µs that a visible cursor adds to a busy time.
    const WORST_MARGIN: u8 = 20 + 20;
    const HAS_INSTRUCTIONS: bool = true;

    fn expand(&self, byte: &mut Byte, halfway: bool, _: bool) -> bool {
        let Byte { value, style, busy } = *byte;
        *byte = match (self.medium == Medium::Lcd4, halfway) {
            // The busy signal does not rise after a byte's first nibble, so the driver sleeps
            // instead. During recovery the module may be one nibble out of step, and run an
            // instruction after this nibble. So recovery bytes (marked `TIMED`) get their full busy
            // time after each nibble.
            (true, false) => {
                let busy = if style.contains(Style::TIMED) { busy } else { BYTE_TIME };
                Byte { value: value & 0xF0, style: style | Style::TIMED, busy }
            }
            (true, true) => Byte { value: value << 4, style, busy },
            _ if !(self.is_serial() && style.contains(Style::INSTRUCTION)) => return true,
            (false, false) => Byte::plain(RS_PREFIX, BYTE_TIME),
            (false, true) => Byte::plain(value, busy),
        };
        halfway
    }
}

impl Replies for Lcd7806 {
    fn dialect(&self, _: bool) -> Dialect {
        Dialect::Bare
    }

    fn dummy(&mut self) -> Byte {
        self.filler(BYTE_TIME)
    }
}

impl Recover for Lcd7806 {
    const FILLER: u8 = ENTRY_MODE | INCREMENT;
    // The padding bytes that start a recovery are also instructions that set the bus width. From an
    // unknown state the module needs three of them, and the fourth is a spare.
    const MIN_FILLER: u16 = 4;

    fn forget_sent_state(&mut self) {
        (self.mode, self.sent_font, self.cursor) = (Mode::Unknown, None, None);
    }

    fn begin_recovery(&mut self, _: Hazard) -> Area {
        self.forget_sent_state();
        // On a serial link, recovery sends 0Fh ("an instruction follows") before each padding byte.
        // If the interrupted command stopped just after its own 0Fh, the module runs recovery's 0Fh
        // as the instruction "display and cursor on". So recovery must always send a display
        // control instruction, to restore those settings.
        if self.is_serial() {
            self.control.get_or_insert(DISPLAY_CONTROL | DISPLAY_ON);
        }
        Area::EMPTY
    }

    fn reach(&self, cut: &Shape, _: bool) -> Area {
        // On the 8-bit bus, only the interrupted command's area can be wrong. On other links the
        // whole display can be: a serial link may print the recovery bytes as text anywhere, and on
        // a 4-bit bus a lost nibble can produce any instruction.
        if self.medium == Medium::Lcd8 { cut.damage } else { Area::ALL }
    }

    fn hardware_reset(&mut self) {
        self.port = (None, None);
    }

    fn recover(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool {
        match part.checked_sub(hazard.filler) {
            // The first 8 padding bytes get a longer busy time, as they may complete a slow
            // command: an area command or "cursor home".
            None => {
                let filler = self.filler(if part < 8 { AREA } else { GRAPHIC_BYTE });
                // On a serial link, an interrupted command may take the prefix byte as an argument
                // or as data. So the prefix needs as much busy time as the padding byte after it.
                match self.is_serial() {
                    true => out.put(&[RS_PREFIX, filler.value], filler.busy),
                    false => out.push(filler),
                }
            }
            Some(0) => {
                if self.medium == Medium::Lcd4 {
                    // The module is in 8-bit mode, and reads these nibbles as two instructions:
                    // select 8 bits, and then select 4 bits.
                    out.push(Byte { value: 0x32, ..self.function_set() });
                }
                if let Some(code) = self.brightness {
                    out.push(self.function_set());
                    out.put(&[code], BYTE_TIME);
                }
                out.push(instruction(self.entry_mode, BYTE_TIME));
                if let Some(control) = self.control {
                    out.push(instruction(control, CONTROL_TIME));
                }
                if self.cursor_would_stray() {
                    put_font(self.font, None, out);
                }
            }
            Some(1) => self.restore_port(hazard.risk.contains(Risk::PORT), out),
            Some(_) => return false,
        }
        true
    }
}

impl Encoder for Lcd7806 {
    type Owner = ();

    fn new(medium: Medium, glass: Glass) -> Self {
        Self {
            medium,
            glass,
            cursor: None,
            mode: Mode::Unknown,
            showing_graphics: false,
            font: Font::SMALL,
            sent_font: None,
            entry_mode: ENTRY_MODE | INCREMENT,
            control: None,
            brightness: None,
            port: (None, None),
        }
    }

    fn glass(&self) -> Glass {
        self.glass
    }

    fn reset(&mut self, out: &mut Command) {
        // The module has no reset command, so each default setting is sent separately.
        *self = Self { port: self.port, ..Self::new(self.medium, self.glass) };
        self.set_brightness(super::brightness::Brightness::MAX, out);
        self.set_display_on(true, out);
        self.lcd(instruction(self.entry_mode, BYTE_TIME), out);
        self.clear(out);
    }

    fn clear(&mut self, out: &mut Command) {
        self.lcd(instruction(0x01, 150), out);
        self.entry_mode |= INCREMENT;
        self.showing_graphics = false;
        out.blanks();
    }

    fn set_display_on(&mut self, on: bool, out: &mut Command) {
        self.set_control(DISPLAY_ON, on, out);
    }
}

impl EncodeText for Lcd7806 {
    fn font(&self) -> Font {
        self.font
    }

    fn check_font(font: Font) -> Checked {
        let known = match font.face() {
            Face::Mini => font.is_proportional() && font.code_page() == CodePage::Standard,
            Face::Small | Face::Large => !font.is_proportional(),
            Face::Tall | Face::Huge => false,
        };
        (known && matches!(font.spacing(), 1 | 2)).then_some(()).ok_or(InputError::UnsupportedFont)
    }

    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked {
        Self::check_font(font)?;
        self.font = font;
        self.need_font(font, out);
        Ok(())
    }

    fn text_cursor(&self) -> Option<Dot> {
        self.cursor
    }

    fn character(&mut self, character: Character, out: &mut Command) {
        self.need_font(character.font, out);
        if character.moved {
            self.move_cursor(character.at, out);
        }
        out.put(&[character.code], GRAPHIC_BYTE);
        out.shape.damage = character.cell();
        let Character { font, code, at, advance, .. } = character;
        let x = at.x.checked_add(advance).filter(|_| font.knows_width_of(code));
        self.cursor = x.map(|x| Dot { x, ..at });
    }

    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        out.expect_codes(printable(codes, 0x10)?, GRAPHIC_BYTE);
        self.need_font(self.font, out);
        self.cursor = None;
        Ok(())
    }

    fn text_costs(&self, pace: Pace) -> TextCosts {
        let bytes = if self.is_serial() { 4 } else { 3 };
        TextCosts { character: pace.time(GRAPHIC_BYTE), cursor_move: bytes * pace.time(BYTE_TIME) }
    }
}

impl DrawGlyphs for Lcd7806 {
    fn end_drawn_text(&mut self, cursor: Dot, out: &mut Command) {
        self.move_cursor(cursor, out);
    }
}

impl Marquees for Lcd7806 {}

impl EncodeStrokes for Lcd7806 {
    const STRIP_HEAD: usize = 6;

    fn costs(&self, pace: Pace) -> Costs {
        let bytes = if self.is_serial() { 6 } else { 5 };
        let start = bytes * pace.time(BYTE_TIME) + pace.time(AREA);
        Costs {
            area: start,
            dot: start,
            strip_start: start,
            strip_byte: pace.time(GRAPHIC_BYTE),
            turn: 0,
            axis: Axis::Upright,
            last_start: u8::MAX,
            break_column: 0,
            position: None,
            longest_strip: u8::MAX,
        }
    }

    fn stroke(&mut self, stroke: Stroke, out: &mut Command) {
        let area = stroke.bounds;
        match stroke.form {
            Form::Area(op) => self.area(op, area, out),
            Form::Dot { lit: true } => self.area(AreaOp::Fill, area, out),
            Form::Dot { lit: false } => self.area(AreaOp::Clear, area, out),
            Form::Strip(axis) => {
                let order = match axis {
                    Axis::Upright => ImageOrder::VerticalRight,
                    Axis::Sideways => ImageOrder::HorizontalDown,
                };
                self.image(area, order, 0, out);
            }
        }
    }

    fn end_strokes(&mut self, out: &mut Command) {
        self.showing_graphics = true;
        self.hide_stray_cursor(out);
    }
}
