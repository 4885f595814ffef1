//! Where the engine gets a call's commands from.

use super::ledger::Ledger;
use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::Encoder;
use crate::protocol::command::Command;

/// The type of the ledger, which tracks damage to the surfaces, for model `M`.
pub type LedgerOf<M> =
    Ledger<<<M as Model>::Firmware as Facts>::Surfaces, <EncoderOf<M> as Encoder>::Owner>;

/// The commands that one call has to send, produced one at a time.
pub trait Source<M: Model>: Send {
    /// Encodes the next command into the empty `out` and records it in the ledger, or returns false
    /// if there is none. The outbox can hold `room` bytes of it.
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        room: usize,
        out: &mut Command,
    ) -> bool;

    /// The data byte at `index` of the command that `load` last encoded.
    fn data(&self, index: usize) -> u8;
}
