//! Reads until something has come, or time is up.

use super::inbox::Heard;
use super::session::Session;
use super::{EncoderOf, Machine, Step};
use crate::Error;
use crate::model::Model;
use crate::protocol::Encoder;
use crate::transport::kind::Medium;
use crate::transport::pacing::{Burst, Byte, Wait};
use crate::transport::{Link, Micros, packets};

/// Bounds the listening to a line that never falls silent.
const MOST_BYTES: u16 = 1000;
/// With no clock, only reads that time out can be counted, so each is kept short.
const READ_SLICE: Micros = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The answer to a packet.
    Verdict,
    Reply,
    /// One more report in the queue than this.
    Report(u8),
    /// That the module has nothing more to say.
    Silence,
}

#[derive(Clone, Debug)]
pub struct Listener {
    goal: Goal,
    pub time_left: Micros,
    bytes_left: u16,
    /// The read that is under way, and how long it may wait.
    asked: Option<Micros>,
    dummy: [u8; 1],
}

impl Listener {
    pub fn new(goal: Goal, time_left: Micros) -> Self {
        Self { goal, time_left, bytes_left: MOST_BYTES, asked: None, dummy: [0] }
    }

    /// For an answer that the module owes, once it has got through its backlog.
    pub fn for_answer<M: Model, L: Link>(goal: Goal, session: &Session<M, L>) -> Self {
        // Hosts have buffers too: a USB adapter's may hold the answer back for 16 ms.
        let wire = Micros::from(session.pacer.byte_time) * 64;
        Self::new(goal, session.pacer.backlog().saturating_add(100_000 + wire))
    }

    /// Counts the last read, and says whether there is a further [`step`](Self::step).
    pub fn goes_on<M: Model, L: Link>(&mut self, session: &mut Session<M, L>) -> bool {
        let uart = Session::<M, L>::UART;
        if let Some((within, heard)) = self.asked.zip(session.inbox.heard) {
            self.asked = None;
            if heard == Heard::Sense || uart && heard == Heard::Noise {
                self.bytes_left = self.bytes_left.saturating_sub(1);
            } else if self.goal == Goal::Silence || self.time_left == 0 {
                self.bytes_left = 0;
            } else if uart {
                self.time_left = self.time_left.saturating_sub(within);
            } else {
                let pause = if matches!(self.goal, Goal::Report(_)) { 10_000 } else { 1000 };
                let pause = self.time_left.min(pause);
                session.pacer.owe(pause, 0);
                self.time_left -= pause;
            }
        }
        let met = match self.goal {
            Goal::Verdict => session.inbox.verdict.is_some(),
            Goal::Reply => session.inbox.reply.is_some(),
            Goal::Report(before) => session.inbox.queued > before || session.inbox.overflowed,
            Goal::Silence => !Self::can_drain(session),
        };
        !met && self.bytes_left > 0
    }

    /// Whether reading can tell a module with nothing to say.
    fn can_drain<M: Model, L: Link>(session: &Session<M, L>) -> bool {
        match Session::<M, L>::MEDIUM {
            Medium::Uart => true,
            Medium::I2c => session.pacer.buffered,
            Medium::Spi => EncoderOf::<M>::HAS_KEYBOARD,
            _ => false,
        }
    }

    pub fn step<M: Model, L: Link>(&mut self, session: &mut Session<M, L>) -> Step<'_> {
        let wait = match Session::<M, L>::UART {
            true => (session.pacer.unfinished && self.time_left > 0).then_some(Wait::Finish),
            false => session.wait(),
        };
        if let Some(wait) = wait {
            return Step::Wait(wait);
        }
        let within = self.time_left.min(READ_SLICE);
        (self.asked, session.inbox.heard) = (Some(within), None);
        if !Session::<M, L>::SPI {
            return Step::Read(within);
        }
        let dummy = if Session::<M, L>::PACKETS {
            Byte::plain(packets::PADDING, 0)
        } else {
            let dummy = session.encoder.dummy();
            session.sum = session.sum.wrapping_add(dummy.value);
            dummy
        };
        let mut burst = Burst::new();
        let busy = Micros::from(dummy.busy + session.encoder.margin());
        session.pacer.add(&mut burst, dummy, busy, false);
        session.charge(&burst);
        session.pacer.unfinished = true;
        self.dummy = [dummy.value];
        Step::Exchange(&mut self.dummy)
    }
}

impl<M: Model, L: Link> Machine<M, L> for Listener {
    const READS: bool = true;

    fn next(&mut self, session: &mut Session<M, L>) -> Result<Step<'_>, Error<L::Error>> {
        Ok(if self.goes_on(session) { self.step(session) } else { Step::Done })
    }
}
