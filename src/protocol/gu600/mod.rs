//! The GU600 family: GU160x64D-K612A8, GU128x64C-K610A7 and GU126x64D-K610A4.

pub mod drawing;
pub mod eeprom;
pub mod port;
mod recovery;
pub mod windows;
pub mod write_mode;

use core::fmt::Debug;

use super::command::{Command, Hazard, Risk, Traits};
use super::font::{CodePage, Face, Font};
use super::reply::Dialect;
use super::stroke::{AreaOp, Axis, Costs, Pace, Stroke, Strokes};
use super::wire::{Byte, Timing, UNDOCUMENTED_START_UP};
use super::{
    Character, Checked, DrawGlyphs, Drawing, EncodeStrokes, EncodeText, Encoder, LinkSettings,
    MARQUEE_SPEED, Marquees, Recover, Replies, TextCosts, TextPen, WireFormat, printable,
};
use crate::InputError;
use crate::geometry::{Area, Dot, Glass};
use crate::slots::{Capacity, Table};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use eeprom::Stored;
use write_mode::{Pen, WriteMode};

/// The module's busy time after an opcode or argument byte, in µs, from the datasheets.
const BYTE_TIME: u16 = 50;
/// The module's busy time after a byte of graphic data, in µs.
const GRAPHIC_BYTE: u16 = 250;
/// The module's busy time after a character, in µs.
const CHARACTER: u16 = 500;
/// The module's busy time after the last byte of an area command, in µs.
const AREA: u16 = 1000;

const ESCAPE: u8 = 0x1B;
pub const HEX_PREFIX: u8 = 0x60;
pub const BINARY_MODE: [u8; 2] = [ESCAPE, 0x42];

/// The differences between the firmware versions of the GU600 family.
pub trait Variant: Clone + Send + Sync + Debug + 'static {
    /// Whether the firmware has windows, scrolling, lines, fades, delays and extended fonts.
    const EFFECTS: bool;
    /// Whether the firmware has window patterns and the 20x28 font.
    const PATTERNS: bool = false;
    /// Whether the datasheet describes graphic data in which each byte is a row of 8 dots.
    const HORIZONTAL_DATA: bool = true;
    /// Whether the datasheet lists 00h as a dummy byte, which can be sent to clock out a reply.
    const DUMMY_BYTE: bool = false;
    /// Whether a reset is known to select a fixed-width font. If false, the driver treats the
    /// module's font as unknown after a reset.
    const RESETS_TO_FIXED_WIDTH: bool = true;
    /// Whether the module checks each byte of its stored macros at start-up, which takes time.
    const CHECKS_MACROS: bool = false;
    /// The capacity of the table in which the encoder records the EEPROM's contents: one entry, or
    /// none if the firmware has no macros.
    type Eeproms: Capacity;
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug)]
    struct Flags: u8 {
        /// The user has turned on hex mode, in which 60h introduces a byte written as two hex
        /// digits.
        const HEX_MODE = 1;
        const HEX_MODE_UNKNOWN = 1 << 1;
        /// The encoder is recording a macro, and `Gu600::sent_mode` is only an assumption about the
        /// write mode that the macro will run in. This driver sets that mode before it runs a
        /// macro, but other software may not.
        const MODE_ASSUMED = 1 << 2;
        /// A window command has been sent since both windows were last removed.
        const WINDOWS_USED = 1 << 3;
        /// Text has scrolled in window 1 since that window was last removed.
        const SCROLLED = 1 << 4;
        /// Window 1 is set up for a marquee (a screen's scrolling label), and no command has
        /// disturbed it since. While a marquee is running, this flag also means that the module's
        /// scroll speed is `MARQUEE_SPEED`.
        const MARQUEE_READY = 1 << 5;
        /// The text scrolling in window 1 is a marquee: a scrolling label of a `Screen`. The flag
        /// is clear for text that the user scrolls with a direct command.
        const MARQUEE = 1 << 6;
        /// This driver has not reset window 1 yet, so an earlier program's text may still be
        /// scrolling there.
        const INHERITED = 1 << 7;
    }
}

#[derive(Clone, Debug)]
pub struct Gu600<V: Variant> {
    glass: Glass,
    /// The font that the user has chosen.
    font: Font,
    /// The write mode that the user has chosen.
    mode: WriteMode,
    /// The font last sent to the module, if known. It can differ from the user's choice, because
    /// the driver changes fonts to draw text.
    sent_font: Option<FontCode>,
    /// The write mode last sent to the module. It can differ from the user's choice, because the
    /// driver changes modes to draw text and graphics.
    sent_mode: u8,
    cursor: Option<Dot>,
    /// Where the visible cursor was before the driver hid it to draw, so that it can be put back.
    parked_cursor: Option<Dot>,
    /// The byte after ESC in the last brightness command, or 0 if none was sent.
    brightness: u8,
    /// The byte after ESC in the last display on/off command, or 0 if none was sent.
    power: u8,
    /// The byte after ESC in the last window-select command, or 0 if none was sent.
    window: u8,
    /// The area of window 1, in which text scrolls.
    scroll_area: Area,
    flags: Flags,
    stored: Table<V::Eeproms, Stored>,
}

impl<V: Variant> Gu600<V> {
    /// Creates an encoder for recording a macro. The encoder assumes that the macro will start with
    /// the module's default settings, so it adds no commands to select those defaults.
    pub fn for_macro(glass: Glass) -> Self {
        let mut encoder = Self::new(Medium::Uart, glass);
        encoder.begin_recovery(Hazard::SETTINGS);
        encoder.flags |= Flags::MODE_ASSUMED;
        encoder
    }

    /// Clears `flag`, and says whether it was set.
    fn take(&mut self, flag: Flags) -> bool {
        let was_set = self.flags.contains(flag);
        self.flags.remove(flag);
        was_set
    }

    /// Appends opcode and argument bytes to `out`. If the driver does not know whether hex mode is
    /// on, this method first appends a command that turns hex mode on or off, as the user chose.
    /// For that reason, use this method for the first bytes of a command.
    fn put(&mut self, bytes: &[u8], out: &mut Command) {
        if self.take(Flags::HEX_MODE_UNKNOWN) {
            out.put(&self.hex_mode_command(), BYTE_TIME);
        }
        out.put(bytes, BYTE_TIME);
    }

    fn hex_mode_command(&self) -> [u8; 2] {
        if self.escapes() { [ESCAPE, 0x48] } else { BINARY_MODE }
    }

    pub fn set_hex_mode(&mut self, on: bool, out: &mut Command) {
        self.flags.set(Flags::HEX_MODE, on);
        self.flags |= Flags::HEX_MODE_UNKNOWN;
        self.put(&[], out);
    }

    /// Encodes a reset for use in a macro. Unlike `reset`, this does not add a "hex mode off"
    /// command afterwards.
    pub fn bare_reset(&mut self, out: &mut Command) {
        // Remove the windows explicitly, as the datasheets do not say whether a reset does so.
        if self.flags.contains(Flags::WINDOWS_USED) {
            out.put(&windows::KILL_BOTH, BYTE_TIME);
            out.shape.risk |= Risk::WINDOWS;
        }
        out.put(&[0x19], CHARACTER);
        out.blanks();
        (self.font, self.mode) = (Font::SMALL, WriteMode::new());
        (self.brightness, self.power, self.flags) = (0xFF, 0x50, Flags::empty());
        self.window &= windows::SELECT_ONE;
        self.begin_recovery(Hazard::SETTINGS);
        self.sent_font.take_if(|_| !V::RESETS_TO_FIXED_WIDTH);
    }

    pub fn self_test(&mut self, out: &mut Command) {
        self.put(&[0x0F], out);
        out.shape.damage = Area::ALL;
    }

    pub fn dummy_byte(&mut self, out: &mut Command) {
        self.put(&[0x00], out);
    }

    /// Returns a one-byte command that has no visible effect. The command selects a font, which is
    /// harmless because the driver selects the correct font before it writes any text.
    fn harmless_byte(&mut self) -> u8 {
        let kept = self.sent_font.and_then(FontCode::short);
        self.sent_font.take_if(|_| kept.is_none());
        kept.unwrap_or(0x1D)
    }

    /// Sets the write mode so that the next character is drawn with `pen`. The mode also makes the
    /// cursor advance to the right, which the driver's text layout assumes.
    fn need_text_mode(&mut self, pen: TextPen, out: &mut Command) {
        let mode = match pen {
            TextPen::Users => self.mode,
            TextPen::Overwrite => self.mode.with_pen(Pen::Overwrite),
            TextPen::Xor => self.mode.with_pen(Pen::Xor),
        };
        self.need_mode(mode.bits() & !write_mode::TRAVEL, !write_mode::VERTICAL, out);
    }

    fn need_font(&mut self, font: Font, out: &mut Command) {
        if self.sent_font != Some(FontCode::of(font)) {
            self.send_font(font, out);
        }
    }

    fn send_font(&mut self, font: Font, out: &mut Command) {
        // A font can be selected by a one-byte command or by the extended command, which also sets
        // the spacing. The datasheets do not say whether a one-byte command resets that spacing. So
        // use one only if the previous font did not need the extended command.
        let short = self.sent_font.replace(FontCode::of(font)).and_then(FontCode::short).is_some();
        self.put(&[], out);
        Self::put_font(font, short, out);
    }

    fn put_font(font: Font, short: bool, out: &mut Command) {
        let font = FontCode::of(font);
        match font.short() {
            Some(code) if short || !V::EFFECTS => out.put(&[code], BYTE_TIME),
            _ => out.put(&[ESCAPE, 0x98, font.0], BYTE_TIME),
        }
    }
}

/// A font, as the argument byte of the extended font command `1B 98`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FontCode(u8);

impl FontCode {
    const MINI: Self = Self::of(Font::MINI);
    const SMALL: Self = Self::of(Font::SMALL);
    const LARGE: Self = Self::of(Font::LARGE);

    const fn of(font: Font) -> Self {
        let number = match font.face() {
            Face::Mini => 0,
            Face::Small => 1,
            Face::Large => 2,
            Face::Tall => 3,
            Face::Huge => 6,
        };
        let page = if matches!(font.code_page(), CodePage::Cyrillic) { 3 } else { 0 };
        let proportional = (font.is_proportional() as u8) << 3;
        Self((number + page) | proportional | font.spacing().wrapping_sub(1) << 4)
    }

    /// The one-byte command that selects this font, if there is one.
    fn short(self) -> Option<u8> {
        match self {
            Self::MINI => Some(0x1C),
            Self::SMALL => Some(0x1D),
            Self::LARGE => Some(0x1E),
            _ => None,
        }
    }
}

impl<V: Variant> Strokes for Gu600<V> {
    const AREAS: bool = true;
    const SIDEWAYS: bool = V::HORIZONTAL_DATA;
}

impl<V: Variant> WireFormat for Gu600<V> {
    // `lag` is 10 µs for MB to rise after a byte, plus 250 ns for which parallel data must then be
    // held, rounded up to 11 µs.
    const TIMING: Timing = Timing {
        lag: 11,
        patience: 100_000,
        start_up: UNDOCUMENTED_START_UP,
        spacing: 16,
        pulses: true,
    };
    // The most time that the driver adds to a busy time when it sleeps instead of watching MB:
    // 10 µs for MB to rise, 100 µs for the module's display scan period, and 50 µs if the cursor is
    // visible.
    const WORST_MARGIN: u8 = 10 + 100 + 50;
    const ESCAPED: u8 = HEX_PREFIX;

    fn margin(&self) -> u8 {
        // The worst margin includes 50 µs for a visible cursor. Drop that if the cursor is known to
        // be hidden.
        Self::WORST_MARGIN - if self.sent_mode & write_mode::CURSOR == 0 { 50 } else { 0 }
    }

    fn escapes(&self) -> bool {
        self.flags.contains(Flags::HEX_MODE)
    }

    fn expand(&self, byte: &mut Byte, halfway: bool, escapes: bool) -> bool {
        let is_doubled = escapes && byte.value == HEX_PREFIX;
        if is_doubled {
            byte.busy = BYTE_TIME + if halfway { byte.busy } else { 0 };
        }
        halfway || !is_doubled
    }
}

impl<V: Variant> Replies for Gu600<V> {
    fn dialect(&self, buffered: bool) -> Dialect {
        if buffered { Dialect::Tagged } else { Dialect::Bare }
    }

    fn dummy(&mut self) -> Byte {
        Byte::plain(if V::DUMMY_BYTE { 0x00 } else { self.harmless_byte() }, BYTE_TIME)
    }

    fn request_checksum(&mut self, out: &mut Command) {
        self.put(&[ESCAPE, 0x43], out);
    }

    fn seed_checksum(&mut self, out: &mut Command) {
        out.put(&[self.harmless_byte()], BYTE_TIME);
    }
}

impl<V: Variant> Recover for Gu600<V> {
    // Recovery pads out an interrupted command with carriage returns (0Dh), which draw nothing. 0Dh
    // is safe wherever the command was cut off. After ESC it is not a command, whereas 00h-07h
    // would overwrite a macro. It is not a hex digit. As a coordinate, it is within every model's
    // glass.
    const FILLER: u8 = 0x0D;

    fn forget_sent_state(&mut self) {
        (self.sent_font, self.sent_mode, self.cursor) = (None, write_mode::UNKNOWN, None);
        self.flags |= Flags::HEX_MODE_UNKNOWN;
    }

    fn forget_after_unknown_bytes(&mut self) {
        self.forget_sent_state();
        self.scroll_area = Area::ALL;
    }

    fn begin_recovery(&mut self, hazard: Hazard) -> Area {
        (self.sent_font, self.sent_mode) = (Some(FontCode::of(self.font)), self.mode.bits());
        (self.cursor, self.parked_cursor) = (None, None);
        self.flags.remove(Flags::HEX_MODE_UNKNOWN);
        if hazard.risk.contains(Risk::WINDOWS) { self.end_scroll() } else { Area::EMPTY }
    }

    fn recover(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool {
        self.recovery_part(part, hazard, out)
    }

    fn stored_start_up(&self) -> Micros {
        self.stored.as_ref().first().map_or(0, |stored| stored.start_up(V::CHECKS_MACROS))
    }

    fn stored_link(&self) -> Option<LinkSettings> {
        self.stored.as_ref().first()?.link()
    }

    fn hardware_reset(&mut self) {
        self.stored.as_mut().iter_mut().for_each(|stored| stored.port_lines = None);
    }
}

impl<V: Variant> Encoder for Gu600<V> {
    type Owner = ();

    fn new(_: Medium, glass: Glass) -> Self {
        Self {
            glass,
            font: Font::SMALL,
            mode: WriteMode::new(),
            sent_font: None,
            sent_mode: write_mode::UNKNOWN,
            cursor: None,
            parked_cursor: None,
            brightness: 0,
            power: 0,
            window: 0,
            scroll_area: Area::ALL,
            flags: Flags::HEX_MODE_UNKNOWN | Flags::INHERITED,
            stored: V::Eeproms::filled(Stored::default()),
        }
    }

    fn glass(&self) -> Glass {
        self.glass
    }

    fn reset(&mut self, out: &mut Command) {
        self.bare_reset(out);
        // Turn hex mode off, as the datasheets do not say whether a reset turns it back on.
        out.put(&BINARY_MODE, BYTE_TIME);
    }

    fn restart(&mut self, out: &mut Command) {
        // The reset below need not remove the windows. Before this reset, start-up has already
        // removed them, with either a /RES pulse or the recovery sequence.
        self.flags.remove(Flags::WINDOWS_USED);
        self.reset(out);
        if !V::RESETS_TO_FIXED_WIDTH {
            self.send_font(self.font, out);
            // The reset has already cleared the glass, so this clear is only for tools that decode
            // a capture of the bytes. A tool that does not understand the extended font command,
            // sent just above, can still tell from the clear that the glass is dark.
            self.clear(out);
        }
    }

    fn clear(&mut self, out: &mut Command) {
        self.need_plain_pen(out);
        self.put_area(AreaOp::Clear, self.glass.whole(), out);
        self.end_strokes(out);
        out.blanks();
        if self.flags.contains(Flags::MARQUEE) {
            out.shape.traits |= Traits::NEEDS_RECOVERY;
            out.shape.risk |= Risk::WINDOWS;
        }
    }

    fn set_display_on(&mut self, on: bool, out: &mut Command) {
        self.power = if on { 0x50 } else { 0x46 };
        self.put(&[ESCAPE, self.power], out);
    }
}

impl<V: Variant> EncodeText for Gu600<V> {
    const XOR_PEN: bool = true;

    fn font(&self) -> Font {
        self.font
    }

    fn check_font(font: Font) -> Checked {
        let has_page = font.code_page() == CodePage::Standard
            || matches!(font.face(), Face::Small | Face::Large);
        let has_face = font.face() != Face::Huge || V::PATTERNS;
        let extended = V::EFFECTS && has_page && has_face && (1..=8).contains(&font.spacing());
        let known = extended || matches!(font, Font::MINI | Font::SMALL | Font::LARGE);
        known.then_some(()).ok_or(InputError::UnsupportedFont)
    }

    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked {
        Self::check_font(font)?;
        self.font = font;
        self.send_font(font, out);
        Ok(())
    }

    fn text_cursor(&self) -> Option<Dot> {
        self.cursor
    }

    fn character(&mut self, character: Character, out: &mut Command) {
        let Character { font, code, at, moved, advance, pen } = character;
        self.need_text_mode(pen, out);
        self.need_font(font, out);
        if moved {
            self.move_cursor(at, out);
        }
        out.put(&[code], CHARACTER);
        let x = at.x.checked_add(advance).filter(|_| font.knows_width_of(code));
        self.cursor = x.map(|x| Dot { x, ..at });
        out.shape.damage = character.cell();
    }

    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        out.expect_codes(printable(codes, 0x20)?, CHARACTER);
        self.need_mode(self.mode.bits(), !write_mode::VERTICAL, out);
        self.need_font(self.font, out);
        self.cursor = None;
        Ok(())
    }

    fn text_costs(&self, pace: Pace) -> TextCosts {
        TextCosts { character: pace.time(CHARACTER), cursor_move: 3 * pace.time(BYTE_TIME) }
    }
}

impl<V: Variant> DrawGlyphs for Gu600<V> {
    fn pen_effect(&self, is_lit: bool) -> Option<AreaOp> {
        let has_pen = |pen| self.mode.with_pen(pen) == self.mode;
        match is_lit {
            true if has_pen(Pen::Xor) => Some(AreaOp::Invert),
            true => (!has_pen(Pen::And)).then_some(AreaOp::Fill),
            false => (has_pen(Pen::Overwrite) || has_pen(Pen::And)).then_some(AreaOp::Clear),
        }
    }

    fn end_drawn_text(&mut self, cursor: Dot, out: &mut Command) {
        self.parked_cursor = None;
        self.move_cursor(cursor, out);
        self.end_strokes(out);
    }
}

impl<V: Variant> Marquees for Gu600<V> {
    const SCROLLS: bool = V::EFFECTS;

    fn start_marquee(&mut self, area: Area, font: Font, len: u16, out: &mut Command) -> bool {
        self.advance_marquee_setup(area, font, len, out)
    }

    fn keep_marquee(&mut self, out: &mut Command) {
        if !self.flags.contains(Flags::MARQUEE) {
            // No marquee is running. The module may have restarted since window 1 was set up, so
            // make the next marquee set the window up again.
            self.flags.remove(Flags::MARQUEE_READY);
        } else if !self.flags.contains(Flags::MARQUEE_READY) {
            self.set_scroll_speed(MARQUEE_SPEED, out);
            self.flags |= Flags::MARQUEE_READY;
        }
    }

    fn stop_marquee(&mut self, out: &mut Command) {
        if V::EFFECTS && self.flags.intersects(Flags::MARQUEE | Flags::INHERITED) {
            self.in_window_one(out, Self::kill_window);
        }
    }

    fn has_marquee_in(&self, area: Area) -> bool {
        V::EFFECTS && self.flags.contains(Flags::MARQUEE) && self.scroll_area.intersects(area)
    }
}

impl<V: Variant> EncodeStrokes for Gu600<V> {
    const STRIP_HEAD: usize = 9;

    fn costs(&self, pace: Pace) -> Costs {
        let byte = pace.time(BYTE_TIME);
        Costs {
            area: 4 * byte + pace.time(AREA),
            dot: 4 * byte,
            strip_start: 5 * byte,
            strip_byte: pace.time(GRAPHIC_BYTE),
            turn: 2 * byte,
            axis: if self.sent_mode == write_mode::DOWN { Axis::Sideways } else { Axis::Upright },
            last_start: u8::MAX,
            break_column: 0,
            position: None,
            longest_strip: u8::MAX,
        }
    }

    fn stroke(&mut self, stroke: Stroke, out: &mut Command) {
        self.put_stroke(stroke, out);
    }

    fn end_strokes(&mut self, out: &mut Command) {
        if self.mode.bits() & write_mode::CURSOR != 0 {
            if let Some(Dot { x, y }) = self.parked_cursor.take() {
                // Text and graphic writes leave the cursor just past their end, which may be off
                // the glass, so clamp the saved position.
                let last = self.glass.last;
                self.move_cursor(Dot { x: x.min(last.x), y: y.min(last.y) }, out);
            }
            self.need_mode(self.mode.bits(), write_mode::CURSOR, out);
        }
    }
}
