//! Sorts what the module sends into the reply that is awaited and the reports that came unasked.

use crate::protocol::reply::{Dialect, Message, Parser, Report};

/// The reply that a request has asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Want {
    #[default]
    Nothing,
    Checksum,
    /// The state of a port, or a byte from the LCD bus.
    Port,
    /// A character of the line, from the module that is listening.
    Character,
    LastAddress,
}

/// The outcome of the latest read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heard {
    Nothing,
    Noise,
    Sense,
}

#[derive(Clone, Debug, Default)]
pub struct Inbox {
    parser: Parser,
    /// It outlives an abandoned request, so that the late reply is not taken for a key.
    pub want: Want,
    pub reply: Option<u8>,
    /// Whether the last packet was accepted.
    pub verdict: Option<bool>,
    pub heard: Option<Heard>,
    pub queued: u8,
    pub overflowed: bool,
    /// The port as last polled, to tell a new key from a held one.
    pub last_port: u8,
}

impl Inbox {
    pub fn hear(&mut self, byte: Option<u8>, dialect: Dialect, address: u8, queue: &mut [Report]) {
        let message = byte.map(|byte| self.parser.feed(dialect, byte));
        self.heard = Some(match message {
            None => Heard::Nothing,
            Some(Message::Idle) => Heard::Noise,
            Some(_) => Heard::Sense,
        });
        let unanswered = self.reply.is_none();
        match (message.unwrap_or(Message::Idle), self.want) {
            (Message::Accepted, _) => self.verdict = Some(true),
            (Message::Rejected, _) => self.verdict = self.verdict.or(Some(false)),
            (Message::Checksum(value), Want::Checksum)
            | (Message::LastAddress(value), Want::LastAddress) => self.reply = Some(value),
            (Message::Port(value), Want::Port)
            | (Message::Bare(value), Want::Port | Want::Checksum)
                if unanswered =>
            {
                self.reply = Some(value);
            }
            (Message::Key { module, code: code @ 0x20.. }, Want::Character)
                if module == address || address == 0 =>
            {
                self.reply = Some(code);
            }
            (Message::Port(code) | Message::Bare(code), _) => {
                self.enqueue(Report { module: 0, code, early: false }, queue);
            }
            (Message::Key { module, code }, _) => {
                self.enqueue(Report { module, code, early: false }, queue)
            }
            _ => {}
        }
    }

    fn enqueue(&mut self, report: Report, queue: &mut [Report]) {
        match queue.get_mut(usize::from(self.queued)) {
            Some(place) => (*place, self.queued) = (report, self.queued + 1),
            None => self.overflowed = true,
        }
    }

    /// Takes the oldest report that `suits`.
    pub fn dequeue(
        &mut self,
        queue: &mut [Report],
        suits: impl Fn(&Report) -> bool,
    ) -> Option<Report> {
        let waiting = queue.get_mut(..self.queued.into())?;
        let place = waiting.iter().position(suits)?;
        waiting.get_mut(place..)?.rotate_left(1);
        self.queued -= 1;
        waiting.last().copied()
    }
}
