//! Every rule of pacing, packets, replies and recovery, as state machines that do no I/O.
//!
//! | File | Its job |
//! |---|---|
//! | `update`, `jobs` | Turn a call into commands: they are [`Source`]s |
//! | `ledger` | Knows which surfaces still match the glass |
//! | `outbox` | Holds the command in flight, and how far it has come |
//! | `sender`, `packets` | Say which [`Step`] comes next |
//! | `recovery` | Regains step when it is not known how far a command has come |
//! | `inbox`, `listener` | Sort what the module sends, and wait for it |
//! | `session` | Holds all of that between calls |
//! | `shell`, `whole`, `polled` | Perform the steps: blocking or async, or by polling |
//! | `calls`, `buffer` | Put steps together as a command, a store or a request |
//!
//! All progress is in the [`Session`](session::Session), none on a call's stack. So a call may
//! stop between any two steps, and the next call, whatever it is, goes on from there.

mod buffer;
mod calls;
pub mod flush;
pub mod inbox;
pub mod jobs;
pub mod ledger;
pub mod listener;
pub mod outbox;
mod packets;
mod polled;
mod recovery;
mod sender;
pub mod session;
mod shell;
pub mod whole;

use crate::model::Model;
pub use crate::model::facts::EncoderOf;
use crate::model::facts::Facts;
use crate::protocol::Encoder;
use crate::protocol::command::Command;
use crate::transport::pacing::{BURST, Wait};
use crate::transport::{Micros, Register};

/// A model's ledger.
pub type LedgerOf<M> =
    ledger::Ledger<<<M as Model>::Firmware as Facts>::Surfaces, <EncoderOf<M> as Encoder>::Owner>;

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

/// One thing for a shell to do.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Wait(Wait),
    /// Send the [`Burst`].
    Write,
    /// Read a byte, waiting so long for it.
    Read(Micros),
    /// Sleep between two looks for something. It is not owed to the module.
    Pause(Micros),
    /// Pull /RES low.
    HoldReset,
    ReleaseReset,
    Done,
}

/// Bytes that go in one step.
#[derive(Debug)]
pub struct Burst {
    bytes: [u8; BURST],
    len: usize,
    /// The most bytes that the shell wants in one.
    limit: usize,
    /// Nothing can interrupt the shell, so it may sleep between the bytes too.
    may_have_gaps: bool,
    /// The sleep after each byte, in µs. With none, they go in one write.
    gap: u16,
    register: Register,
    /// It only clocks an answer out over SPI.
    is_dummy: bool,
    /// What it adds to the module's checksum.
    sum: u8,
    /// How far the command in flight has come once it is sent; `None` if it is no part of that.
    reaches: Option<outbox::Cursor>,
}

impl Burst {
    fn of_up_to(limit: usize) -> Self {
        Self {
            bytes: [0; BURST],
            len: 0,
            limit,
            may_have_gaps: false,
            gap: 0,
            register: Register::Data,
            is_dummy: false,
            sum: 0,
            reaches: None,
        }
    }

    fn clear(&mut self) {
        (self.len, self.gap, self.sum, self.reaches) = (0, 0, 0, None);
        (self.register, self.is_dummy) = (Register::Data, false);
    }

    /// Adds a byte, and says whether there is room for another.
    fn push(&mut self, byte: u8) -> bool {
        if let Some(place) = self.bytes.get_mut(self.len) {
            *place = byte;
            self.len += 1;
        }
        self.len < self.limit
    }

    fn bytes(&mut self) -> &mut [u8] {
        self.bytes.get_mut(..self.len).unwrap_or_default()
    }
}
