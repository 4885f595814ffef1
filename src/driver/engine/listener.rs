//! Polls for bytes from the module until a goal is reached or time runs out.

use super::inbox::Heard;
use super::step::Event;
use crate::protocol::reply::LONGEST_REPLY;
use crate::transport::Micros;

/// A listener gives up after this many bytes, so that a line which never falls silent cannot hang
/// it.
const MOST_BYTES: u16 = 1000;
/// The longest that one read may wait, in µs. The driver has no clock, so when a byte ends a read
/// early, the time spent is not counted towards the time-out. Short reads keep that uncounted time
/// small.
const READ_SLICE: Micros = 50_000;
/// The pause between two polls for a key, in µs.
const KEY_PAUSE: u16 = 10_000;
/// A UART that is silent for this many µs has nothing more to deliver. A USB adapter may hold bytes
/// back for 16 ms.
const QUIET: Micros = 20_000;
/// How many UART receive errors a listener ignores before it fails. A UART may report an error that
/// happened before the listener started.
const OLD_ERRORS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Wait for the reply to a request, or for the answer to a packet.
    Reply,
    /// Wait for a key press or a report from the I/O port.
    Report,
    /// Read until one read finds nothing.
    Empty,
    /// Read until the UART has been silent for [`QUIET`] µs.
    Quiet,
    /// Discard a leftover reply by reading as many bytes as the longest reply has. This is for
    /// buses such as I2C, where every read returns a byte and so silence cannot be detected.
    Purge,
}

/// The next action of a listener.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listen {
    /// Try to read a byte. On a UART the read may wait up to `within` µs for it.
    Look {
        within: Micros,
    },
    Pause(Micros),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listener {
    pub goal: Goal,
    pub time_left: Micros,
    /// How many more bytes may be read. The listener has ended once this is 0.
    bytes_left: u16,
    /// The time still to wait before the next read, in µs.
    pause: u16,
    errors: u8,
}

impl Listener {
    pub const ENDED: Self = Self { bytes_left: 0, ..Self::new(Goal::Empty, 0) };

    /// A listener that waits at most `time` µs for a [`Goal::Reply`] or a [`Goal::Report`].
    pub const fn new(goal: Goal, time: Micros) -> Self {
        Self { goal, time_left: time, bytes_left: MOST_BYTES, pause: 0, errors: 0 }
    }

    /// A listener that drains the module's output, for [`Goal::Empty`], [`Goal::Quiet`] or
    /// [`Goal::Purge`].
    pub fn until(goal: Goal) -> Self {
        match goal {
            Goal::Purge => Self { bytes_left: LONGEST_REPLY, ..Self::new(goal, QUIET) },
            Goal::Quiet => Self::new(goal, QUIET),
            _ => Self::new(goal, 0),
        }
    }

    /// The next action, or `None` once the listener has ended.
    pub fn next(&self) -> Option<Listen> {
        (self.bytes_left > 0).then(|| match self.pause {
            0 => Listen::Look { within: self.time_left.min(READ_SLICE) },
            pause => Listen::Pause(pause.into()),
        })
    }

    pub fn ignores_errors(&self) -> bool {
        self.errors < OLD_ERRORS
    }

    /// Updates the listener with `event`, the outcome of a step such as a read or a sleep.
    /// `interval` is the pause, in µs, after a non-blocking read that finds no reply.
    pub fn note(&mut self, event: Event, interval: u16) {
        match event {
            Event::Elapsed(time) => {
                self.pause = Micros::from(self.pause).saturating_sub(time) as u16;
                // Count at most `READ_SLICE` µs of each gap between polls. Otherwise one late poll
                // by the application could use up the whole time-out.
                self.time_left = self.time_left.saturating_sub(time.min(READ_SLICE));
            }
            Event::Read { heard, waited } => self.heard(heard, waited, interval),
            Event::StillBusy | Event::Other => {}
        }
    }

    fn heard(&mut self, heard: Heard, waited: Micros, interval: u16) {
        match (heard, self.goal) {
            (Heard::Report, Goal::Report) => self.bytes_left = 0,
            (Heard::Nothing, _) | (Heard::Idle, Goal::Reply | Goal::Report | Goal::Empty) => {
                self.time_left = self.time_left.saturating_sub(waited);
                if self.time_left == 0 {
                    self.bytes_left = 0;
                } else if waited == 0 {
                    let pause = if self.goal == Goal::Report { KEY_PAUSE } else { interval };
                    self.pause = self.time_left.min(pause.into()) as u16;
                }
            }
            (_, goal) => {
                self.bytes_left = self.bytes_left.saturating_sub(1);
                self.errors = self.errors.saturating_add((heard == Heard::Error).into());
                if goal == Goal::Quiet {
                    self.time_left = QUIET;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hear(listener: &mut Listener, heard: Heard, waited: Micros) -> Option<Listen> {
        listener.note(Event::Read { heard, waited }, 1000);
        listener.next()
    }

    #[test]
    fn looks_that_do_not_wait_have_pauses_between_them_and_one_comes_last() {
        let mut listener = Listener::new(Goal::Reply, 1500);
        assert_eq!(hear(&mut listener, Heard::Idle, 0), Some(Listen::Pause(1000)));
        listener.note(Event::Elapsed(400), 1000);
        assert_eq!(listener.next(), Some(Listen::Pause(600)));
        listener.note(Event::Elapsed(600), 1000);
        assert_eq!(hear(&mut listener, Heard::Idle, 0), Some(Listen::Pause(500)));
        listener.note(Event::Elapsed(500), 1000);
        assert_eq!(listener.next(), Some(Listen::Look { within: 0 }));
        assert_eq!(hear(&mut listener, Heard::Idle, 0), None);
    }

    #[test]
    fn quiet_starts_again_with_every_byte() {
        let mut listener = Listener::until(Goal::Quiet);
        let look = |within| Some(Listen::Look { within });
        assert_eq!(hear(&mut listener, Heard::Nothing, 15_000), look(5000));
        assert_eq!(hear(&mut listener, Heard::Byte, 0), look(20_000));
        assert_eq!(hear(&mut listener, Heard::Nothing, 20_000), None);
    }

    #[test]
    fn a_line_that_never_falls_silent_is_given_up() {
        let mut listener = Listener::until(Goal::Empty);
        assert!((0..1000).any(|_| hear(&mut listener, Heard::Byte, 0).is_none()));
    }

    #[test]
    fn the_fourth_receive_error_is_taken_seriously() {
        let mut listener = Listener::new(Goal::Reply, 1000);
        let ignores = [(); 3].map(|()| {
            hear(&mut listener, Heard::Error, 0);
            listener.ignores_errors()
        });
        assert_eq!(ignores, [true, true, false]);
    }
}
