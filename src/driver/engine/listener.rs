//! Reads until something has come, or time is up.

use super::inbox::Heard;
use super::session::{Session, Status};
use super::{Burst, EncoderOf, Step};
use crate::model::Model;
use crate::protocol::Replies;
use crate::transport::pacing::Until;
use crate::transport::{Link, Micros};

/// Bounds the listening to a line that never falls silent.
const MOST_BYTES: u16 = 1000;
/// With no clock, only reads that time out can be counted, so each is kept short.
const READ_SLICE: Micros = 50_000;
/// Between two looks on SPI or I2C, for a reply and for a key.
const REPLY_PAUSE: Micros = 1000;
const KEY_PAUSE: Micros = 10_000;
/// A UART that is silent for so long has no more to say. A USB adapter may hold bytes for 16 ms.
pub const QUIET: Micros = 20_000;
/// The bytes of a reply with its tag.
const LONGEST_REPLY: u16 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Reply,
    /// A key or a port report.
    Report,
    /// That the module has nothing more to say.
    Silence,
    /// That an old reply has been read, on a link that cannot tell silence.
    Purge,
}

#[derive(Clone, Debug)]
pub struct Listener {
    goal: Goal,
    pub time_left: Micros,
    bytes_left: u16,
    /// A look has been in vain, and this pause comes before the next.
    pause: Option<Micros>,
}

impl<M: Model, L: Link> Session<M, L> {
    /// How long an answer that the module owes may take.
    pub(super) fn answer_time(&self) -> Micros {
        // Hosts have buffers too, which may hold the answer back.
        self.pacer.backlog().saturating_add(100_000 + 64 * self.pacer.byte_time())
    }

    /// What takes in all that the module has sent, if the link can and needs to.
    pub(super) fn drain(&self) -> Option<Listener> {
        let (is_stale, is_tagged) = (self.inbox.is_stale(), self.status.contains(Status::TAGGED));
        if Self::UART {
            Some(Listener::new(Goal::Silence, if is_stale { QUIET } else { 0 }))
        } else if Self::I2C && is_stale {
            Some(Listener::new(Goal::Purge, QUIET))
        } else {
            // On SPI the next request clocks an old reply out.
            let can_tell = Self::I2C && is_tagged || Self::SPI && EncoderOf::<M>::HAS_KEYBOARD;
            can_tell.then(|| Listener::new(Goal::Silence, 0))
        }
    }
}

impl Listener {
    pub fn new(goal: Goal, time_left: Micros) -> Self {
        let bytes_left = if goal == Goal::Purge { LONGEST_REPLY } else { MOST_BYTES };
        Self { goal, time_left, bytes_left, pause: None }
    }

    /// The next step. For a write, it fills `burst`.
    pub(super) fn next<M: Model, L: Link>(
        &mut self,
        session: &mut Session<M, L>,
        burst: &mut Burst,
    ) -> Step {
        if self.bytes_left == 0 || self.goal == Goal::Reply && session.inbox.has_reply() {
            return Step::Done;
        } else if Session::<M, L>::UART {
            return Step::Read(self.time_left.min(READ_SLICE));
        }
        // A reply is not there until the module has come to the request.
        let until = if self.goal == Goal::Reply { Until::Idle } else { Until::Room };
        if let Some(wait) = session.pacer.wait(until) {
            Step::Wait(wait)
        } else if let Some(pause) = self.pause.take() {
            Step::Pause(pause)
        } else if Session::<M, L>::SPI {
            session.add_dummy(burst);
            Step::Write
        } else {
            Step::Read(0)
        }
    }

    /// Takes what came of a look.
    pub(super) fn heard(&mut self, heard: Heard, is_uart: bool) {
        let is_silent = heard == Heard::Nothing || heard == Heard::Noise && !is_uart;
        if self.goal == Goal::Report && heard == Heard::Report {
            self.bytes_left = 0;
        } else if !is_silent || self.goal == Goal::Purge && heard == Heard::Noise {
            self.bytes_left -= 1;
        } else if self.goal == Goal::Silence || self.time_left == 0 {
            self.bytes_left = 0;
        } else if is_uart {
            self.time_left = self.time_left.saturating_sub(READ_SLICE);
        } else {
            let pause = if self.goal == Goal::Report { KEY_PAUSE } else { REPLY_PAUSE };
            self.time_left -= *self.pause.insert(pause.min(self.time_left));
        }
    }
}
