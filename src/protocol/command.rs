//! An encoded command, with what the driver needs to know in order to end it or recover if it is
//! cut short.

use crate::geometry::Area;
use crate::protocol::wire::{Byte, Style};
use crate::transport::Micros;

/// The most bytes in a command's *head*: its opcodes and arguments, which come before its data.
pub const HEAD: usize = 14;
/// The longest busy time, in µs, of a byte that counts as quick. [`Shape`] stores one busy time for
/// a command's quick bytes, and one for its slow bytes.
const QUICK: u16 = 50;

bitflags::bitflags! {
    /// The states that the module may be in after a fault, each of which a recovery must undo. A
    /// module that only awaits a few more arguments needs no flag, because the padding bytes that
    /// the recovery sends complete its command.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Risk: u8 {
        /// The module may be running a window effect, such as scrolling. A garbled command can
        /// start such an effect.
        const WINDOWS = 1;
        /// The module may be waiting for an unknown amount of data.
        const LENGTH = 1 << 1;
        /// The module may be waiting for the 00h that ends scrolled text.
        const SCROLL = 1 << 2;
        /// The module may take one of the recovery's padding bytes as a delay command's duration.
        const DELAY = 1 << 3;
        /// The module may be inside a command that writes to its EEPROM. The recovery's padding
        /// bytes would then be written to the EEPROM, so the driver must wait longer after each of
        /// them.
        const EEPROM = 1 << 4;
        /// The module may have restarted, and so lost its settings and its daisy-chain address.
        const POWER = 1 << 5;
        /// The GU112x16's I/O port may have lost its configuration. A recovery resends the
        /// configuration only if this flag is set, because doing so makes the I/O lines glitch.
        const PORT = 1 << 6;
        /// A daisy chain of modules echoes commands back to the host, and may have stopped partway
        /// through such an echo.
        const ECHO = 1 << 7;
        /// The module may be partway through any command.
        const ANY_COMMAND = Self::LENGTH.bits() | Self::SCROLL.bits() | Self::DELAY.bits();
    }
}

/// What the driver must do after a fault to bring the module back to a known state: how much
/// padding to send, and which possible states to undo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hazard {
    /// How many harmless padding bytes must be sent to be sure of completing any half-received
    /// command.
    pub filler: u16,
    pub risk: Risk,
}

impl Hazard {
    /// A number of padding bytes that is enough to complete any command's arguments. The module may
    /// take one padding byte as a data length, so the number includes that much data.
    pub const SHORT_FILLER: u16 = 20;
    /// The recovery for a module that is between commands, and only needs its settings sent again.
    pub const SETTINGS: Self = Self { filler: 0, risk: Risk::empty() };

    pub fn union(self, other: Self) -> Self {
        Self { filler: self.filler.max(other.filler), risk: self.risk | other.risk }
    }
}

/// Where an interrupted command may draw, beyond its intended area, if the module takes the
/// recovery's padding bytes as the command's remaining arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stray {
    Nowhere,
    /// The command may draw as far as the dot (n, n): the module may take padding bytes of value n
    /// as its x and y arguments.
    Corner,
    /// The command may draw further right: the module may take a padding byte of value n as the
    /// length of a bitmap write, and draw n columns.
    Across,
    /// The command may draw further down: the module may take a padding byte of value n as the
    /// length of a bitmap write, and draw n rows.
    Down,
    Anywhere,
}

impl Stray {
    /// The area that a command may change if its arguments are replaced by the padding byte
    /// `filler`. `damage` is the area that the command was meant to change.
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

/// How to end a command whose remaining data is no longer available.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Send 00h for each missing byte.
    Zeros,
    /// Send a harmless padding byte (the encoder's `FILLER` constant) for each missing byte.
    Filler,
    /// Send a single 00h, which ends the data.
    Terminator,
    /// Send nothing more, as each data byte is a complete command, such as a character.
    Stop,
}

bitflags::bitflags! {
    /// Properties of a command that need special handling when the driver sends it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        /// The command leaves the whole glass dark.
        const BLANKS = 1;
        /// The command's bytes are sent as they are, with no hex-mode escapes.
        const RAW = 1 << 1;
        /// The module needs extra time after the command's last byte ([`Shape::linger`]). The busy
        /// signal does not show that time, so the driver must sleep for it.
        const LINGERS_UNSEEN = 1 << 2;
        /// The driver must run its recovery sequence after this command, to resend the settings or
        /// to cancel the module's window effects, such as scrolling.
        const NEEDS_RECOVERY = 1 << 3;
    }
}

/// A command's length, timing and effects: everything about it except the values of its bytes.
///
/// The driver stores a `Shape` for the command that is being sent, so the struct is kept small. It
/// does not hold a busy time for each opcode and argument byte. Instead each of those bytes is
/// classed as quick or slow, and only the longest busy time of each class is stored.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    head_len: u8,
    /// A bit mask of the opcode and argument bytes that are sent with the RS pin low, with the
    /// first byte in bit 0. The next two fields are masks with the same layout. `timed` marks the
    /// bytes that do not raise the busy signal, and `slow` marks those whose busy time is
    /// `slow_busy`.
    instructions: u16,
    timed: u16,
    slow: u16,
    quick_busy: u8,
    slow_busy: u16,
    /// The command's total length in bytes: opcodes, arguments and data.
    len: u16,
    data_busy: u16,
    /// How long the module stays busy after the command ends, in addition to the last byte's own
    /// busy time.
    pub linger: Micros,
    /// The dots that the command may change.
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

    /// Cuts the data short so that the command has at most `len` bytes in all. The opcodes and
    /// arguments are never cut.
    pub fn truncate(&mut self, len: u16) {
        self.len = self.len.min(len.max(self.head_len()));
    }

    /// Pairs `value` with the busy time of the command's byte at `index`. If the command ends with
    /// a wait that the busy signal does not show, its last byte gets [`Style::TIMED`], so that the
    /// driver sleeps for that wait.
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

    /// The [`Style`] flags, such as RS low, that were given to [`Command::push`] for the byte at
    /// `index`.
    pub fn style(&self, index: u16) -> Style {
        let is_in = |mask: u16| index < self.head_len() && mask >> index & 1 != 0;
        let mut style = Style::empty();
        style.set(Style::INSTRUCTION, is_in(self.instructions));
        style.set(Style::TIMED, is_in(self.timed));
        style
    }

    /// The extra busy time after the byte at `index`. It is [`Self::linger`] for the command's last
    /// byte, and 0 for any other.
    pub fn linger_after(&self, index: u16) -> Micros {
        if index + 1 == self.len() { self.linger } else { 0 }
    }
}

/// The opcodes and arguments of one command (its *head*), with any mode or font changes that must
/// precede it. Data bytes that follow the head, such as a bitmap, are not stored here: the caller
/// supplies them.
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

    /// Appends `values` to the command's opcodes and arguments, each with a busy time of `busy` µs.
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

    /// Declares that `len` bytes of data follow the opcodes and arguments, each with a busy time of
    /// `busy` µs.
    pub fn expect_data(&mut self, len: u16, busy: u16) {
        (self.shape.len, self.shape.data_busy) = (self.shape.head_len() + len, busy);
    }

    /// Declares that `len` character codes follow the opcodes and arguments, each with a busy time
    /// of `busy` µs. The characters are assumed to be able to change any dot of the glass.
    pub fn expect_codes(&mut self, len: u16, busy: u16) {
        self.expect_data(len, busy);
        (self.shape.ending, self.shape.damage) = (Ending::Stop, Area::ALL);
    }

    /// Adds `area` to the dots that the command may change.
    pub fn damages(&mut self, area: Area) {
        self.shape.damage = self.shape.damage.envelope(area);
    }

    pub fn blanks(&mut self) {
        self.shape.traits |= Traits::BLANKS;
        self.shape.damage = Area::ALL;
    }

    /// Sets an extra busy time after the last byte. The busy signal does not show this time, so the
    /// driver sleeps for it.
    pub fn time_linger(&mut self, linger: Micros) {
        self.shape.linger = linger;
        self.shape.traits |= Traits::LINGERS_UNSEEN;
    }

    pub fn stores(&mut self, linger: Micros) {
        (self.shape.linger, self.shape.ending) = (linger, Ending::Filler);
        self.shape.risk |= Risk::EEPROM;
    }

    /// The value of the command's byte at `index`. A byte after the opcodes and arguments is
    /// fetched by calling `data` with its index within the data.
    pub fn value(&self, index: usize, data: impl FnOnce(usize) -> u8) -> u8 {
        match index.checked_sub(self.shape.head_len.into()) {
            Some(index) => data(index),
            None => self.head.get(index).copied().unwrap_or(0),
        }
    }
}
