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
        /// The byte is sent with RS low.
        const INSTRUCTION = 1;
        /// The busy signal does not rise for the byte, so its busy time must be slept.
        const TIMED = 2;
    }
}

/// The start-up time for models whose datasheet, in our copy, gives none. It is ten times the 30 ms
/// of the GU144x40D-K610A4.
pub const UNDOCUMENTED_START_UP: Micros = 300_000;

/// A family's signal timing.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The time from the end of a byte until the busy signal is sure to have risen.
    pub lag: Micros,
    /// Extra time in every time-out of the busy signal, for work that the driver does not know of.
    pub patience: Micros,
    /// The time that the module is given after power-up or a hardware reset, whatever the busy
    /// signal says.
    pub start_up: Micros,
    /// The least time, in µs, from one SPI byte's start to the next when the buffer is on.
    pub spacing: u16,
    /// Whether MB rises for every byte. If not, it only shows that the buffer is nearly full.
    pub pulses: bool,
}

/// How an encoder's bytes are timed and escaped.
pub trait WireFormat {
    const TIMING: Timing;
    /// The largest [`margin`](Self::margin).
    const WORST_MARGIN: u8;
    /// The value that is sent twice while the encoder [`escapes`](Self::escapes).
    const ESCAPED: u8 = 0;
    /// Whether the family's commands contain bytes with a [`Style`], such as instructions sent with
    /// RS low.
    const HAS_INSTRUCTIONS: bool = false;

    /// The safety margin, in µs, that is added to each busy time that has to be slept.
    fn margin(&self) -> u8 {
        Self::WORST_MARGIN
    }
    /// Whether the module is in a mode that needs some values escaped.
    fn escapes(&self) -> bool {
        false
    }
    /// Converts `byte` to what goes over the wire. Some bytes take two writes, as an escape or as
    /// two nibbles, and `halfway` then asks for the second. Returns true if this write completes
    /// the byte.
    fn expand(&self, _byte: &mut Byte, _halfway: bool, _escapes: bool) -> bool {
        true
    }
}
