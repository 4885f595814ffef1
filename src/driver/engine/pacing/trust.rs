//! Decides whether a low busy signal can be trusted.
//!
//! A high signal always means "wait". A low signal may not mean "idle", for two reasons:
//!
//! - The signal may never rise. The wire may be on another pin, or the module's buffer may hide its
//!   work. So a low signal counts only once the signal has been seen high in answer to a byte.
//! - With a buffer, MB may fall briefly between two queued bytes. One low reading is enough to send
//!   the next burst, as the buffer has room for several. Before the buffer could overflow, and
//!   before a call reports the module idle, a few more readings must confirm that MB stays low.
//!
//! Whenever a low signal cannot be believed, the pacer also waits out the datasheet's busy times.

use crate::transport::Micros;

/// After this many bytes, the driver reads MB several times to confirm that the module's buffer is
/// empty. Even one false confirmation cannot overflow the 256-byte buffer, which has room for twice
/// this many bytes plus one more write.
const MOST_UNCONFIRMED: u8 = 112;
/// This many low readings in a row, [`CONFIRMATION_PAUSE`] apart, confirm that the buffer is empty.
const CONFIRMING_READINGS: u8 = 4;
/// The pause, in µs, between the four readings of MB that confirm that the module's buffer is
/// empty. Every byte holds MB high for at least 50 µs, so no pulse can fall between two readings.
/// Together the three pauses exceed one display scan (100 µs), during which a busy module may leave
/// MB low.
pub const CONFIRMATION_PAUSE: Micros = 40;

/// What the busy signal has shown of its behaviour so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// The busy signal has not yet been seen to go high after a byte.
    Unproven,
    /// A low busy signal is believed. On a module that raises MB for every byte, MB must first have
    /// been seen high after a byte.
    Proven(Unconfirmed),
    /// A low busy signal is never believed, because it was once low while the module had work left,
    /// or because the cautious mode is on.
    Never,
}

/// The bytes that may still be in the module's buffer, and the time that they need. One low reading
/// of MB does not rule them out, because MB can dip briefly between two buffered bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unconfirmed {
    bytes: u8,
    /// The datasheet's total busy time for the bytes that may still be in the module's buffer.
    time: Micros,
    /// Low readings in a row since the last byte was sent.
    low_readings: u8,
}

impl Trust {
    pub const PROVEN: Self = Self::Proven(Unconfirmed { bytes: 0, time: 0, low_readings: 0 });

    /// Records that a byte is being sent, so a rise of MB is expected. A rise with nothing sent
    /// would mean that the earlier low readings were false.
    pub fn note_write(&mut self) {
        if let Self::Proven(unconfirmed) = self {
            unconfirmed.low_readings = 0;
        }
    }

    /// Records that the busy signal read high, with `bytes` bytes sent since it last read low.
    /// Returns the extra time to sleep, which is normally 0. If the signal rose although nothing
    /// was sent, the earlier low readings were false, and the result is the busy time that they cut
    /// short.
    pub fn note_high(&mut self, bytes: u8) -> Micros {
        match *self {
            Self::Unproven if bytes > 0 => *self = Self::PROVEN,
            Self::Proven(Unconfirmed { time, low_readings: 1.., .. }) => {
                *self = Self::Never;
                return time;
            }
            _ => {}
        }
        0
    }

    /// Records that the busy signal read low after `bytes` bytes, whose datasheet busy time is
    /// `time`. Returns the time still to sleep: zero if the signal is trusted, and otherwise all of
    /// `time`. If the module may have a buffer (`may_queue`), further readings must confirm this
    /// one.
    pub fn note_low(&mut self, bytes: u8, time: Micros, may_queue: bool) -> Micros {
        let Self::Proven(unconfirmed) = self else { return time };
        if may_queue {
            unconfirmed.bytes = unconfirmed.bytes.saturating_add(bytes);
            unconfirmed.time = unconfirmed.time.saturating_add(time);
            unconfirmed.low_readings += 1;
            if unconfirmed.low_readings == CONFIRMING_READINGS {
                self.confirm();
            }
        }
        0
    }

    /// Records that the signal has stayed low for long enough to prove the buffer empty.
    pub fn confirm(&mut self) {
        if let Self::Proven(unconfirmed) = self {
            *unconfirmed = Unconfirmed::default();
        }
    }

    /// Whether MB must be read again to confirm that the module's buffer is empty. `must_be_idle`
    /// is true if the caller needs the module to be idle, and false if it only needs room for a
    /// byte.
    pub fn needs_confirmation(self, must_be_idle: bool) -> bool {
        // MB can read falsely low only between two buffered bytes, so one byte needs no
        // confirmation.
        let enough_bytes = if must_be_idle { 2 } else { MOST_UNCONFIRMED };
        matches!(self, Self::Proven(Unconfirmed { bytes, .. }) if bytes >= enough_bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The trust after this many bursts of 28 graphic bytes, each followed by one low reading.
    fn after_bursts(bursts: usize) -> Trust {
        let mut trust = Trust::PROVEN;
        for _ in 0..bursts {
            trust.note_write();
            assert_eq!([trust.note_high(28), trust.note_low(28, 7000, true)], [0, 0]);
        }
        trust
    }

    #[test]
    fn a_low_signal_pays_nothing_until_it_has_been_high_for_a_byte() {
        let mut trust = Trust::Unproven;
        trust.note_high(0);
        assert_eq!(trust.note_low(1, 250, false), 250);
        trust.note_high(1);
        assert_eq!(trust.note_low(1, 250, false), 0);
        assert!(!trust.needs_confirmation(true));
    }

    #[test]
    fn four_bursts_go_on_one_reading_each_and_then_three_more_readings_are_needed() {
        assert!(!after_bursts(3).needs_confirmation(false));
        assert!(after_bursts(1).needs_confirmation(true));
        let mut trust = after_bursts(4);
        let needs_more = [(); 3].map(|()| {
            trust.note_low(0, 0, true);
            trust.needs_confirmation(false)
        });
        assert_eq!(needs_more, [true, true, false]);
    }

    #[test]
    fn a_signal_that_rises_again_by_itself_is_never_believed_again() {
        let mut trust = after_bursts(4);
        assert_eq!(trust.note_high(0), 4 * 7000);
        trust.note_high(28);
        assert_eq!(trust.note_low(28, 7000, true), 7000);
    }
}
