//! The GU600 family: GU160x64D-K612A8, GU128x64C-K610A7 and GU126x64D-K610A4.

pub mod drawing;
pub mod eeprom;
pub mod port;
mod recovery;
pub mod windows;
pub mod write_mode;

use core::fmt::Debug;
use core::marker::PhantomData;

use embedded_graphics_core::geometry::Size;

use super::command::{Command, Hazard};
use super::font::{CodePage, Face, Font};
use super::reply::Dialect;
use super::stroke::{AreaOp, Costs, Lie, Stroke, Strokes};
use super::{Character, Checked, Drawing, Encoder, printable};
use crate::InputError;
use crate::geometry::{Area, Dot};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use crate::transport::pacing::{Byte, Style, Timing};
use write_mode::WriteMode;

/// Busy times, in µs.
const STEP: u16 = 50;
const GRAPHIC_BYTE: u16 = 250;
const CHARACTER: u16 = 500;
const AREA: u16 = 1000;

const ESCAPE: u8 = 0x1B;
pub const HEX_PREFIX: u8 = 0x60;
pub const BINARY_MODE: [u8; 2] = [ESCAPE, 0x42];

/// How the family's firmwares differ.
pub trait Variant: Clone + Send + Debug {
    /// Windows, scrolling, lines, fades, delays and extended fonts.
    const EFFECTS: bool;
    /// Patterns and the 20x28 font.
    const PATTERNS: bool = false;
    /// Whether the datasheet describes horizontal graphic data.
    const HORIZONTAL_DATA: bool = true;
    /// Whether the datasheet lists 00h as a dummy byte.
    const DUMMY_BYTE: bool = false;
    /// The size of each stored macro, where there is an EEPROM.
    type MacroSizes: AsMut<[u8]> + Default + Clone + Send + Debug;
}

#[derive(Clone, Debug)]
pub struct Gu600<V: Variant> {
    /// The user's font and write mode.
    font: Font,
    mode: WriteMode,
    /// The module's, which text and flushes change as they need.
    sent_font: Option<Font>,
    sent_mode: u8,
    cursor: Option<Dot>,
    /// Where strokes took a visible cursor from.
    parked_cursor: Option<Dot>,
    /// The second bytes of the commands last sent, or 0.
    brightness: u8,
    power: u8,
    window: u8,
    port_lines: Option<u8>,
    hex_mode: bool,
    hex_mode_in_doubt: bool,
    /// Window 1, and whether text has scrolled in it.
    scroll_area: Area,
    scrolled: bool,
    macro_sizes: V::MacroSizes,
    variant: PhantomData<V>,
}

impl<V: Variant> Gu600<V> {
    /// For the body of a macro, which holds only what the user puts in it.
    pub fn for_macro() -> Self {
        let mut encoder = Self::new(Medium::Uart);
        encoder.expect_recovery();
        encoder
    }

    /// Adds bytes of the usual busy time. Every command begins here.
    fn put(&mut self, bytes: &[u8], out: &mut Command) {
        if core::mem::take(&mut self.hex_mode_in_doubt) {
            out.put(&self.hex_mode_command(), STEP);
        }
        out.put(bytes, STEP);
    }

    fn hex_mode_command(&self) -> [u8; 2] {
        if self.hex_mode { [ESCAPE, 0x48] } else { BINARY_MODE }
    }

    pub fn set_hex_mode(&mut self, on: bool, out: &mut Command) {
        (self.hex_mode, self.hex_mode_in_doubt) = (on, true);
        self.put(&[], out);
    }

    /// 19h alone, as a macro holds it.
    pub fn bare_reset(&mut self, out: &mut Command) {
        out.put(&[0x19], CHARACTER);
        (self.font, self.mode) = (Font::SMALL, WriteMode::new());
        (self.brightness, self.power, self.hex_mode) = (0xFF, 0x50, false);
        self.expect_recovery();
        out.blanks = true;
    }

    pub fn self_test(&mut self, out: &mut Command) {
        self.put(&[0x0F], out);
        out.damage = Area::ALL;
    }

    pub fn dummy_byte(&mut self, out: &mut Command) {
        self.put(&[0x00], out);
    }

    pub fn request_checksum(&mut self, out: &mut Command) {
        self.put(&[ESCAPE, 0x43], out);
    }

    /// One byte that changes nothing, but takes the module's checksum from zero.
    pub fn seed_checksum(&mut self, out: &mut Command) {
        out.put(&[self.harmless_byte()], STEP);
    }

    /// Selecting a font is harmless, as text selects the one that it needs.
    fn harmless_byte(&mut self) -> u8 {
        let kept = self.sent_font.and_then(short_font_code);
        self.sent_font.take_if(|_| kept.is_none());
        kept.unwrap_or(0x1D)
    }

    fn need_font(&mut self, font: Font, out: &mut Command) {
        if self.sent_font != Some(font) {
            self.send_font(font, out);
        }
    }

    fn send_font(&mut self, font: Font, out: &mut Command) {
        // Whether the short commands undo an extended font's spacing is not documented.
        let short = self.sent_font.replace(font).and_then(short_font_code).is_some();
        self.put(&[], out);
        Self::put_font(font, short, out);
    }

    fn put_font(font: Font, short: bool, out: &mut Command) {
        match short_font_code(font) {
            Some(code) if short || !V::EFFECTS => out.put(&[code], STEP),
            _ => out.put(&[ESCAPE, 0x98, extended_font_code(font)], STEP),
        }
    }
}

fn short_font_code(font: Font) -> Option<u8> {
    match font {
        Font::MINI => Some(0x1C),
        Font::SMALL => Some(0x1D),
        Font::LARGE => Some(0x1E),
        _ => None,
    }
}

fn extended_font_code(font: Font) -> u8 {
    let number = match font.face() {
        Face::Mini => 0,
        Face::Small => 1,
        Face::Large => 2,
        Face::Tall => 3,
        Face::Huge => 6,
    };
    let page = if font.code_page() == CodePage::Cyrillic { 3 } else { 0 };
    (number + page) | u8::from(font.is_proportional()) << 3 | font.spacing().wrapping_sub(1) << 4
}

impl<V: Variant> Strokes for Gu600<V> {
    const AREAS: bool = true;
    const SIDEWAYS: bool = V::HORIZONTAL_DATA;
}

impl<V: Variant> Encoder for Gu600<V> {
    // MB rises within 10 µs, and parallel data must be held 250 ns longer.
    const TIMING: Timing = Timing { lag: 11, patience: 100_000, start_up: 30_000 };
    // MB's lag, the scan period and the cursor.
    const WORST_MARGIN: u16 = 10 + 100 + 50;

    fn new(_: Medium) -> Self {
        Self {
            font: Font::SMALL,
            mode: WriteMode::new(),
            sent_font: None,
            sent_mode: write_mode::UNKNOWN,
            cursor: None,
            parked_cursor: None,
            brightness: 0,
            power: 0,
            window: 0,
            port_lines: None,
            hex_mode: false,
            hex_mode_in_doubt: true,
            scroll_area: Area::ALL,
            scrolled: false,
            macro_sizes: Default::default(),
            variant: PhantomData,
        }
    }

    fn margin(&self) -> u16 {
        // An unknown mode may be showing the cursor.
        Self::WORST_MARGIN - if self.sent_mode & write_mode::CURSOR == 0 { 50 } else { 0 }
    }

    fn spell(&self, byte: Byte) -> (Byte, Option<Byte>) {
        if self.hex_mode && byte.value == HEX_PREFIX && !byte.style.contains(Style::VERBATIM) {
            return (Byte::plain(HEX_PREFIX, STEP), Some(Byte { busy: byte.busy + STEP, ..byte }));
        }
        (byte, None)
    }

    fn dialect(&self, buffered: bool) -> Dialect {
        if buffered { Dialect::Tagged } else { Dialect::Bare }
    }

    fn dummy(&mut self) -> Byte {
        Byte::plain(if V::DUMMY_BYTE { 0x00 } else { self.harmless_byte() }, STEP)
    }

    fn forget(&mut self) {
        (self.sent_font, self.sent_mode, self.cursor) = (None, write_mode::UNKNOWN, None);
        (self.hex_mode_in_doubt, self.scroll_area) = (true, Area::ALL);
    }

    fn expect_recovery(&mut self) {
        (self.sent_font, self.sent_mode) = (Some(self.font), self.mode.bits());
        (self.cursor, self.parked_cursor, self.hex_mode_in_doubt) = (None, None, false);
    }

    fn recover(&self, step: u16, hazard: Hazard, out: &mut Command) -> bool {
        self.recovery_step(step, hazard, out)
    }

    fn reset(&mut self, out: &mut Command) {
        self.bare_reset(out);
        // Nobody documents whether a reset turns hex mode on again.
        out.put(&self.hex_mode_command(), STEP);
    }

    fn clear(&mut self, glass: Size, out: &mut Command) {
        self.need_plain_pen(out);
        self.put_area(AreaOp::Clear, Area::whole(glass), out);
        self.end_strokes(out);
        out.blanks = true;
    }

    fn set_display_on(&mut self, on: bool, out: &mut Command) {
        self.power = if on { 0x50 } else { 0x46 };
        self.put(&[ESCAPE, self.power], out);
    }

    fn font(&self) -> Font {
        self.font
    }

    fn check_font(font: Font) -> Checked {
        let has_page = font.code_page() == CodePage::Standard
            || matches!(font.face(), Face::Small | Face::Large);
        let has_face = font.face() != Face::Huge || V::PATTERNS;
        let extended = V::EFFECTS && has_page && has_face && (1..=8).contains(&font.spacing());
        let known = extended || short_font_code(font).is_some();
        known.then_some(()).ok_or(InputError::UnsupportedFont)
    }

    fn set_font(&mut self, font: Font, out: &mut Command) -> Checked {
        Self::check_font(font)?;
        self.font = font;
        self.send_font(font, out);
        Ok(())
    }

    fn character(&mut self, character: Character, out: &mut Command) {
        let Character { font, code, at, moved, advance, opaque } = character;
        // Layout counts on the cursor running to the right.
        let plain = write_mode::TRAVEL | if opaque { write_mode::PEN } else { 0 };
        self.need_mode(self.mode.bits() & !plain, !write_mode::VERTICAL, out);
        self.need_font(font, out);
        if moved {
            self.move_cursor(at, out);
        }
        out.put(&[code], CHARACTER);
        let x = at.x.checked_add(advance).filter(|_| font.has_known_widths());
        self.cursor = x.map(|x| Dot { x, ..at });
        out.damage = character.cell();
    }

    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        out.expect_data(printable(codes, 0x20)?, CHARACTER);
        self.need_mode(self.mode.bits(), !write_mode::VERTICAL, out);
        self.need_font(self.font, out);
        (self.cursor, out.damage) = (None, Area::ALL);
        Ok(())
    }

    fn costs(&self, wire: Micros) -> Costs {
        let step = wire.max(STEP.into());
        Costs {
            area: 4 * step + wire.max(AREA.into()),
            dot: 4 * step,
            strip_start: 5 * step,
            strip_byte: wire.max(GRAPHIC_BYTE.into()),
            turn: 2 * step,
            lie: if self.sent_mode == write_mode::DOWN { Lie::Sideways } else { Lie::Upright },
            last_start: u8::MAX,
            position: None,
            longest_strip: u8::MAX,
        }
    }

    fn stroke(&mut self, stroke: Stroke, out: &mut Command) {
        self.put_stroke(stroke, out);
    }

    fn end_strokes(&mut self, out: &mut Command) {
        if self.mode.bits() & write_mode::CURSOR != 0 {
            if let Some(place) = self.parked_cursor.take() {
                self.move_cursor(place, out);
            }
            self.need_mode(self.mode.bits(), write_mode::CURSOR, out);
        }
    }
}
