//! Every rule of pacing, packets, replies and recovery, as state machines that do no I/O.
//!
//! A [`Machine`] says what [`Step`] comes next. The blocking, async and polled drivers each
//! perform it, and tell the [`Session`] what came of it.

pub mod inbox;
pub mod jobs;
pub mod ledger;
pub mod listener;
pub mod polled;
pub mod session;
mod shell;
pub mod transfer;

use crate::Error;
use crate::model::Model;
use crate::model::facts::Facts;
use crate::transport::pacing::Wait;
use crate::transport::{Link, Micros, Register};
use session::Session;

/// A model's encoder.
pub type EncoderOf<M> = <<M as Model>::Firmware as Facts>::Encoder;

#[derive(Debug)]
pub enum Step<'a> {
    Wait(Wait),
    Write(Register, &'a [u8]),
    Exchange(&'a mut [u8]),
    Read(Micros),
    Done,
}

/// Asking again without performing a [`Step::Wait`] gives the same step.
pub trait Machine<M: Model, L: Link> {
    fn next(&mut self, session: &mut Session<M, L>) -> Result<Step<'_>, Error<L::Error>>;
    /// Whether it can ask for a read or an exchange. If not, that code stays out of the firmware.
    const READS: bool;
}
