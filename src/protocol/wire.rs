//! How a family's bytes go over the wire, and when.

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
    /// How a byte is sent.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Style: u8 {
        /// With RS low.
        const INSTRUCTION = 1;
        /// The busy signal says nothing about it, so its time must be waited out.
        const TIMED = 2;
    }
}

/// The start-up time of a model whose datasheet, in our copy, gives none. A sibling's gives 30 ms.
pub const UNDOCUMENTED_START_UP: Micros = 300_000;

/// A family's signal timing.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// How long after a byte the busy signal can be believed.
    pub lag: Micros,
    /// Added to each time-out, for work that the driver does not know of.
    pub patience: Micros,
    /// From power-up or a hardware reset until the busy signal can be believed.
    pub start_up: Micros,
    /// The least time, in µs, from one SPI byte's start to the next when the buffer is on.
    pub spacing: u16,
    /// MB rises for every byte. If not, it says that the buffer is nearly full.
    pub pulses: bool,
}

/// How an encoder's bytes are timed and escaped.
pub trait WireFormat {
    const TIMING: Timing;
    /// The largest [`margin`](Self::margin).
    const WORST_MARGIN: u8;
    /// The value that is sent twice while the encoder [`escapes`](Self::escapes).
    const ESCAPED: u8 = 0;
    /// Its commands have bytes with a [`Style`] of their own.
    const HAS_INSTRUCTIONS: bool = false;

    /// What to add to each busy time when no busy signal is followed, in µs.
    fn margin(&self) -> u8 {
        Self::WORST_MARGIN
    }
    /// Whether the module is in a mode that needs some values escaped.
    fn escapes(&self) -> bool {
        false
    }
    /// Makes `byte` what the wire carries for it. Where that is two bytes, it becomes the second
    /// if the first has gone (`halfway`). Says whether it is the last.
    fn expand(&self, _byte: &mut Byte, _halfway: bool, _escapes: bool) -> bool {
        true
    }
}
