//! What the engine and the shell say to each other.

use super::inbox::Heard;
use super::outbox::ByteCursor;
use crate::transport::{BURST, Micros, Register};

/// One thing for the shell to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Sleep for at least this long.
    Sleep(Micros),
    /// Sleep while the host's UART sends. It may end a tick early, as what follows makes up for that.
    SleepForWire(Micros),
    /// Bring the link to rest.
    Finish,
    /// Send the [`Burst`].
    Write,
    /// Send the [`Burst`] over SPI, and keep what comes back.
    Exchange,
    /// Read a byte from the [`Burst`]'s register. A UART waits so long for it.
    Read { within: Micros, ignores_errors: bool },
    /// Wait for MB to clear: first by so many `looks`, and then for at most `within`.
    AwaitReady { looks: u16, within: Micros },
    /// Read the busy flag over the LCD bus.
    ReadBusyFlag,
    /// Find out whether a sleep can end during MB's pulse, after sleeping so long until it is near.
    Probe { lead: Micros },
    /// Look at MB until it rises, so many times at most.
    AwaitRise { looks: u16 },
    /// Pull /RES low, or let it go.
    SetReset { held: bool },
}

impl Step {
    /// It, but no longer than `longest` if it is a sleep. The rest stays owed.
    pub fn with_sleep_up_to(self, longest: Micros) -> Self {
        match self {
            Self::Sleep(time) => Self::Sleep(time.min(longest)),
            Self::SleepForWire(time) => Self::SleepForWire(time.min(longest)),
            step => step,
        }
    }
}

/// What a task needs to know of a step that has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Elapsed(Micros),
    /// A read or an exchange has ended. If it heard nothing, it has `waited` so long.
    Read {
        heard: Heard,
        waited: Micros,
    },
    /// The busy signal has not cleared.
    StillBusy,
    Other,
}

/// Bytes that go in one step.
#[derive(Debug)]
pub struct Burst {
    bytes: [u8; BURST],
    len: u8,
    /// The most bytes that the shell wants in one.
    pub limit: u8,
    /// The most in this one.
    room: u8,
    /// Nothing can interrupt the shell, so it may sleep between the bytes too.
    pub may_have_gaps: bool,
    /// The sleep after each byte, in µs. With none, they go in one write.
    pub gap: u16,
    pub register: Register,
    /// Of the bytes as they were sent, which an exchange overwrites.
    pub sum: u8,
    /// How far the command in flight has come once it is sent; `None` if it is no part of that.
    pub reaches: Option<ByteCursor>,
}

impl Burst {
    pub const fn new(may_have_gaps: bool) -> Self {
        Self {
            bytes: [0; BURST],
            len: 0,
            limit: BURST as u8,
            room: BURST as u8,
            may_have_gaps,
            gap: 0,
            register: Register::Data,
            sum: 0,
            reaches: None,
        }
    }

    /// Empties it, for a write that `is_one_byte` or as long as the shell allows.
    pub fn clear(&mut self, is_one_byte: bool) {
        self.room = if is_one_byte { 1 } else { self.limit };
        (self.len, self.sum, self.reaches, self.register) = (0, 0, None, Register::Data);
    }

    /// Adds a byte, and says whether there is room for another.
    pub fn push(&mut self, byte: u8) -> bool {
        if let Some(place) = self.bytes.get_mut(usize::from(self.len)) {
            *place = byte;
            (self.len, self.sum) = (self.len + 1, self.sum.wrapping_add(byte));
        }
        self.len < self.room
    }

    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.len.into()).unwrap_or_default()
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.bytes.get_mut(..self.len.into()).unwrap_or_default()
    }
}
