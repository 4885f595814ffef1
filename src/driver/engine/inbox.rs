//! Sorts the module's bytes into the awaited reply and unrequested reports, such as key presses.

use crate::protocol::reply::{Dialect, Message, Parser, Report};
use crate::slots::{Capacity, Table};

/// The kind of reply that the driver is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Nothing,
    Checksum,
    /// The levels of the I/O port's lines.
    Port,
    /// One character of a GU256x8's text line.
    Character,
    LastAddress,
    /// The first byte that comes, whatever it means.
    Anything,
}

/// The outcome of a read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heard {
    Nothing,
    /// A placeholder byte, which a read on SPI or I2C returns when the module has nothing to send.
    Idle,
    /// The UART's receiver reported an error.
    Error,
    /// A meaningful byte that does not complete a key or port report.
    Byte,
    /// The byte that completes a key or port report.
    Report,
}

/// The key presses and port reports that the program has not taken yet, oldest first.
#[derive(Debug)]
pub struct Queue<P: Capacity> {
    reports: Table<P, Report>,
    len: u8,
    overflowed: bool,
}

impl<P: Capacity> Queue<P> {
    fn waiting(&mut self) -> &mut [Report] {
        self.reports.as_mut().get_mut(..self.len.into()).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn clear(&mut self) {
        (self.len, self.overflowed) = (0, false);
    }

    fn push(&mut self, report: Report, is_keyboard: bool) {
        if usize::from(self.len) == P::LEN {
            self.overflowed = true;
            // The queue is full, so the new report is normally dropped. Enter and Esc are
            // exceptions, as a GU256x8's input form may be waiting for one of them. To make room
            // for these keys, the newest report that cannot end the form is removed.
            let spare = self.waiting().iter().rposition(|other| !other.ends_form());
            match spare.filter(|_| is_keyboard && report.ends_form()) {
                Some(place) => self.remove(place),
                None => return,
            }
        }
        if let Some(place) = self.reports.as_mut().get_mut(usize::from(self.len)) {
            (*place, self.len) = (report, self.len + 1);
        }
    }

    fn remove(&mut self, place: usize) {
        self.waiting().copy_within(place + 1.., place);
        self.len -= 1;
    }

    /// The oldest report for which `suits` returns true.
    pub fn find(&mut self, suits: impl Fn(&Report) -> bool) -> Option<Report> {
        self.waiting().iter().copied().find(suits)
    }

    /// Removes and returns the oldest report for which `suits` returns true.
    pub fn take(&mut self, suits: impl Fn(&Report) -> bool) -> Option<Report> {
        let (place, &report) =
            self.waiting().iter().enumerate().find(|(_, report)| suits(report))?;
        self.remove(place);
        Some(report)
    }

    /// Whether reports have been lost since this was last called.
    pub fn take_overflow(&mut self) -> bool {
        core::mem::take(&mut self.overflowed)
    }

    /// Marks all queued keys as older than the GU256x8's current input form. An Enter or Esc that
    /// was pressed before the form appeared then cannot end the form.
    pub fn mark_early(&mut self) {
        self.waiting().iter_mut().for_each(|report| report.early = true);
    }
}

#[derive(Debug)]
pub struct Inbox<P: Capacity> {
    parser: Parser,
    /// The kind of reply that is awaited. It stays set after a request is abandoned, so that a late
    /// reply is not mistaken for a key press.
    want: Want,
    /// The address of the module in a chain that the request went to, or 0 to accept the first
    /// answer from any module.
    asked: u8,
    reply: Option<u8>,
    /// Whether the module may still send replies that no driver call is waiting for.
    stale: bool,
    /// Whether the module accepted the last packet, or `None` until it has answered.
    pub verdict: Option<bool>,
    /// The I/O port's value at the last poll, used to tell a new key press from a key that is held.
    pub last_port: u8,
    pub queue: Queue<P>,
}

impl<P: Capacity> Inbox<P> {
    pub fn new() -> Self {
        Self {
            parser: Parser::Start,
            want: Want::Nothing,
            asked: 0,
            reply: None,
            stale: false,
            verdict: None,
            last_port: 0,
            queue: Queue { reports: P::filled(Report::default()), len: 0, overflowed: false },
        }
    }

    pub fn want(&self) -> Want {
        self.want
    }

    pub fn is_stale(&self) -> bool {
        self.stale
    }

    pub fn has_reply(&self) -> bool {
        self.reply.is_some()
    }

    pub fn take_reply(&mut self) -> Option<u8> {
        self.reply.take()
    }

    /// Starts waiting for a reply from the module at `address`. Old replies must have been drained
    /// first.
    pub fn expect(&mut self, want: Want, address: u8) {
        (self.want, self.asked, self.reply, self.stale) = (want, address, None, false);
    }

    /// Ends a request whose whole reply has been taken.
    pub fn end_request(&mut self) {
        self.want = Want::Nothing;
    }

    /// Stops waiting for the reply to a request that will not be sent after all.
    pub fn withdraw_request(&mut self) {
        if !self.stale {
            self.end_request();
        }
    }

    /// Stops waiting for a reply that has not come in time, and may still arrive.
    pub fn time_out(&mut self) {
        (self.want, self.stale) = (Want::Nothing, true);
    }

    /// Records that the call which made the pending request has ended without its reply. Returns
    /// the kind of reply that was awaited.
    pub fn abandon_request(&mut self) -> Want {
        if self.stale || self.want == Want::Nothing {
            return Want::Nothing;
        }
        self.stale = true;
        self.want
    }

    /// Records that the module may send replies that no call is waiting for, as after a garbled
    /// command.
    pub fn expect_stray_replies(&mut self) {
        self.stale |= self.want != Want::Character;
    }

    /// Stops expecting the reply to an abandoned request, so that all further bytes count as key or
    /// port reports.
    pub fn give_up_reply(&mut self) {
        if self.stale {
            self.want = Want::Nothing;
        }
    }

    /// Makes the parser treat the next byte as the start of a message.
    pub fn restart_parser(&mut self) {
        self.parser = Parser::Start;
    }

    /// Notes that a byte may have been lost.
    pub fn note_lost_byte(&mut self) {
        // A chain of modules echoes commands back to the host. If the parser is skipping such an
        // echo, leave it alone: after a restart it would take the rest of the echo for key presses.
        if !matches!(self.parser, Parser::EchoedLength | Parser::Echo(_) | Parser::Numbering { .. })
        {
            self.restart_parser();
        }
    }

    /// Ignores all bytes until a chain of modules answers the command that assigns their addresses.
    pub fn await_numbering(&mut self) {
        self.parser = Parser::Numbering { after_address_command: false };
    }

    pub fn hear(&mut self, byte: u8, dialect: Dialect) -> Heard {
        if self.want == Want::Anything {
            self.reply.get_or_insert(byte);
            return Heard::Byte;
        }
        match (self.parser.feed(dialect, byte), self.want) {
            (Message::Idle, _) => return Heard::Idle,
            (Message::Accepted, _) => self.verdict = Some(true),
            (Message::Rejected, _) => self.verdict = self.verdict.or(Some(false)),
            (Message::Checksum(value), Want::Checksum)
            | (Message::LastAddress(value), Want::LastAddress) => self.reply = Some(value),
            (Message::Port(value), Want::Port)
            | (Message::Bare(value), Want::Port | Want::Checksum)
                if self.reply.is_none() =>
            {
                self.reply = Some(value);
            }
            (Message::Key { module, code: code @ 0x20.. }, Want::Character)
                if module == self.asked || self.asked == 0 =>
            {
                self.reply = Some(code);
            }
            (Message::Port(code) | Message::Bare(code), _) => {
                self.queue.push(Report { module: 0, code, early: false }, false);
                return Heard::Report;
            }
            (Message::Key { module, code }, _) => {
                self.queue.push(Report { module, code, early: false }, true);
                return Heard::Report;
            }
            _ => {}
        }
        Heard::Byte
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::slots::Slots;

    /// Feeds `bytes` to the inbox, as from a module whose buffer is on and which therefore tags its
    /// replies.
    fn hear(inbox: &mut Inbox<Slots<2>>, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| _ = inbox.hear(byte, Dialect::Tagged));
    }

    fn next_report(inbox: &mut Inbox<Slots<2>>) -> Option<u8> {
        inbox.queue.take(|_| true).map(|report| report.code)
    }

    #[test]
    fn a_report_that_comes_before_the_reply_waits_in_the_queue() {
        let mut inbox = Inbox::new();
        inbox.expect(Want::Checksum, 0);
        hear(&mut inbox, b"I\x11C\x5E");
        assert_eq!((inbox.take_reply(), next_report(&mut inbox)), (Some(0x5E), Some(0x11)));
    }

    #[test]
    fn the_late_reply_to_an_abandoned_request_is_no_report() {
        let mut inbox = Inbox::new();
        inbox.expect(Want::Port, 0);
        assert_eq!(inbox.abandon_request(), Want::Port);
        hear(&mut inbox, b"I\x11I\x22");
        assert!(inbox.is_stale());
        assert_eq!([next_report(&mut inbox), next_report(&mut inbox)], [Some(0x22), None]);
    }

    #[test]
    fn a_full_queue_keeps_the_oldest_and_tells_of_the_loss_once() {
        let mut inbox = Inbox::new();
        hear(&mut inbox, b"I\x11I\x12I\x14");
        assert_eq!([(); 3].map(|()| next_report(&mut inbox)), [Some(0x11), Some(0x12), None]);
        assert_eq!([inbox.queue.take_overflow(), inbox.queue.take_overflow()], [true, false]);
    }
}
