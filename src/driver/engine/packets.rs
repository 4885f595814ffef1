//! Packet mode: the outbox's bytes go in packets, each of which waits for its answer.

use super::inbox::Heard;
use super::listener::QUIET;
use super::outbox::Cursor;
use super::session::Session;
use super::{Burst, EncoderOf, Source, Step};
use crate::Error;
use crate::model::Model;
use crate::protocol::command::{HEAD, Stray};
use crate::protocol::{Recover, WireFormat};
use crate::transport::pacing::{BURST, Until};
use crate::transport::packets::{self, PAYLOAD};
use crate::transport::{Link, Micros};

/// How often a rejected packet is sent again.
const RESENDS: u8 = 8;
/// How often an answer is looked for, and how many of those looks a UART's time-out stands for.
const LOOKS: u8 = 128;
const LOOKS_PER_TIME_OUT: u8 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Fill,
    /// So many bytes of the packet have gone.
    Send(u8),
    /// The answer will be looked for so many more times.
    Confirm(u8),
    /// It has just been looked for in vain.
    Pause(u8),
    /// So many bytes of padding have gone, to end whatever the module takes for a packet.
    Pad(u16),
    /// The answers to that are thrown away, so many more at most.
    Discard(u8),
}

/// How far the packet in flight has come. Its data stays in the outbox until it is accepted.
#[derive(Clone, Copy, Debug)]
pub struct Packet {
    phase: Phase,
    /// Where the data ends in the outbox.
    end: u16,
    resends: u8,
}

impl Packet {
    pub const NONE: Self = Self { phase: Phase::Fill, end: 0, resends: 0 };

    pub fn end(&self) -> u16 {
        self.end
    }

    /// Gives the packet up, and has the module do the same.
    pub fn pad(&mut self) {
        let sent = if let Phase::Pad(sent) = self.phase { sent } else { 0 };
        *self = Self { phase: Phase::Pad(sent), ..Self::NONE };
    }

    /// Notes that `len` more bytes of the packet or its padding have gone.
    pub fn advance(&mut self, len: usize) {
        match &mut self.phase {
            Phase::Send(sent) => *sent += len as u8,
            Phase::Pad(sent) => *sent += len as u16,
            _ => {}
        }
    }

    /// Notes that a [`Step::Pause`] has been made.
    pub fn paused(&mut self) {
        if let Phase::Pause(looks) = self.phase {
            self.phase = Phase::Confirm(looks);
        }
    }

    /// Takes what came of a look for an answer.
    pub fn heard(&mut self, heard: Heard, is_uart: bool) {
        let is_silent = heard == Heard::Nothing || heard == Heard::Noise && !is_uart;
        self.phase = match self.phase {
            Phase::Confirm(looks) if is_silent && is_uart => {
                Phase::Confirm(looks.saturating_sub(LOOKS_PER_TIME_OUT))
            }
            Phase::Confirm(looks) if is_silent => Phase::Pause(looks.saturating_sub(1)),
            Phase::Confirm(looks) => Phase::Confirm(looks.saturating_sub(1)),
            Phase::Discard(_) if is_silent => Phase::Discard(0),
            Phase::Discard(looks) => Phase::Discard(looks.saturating_sub(1)),
            other => other,
        };
    }
}

/// A packet's data, as the wire carries it.
struct Payload {
    bytes: heapless::Vec<u8, BURST, u8>,
    /// The time that the module takes for all of it.
    busy: Micros,
    end: Cursor,
}

impl<M: Model, L: Link> Session<M, L> {
    /// The next step in packet mode, or `None` once all has been accepted.
    pub(super) fn next_in_packet(
        &mut self,
        source: &mut dyn Source<M>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>> {
        loop {
            match self.packet.phase {
                Phase::Fill => {
                    while self.make_room(source) && self.load_behind(source) {}
                    if self.outbox.is_empty() {
                        return Ok(None);
                    }
                    let end = self.payload(source, self.outbox.end()).end.index;
                    self.packet = Packet { phase: Phase::Send(0), end, resends: 0 };
                    self.inbox.verdict = None;
                }
                Phase::Send(sent) => {
                    let Payload { bytes, busy, .. } = self.payload(source, self.packet.end);
                    let mut rest = packets::frame(&bytes).skip(sent.into()).peekable();
                    if rest.peek().is_some() {
                        return Ok(Some(self.send(burst, rest, busy)));
                    }
                    self.packet.phase = Phase::Confirm(LOOKS);
                }
                Phase::Confirm(looks) | Phase::Pause(looks) => match self.inbox.verdict {
                    Some(true) => self.accept(source),
                    Some(false) if self.packet.resends < RESENDS => {
                        self.packet.resends += 1;
                        self.packet.phase = Phase::Pad(0);
                    }
                    Some(false) => return Err(Error::PacketRejected),
                    None if looks == 0 => return Err(Error::PacketUnanswered),
                    None => return Ok(Some(self.look_for_answer(burst))),
                },
                Phase::Pad(sent @ ..packets::PADDING_LEN) => {
                    let rest = (sent..packets::PADDING_LEN).map(|_| packets::PADDING);
                    return Ok(Some(self.send(burst, rest, 0)));
                }
                // On SPI the padding has clocked them out.
                Phase::Pad(_) => {
                    self.packet.phase = Phase::Discard(if Self::SPI { 0 } else { u8::MAX })
                }
                Phase::Discard(1..) => {
                    return Ok(Some(
                        self.pacer.wait(Until::Sent).map_or(Step::Read(QUIET), Step::Wait),
                    ));
                }
                Phase::Discard(0) => {
                    self.inbox.restart_parser();
                    self.packet.phase = match self.inbox.verdict.take() {
                        // This padding began a recovery, so there is no packet to resend.
                        _ if self.packet.resends == 0 => Phase::Fill,
                        // The rejection was not this packet's after all.
                        Some(true) => return Err(Error::PacketUnanswered),
                        _ => Phase::Send(0),
                    };
                }
            }
        }
    }

    /// The next packet's data, from the outbox's bytes before `end`.
    fn payload(&self, source: &dyn Source<M>, end: u16) -> Payload {
        let mut payload = Payload { bytes: heapless::Vec::new(), busy: 0, end: self.outbox.cursor };
        // The two bytes that one is spelt as stay together.
        let most = PAYLOAD - usize::from(self.outbox.escapes());
        while payload.end.index < end
            && (payload.bytes.len() < most || payload.end.halfway)
            && let spelt = self.outbox.spell_prefix(payload.end).unwrap_or_else(|| {
                self.outbox.spell(payload.end, &self.encoder, &|at| source.data(at))
            })
            && payload.bytes.push(spelt.byte.value).is_ok()
        {
            (payload.busy, payload.end) = (payload.busy.saturating_add(spelt.busy), spelt.next);
        }
        payload
    }

    /// Gets the outbox ready for one more command, if that can share the packet.
    fn make_room(&mut self, source: &dyn Source<M>) -> bool {
        if self.outbox.is_empty() {
            self.outbox.clear();
            return true;
        }
        let is_plain = !self.outbox.escapes() && !self.encoder.escapes();
        let has_room = self.outbox.room() >= HEAD && usize::from(self.outbox.left()) < PAYLOAD;
        let busy = u16::try_from(self.payload(source, self.outbox.end()).busy).ok();
        let Some(busy) = busy.filter(|_| is_plain && has_room) else { return false };
        self.outbox.make_prefix::<EncoderOf<M>>(busy, &|at| source.data(at));
        true
    }

    /// Loads a command, which from here on shares the fate of those before it.
    fn load_behind(&mut self, source: &mut dyn Source<M>) -> bool {
        let earlier = self.outbox.shape;
        let is_loaded = self.load(source);
        let shape = &mut self.outbox.shape;
        shape.damage = self.encoder.reach(shape, false).envelope(earlier.damage);
        (shape.stray, shape.risk) = (Stray::Nowhere, shape.risk | earlier.risk);
        is_loaded
    }

    /// Sends as many of `bytes` as may go. The module is `busy` after the last.
    fn send(&mut self, burst: &mut Burst, bytes: impl Iterator<Item = u8>, busy: Micros) -> Step {
        if let Some(wait) = self.pacer.wait(Until::Room) {
            return Step::Wait(wait);
        }
        burst.clear();
        let mut bytes = bytes.peekable();
        while let Some(byte) = bytes.next() {
            let busy = if bytes.peek().is_none() { busy } else { 0 };
            // On I2C, only a packet that goes in one transfer can be sent again after a NACK.
            if !(self.add(burst, byte, busy, false) || Self::I2C && burst.len < BURST) {
                break;
            }
        }
        Step::Write
    }

    fn look_for_answer(&mut self, burst: &mut Burst) -> Step {
        let time = self.answer_time();
        let until = if Self::SPI { Until::Room } else { Until::Sent };
        if let Some(wait) = self.pacer.wait(until) {
            Step::Wait(wait)
        } else if let Phase::Pause(_) = self.packet.phase {
            Step::Pause(time / Micros::from(LOOKS))
        } else if Self::SPI {
            self.add_dummy(burst);
            Step::Write
        } else {
            Step::Read(time / Micros::from(LOOKS / LOOKS_PER_TIME_OUT))
        }
    }

    fn accept(&mut self, source: &dyn Source<M>) {
        let Payload { bytes, end, .. } = self.payload(source, self.packet.end);
        self.sum = self.sum.wrapping_add(packets::checksum(&bytes));
        (self.outbox.cursor, self.packet) = (end, Packet::NONE);
    }
}
