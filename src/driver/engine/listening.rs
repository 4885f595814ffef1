//! How each kind of link looks for what the module has sent.

use super::inbox::Heard;
use super::listener::{Goal, Listen, Listener};
use super::pacing::Until;
use super::state::Engine;
use super::step::{Burst, Step};
use crate::model::Model;
use crate::protocol::Replies;
use crate::transport::kind::ReplyPath;
use crate::transport::{Link, Micros};

/// Between two looks for a reply on SPI or I2C, in µs.
const REPLY_PAUSE: u16 = 800;

impl<M: Model, L: Link> Engine<M, L> {
    /// The next step for `listener`, or `None` once it has ended. A look that uses the bus waits
    /// `until` the module is ready for it.
    pub(super) fn next_look(
        &mut self,
        listener: &Listener,
        until: Until,
        burst: &mut Burst,
    ) -> Option<Step> {
        let listen = listener.next()?;
        let wait = if Self::REPLIES == ReplyPath::Pushed { None } else { self.pacer.wait(until) };
        Some(wait.unwrap_or_else(|| match (listen, Self::REPLIES) {
            (Listen::Pause(time), _) => Step::Sleep(time),
            (_, ReplyPath::Clocked) => self.fill_with_dummy(burst),
            (_, ReplyPath::Fetched) => Step::Read { within: 0, ignores_errors: false },
            (Listen::Look { within }, ReplyPath::Pushed) => {
                Step::Read { within, ignores_errors: listener.ignores_errors() }
            }
        }))
    }

    /// The time between two looks for a reply, in µs.
    pub(super) fn look_interval(&self) -> u16 {
        match Self::REPLIES {
            // That keeps up with a receiver that holds only one byte.
            ReplyPath::Pushed => (self.pacer.byte_time() / 2 + 1) as u16,
            ReplyPath::Clocked | ReplyPath::Fetched => REPLY_PAUSE,
        }
    }

    /// What waits for a reply that the module owes.
    pub(super) fn reply_listener(&self) -> Listener {
        // Hosts have buffers too, which may hold the reply back.
        let slack: Micros = 100_000 + 64 * self.pacer.byte_time();
        Listener::new(Goal::Reply, self.pacer.backlog().saturating_add(slack))
    }

    /// What takes in all that the module has sent, if the link can and needs to.
    pub(super) fn drain_listener(&self) -> Option<Listener> {
        let goal = match (Self::REPLIES, self.inbox.is_stale()) {
            (ReplyPath::Pushed, true) => Goal::Quiet,
            (ReplyPath::Fetched, true) => Goal::Purge,
            (ReplyPath::Pushed, false) => Goal::Empty,
            // Only tags tell a byte from nothing.
            (ReplyPath::Fetched, false) => self.buffer.is_on().then_some(Goal::Empty)?,
            // The next request clocks an old reply out.
            (ReplyPath::Clocked, _) => Self::EXCHANGES.then_some(Goal::Empty)?,
        };
        Some(Listener::until(goal))
    }

    /// Takes a byte that the module has sent.
    pub(super) fn hear(&mut self, byte: u8) -> Heard {
        match self.inbox.hear(byte, self.encoder.dialect(self.buffer.is_on())) {
            // A UART gives no byte unless the module has sent one.
            Heard::Idle if Self::REPLIES == ReplyPath::Pushed => Heard::Byte,
            heard => heard,
        }
    }
}
