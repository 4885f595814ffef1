//! The K660 family: GU256x8F-K660A7.

pub mod keys;
mod members;

use super::command::{Command, Hazard, Risk, Stray, Traits};
use super::font::Font;
use super::reply::Dialect;
use super::stroke::{Axis, Costs, Pace, Stroke, Strokes};
use super::wire::{Byte, Timing, UNDOCUMENTED_START_UP};
use super::{
    Character, Checked, DrawGlyphs, EncodeStrokes, EncodeText, Encoder, Marquees, Recover, Replies,
    Streaming, TextCosts, WireFormat, printable,
};
use crate::geometry::{Area, Dot, Glass};
use crate::transport::Micros;
use crate::transport::kind::Medium;
use crate::{InputError, Quantity};
pub use members::Topology;
use members::{Members, Settings};

/// The number of characters in the GU256x8's one line.
pub const CELLS: usize = 42;
const CELL_WIDTH: u8 = 6;
/// The lowest column at which the datasheet does not allow a graphic write to start. By default,
/// the driver reaches this column and higher ones by starting at column 127 or lower. If the user
/// has called `Setup::with_far_positions`, the driver instead starts a new write at this column.
const FIRST_FAR_COLUMN: u8 = 0x80;

/// The module's busy time after an ordinary byte, in µs.
const BYTE_TIME: u16 = 5;
/// The module's busy time after a character that makes the line scroll, in µs.
const SCROLL: Micros = 85_000;
/// The time to assign an address to one module of a chain, in µs.
const ADDRESSING: Micros = 2000;

/// Whether the GU256x8 shows text or graphics. It cannot show both at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum DisplayMode {
    /// Text mode, which shows one line of 42 characters.
    Text = 0x02,
    /// Graphics mode, in which each byte is a column of 8 dots.
    Graphics = 0x03,
}

/// Whether the GU256x8's infrared keyboard types into the edit fields, which are the parts of the
/// text line marked with `start_edit_field` and `end_edit_field`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum EditMode {
    /// Keys do not edit the fields, and every key is sent to the host.
    Off,
    /// Keys edit the fields, and only Enter and Esc are sent to the host.
    On,
    /// Keys edit the fields, and every key is also sent to the host.
    Echo,
}

/// Which modules of a chain obey the commands that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Address {
    /// Every module of the chain.
    All,
    /// Only the module with this address, from 1 to 127.
    Module(u8),
}

/// The last assignment of addresses to a daisy chain: the first address, and the number of modules.
#[derive(Clone, Copy, Debug)]
struct Numbering {
    first: u8,
    modules: u8,
}

impl Numbering {
    fn put(self, out: &mut Command) {
        out.put(&[0x00, 0x80 + (self.first - 1)], BYTE_TIME);
        out.time_linger(Micros::from(self.modules) * ADDRESSING);
        out.shape.risk |= Risk::POWER;
    }
}

#[derive(Clone, Debug)]
pub struct K660<T: Topology> {
    glass: Glass,
    members: Members<T>,
    /// The mode (text or graphics) of the selected modules. `None` if it is unknown or may differ
    /// between them.
    mode: Option<DisplayMode>,
    /// Where the next write goes, if known: a character position in text mode, or a dot column in
    /// graphics mode.
    position: Option<u8>,
    address: u8,
    /// The address that was selected before `address`. A fault may have cut short the last command
    /// sent to this earlier address, so recovery restores the settings at both addresses.
    previous_address: u8,
    numbering: Option<Numbering>,
    pub last_start: u8,
}

impl<T: Topology> K660<T> {
    pub const CHAINED: bool = Members::<T>::ADDRESSES > 1;

    fn set(&mut self, field: Settings, value: Settings) {
        self.members.set(self.address, field, value);
    }

    pub fn set_mode(&mut self, mode: DisplayMode, out: &mut Command) {
        out.put(&[mode as u8], BYTE_TIME);
        if !self.members.all(self.address, Settings::of_mode(mode)) {
            // The datasheet does not say whether the picture survives a change of mode, so mark the
            // whole glass for repainting.
            out.damages(Area::ALL);
        }
        self.set(Settings::MODE, Settings::of_mode(mode));
        (self.mode, self.position) = (Some(mode), None);
    }

    fn need_mode(&mut self, mode: DisplayMode, out: &mut Command) {
        if self.mode != Some(mode) {
            self.set_mode(mode, out);
        }
    }

    fn put_position(&mut self, position: u8, out: &mut Command) {
        out.put(&[0x0D, position], BYTE_TIME);
        self.position = Some(position);
    }

    pub fn set_position(&mut self, mode: DisplayMode, position: u8, out: &mut Command) -> Checked {
        match mode {
            DisplayMode::Text if usize::from(position) >= CELLS => Err(Quantity::Position)?,
            DisplayMode::Graphics if position > self.last_start => {
                Err(InputError::UnreachableColumn)?
            }
            _ => {}
        }
        self.need_mode(mode, out);
        self.put_position(position, out);
        Ok(())
    }

    fn put_graphics(&mut self, len: u8, out: &mut Command) {
        out.put(&[0x0E, len], BYTE_TIME);
        out.expect_data(len.into(), BYTE_TIME);
        out.shape.stray = Stray::Across;
        self.position = self.position.and_then(|position| position.checked_add(len));
    }

    pub fn set_flashing(&mut self, on: bool, out: &mut Command) {
        self.need_mode(DisplayMode::Text, out);
        self.set(Settings::FLASHING, if on { Settings::FLASHING } else { Settings::empty() });
        out.put(&[if on { 0x06 } else { 0x07 }], BYTE_TIME);
    }

    pub fn cancel_flashing(&mut self, out: &mut Command) {
        out.put(&[0x0A], BYTE_TIME);
    }

    pub fn mark_edit_field(&mut self, start: bool, out: &mut Command) {
        self.need_mode(DisplayMode::Text, out);
        out.put(&[if start { 0x04 } else { 0x05 }], BYTE_TIME);
    }

    pub fn set_edit_mode(&mut self, mode: EditMode, out: &mut Command) {
        self.set(Settings::EDIT_MODE, Settings::of_edit_mode(mode));
        out.put(&[0x08, mode as u8], BYTE_TIME);
        // In edit mode, typing on the keyboard changes the glass and moves the write position, so
        // treat both as unknown.
        (self.position, out.shape.damage) = (None, Area::ALL);
    }

    pub fn is_editing(&self, address: u8) -> bool {
        self.members.any(address, Settings::EDITING)
    }

    /// Asks the module at `address` for its line of text, and then selects the previous address
    /// again.
    pub fn request_line(&mut self, address: u8, out: &mut Command) {
        if address == self.address {
            out.put(&[0x09], BYTE_TIME);
        } else {
            out.put(&[0x00, address, 0x09, 0x00, self.address], BYTE_TIME);
        }
    }

    fn put_reset(&mut self, out: &mut Command) {
        out.put(&[0x01], 50);
        // Edit mode is ended explicitly, as the datasheet does not say whether a reset does so.
        if self.members.any(self.address, Settings::EDITING) {
            self.set_edit_mode(EditMode::Off, out);
        }
        self.set(Settings::MODE | Settings::FLASHING, Settings::TEXT);
        (self.mode, self.position) = (Some(DisplayMode::Text), Some(0));
        // Address 0 resets every module, so every glass is then blank. Any other address resets
        // only one module of a chain, so mark the whole picture for repainting instead.
        if self.address == 0 { out.blanks() } else { out.damages(Area::ALL) }
    }

    pub fn select(&mut self, address: Address, out: &mut Command) -> Checked {
        let address = match address {
            Address::All => 0,
            Address::Module(address @ 1..=127) => address,
            Address::Module(_) => return Err(Quantity::Address.into()),
        };
        out.put(&[0x00, address], BYTE_TIME);
        if address != self.address {
            (self.previous_address, self.address) = (self.address, address);
            self.forget_sent_state();
        }
        Ok(())
    }

    /// Gives the modules of a daisy chain consecutive addresses from `first`. `modules` is the
    /// number of modules expected, which sets how long the driver waits afterwards.
    pub fn assign_addresses(&mut self, first: u8, modules: u8, out: &mut Command) -> Checked {
        if first == 0 || u16::from(first) + u16::from(modules.max(1)) > 128 {
            return Err(Quantity::Address.into());
        }
        if self.numbering.is_none_or(|old| old.first != first) {
            // A new first address changes the address of every module. The recorded settings are
            // indexed by address, so discard them.
            self.members = Members::new();
        }
        self.numbering.insert(Numbering { first, modules }).put(out);
        (self.address, self.previous_address) = (0, 0);
        self.forget_sent_state();
        out.damages(Area::ALL);
        Ok(())
    }

    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// Records the number of modules that the last address assignment found in the chain.
    pub fn count_modules(&mut self, modules: u8) {
        self.numbering.iter_mut().for_each(|numbering| numbering.modules = modules);
    }

    /// Resends the recorded settings for `address`, if a fault or the recovery from it may have
    /// changed them. Address 0 means every module.
    fn restore(&self, address: u8, out: &mut Command) {
        let settings = self.members.to_restore(address);
        let was_listening = [self.address, self.previous_address].contains(&address);
        if was_listening || address == 0 || self.members.differs_from_broadcast(address) {
            if Self::CHAINED {
                out.put(&[0x00, address], BYTE_TIME);
            }
            settings.put(out);
            if (self.members.at(0) - settings).contains(Settings::FLASHING) {
                out.put(&[0x07], BYTE_TIME);
            }
        }
    }
}

impl<T: Topology> Strokes for K660<T> {
    const AREAS: bool = false;
    const SIDEWAYS: bool = false;
}

impl<T: Topology> WireFormat for K660<T> {
    // `patience`, the time-out for MB, is long because the GU256x8's MB signals only that its
    // receive buffer is nearly full. That buffer takes 2.7 s to drain if it holds 32 characters
    // that each scroll the line.
    const TIMING: Timing = Timing {
        lag: 10,
        patience: 3_000_000,
        start_up: UNDOCUMENTED_START_UP,
        spacing: 0,
        pulses: false,
    };
    const WORST_MARGIN: u8 = 0;
}

impl<T: Topology> Replies for K660<T> {
    const HAS_KEYBOARD: bool = true;

    fn dialect(&self, _: bool) -> Dialect {
        if Self::CHAINED { Dialect::Chain } else { Dialect::Keys }
    }

    fn dummy(&mut self) -> Byte {
        Byte::plain(0x00, BYTE_TIME)
    }
}

impl<T: Topology> Recover for K660<T> {
    // Recovery pads out an interrupted command with 07h bytes. The module runs any extra 07h as the
    // command "end flashing text", which changes nothing on the glass and takes no argument.
    const FILLER: u8 = 0x07;

    fn forget_sent_state(&mut self) {
        (self.mode, self.position) = (None, None);
    }

    fn forget_after_unknown_bytes(&mut self) {
        self.forget_sent_state();
        self.set(Settings::MODE, Settings::empty());
    }

    fn begin_recovery(&mut self, _: Hazard) -> Area {
        self.forget_sent_state();
        Area::EMPTY
    }

    fn recover(&self, part: u16, hazard: Hazard, out: &mut Command) -> bool {
        let last = Members::<T>::ADDRESSES;
        match part.checked_sub(hazard.filler) {
            None => out.put(&[Self::FILLER], BYTE_TIME),
            Some(0) => {
                if let Some(numbering) =
                    self.numbering.filter(|_| hazard.risk.contains(Risk::POWER))
                {
                    numbering.put(out);
                }
            }
            Some(part) if part <= last => self.restore((part - 1) as u8, out),
            Some(part) if part == last + 1 && Self::CHAINED => {
                out.put(&[0x00, self.address], BYTE_TIME)
            }
            Some(_) => return false,
        }
        true
    }
}

impl<T: Topology> Encoder for K660<T> {
    type Owner = u8;

    fn new(_: Medium, glass: Glass) -> Self {
        Self {
            glass,
            members: Members::new(),
            mode: None,
            position: None,
            address: 0,
            previous_address: 0,
            numbering: None,
            last_start: FIRST_FAR_COLUMN - 1,
        }
    }

    fn glass(&self) -> Glass {
        self.glass
    }

    fn address(&self) -> u8 {
        self.address
    }

    fn reset(&mut self, out: &mut Command) {
        self.put_reset(out);
        self.set(Settings::POWER, Settings::LIT);
    }

    fn restart(&mut self, out: &mut Command) {
        // At start-up, the driver sends the recovery sequence ahead of this reset. That sequence
        // resends the recorded address and settings. Record "all modules" and "editing off" here,
        // so that the sequence selects the whole chain and ends edit mode.
        self.address = 0;
        self.set(Settings::EDIT_MODE, Settings::NO_EDITING);
        self.reset(out);
    }

    fn clear(&mut self, out: &mut Command) {
        // The GU256x8 can only be cleared by a reset. A reset also turns the display on, so if the
        // display was off, turn it off again.
        self.put_reset(out);
        if self.members.all(self.address, Settings::DARK) {
            self.set_display_on(false, out);
        } else if self.members.any(self.address, Settings::DARK) {
            out.shape.traits |= Traits::NEEDS_RECOVERY;
        }
    }

    fn set_display_on(&mut self, on: bool, out: &mut Command) {
        let power = if on { Settings::LIT } else { Settings::DARK };
        self.set(Settings::POWER, power);
        power.put(out);
    }
}

impl<T: Topology> EncodeText for K660<T> {
    const TEXT_GRID: u8 = CELL_WIDTH;
    const TEXT_ON_LAST_ROW: bool = false;

    fn font(&self) -> Font {
        Font::SMALL
    }

    fn check_font(font: Font) -> Checked {
        (font == Font::SMALL).then_some(()).ok_or(InputError::UnsupportedFont)
    }

    fn set_font(&mut self, font: Font, _: &mut Command) -> Checked {
        Self::check_font(font)
    }

    fn text_cursor(&self) -> Option<Dot> {
        let cell = self.position.filter(|_| self.mode == Some(DisplayMode::Text))?;
        Some(Dot { x: cell.checked_mul(CELL_WIDTH)?, y: 7 })
    }

    fn character(&mut self, character: Character, out: &mut Command) {
        let cell = character.at.x / CELL_WIDTH;
        self.need_mode(DisplayMode::Text, out);
        if self.position != Some(cell) {
            self.put_position(cell, out);
        }
        out.put(&[character.code], BYTE_TIME);
        self.position = Some(cell + 1);
        out.damages(Area { bottom: 7, ..character.cell() });
    }

    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        let len = printable(codes, 0x20)?;
        self.need_mode(DisplayMode::Text, out);
        out.expect_codes(len, BYTE_TIME);
        // Each character written past the end of the line scrolls the line, which is slow. If the
        // write position is unknown, assume that every character does.
        let end = self.position.map_or(CELLS as u16, u16::from) + len;
        let scrolling = end.saturating_sub(CELLS as u16);
        if scrolling > 0 {
            out.time_linger(Micros::from(scrolling) * SCROLL);
        }
        self.position = self.position.map(|_| end.min(CELLS as u16) as u8);
        Ok(())
    }

    fn text_costs(&self, pace: Pace) -> TextCosts {
        let byte = pace.time(BYTE_TIME);
        TextCosts { character: byte, cursor_move: 2 * byte }
    }
}

impl<T: Topology> DrawGlyphs for K660<T> {
    const MIXES_TEXT_AND_GRAPHICS: bool = false;
}

impl<T: Topology> Marquees for K660<T> {}

impl<T: Topology> EncodeStrokes for K660<T> {
    const STRIP_HEAD: usize = 5;

    fn costs(&self, pace: Pace) -> Costs {
        let byte = pace.time(BYTE_TIME);
        Costs {
            area: 0,
            dot: 0,
            strip_start: 4 * byte,
            strip_byte: byte,
            turn: 0,
            axis: Axis::Upright,
            last_start: self.last_start,
            break_column: if self.last_start < FIRST_FAR_COLUMN { 0 } else { FIRST_FAR_COLUMN },
            position: self.position.filter(|_| self.mode == Some(DisplayMode::Graphics)),
            longest_strip: u8::MAX,
        }
    }

    fn stroke(&mut self, stroke: Stroke, out: &mut Command) {
        // `stroke` is always a left-to-right run of 8-dot columns, because the GU256x8 has no other
        // drawing command.
        self.need_mode(DisplayMode::Graphics, out);
        let start = stroke.bounds.left;
        if self.position != Some(start) || start == FIRST_FAR_COLUMN && start <= self.last_start {
            self.put_position(start, out);
        }
        self.put_graphics(stroke.data_len(), out);
        out.damages(stroke.bounds);
    }
}

impl<T: Topology> Streaming for K660<T> {
    fn graphics(&mut self, data: &[u8], out: &mut Command) -> Checked {
        let len = super::length(data, 255)?;
        let start = self.position.filter(|_| self.mode == Some(DisplayMode::Graphics));
        if u32::from(start.unwrap_or(0)) + u32::from(len) > self.glass.size().width {
            return Err(InputError::OffGlass);
        }
        if len > 0 {
            self.need_mode(DisplayMode::Graphics, out);
            self.put_graphics(len as u8, out);
            out.damages(start.map_or(Area::ALL, |x| Area::new(x, 0, x + (len - 1) as u8, 7)));
        }
        Ok(())
    }
}
