//! How a family's bytes are timed, and how they are escaped or split for the wire.

use crate::transport::Micros;

/// One byte for the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Byte {
    pub value: u8,
    pub style: Style,
    /// The datasheet's busy time, in µs.
    pub busy: u16,
}

impl Byte {
    pub const fn plain(value: u8, busy: u16) -> Self {
        Self { value, style: Style::empty(), busy }
    }
}

bitflags::bitflags! {
    /// Flags that change how a byte is sent.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Style: u8 {
        /// The byte is an instruction, so it is sent with the register select line, RS, low.
        const INSTRUCTION = 1;
        /// The busy signal cannot be used after this byte, so the driver sleeps for the byte's busy
        /// time instead.
        const TIMED = 2;
    }
}

/// The start-up time to allow if our copy of a model's datasheet gives none. It is ten times the
/// 30 ms documented for the GU144x40D-K610A4.
pub const UNDOCUMENTED_START_UP: Micros = 300_000;

/// A family's signal timing.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The time from the end of a byte until the busy signal is sure to have risen.
    pub lag: Micros,
    /// Time added to every time-out while waiting for the busy signal, in case the module is doing
    /// work that the driver does not know of.
    pub patience: Micros,
    /// How long the driver waits after power-up or a hardware reset, even if the busy signal says
    /// that the module is ready.
    pub start_up: Micros,
    /// The least time, in µs, from the start of one SPI byte to the start of the next, when the
    /// module's receive buffer is on.
    pub spacing: u16,
    /// Whether MB rises for every byte. If not, MB only signals that the module's receive buffer is
    /// nearly full.
    pub pulses: bool,
}

/// How an encoder's bytes are timed and escaped.
pub trait WireFormat {
    const TIMING: Timing;
    /// The largest safety margin, in µs, that [`margin`](Self::margin) can return.
    const WORST_MARGIN: u8;
    /// The byte value that must be escaped, by sending it twice, while [`escapes`](Self::escapes)
    /// returns true.
    const ESCAPED: u8 = 0;
    /// Whether the family's commands contain bytes with a [`Style`], such as instructions sent with
    /// RS low.
    const HAS_INSTRUCTIONS: bool = false;

    /// The safety margin, in µs, that the driver adds to a busy time when it sleeps instead of
    /// watching the busy signal.
    fn margin(&self) -> u8 {
        Self::WORST_MARGIN
    }
    /// Whether the module is in a mode that needs some values escaped.
    fn escapes(&self) -> bool {
        false
    }
    /// Replaces `byte` with the value to put on the wire. An escaped byte, or one sent as two
    /// nibbles, takes two writes: call with `halfway` false for the first, and true for the second.
    /// Returns true if this write completes the byte.
    fn expand(&self, _byte: &mut Byte, _halfway: bool, _escapes: bool) -> bool {
        true
    }
}
