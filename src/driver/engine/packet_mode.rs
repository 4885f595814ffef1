//! Sending in packet mode: commands are wrapped in packets, and the driver waits for the module's
//! answer to each packet.

use super::outbox::ByteCursor;
use super::pacing::{Until, WireByte};
use super::packet::Packet;
use super::source::Source;
use super::state::Engine;
use super::step::{Burst, Step};
use crate::Error;
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::command::{HEAD, Stray};
use crate::protocol::{Recover, WireFormat};
use crate::transport::kind::ReplyPath;
use crate::transport::packets::{self, PADDING, PADDING_LEN, PAYLOAD};
use crate::transport::{BURST, Link, Micros};

/// The payload of one packet, with any hex-mode escapes already added.
struct PacketData {
    bytes: heapless::Vec<u8, BURST, u8>,
    /// The module's total busy time for the payload.
    busy: Micros,
    end: ByteCursor,
}

impl<M: Model, L: Link> Engine<M, L> {
    /// Returns the next step in packet mode, or `None` once the module has accepted every packet.
    pub(super) fn next_in_packets(
        &mut self,
        source: &mut dyn Source<M>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>> {
        while let Some(&mut mut packet) = self.packet() {
            let step = match packet {
                Packet::None => {
                    while self.make_room(source) && self.load_behind(source) {}
                    if self.outbox.is_empty() {
                        break;
                    }
                    packet = Packet::new(self.data(source, self.outbox.end()).end.index);
                    self.inbox.verdict = None;
                    None
                }
                Packet::Sending { payload, sent } => {
                    let PacketData { bytes, busy, .. } = self.data(source, payload.end);
                    let step = self.send(packets::wrap(&bytes).skip(sent.into()), busy, burst);
                    if step.is_none() {
                        packet =
                            Packet::AwaitingAnswer { payload, listener: self.reply_listener() };
                    }
                    step
                }
                Packet::AwaitingAnswer { payload, listener } => match self.inbox.verdict {
                    Some(true) => {
                        let PacketData { bytes, end, .. } = self.data(source, payload.end);
                        self.checksum.add(packets::checksum(&bytes));
                        (self.outbox.cursor, packet) = (end, Packet::None);
                        None
                    }
                    Some(false) => packet.rejected(payload).map(|()| None)?,
                    None => {
                        // On SPI the answer is fetched by sending a byte, so wait until the module
                        // has room for that byte. Other links only wait for the packet to leave the
                        // host.
                        let is_clocked = Self::REPLIES == ReplyPath::Clocked;
                        let until = if is_clocked { Until::Room } else { Until::Sent };
                        let step = self.next_look(&listener, until, burst);
                        Some(step.ok_or(Error::PacketUnanswered)?)
                    }
                },
                Packet::Padding { resend, sent } => {
                    let step = self.send((sent..PADDING_LEN).map(|_| PADDING), 0, burst);
                    if step.is_none() {
                        packet = Packet::discarding(resend, Self::REPLIES);
                    }
                    step
                }
                Packet::Discarding { listener, .. } => {
                    let step = self.next_look(&listener, Until::Sent, burst);
                    if step.is_none() {
                        self.inbox.restart_parser();
                        packet.discarded(self.inbox.verdict.take() == Some(true))?;
                    }
                    step
                }
            };
            match step {
                Some(step) => return Ok(Some(step)),
                None => self.packet().into_iter().for_each(|state| *state = packet),
            }
        }
        Ok(None)
    }

    /// Builds the next packet's payload from the bytes between the outbox's cursor and the index
    /// `end`.
    fn data(&self, source: &dyn Source<M>, end: u16) -> PacketData {
        let mut data = PacketData { bytes: heapless::Vec::new(), busy: 0, end: self.outbox.cursor };
        // In hex mode, some bytes are sent as a two-byte escape sequence, which must not be split
        // between packets. The payload's last byte is reserved for the second half of such a
        // sequence.
        let most = PAYLOAD - usize::from(self.outbox.escapes());
        while data.end.index < end
            && (data.bytes.len() < most || data.end.halfway)
            && let wire = self.outbox.prefix_byte(data.end).unwrap_or_else(|| {
                self.outbox.command_byte(data.end, &self.encoder, |at| source.data(at))
            })
            && data.bytes.push(wire.byte.value).is_ok()
        {
            (data.busy, data.end) = (data.busy.saturating_add(wire.busy), wire.next);
        }
        data
    }

    /// Prepares the outbox for one more command. Returns false if no more fit in the current
    /// packet.
    fn make_room(&mut self, source: &dyn Source<M>) -> bool {
        if self.outbox.is_empty() {
            self.outbox.clear();
            return true;
        }
        let is_plain = !self.outbox.escapes() && !self.encoder.escapes();
        let has_room = self.outbox.room() >= HEAD && usize::from(self.outbox.left()) < PAYLOAD;
        let busy = u16::try_from(self.data(source, self.outbox.end()).busy).ok();
        let Some(busy) = busy.filter(|_| is_plain && has_room) else { return false };
        self.outbox.make_prefix::<EncoderOf<M>>(busy, |at| source.data(at));
        true
    }

    /// Adds the next command to the packet that is being built, or returns false if there is none.
    /// If the packet fails, all its commands are affected. So this merges their records of which
    /// dots may change (`damage`) and what a recovery must undo (`risk`).
    fn load_behind(&mut self, source: &mut dyn Source<M>) -> bool {
        let earlier = self.outbox.shape;
        let is_loaded = self.load(source);
        let shape = &mut self.outbox.shape;
        shape.damage = self.encoder.reach(shape, false).envelope(earlier.damage);
        (shape.stray, shape.risk) = (Stray::Nowhere, shape.risk | earlier.risk);
        is_loaded
    }

    /// Returns the next step in sending a packet's `bytes`, or `None` once all have left the host.
    /// `busy` is the module's busy time after the last byte.
    fn send(
        &mut self,
        bytes: impl Iterator<Item = u8>,
        busy: Micros,
        burst: &mut Burst,
    ) -> Option<Step> {
        let mut bytes = bytes.peekable();
        if bytes.peek().is_none() {
            return self.pacer.wait(Until::Sent);
        }
        self.pacer.wait(Until::Room).or_else(|| {
            let bytes = core::iter::from_fn(|| {
                let value = bytes.next()?;
                let busy = if bytes.peek().is_none() { busy } else { 0 };
                Some(WireByte { value, busy, is_timed: false })
            });
            burst.clear(self.must_try_one_byte());
            self.pacer.fill(burst, burst.may_have_gaps, bytes);
            Some(Step::Write)
        })
    }
}
