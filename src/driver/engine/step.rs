//! The steps of I/O that the engine asks for, and the outcomes that are reported back to it.

use super::inbox::Heard;
use super::outbox::ByteCursor;
use crate::transport::{BURST, Micros, Register};

/// One I/O action for the blocking or async driver to perform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Sleep for at least this long.
    Sleep(Micros),
    /// Sleep while the host's UART transmits. Unlike `Sleep`, this may end up to one timer tick
    /// early, because the later waits for the module have enough slack.
    SleepForWire(Micros),
    /// Call `Transport::finish`, to flush the port and release any strobe.
    Finish,
    /// Send the [`Burst`].
    Write,
    /// Send the [`Burst`] over SPI, and keep what comes back.
    Exchange,
    /// Read a byte from the register that the [`Burst`] names. A UART waits up to `within` µs for
    /// it.
    Read { within: Micros, ignores_errors: bool },
    /// Wait up to `within` µs for MB to go low. The blocking driver first reads MB in a tight loop,
    /// up to `looks * FALL_LOOKS` times.
    AwaitReady { looks: u16, within: Micros },
    /// Read the busy flag over the LCD bus.
    ReadBusyFlag,
    /// Test whether the host's delay can time short sleeps. Sleep for `lead` µs, until the last
    /// byte is about to raise MB. Then read MB between short sleeps, to see if any reading catches
    /// the pulse.
    Probe { lead: Micros },
    /// Read MB up to `looks` times, until it is high.
    AwaitRise { looks: u16 },
    /// Pull /RES low if `held`, and otherwise release it.
    SetReset { held: bool },
}

impl Step {
    /// Shortens a sleep to at most `longest`, and leaves other steps unchanged. The pacer asks for
    /// the remaining time later.
    pub fn with_sleep_up_to(self, longest: Micros) -> Self {
        match self {
            Self::Sleep(time) => Self::Sleep(time.min(longest)),
            Self::SleepForWire(time) => Self::SleepForWire(time.min(longest)),
            step => step,
        }
    }
}

/// The outcome of a finished step, as far as a task needs to know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Elapsed(Micros),
    /// A read or an SPI exchange has finished. If no byte arrived, `waited` is the time spent
    /// waiting for one.
    Read {
        heard: Heard,
        waited: Micros,
    },
    /// The busy signal is still high.
    StillBusy,
    Other,
}

/// The bytes that are sent by one `Step::Write` or `Step::Exchange`.
#[derive(Debug)]
pub struct Burst {
    bytes: [u8; BURST],
    len: u8,
    /// The most bytes that the caller allows in any burst.
    pub limit: u8,
    /// The most bytes in the current burst: `limit`, or 1 if a single byte must go alone.
    room: u8,
    /// Whether the driver may sleep between the bytes of one burst. True only for blocking calls
    /// that run to the end, and false for async, polled and time-limited calls.
    pub may_have_gaps: bool,
    /// The sleep after each byte, in µs. If this is 0, all bytes go in one write.
    pub gap: u16,
    pub register: Register,
    /// The checksum of the outgoing bytes. It is summed as they are added, because an SPI exchange
    /// overwrites them with the bytes received.
    pub sum: u8,
    /// The outbox's position after this burst, or `None` if the bytes did not come from the outbox.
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

    /// Empties the burst, and sets its capacity to one byte if `is_one_byte`, and otherwise to
    /// `limit`.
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
