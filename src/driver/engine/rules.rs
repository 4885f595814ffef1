//! The facts about a model and its link that are known at compile time.

use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::WireFormat;
use crate::protocol::wire::Timing;
use crate::transport::Link;
use crate::transport::kind::Medium;
use crate::transport::kind::sealed::Kind;

/// The timing rules for one model on one kind of link. They are constants, so code for other links
/// is left out of the firmware.
pub trait Rules {
    const TIMING: Timing;
    const MEDIUM: Medium;
    const PACKETS: bool = false;
    /// True if the module may have a receive buffer, and pulses MB for each byte that it processes.
    /// On such a module, MB may briefly read low while bytes are still queued.
    const MAY_QUEUE: bool;
    /// Whether a write returns before its bytes are on the wire, as a UART's does.
    const WRITES_AHEAD: bool = Self::MEDIUM.is_asynchronous();

    /// Whether the link may have a busy signal. False only if it certainly has none.
    fn may_watch() -> bool;
}

impl<M: Model, L: Link> Rules for (M, L) {
    const TIMING: Timing = EncoderOf::<M>::TIMING;
    const MEDIUM: Medium = L::Kind::MEDIUM;
    const PACKETS: bool = L::Kind::PACKETS;
    const MAY_QUEUE: bool = Self::TIMING.pulses
        && Self::MEDIUM.is_serial()
        && !matches!(M::Firmware::BUFFER, Some(false));

    fn may_watch() -> bool {
        L::may_have_busy_signal()
    }
}

/// The rules of a GU600 module on SPI, for unit tests.
#[cfg(test)]
pub struct OnSpi;

#[cfg(test)]
impl Rules for OnSpi {
    const TIMING: Timing =
        Timing { lag: 11, patience: 100_000, start_up: 30_000, spacing: 16, pulses: true };
    const MEDIUM: Medium = Medium::Spi;
    const MAY_QUEUE: bool = true;

    fn may_watch() -> bool {
        true
    }
}
