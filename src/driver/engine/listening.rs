//! Chooses the steps that read from the module on each kind of link.

use super::inbox::Heard;
use super::listener::{Goal, Listen, Listener};
use super::pacing::Until;
use super::state::Engine;
use super::step::{Burst, Step};
use crate::model::Model;
use crate::protocol::Replies;
use crate::transport::kind::ReplyPath;
use crate::transport::{Link, Micros};

/// The pause between two polls for a reply on SPI or I2C, in µs.
const REPLY_PAUSE: u16 = 800;

impl<M: Model, L: Link> Engine<M, L> {
    /// Returns the next step for `listener`, or `None` once the listener has ended. On SPI and I2C,
    /// reads share the bus with writes, so each read first waits for the condition `until`, such as
    /// the module being idle.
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

    /// The time between two polls for a reply, in µs.
    pub(super) fn look_interval(&self) -> u16 {
        match Self::REPLIES {
            // Polling twice per byte time keeps up with a UART receiver that holds only one byte.
            ReplyPath::Pushed => (self.pacer.byte_time() / 2 + 1) as u16,
            ReplyPath::Clocked | ReplyPath::Fetched => REPLY_PAUSE,
        }
    }

    /// A listener for the reply to a request. Its time-out includes the time that the module may
    /// still need for earlier commands.
    pub(super) fn reply_listener(&self) -> Listener {
        // Extra time for the reply to pass through the host's buffers, such as a USB adapter's.
        let slack: Micros = 100_000 + 64 * self.pacer.byte_time();
        Listener::new(Goal::Reply, self.pacer.backlog().saturating_add(slack))
    }

    /// A listener that reads everything the module has sent, or `None` if this link has nothing to
    /// drain.
    pub(super) fn drain_listener(&self) -> Option<Listener> {
        let goal = match (Self::REPLIES, self.inbox.is_stale()) {
            (ReplyPath::Pushed, true) => Goal::Quiet,
            (ReplyPath::Fetched, true) => Goal::Purge,
            (ReplyPath::Pushed, false) => Goal::Empty,
            // On a bus such as I2C, a read returns a byte even if the module has nothing to send.
            // So draining needs the module's buffer to be on: real replies then start with a tag
            // byte, which sets them apart.
            (ReplyPath::Fetched, false) => self.buffer.is_on().then_some(Goal::Empty)?,
            // On SPI, a leftover reply needs no draining, as sending the next request clocks it
            // out. Only a GU256x8 is drained, to collect its key presses.
            (ReplyPath::Clocked, _) => Self::EXCHANGES.then_some(Goal::Empty)?,
        };
        Some(Listener::until(goal))
    }

    /// Parses one byte from the module, and returns what kind of byte it was.
    pub(super) fn hear(&mut self, byte: u8) -> Heard {
        match self.inbox.hear(byte, self.encoder.dialect(self.buffer.is_on())) {
            // Placeholder bytes that mean "nothing to send" do not occur on a UART: every byte
            // there was really sent by the module.
            Heard::Idle if Self::REPLIES == ReplyPath::Pushed => Heard::Byte,
            heard => heard,
        }
    }
}
