//! The two tasks that a call can run on the engine: sending commands, and listening for a reply.

use super::inbox::{Heard, Want};
use super::listener::{Goal, Listener};
use super::pacing::Until;
use super::recovery::{Pulse, Recovery};
use super::source::Source;
use super::state::Engine;
use super::step::{Burst, Event, Step};
use crate::Error;
use crate::model::Model;
use crate::transport::Link;
use crate::transport::kind::ReplyPath;
use crate::transport::kind::sealed::Kind;

/// The most bytes that are read from a UART between two sending steps, so that a flood of incoming
/// bytes cannot stall sending.
const MOST_READS_IN_A_ROW: u16 = 300;

/// A sequence of I/O steps for one call. All lasting progress is in the engine, so a task can be
/// dropped at any point.
pub trait Task<M: Model, L: Link> {
    /// Whether any step of this task may read from the module.
    const READS: bool;

    /// Whether this task may read replies in the way that `path` names. If not, the code for that
    /// kind of read is left out of the firmware.
    fn reads(path: ReplyPath) -> bool {
        Self::READS && Engine::<M, L>::REPLIES == path
    }

    /// Returns the next step, or `None` once the task is done. For a write, it also fills `burst`.
    fn next(
        &mut self,
        engine: &mut Engine<M, L>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>>;

    /// Receives the outcome of the step that `next` last returned.
    fn note(&mut self, engine: &Engine<M, L>, event: Event);
}

/// The task that sends, in order: the rest of any interrupted command, any commands needed to
/// recover from a fault, and all commands of `source`.
pub struct Sending<'a, M> {
    source: &'a mut dyn Source<M>,
    /// The condition that the task waits for after its last byte.
    until: Until,
    /// How many more times the UART may be read for keys before the next sending step.
    reads_left: u16,
}

impl<'a, M: Model> Sending<'a, M> {
    pub fn new(source: &'a mut dyn Source<M>, until: Until) -> Self {
        Self { source, until, reads_left: MOST_READS_IN_A_ROW }
    }

    fn next_to_send<L: Link>(
        &mut self,
        engine: &mut Engine<M, L>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>> {
        let step = match engine.recovery {
            Recovery::Reset { pulse, .. } if L::may_have_reset_pin() => Some(match pulse {
                Pulse::Due => {
                    engine.pacer.wait(Until::Sent).unwrap_or(Step::SetReset { held: true })
                }
                Pulse::Low(0) => Step::SetReset { held: false },
                Pulse::Low(left) => Step::Sleep(left.into()),
            }),
            _ if engine.has_wrong_packet_mode() => return Ok(None),
            _ if L::Kind::PACKETS => engine.next_in_packets(self.source, burst)?,
            _ => engine.next_without_packets(self.source, burst),
        };
        Ok(step.or_else(|| {
            engine.unfinished.sent();
            engine.pacer.wait(self.until)
        }))
    }
}

impl<M: Model, L: Link> Task<M, L> for Sending<'_, M> {
    const READS: bool =
        Engine::<M, L>::EXCHANGES || Engine::<M, L>::READS_WHILE_WRITING || L::Kind::PACKETS;

    fn next(
        &mut self,
        engine: &mut Engine<M, L>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>> {
        if !engine.must_read_while_writing() {
            return self.next_to_send(engine, burst);
        }
        // Read incoming keys between sending steps, unless a GU256x8 is sending back its line of
        // text. The caller must read that line itself, one character at a time.
        if self.reads_left > 0
            && (engine.inbox.want() != Want::Character || engine.inbox.is_stale())
        {
            self.reads_left -= 1;
            return Ok(Some(Step::Read { within: 0, ignores_errors: true }));
        }
        self.reads_left = MOST_READS_IN_A_ROW;
        // A UART with no queue may hold only one received byte, which the next byte would
        // overwrite. Limit each sleep to 1.5 byte times, so that every byte is read in time.
        let is_small = !engine.pacer.is_queued();
        let longest = if is_small { engine.pacer.byte_time() * 3 / 2 + 1 } else { u32::MAX };
        Ok(self.next_to_send(engine, burst)?.map(|step| step.with_sleep_up_to(longest)))
    }

    fn note(&mut self, _: &Engine<M, L>, event: Event) {
        if let Event::Read { heard: Heard::Nothing | Heard::Error, .. } = event {
            self.reads_left = 0;
        }
    }
}

impl<M: Model, L: Link> Task<M, L> for Listener {
    const READS: bool = true;

    fn next(
        &mut self,
        engine: &mut Engine<M, L>,
        burst: &mut Burst,
    ) -> Result<Option<Step>, Error<L::Error>> {
        Ok(match self.goal {
            Goal::Reply if engine.inbox.has_reply() => None,
            // The module replies only after it has processed the request and all earlier bytes, so
            // wait until it is idle.
            Goal::Reply => engine.next_look(self, Until::Idle, burst),
            _ => engine.next_look(self, Until::Room, burst),
        })
    }

    fn note(&mut self, engine: &Engine<M, L>, event: Event) {
        self.note(event, engine.look_interval());
    }
}
