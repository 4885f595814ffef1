//! Where the engine gets a call's commands from.

use super::ledger::Ledger;
use crate::model::Model;
use crate::model::facts::{EncoderOf, Facts};
use crate::protocol::Encoder;
use crate::protocol::command::Command;

/// A model's ledger.
pub type LedgerOf<M> =
    Ledger<<<M as Model>::Firmware as Facts>::Surfaces, <EncoderOf<M> as Encoder>::Owner>;

/// What a call has to send.
pub trait Source<M: Model>: Send {
    /// Encodes the next command into the empty `out` and enters it in the ledger, or returns false
    /// if there is none. The driver can keep `room` of its bytes.
    fn load(
        &mut self,
        encoder: &mut EncoderOf<M>,
        ledger: &mut LedgerOf<M>,
        room: usize,
        out: &mut Command,
    ) -> bool;

    /// A byte of that command's data.
    fn data(&self, index: usize) -> u8;
}
