//! An encoded command, and what it would take to recover if it were cut short.

use crate::geometry::Area;
use crate::transport::Micros;
use crate::transport::pacing::{Byte, Style};

/// The most bytes that come before a command's data.
const HEAD: usize = 14;

bitflags::bitflags! {
    /// What a command could leave behind if filler took the place of its end.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Risk: u8 {
        /// Wrong dots, anywhere.
        const DOTS = 1;
        /// A window effect that nobody asked for.
        const WINDOWS = 2;
        /// A module waiting for any amount of data.
        const LENGTH = 4;
        /// A slow write to the EEPROM.
        const EEPROM = 8;
        /// A wrong macro or stored setting, which the user has not been told of.
        const UNTOLD = 16;
    }
}

/// What recovery must allow for, if the bytes since the module was last in step were cut short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))] // moves as one word on a Cortex-M0
pub struct Hazard {
    /// Filler bytes that are sure to end any command. 0 while in step.
    pub filler: u16,
    pub risk: Risk,
}

impl Hazard {
    /// Covers any command's arguments, and the data that filler taken as a length asks for.
    pub const LEAST: u16 = 20;
}

/// The bytes of one command, with any that set the scene for it. Its data stays with the caller.
#[derive(Clone, Copy, Debug)]
#[repr(C)] // the small fields first, where a Cortex-M0 reaches them in one instruction
pub struct Command {
    len: usize,
    pub data_len: u16,
    data_busy: u16,
    /// Busy time after the very last byte, on top of its own.
    pub linger: Micros,
    /// The dots that it may change.
    pub damage: Area,
    /// It leaves the whole glass dark.
    pub blanks: bool,
    pub risk: Risk,
    last_style: Style,
    head: [Byte; HEAD],
}

impl Command {
    pub const fn new() -> Self {
        Self {
            len: 0,
            data_len: 0,
            data_busy: 0,
            linger: 0,
            damage: Area::EMPTY,
            blanks: false,
            risk: Risk::empty(),
            last_style: Style::empty(),
            head: [Byte::plain(0, 0); HEAD],
        }
    }

    pub fn clear(&mut self) {
        (self.len, self.data_len, self.linger) = (0, 0, 0);
        (self.damage, self.blanks) = (Area::EMPTY, false);
        (self.risk, self.last_style) = (Risk::empty(), Style::empty());
    }

    #[inline(never)]
    pub fn push(&mut self, byte: Byte) {
        if let Some(place) = self.head.get_mut(self.len) {
            *place = byte;
            self.len += 1;
        }
    }

    /// Adds bytes that each keep the module `busy` for so many µs.
    #[inline(never)]
    pub fn put(&mut self, values: &[u8], busy: u16) {
        for &value in values {
            self.push(Byte::plain(value, busy));
        }
    }

    /// `len` bytes of data follow, each taking `busy` µs.
    pub fn expect_data(&mut self, len: u16, busy: u16) {
        (self.data_len, self.data_busy) = (len, busy);
    }

    /// It lingers for a time that the busy signal does not show.
    pub fn time_linger(&mut self, linger: Micros) {
        (self.linger, self.last_style) = (linger, Style::TIMED);
    }

    pub fn stores(&mut self, linger: Micros) {
        self.linger = linger;
        self.risk |= Risk::EEPROM | Risk::UNTOLD;
    }

    pub fn total_len(&self) -> usize {
        self.len + usize::from(self.data_len)
    }

    /// The byte at `index`, which for data is asked of `data`, and how long it lingers.
    pub fn byte(&self, index: usize, data: impl FnOnce(usize) -> u8) -> (Byte, Micros) {
        let mut byte = match self.head.get(index) {
            Some(&byte) if index < self.len => byte,
            _ => Byte::plain(data(index.wrapping_sub(self.len)), self.data_busy),
        };
        if index + 1 < self.total_len() {
            return (byte, 0);
        }
        byte.style |= self.last_style;
        (byte, self.linger)
    }
}
