//! Sends a job's commands: after any recovery, in bursts, on time, and in packets if need be.

use super::inbox::Want;
use super::jobs::Job;
use super::listener::{Goal, Listener};
use super::session::Session;
use super::{EncoderOf, Machine, Step};
use crate::Error;
use crate::model::Model;
use crate::protocol::Encoder;
use crate::protocol::command::{Command, Hazard};
use crate::transport::pacing::{BURST, Burst, Byte, Wait};
use crate::transport::{Link, Micros, Register, packets};

/// How often a rejected packet is sent again.
const RESENDS: u8 = 8;
/// How long the answers to padding may take to come in.
const QUIET: Micros = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Gather,
    /// The burst waits for the module.
    Hold,
    Send,
    /// The packet waits for its answer.
    Confirm,
    /// Padding ends whatever the module takes for a packet.
    Pad,
    /// The answers to that are being thrown away.
    Discard,
}

#[derive(Clone, Debug)]
#[repr(C)] // small fields first, as in `Session`
pub struct Transfer {
    phase: Phase,
    /// Hand the UART one byte at a time.
    pub bytewise: bool,
    resends: u8,
    /// The margin under the state before this command, and under the state after it.
    margins: (u16, u16),
    /// What is being recovered from, until `recovery_step` has run through it.
    hazard: Hazard,
    recovery_step: u16,
    /// The second byte that the last one was spelt with.
    spare: Option<(Byte, Micros)>,
    /// How far the command has been gathered, and how far the burst or the padding has been sent.
    index: usize,
    sent: usize,
    last_write: usize,
    burst: Burst,
    command: Command,
    listener: Option<Listener>,
}

/// A transfer and its job. They are apart so that a polled flush can keep one without the other.
pub struct Sending<'a, E>(pub &'a mut Transfer, pub &'a mut (dyn Job<E> + Send + 'a));

impl Transfer {
    /// `hazard` is what [`Session::begin`] gave.
    pub fn new<M: Model, L: Link>(session: &Session<M, L>, hazard: Hazard) -> Self {
        let margin = session.encoder.margin();
        Self {
            phase: if Session::<M, L>::PACKETS && hazard.filler > 0 {
                Phase::Pad
            } else {
                Phase::Gather
            },
            bytewise: session.listens(),
            resends: 0,
            margins: (margin, margin),
            hazard,
            recovery_step: 0,
            spare: None,
            index: 0,
            sent: 0,
            last_write: 0,
            burst: Burst::new(),
            command: Command::new(),
            listener: None,
        }
    }

    /// Loads the next command: the recovery's, and then the job's.
    #[inline(never)]
    fn load<M: Model, L: Link>(
        &mut self,
        session: &mut Session<M, L>,
        job: &mut dyn Job<EncoderOf<M>>,
    ) -> bool {
        self.index = 0;
        self.command.clear();
        let recovering = self.hazard.filler > 0
            && session.encoder.recover(self.recovery_step, self.hazard, &mut self.command);
        if recovering {
            self.recovery_step += 1;
            self.margins = (EncoderOf::<M>::WORST_MARGIN, EncoderOf::<M>::WORST_MARGIN);
            return true;
        }
        self.hazard.filler = 0;
        if !job.next(&mut session.encoder, &mut self.command) {
            return false;
        }
        session.note(&self.command);
        self.margins = (self.margins.1, session.encoder.margin());
        true
    }

    fn gather<M: Model, L: Link>(
        &mut self,
        session: &mut Session<M, L>,
        job: &mut dyn Job<EncoderOf<M>>,
    ) {
        self.burst.clear();
        loop {
            let (byte, linger) = if let Some(spare) = self.spare.take() {
                spare
            } else if self.index < self.command.total_len() {
                let (byte, linger) = self.command.byte(self.index, |index| job.data(index));
                self.index += 1;
                let (first, second) = session.encoder.spell(byte);
                self.spare = second.map(|second| (second, linger));
                (first, if second.is_some() { 0 } else { linger })
            } else if self.load(session, job) {
                continue;
            } else {
                return;
            };
            session.sum = session.sum.wrapping_add(byte.value);
            let busy = Micros::from(byte.busy) + Micros::from(self.margins.0.max(self.margins.1));
            if !session.pacer.add(
                &mut self.burst,
                byte,
                busy.saturating_add(linger),
                Session::<M, L>::UART,
            ) {
                return;
            }
        }
    }

    /// Claims the next piece of `total` bytes for a write.
    fn piece(&mut self, total: usize) -> core::ops::Range<usize> {
        self.last_write = self.sent;
        self.sent = total.min(self.sent + if self.bytewise { 1 } else { BURST });
        self.last_write..self.sent
    }

    /// Has the UART read before the next step, if keys may be coming.
    fn keep_listening<M: Model, L: Link>(&mut self, session: &Session<M, L>) {
        // The characters of a reply must be taken one by one.
        let reply_is_due = self.hazard.filler == 0 && session.inbox.want == Want::Character;
        if session.listens() && !reply_is_due {
            self.listener = Some(Listener::new(Goal::Silence, 0));
        }
    }

    /// Acts on the answer to a packet, or on those to the padding after one.
    fn judge<E>(&mut self, verdict: Option<bool>) -> Result<(), Error<E>> {
        self.sent = 0;
        self.phase = match (self.phase, verdict) {
            (Phase::Confirm, Some(true)) => Phase::Gather,
            (Phase::Confirm, Some(false)) if self.resends < RESENDS => {
                self.resends += 1;
                Phase::Pad
            }
            (Phase::Confirm, Some(false)) => return Err(Error::PacketRejected),
            (Phase::Confirm, None) => return Err(Error::PacketUnanswered),
            // This padding began a recovery, so there is no packet to resend.
            _ if self.resends == 0 => Phase::Gather,
            // The rejection was not this packet's after all.
            (_, Some(true)) => return Err(Error::PacketUnanswered),
            _ => Phase::Hold,
        };
        Ok(())
    }
}

impl<M: Model, L: Link> Machine<M, L> for Sending<'_, EncoderOf<M>> {
    const READS: bool =
        Session::<M, L>::PACKETS || Session::<M, L>::EXCHANGES || Session::<M, L>::READS_UART;

    fn next(&mut self, session: &mut Session<M, L>) -> Result<Step<'_>, Error<L::Error>> {
        let Self(transfer, job) = self;
        let packets = Session::<M, L>::PACKETS;
        if session.take_refusal() {
            transfer.sent = transfer.last_write;
            if transfer.phase == Phase::Send {
                transfer.phase = Phase::Hold;
            }
        }
        loop {
            if <Self as Machine<M, L>>::READS && transfer.listener.is_some() {
                transfer.listener.take_if(|listener| !listener.goes_on(session));
                if let Some(ref mut listener) = transfer.listener {
                    return Ok(listener.step(session));
                }
            }
            match transfer.phase {
                Phase::Gather => {
                    transfer.gather(session, *job);
                    if transfer.burst.bytes().is_empty() {
                        // A buffered writer might otherwise keep the tail to itself.
                        let unfinished = Session::<M, L>::UART && session.pacer.unfinished;
                        return Ok(if unfinished { Step::Wait(Wait::Finish) } else { Step::Done });
                    }
                    if packets {
                        transfer.burst.frame_as_packet();
                        transfer.resends = 0;
                    }
                    transfer.phase = Phase::Hold;
                }
                Phase::Hold => match session.wait() {
                    Some(wait) => {
                        transfer.keep_listening(session);
                        return Ok(Step::Wait(session.shorten(wait)));
                    }
                    None => {
                        session.charge(&transfer.burst);
                        (transfer.phase, transfer.sent) = (Phase::Send, 0);
                        if packets {
                            session.inbox.verdict = None;
                        }
                    }
                },
                Phase::Send if transfer.sent < transfer.burst.bytes().len() => {
                    transfer.keep_listening(session);
                    session.pacer.unfinished = true;
                    let (register, len) = (transfer.burst.register(), transfer.burst.bytes().len());
                    let piece = transfer.piece(len);
                    let bytes = transfer.burst.bytes().get_mut(piece).unwrap_or_default();
                    return Ok(match Session::<M, L>::EXCHANGES {
                        true => Step::Exchange(bytes),
                        false => Step::Write(register, bytes),
                    });
                }
                _ if !packets => transfer.phase = Phase::Gather,
                Phase::Send => {
                    transfer.listener = Some(Listener::for_answer(Goal::Verdict, session));
                    transfer.phase = Phase::Confirm;
                }
                Phase::Pad if transfer.sent < packets::PADDING_LEN => {
                    if let Some(wait) = session.wait() {
                        return Ok(Step::Wait(wait));
                    }
                    transfer.keep_listening(session);
                    session.pacer.unfinished = true;
                    let len = transfer.piece(packets::PADDING_LEN).len();
                    let padding = [packets::PADDING; BURST].get(..len).unwrap_or_default();
                    return Ok(Step::Write(Register::Data, padding));
                }
                Phase::Pad => {
                    transfer.listener = Some(Listener::new(Goal::Silence, QUIET));
                    transfer.phase = Phase::Discard;
                }
                Phase::Confirm | Phase::Discard => transfer.judge(session.inbox.verdict.take())?,
            }
        }
    }
}
