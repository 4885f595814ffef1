//! An encoded command, and what it would take to end it or to recover if it were cut short.

use crate::geometry::Area;
use crate::protocol::wire::{Byte, Style};
use crate::transport::Micros;

/// The most bytes that come before a command's data.
pub const HEAD: usize = 14;
/// The longest busy time, in µs, of a byte that the module only has to take note of.
const QUICK: u16 = 50;

bitflags::bitflags! {
    /// What recovery must allow for, besides arguments that are still due.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Risk: u8 {
        /// A window effect that nobody asked for.
        const WINDOWS = 1;
        /// A module waiting for any amount of data.
        const LENGTH = 1 << 1;
        /// A module waiting for the end of scrolled text.
        const SCROLL = 1 << 2;
        /// Filler that is taken for the length of a command delay.
        const DELAY = 1 << 3;
        /// A slow write to the EEPROM.
        const EEPROM = 1 << 4;
        /// A module that has started afresh, and lost even its address.
        const POWER = 1 << 5;
        /// The GU112x16's port has lost its set-up, which cannot be sent without a glitch.
        const PORT = 1 << 6;
        /// What a chain was passing back to the host may have broken off.
        const ECHO = 1 << 7;
        /// A module that may be inside any command.
        const ANY_COMMAND = Self::LENGTH.bits() | Self::SCROLL.bits() | Self::DELAY.bits();
    }
}

/// What it takes to be sure of a module again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hazard {
    /// Filler bytes that are sure to end the command that it is in.
    pub filler: u16,
    pub risk: Risk,
}

impl Hazard {
    /// Covers any command's arguments, and the data that filler taken as a length asks for.
    pub const SHORT_FILLER: u16 = 20;
    /// The module is between commands, but its settings are in doubt.
    pub const SETTINGS: Self = Self { filler: 0, risk: Risk::empty() };

    pub fn union(self, other: Self) -> Self {
        Self { filler: self.filler.max(other.filler), risk: self.risk | other.risk }
    }
}

/// Where a command draws, outside its own dots, if filler takes the place of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stray {
    Nowhere,
    /// As far as the dot that has the filler for its coordinates.
    Corner,
    /// To the right, for a length of the filler's value.
    Across,
    /// Downwards, for that length.
    Down,
    Anywhere,
}

impl Stray {
    /// All that a command which draws on `damage` may then reach, with this `filler`.
    pub fn reach(self, damage: Area, filler: u8) -> Area {
        let Area { left, top, .. } = damage;
        let furthest = match self {
            Self::Nowhere => return damage,
            Self::Anywhere => return Area::ALL,
            Self::Corner => (filler, filler),
            Self::Across => (left.saturating_add(filler - 1), top),
            Self::Down => (left, top.saturating_add(filler - 1)),
        };
        damage.envelope(Area::new(furthest.0, furthest.1, furthest.0, furthest.1))
    }
}

/// How to end a command whose data is no longer to be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With 00h for each byte that is missing.
    Zeros,
    /// With filler for each.
    Filler,
    /// With one 00h.
    Terminator,
    /// Not at all: each byte of its data is a command of its own.
    Stop,
}

bitflags::bitflags! {
    /// What else there is to know of a command.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        /// It leaves the whole glass dark.
        const BLANKS = 1;
        /// Its bytes are not escaped.
        const RAW = 1 << 1;
        /// The busy signal does not show its `linger`.
        const LINGERS_UNSEEN = 1 << 2;
        /// A recovery must follow it, to send the settings again or to kill the windows at risk.
        const NEEDS_RECOVERY = 1 << 3;
    }
}

/// All of a command but the values of its bytes.
///
/// The driver keeps this for the command in flight, so the head's times are stored briefly: quick
/// bytes share the longest of their times, and so do slow ones.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    head_len: u8,
    /// A bit for each byte of the head, the first in the lowest.
    instructions: u16,
    timed: u16,
    slow: u16,
    quick_busy: u8,
    slow_busy: u16,
    /// Of head and data together.
    len: u16,
    data_busy: u16,
    /// Busy time after the very last byte, on top of its own.
    pub linger: Micros,
    /// The dots that it may change.
    pub damage: Area,
    pub stray: Stray,
    pub risk: Risk,
    pub ending: Ending,
    pub traits: Traits,
}

impl Shape {
    pub const EMPTY: Self = Self {
        head_len: 0,
        instructions: 0,
        timed: 0,
        slow: 0,
        quick_busy: 0,
        slow_busy: 0,
        len: 0,
        data_busy: 0,
        linger: 0,
        damage: Area::EMPTY,
        stray: Stray::Nowhere,
        risk: Risk::empty(),
        ending: Ending::Zeros,
        traits: Traits::empty(),
    };

    pub fn head_len(&self) -> u16 {
        self.head_len.into()
    }

    pub fn len(&self) -> u16 {
        self.len
    }

    /// Ends the data so that the command has `len` bytes in all.
    pub fn truncate(&mut self, len: u16) {
        self.len = self.len.min(len.max(self.head_len()));
    }

    /// The byte at `index`, if it has this `value`.
    pub fn byte(&self, index: u16, value: u8) -> Byte {
        let mut byte = Byte::plain(value, self.data_busy);
        if index < self.head_len() {
            byte.busy =
                if self.slow >> index & 1 != 0 { self.slow_busy } else { self.quick_busy.into() };
        }
        if index + 1 == self.len() && self.traits.contains(Traits::LINGERS_UNSEEN) {
            byte.style |= Style::TIMED;
        }
        byte
    }

    /// The style that the byte at `index` was [pushed](Command::push) with.
    pub fn style(&self, index: u16) -> Style {
        let is_in = |mask: u16| index < self.head_len() && mask >> index & 1 != 0;
        let mut style = Style::empty();
        style.set(Style::INSTRUCTION, is_in(self.instructions));
        style.set(Style::TIMED, is_in(self.timed));
        style
    }

    /// The time that the module takes after the byte at `index`, on top of that byte's own.
    pub fn linger_after(&self, index: u16) -> Micros {
        if index + 1 == self.len() { self.linger } else { 0 }
    }
}

/// The bytes of one command, with any that set the scene for it. Its data stays with the caller.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    head: [u8; HEAD],
    pub shape: Shape,
}

impl Command {
    pub const EMPTY: Self = Self { head: [0; HEAD], shape: Shape::EMPTY };

    pub fn is_empty(&self) -> bool {
        self.shape.len() == 0
    }

    pub fn push(&mut self, Byte { value, style, busy }: Byte) {
        let bit_if = |flag| u16::from(style.contains(flag)) << self.shape.head_len;
        let (instruction, timed) = (bit_if(Style::INSTRUCTION), bit_if(Style::TIMED));
        self.shape.instructions |= instruction;
        self.shape.timed |= timed;
        self.put(&[value], busy);
    }

    /// Adds bytes that each keep the module `busy` for so many µs.
    #[inline(never)] // saves flash
    pub fn put(&mut self, values: &[u8], busy: u16) {
        let shape = &mut self.shape;
        for &value in values {
            let Some(place) = self.head.get_mut(usize::from(shape.head_len)) else { return };
            *place = value;
            if busy > QUICK {
                shape.slow |= 1 << shape.head_len;
                shape.slow_busy = shape.slow_busy.max(busy);
            } else {
                shape.quick_busy = shape.quick_busy.max(busy as u8);
            }
            (shape.head_len, shape.len) = (shape.head_len + 1, shape.len + 1);
        }
    }

    /// `len` bytes of data follow, each taking `busy` µs.
    pub fn expect_data(&mut self, len: u16, busy: u16) {
        (self.shape.len, self.shape.data_busy) = (self.shape.head_len() + len, busy);
    }

    /// `len` character codes follow, each taking `busy` µs, and may land anywhere.
    pub fn expect_codes(&mut self, len: u16, busy: u16) {
        self.expect_data(len, busy);
        (self.shape.ending, self.shape.damage) = (Ending::Stop, Area::ALL);
    }

    /// It may change these dots too.
    pub fn damages(&mut self, area: Area) {
        self.shape.damage = self.shape.damage.envelope(area);
    }

    pub fn blanks(&mut self) {
        self.shape.traits |= Traits::BLANKS;
        self.shape.damage = Area::ALL;
    }

    /// It lingers for a time that the busy signal does not show.
    pub fn time_linger(&mut self, linger: Micros) {
        self.shape.linger = linger;
        self.shape.traits |= Traits::LINGERS_UNSEEN;
    }

    pub fn stores(&mut self, linger: Micros) {
        (self.shape.linger, self.shape.ending) = (linger, Ending::Filler);
        self.shape.risk |= Risk::EEPROM;
    }

    /// The value of the byte at `index`, which for data is asked of `data`.
    pub fn value(&self, index: usize, data: impl FnOnce(usize) -> u8) -> u8 {
        match index.checked_sub(self.shape.head_len.into()) {
            Some(index) => data(index),
            None => self.head.get(index).copied().unwrap_or(0),
        }
    }
}
