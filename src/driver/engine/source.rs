//! Where the engine gets a call's commands from.

use super::ledger::Ledger;
use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::Encoder;
use crate::protocol::command::Command;

/// The [`Ledger`] type for model `M`. It records which dots of each screen, canvas or console other
/// commands have drawn over.
pub type LedgerOf<M> =
    Ledger<<<M as Model>::Firmware as Facts>::Surfaces, <EncoderOf<M> as Encoder>::Owner>;

/// The commands that one call has to send, produced one at a time.
pub trait Source<M: Model>: Send {
    /// Encodes the next command into the empty `out`, and records in `ledger` what it does to the
    /// glass. Returns false if there is no next command. `room` is how many of the command's bytes
    /// the outbox can hold.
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
