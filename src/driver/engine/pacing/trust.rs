//! How far a low busy signal can be believed.
//!
//! A high signal always means "wait". A low one may mean less than "idle" in two ways:
//!
//! - The signal may never rise. The wire may be on another pin, or the module's buffer may hide its
//!   work. So a low signal counts only once the signal has been seen high in answer to a byte.
//! - With a buffer, MB may fall briefly between two queued bytes. One low reading is enough to send
//!   the next burst, as the buffer has room for several. Before it could overflow, and before a call
//!   reports the module idle, a few more readings must confirm that MB stays low.
//!
//! Whenever a low signal cannot be believed, the pacer also waits out the datasheet's busy times.

use crate::transport::Micros;

/// The most bytes that are sent on unconfirmed readings. Twice as many, and one more burst, still
/// fit the module's 256-byte buffer, so even one false confirmation does no harm.
const MOST_UNCONFIRMED: u8 = 112;
/// This many low readings in a row, [`CONFIRMATION_PAUSE`] apart, confirm that the buffer is empty.
const CONFIRMING_READINGS: u8 = 4;
/// The pause between two confirming readings of MB, in µs. It is shorter than the quickest byte's
/// 50 µs, so no pulse fits in between, and the three pauses together outlast the module's 100 µs
/// scan period.
pub const CONFIRMATION_PAUSE: Micros = 40;

/// What the busy signal has shown of its behaviour so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// The signal has not yet been seen high in answer to a byte.
    Unproven,
    /// The signal follows the module's work.
    Proven(Unconfirmed),
    /// The signal has been caught low while the module had work left, or the driver is cautious.
    Never,
}

/// The work that the module may still have queued, if every recent low reading was only a dip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unconfirmed {
    bytes: u8,
    /// The datasheet's total busy time for the unconfirmed bytes.
    time: Micros,
    /// Low readings in a row since the last byte was sent.
    low_readings: u8,
}

impl Trust {
    pub const PROVEN: Self = Self::Proven(Unconfirmed { bytes: 0, time: 0, low_readings: 0 });

    /// Records that a byte is being sent, so that MB rising next is not mistaken for the end of a
    /// dip.
    pub fn note_write(&mut self) {
        if let Self::Proven(unconfirmed) = self {
            unconfirmed.low_readings = 0;
        }
    }

    /// Records a high reading, with this many `bytes` sent since the last low one. Returns the time
    /// that must be slept because the reading shows that earlier low readings were dips.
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

    /// Records a low reading after `bytes` that take `time` by the datasheet. Returns the time that
    /// must be slept all the same. Only a module that `may_queue` bytes needs confirmation.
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

    /// Whether more readings are needed before the next byte, or before the module counts as idle
    /// if it `must_be_idle`.
    pub fn needs_confirmation(self, must_be_idle: bool) -> bool {
        // MB cannot dip between two bytes if there was only one.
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
