//! The K660 family: GU256x8F-K660A7.

pub mod keys;

use embedded_graphics_core::geometry::Size;

use super::command::{Command, Hazard, Risk};
use super::font::Font;
use super::reply::Dialect;
use super::stroke::{Costs, Lie, Strip, Stroke, Strokes};
use super::{Character, Checked, Encoder, Streaming, printable};
use crate::geometry::Area;
use crate::transport::Micros;
use crate::transport::kind::Medium;
use crate::transport::pacing::{Byte, Timing};
use crate::{InputError, Quantity};

/// Characters in the line.
pub const CELLS: usize = 42;
const CELL_WIDTH: u8 = 6;

/// Busy times, in µs.
const STEP: u16 = 5;
const SCROLL: Micros = 85_000;
const ADDRESSING: Micros = 2000;

/// The end of a flashing span. It changes nothing on the glass, and asks for no argument.
const FILLER: u8 = 0x07;

/// What the GU256x8 takes its data as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum DisplayMode {
    /// Characters, in 42 cells.
    Text = 0x02,
    /// Columns of dots.
    Graphics = 0x03,
}

/// Whether the infrared keyboard types into the edit fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum EditMode {
    /// It does not, and every key is sent to the host.
    Off,
    /// It does, and only Enter and Esc are sent.
    On,
    /// It does, and the keys are sent too.
    Echo,
}

/// Which modules of a chain listen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Address {
    /// Every one.
    All,
    /// The one with this address, from 1 to 127.
    Module(u8),
}

#[derive(Clone, Debug)]
pub struct K660 {
    chained: bool,
    mode: Option<DisplayMode>,
    /// The write position in that mode, where known.
    position: Option<u8>,
    /// What the user last set on the modules that are listening.
    display_on: Option<bool>,
    edit_mode: Option<EditMode>,
    flashing: bool,
    address: u8,
    pub last_start: u8,
}

impl K660 {
    pub fn for_chain() -> Self {
        Self { chained: true, ..Self::new(Medium::Uart) }
    }

    pub fn set_mode(&mut self, mode: DisplayMode, out: &mut Command) {
        out.put(&[mode as u8], STEP);
        if self.mode.replace(mode) != Some(mode) {
            // Whether the other mode's picture stays is not documented.
            out.damage = Area::ALL;
        }
        self.position = None;
    }

    fn need_mode(&mut self, mode: DisplayMode, out: &mut Command) {
        if self.mode != Some(mode) {
            self.set_mode(mode, out);
        }
    }

    fn put_position(&mut self, position: u8, out: &mut Command) {
        out.put(&[0x0D, position], STEP);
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
        out.put(&[0x0E, len], STEP);
        out.expect_data(len.into(), STEP);
        self.position = self.position.and_then(|position| position.checked_add(len));
    }

    pub fn set_flashing(&mut self, on: bool, out: &mut Command) {
        self.need_mode(DisplayMode::Text, out);
        self.flashing = on;
        out.put(&[if on { 0x06 } else { 0x07 }], STEP);
    }

    pub fn cancel_flashing(&mut self, out: &mut Command) {
        out.put(&[0x0A], STEP);
    }

    pub fn mark_edit_field(&mut self, start: bool, out: &mut Command) {
        self.need_mode(DisplayMode::Text, out);
        out.put(&[if start { 0x04 } else { 0x05 }], STEP);
    }

    pub fn set_edit_mode(&mut self, mode: EditMode, out: &mut Command) {
        self.edit_mode = Some(mode);
        out.put(&[0x08, mode as u8], STEP);
        // Typing changes the glass, and moves the write position.
        (self.position, out.damage) = (None, Area::ALL);
    }

    pub fn request_line(&mut self, out: &mut Command) {
        out.put(&[0x09], STEP);
        // Enough filler for an abandoned reply to end.
        out.risk |= Risk::LENGTH;
    }

    fn put_reset(&mut self, out: &mut Command) {
        out.put(&[0x01], 50);
        (self.mode, self.position) = (Some(DisplayMode::Text), Some(0));
        self.flashing = false;
        // The others in a chain keep their pictures.
        (out.blanks, out.damage) = (self.address == 0, Area::ALL);
    }

    pub fn select(&mut self, address: Address, out: &mut Command) -> Checked {
        let address = match address {
            Address::All => 0,
            Address::Module(address @ 1..=127) => address,
            Address::Module(_) => return Err(Quantity::Address.into()),
        };
        out.put(&[0x00, address], STEP);
        if core::mem::replace(&mut self.address, address) != address {
            self.forget();
            (self.display_on, self.edit_mode, self.flashing) = (None, None, false);
        }
        Ok(())
    }

    /// Numbers a daisy chain from `first`, which takes time for each of so many `modules`.
    pub fn assign_addresses(&mut self, first: u8, modules: u8, out: &mut Command) -> Checked {
        if first == 0 || u16::from(first) + u16::from(modules.max(1)) > 128 {
            return Err(Quantity::Address.into());
        }
        out.put(&[0x00, 0x80 + (first - 1)], STEP);
        out.time_linger(Micros::from(modules) * ADDRESSING);
        *self = Self { last_start: self.last_start, ..Self::for_chain() };
        // Addresses may now mean other modules.
        out.damage = Area::ALL;
        Ok(())
    }
}

impl Strokes for K660 {
    const AREAS: bool = false;
    const SIDEWAYS: bool = false;
}

impl Encoder for K660 {
    // MB says only that the buffer is nearly full, which 32 scrolling characters take 2.7 s to mend.
    const TIMING: Timing = Timing { lag: 10, patience: 3_000_000, start_up: 30_000 };
    const WORST_MARGIN: u16 = 0;
    const TEXT_GRID: u8 = CELL_WIDTH;
    const HAS_KEYBOARD: bool = true;

    fn new(_: Medium) -> Self {
        Self {
            chained: false,
            mode: None,
            position: None,
            display_on: None,
            edit_mode: None,
            flashing: false,
            address: 0,
            last_start: 0x7F,
        }
    }

    fn dialect(&self, _: bool) -> Dialect {
        if self.chained { Dialect::Chain } else { Dialect::Keys }
    }

    fn address(&self) -> u8 {
        self.address
    }

    fn dummy(&mut self) -> Byte {
        Byte::plain(0x00, STEP)
    }

    fn forget(&mut self) {
        (self.mode, self.position) = (None, None);
    }

    fn expect_recovery(&mut self) {
        self.forget();
    }

    fn recover(&self, step: u16, hazard: Hazard, out: &mut Command) -> bool {
        match step.checked_sub(hazard.filler) {
            None => out.put(&[FILLER], STEP),
            Some(0) => {
                if self.chained {
                    out.put(&[0x00, self.address], STEP);
                }
                if let Some(on) = self.display_on {
                    out.put(&[0x0C - u8::from(on)], STEP);
                }
                if let Some(mode) = self.edit_mode {
                    out.put(&[0x08, mode as u8], STEP);
                }
                if self.flashing {
                    out.put(&[0x06], STEP);
                }
            }
            Some(_) => return false,
        }
        true
    }

    fn reset(&mut self, out: &mut Command) {
        self.put_reset(out);
        (self.display_on, self.edit_mode) = (Some(true), None);
    }

    fn restart(&mut self, out: &mut Command) {
        // The recovery before this then selects every module of a chain.
        self.address = 0;
        self.reset(out);
    }

    fn clear(&mut self, _: Size, out: &mut Command) {
        // Only a reset clears, and it also turns the display on.
        self.put_reset(out);
        self.edit_mode = None;
        if self.display_on == Some(false) {
            self.set_display_on(false, out);
        }
    }

    fn set_display_on(&mut self, on: bool, out: &mut Command) {
        self.display_on = Some(on);
        out.put(&[0x0C - u8::from(on)], STEP);
    }

    fn font(&self) -> Font {
        Font::SMALL
    }

    fn check_font(font: Font) -> Checked {
        (font == Font::SMALL).then_some(()).ok_or(InputError::UnsupportedFont)
    }

    fn set_font(&mut self, font: Font, _: &mut Command) -> Checked {
        Self::check_font(font)
    }

    fn character(&mut self, character: Character, out: &mut Command) {
        let cell = character.at.x / CELL_WIDTH;
        self.need_mode(DisplayMode::Text, out);
        if self.position != Some(cell) {
            self.put_position(cell, out);
        }
        out.put(&[character.code], STEP);
        self.position = Some(cell + 1);
        out.damage = out.damage.envelope(Area { bottom: 7, ..character.cell() });
    }

    fn codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        let len = printable(codes, 0x20)?;
        self.need_mode(DisplayMode::Text, out);
        out.expect_data(len, STEP);
        // From an unknown position, any of them may scroll.
        let end = self.position.map_or(CELLS as u16, u16::from) + len;
        let scrolling = end.saturating_sub(CELLS as u16);
        if scrolling > 0 {
            out.time_linger(Micros::from(scrolling) * SCROLL);
        }
        self.position = self.position.map(|_| end.min(CELLS as u16) as u8);
        out.damage = Area::ALL;
        Ok(())
    }

    fn costs(&self, wire: Micros) -> Costs {
        let step = wire.max(STEP.into());
        Costs {
            area: 0,
            dot: 0,
            strip_start: 4 * step,
            strip_byte: step,
            turn: 0,
            lie: Lie::Upright,
            last_start: self.last_start,
            position: self.position.filter(|_| self.mode == Some(DisplayMode::Graphics)),
            longest_strip: u8::MAX,
        }
    }

    fn stroke(&mut self, stroke: Stroke, out: &mut Command) {
        // It has no other kind.
        if let Stroke::Strip(Strip { start, len, .. }) = stroke {
            self.need_mode(DisplayMode::Graphics, out);
            if self.position != Some(start.x) {
                self.put_position(start.x, out);
            }
            self.put_graphics(len, out);
            out.damage = out.damage.envelope(stroke.bounds());
        }
    }
}

impl Streaming for K660 {
    fn graphics(&mut self, data: &[u8], glass: Size, out: &mut Command) -> Checked {
        let len = super::length(data, 255)?;
        let start = self.position.filter(|_| self.mode == Some(DisplayMode::Graphics));
        if u32::from(start.unwrap_or(0)) + u32::from(len) > glass.width {
            return Err(InputError::OffGlass);
        }
        if len > 0 {
            self.need_mode(DisplayMode::Graphics, out);
            self.put_graphics(len as u8, out);
            out.damage = start.map_or(Area::ALL, |x| Area::new(x, 0, x + (len - 1) as u8, 7));
        }
        Ok(())
    }
}
