//! The progress of the packet that is being sent. Its data stays in the outbox, the driver's send
//! buffer, until the module accepts the packet.

use super::listener::{Goal, Listener};
use crate::Error;
use crate::transport::kind::ReplyPath;

/// How many times a rejected packet is sent again before the call fails.
const RESENDS: u8 = 8;

/// The bytes that a packet carries. They are in the outbox (the driver's send buffer), from the
/// first unsent byte up to the index `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payload {
    pub end: u16,
    resends: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packet {
    None,
    /// The packet is being written, and `sent` of its bytes have gone.
    Sending {
        payload: Payload,
        sent: u8,
    },
    AwaitingAnswer {
        payload: Payload,
        listener: Listener,
    },
    /// Padding is being written, to end whatever partial packet the module holds. `sent` bytes of
    /// it have gone.
    Padding {
        resend: Option<Payload>,
        sent: u16,
    },
    /// Padding bytes have been sent to end any partial packet, and the module's answers to them are
    /// being read and discarded.
    Discarding {
        resend: Option<Payload>,
        listener: Listener,
    },
}

impl Packet {
    pub fn new(end: u16) -> Self {
        Self::Sending { payload: Payload { end, resends: 0 }, sent: 0 }
    }

    /// Returns the payload that may still have to be sent or resent, if any. The outbox must keep
    /// that payload's bytes.
    pub fn payload(&self) -> Option<Payload> {
        match *self {
            Self::None => None,
            Self::Sending { payload, .. } | Self::AwaitingAnswer { payload, .. } => Some(payload),
            Self::Padding { resend, .. } | Self::Discarding { resend, .. } => resend,
        }
    }

    pub fn listener(&mut self) -> Option<&mut Listener> {
        match self {
            Self::AwaitingAnswer { listener, .. } | Self::Discarding { listener, .. } => {
                Some(listener)
            }
            _ => None,
        }
    }

    /// Abandons the packet, and schedules padding bytes that end the partial packet in the module.
    pub fn abort(&mut self) {
        let sent = if let Self::Padding { sent, .. } = *self { sent } else { 0 };
        *self = Self::Padding { resend: None, sent };
    }

    /// Notes that `len` more bytes of the packet or its padding have gone.
    pub fn written(&mut self, len: u8) {
        match self {
            Self::Sending { sent, .. } => *sent += len,
            Self::Padding { sent, .. } => *sent += u16::from(len),
            _ => {}
        }
    }

    /// The state that follows the last byte of padding.
    pub fn discarding(resend: Option<Payload>, replies: ReplyPath) -> Self {
        let listener = match replies {
            ReplyPath::Pushed => Listener::until(Goal::Quiet),
            ReplyPath::Fetched => Listener::until(Goal::Empty),
            // On SPI, sending the padding also clocked in the module's answers, so there is nothing
            // left to read.
            ReplyPath::Clocked => Listener::ENDED,
        };
        Self::Discarding { resend, listener }
    }

    /// Records that the module rejected `payload`, and so ran none of it. Schedules a resend, or
    /// fails after too many.
    pub fn rejected<E>(&mut self, payload: Payload) -> Result<(), Error<E>> {
        if payload.resends == RESENDS {
            return Err(Error::PacketRejected);
        }
        let resend = Some(Payload { resends: payload.resends + 1, ..payload });
        *self = Self::Padding { resend, sent: 0 };
        Ok(())
    }

    /// Resends the packet, if a resend is due, once the module's answers to the padding bytes have
    /// been read. `was_accepted` is true if any of those answers was "packet accepted".
    pub fn discarded<E>(&mut self, was_accepted: bool) -> Result<(), Error<E>> {
        *self = match self.payload() {
            None => Self::None,
            // The module answered "rejected" and then "accepted", so the rejection was not for this
            // packet. The packet may have run, and must not be resent.
            Some(_) if was_accepted => return Err(Error::PacketUnanswered),
            Some(payload) => Self::Sending { payload, sent: 0 },
        };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Simulates the module rejecting `packet`, and the padding that is sent afterwards.
    fn reject(packet: &mut Packet, was_accepted: bool) -> Result<(), Error<()>> {
        packet.rejected(packet.payload().unwrap())?;
        *packet = Packet::discarding(packet.payload(), ReplyPath::Clocked);
        packet.discarded(was_accepted)
    }

    #[test]
    fn a_rejected_packet_is_sent_again_eight_times() {
        let mut packet = Packet::new(28);
        for _ in 0..8 {
            assert_eq!(reject(&mut packet, false), Ok(()));
            assert!(matches!(
                packet,
                Packet::Sending { payload: Payload { end: 28, .. }, sent: 0 }
            ));
        }
        assert_eq!(reject(&mut packet, false), Err(Error::PacketRejected));
    }

    #[test]
    fn a_packet_that_may_have_run_is_not_sent_again() {
        assert_eq!(reject(&mut Packet::new(28), true), Err(Error::PacketUnanswered));
    }

    #[test]
    fn padding_that_has_gone_counts_after_another_fault() {
        let mut packet = Packet::new(28);
        packet.abort();
        packet.written(30);
        packet.abort();
        assert_eq!(packet, Packet::Padding { resend: None, sent: 30 });
    }
}
