//! Where the engine gets a call's commands from.

use super::ledger::Ledger;
use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::Encoder;
use crate::protocol::command::Command;

/// The [`Ledger`] type for model `M`. For each screen, canvas or console, the ledger records the
/// dots that were overwritten by commands from elsewhere.
pub type LedgerOf<M> =
    Ledger<<<M as Model>::Firmware as Facts>::Surfaces, <EncoderOf<M> as Encoder>::Owner>;

/// The commands that one call has to send, produced one at a time.
pub trait Source<M: Model>: Send {
    /// Encodes the next command into `out`, which starts empty, and records the command's effect on
    /// the glass in `ledger`. Returns false if there is no next command. `room` is the free space
    /// in the driver's send buffer, in bytes.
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
