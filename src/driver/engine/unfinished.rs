//! What the next call must repair if the current call is dropped or fails.

use crate::protocol::command::{Risk, Shape, Traits};

/// The part of the current call that a later call cannot complete just by sending the outbox's
/// remaining bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Nothing,
    /// A command has been encoded but has not reached the outbox, so the encoder wrongly counts the
    /// command's settings as sent. The next call must send them, by a recovery for this `Risk`.
    Unsent(Risk),
    /// A write to the EEPROM has begun, and the caller has not yet been told its result.
    Store,
    /// Some bytes of a `write_raw` have reached the outbox. The driver does not know what they
    /// mean, so stopping now could leave the module partway through any command.
    RawWrite,
    /// The module is showing its self-test screens, or will once the command has been sent.
    SelfTest,
}

impl Unfinished {
    /// Notes that a command of the current call, as opposed to a recovery command, has reached the
    /// outbox.
    pub fn loaded(&mut self, command: &Shape) {
        if command.traits.contains(Traits::RAW) {
            *self = Self::RawWrite;
        } else if let Self::Unsent(_) = self {
            *self = Self::Nothing;
        }
    }

    /// Records that all of the call's commands have been sent.
    pub fn sent(&mut self) {
        if *self == Self::RawWrite {
            *self = Self::Nothing;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_loading(mut unfinished: Unfinished, traits: Traits) -> Unfinished {
        let mut command = Shape::EMPTY;
        command.traits = traits;
        unfinished.loaded(&command);
        unfinished
    }

    #[test]
    fn the_outbox_takes_over_an_ordinary_command() {
        let unsent = Unfinished::Unsent(Risk::POWER);
        assert_eq!(after_loading(unsent, Traits::empty()), Unfinished::Nothing);
    }

    #[test]
    fn raw_bytes_are_unfinished_until_the_last_has_gone() {
        let mut unfinished = after_loading(Unfinished::Nothing, Traits::RAW);
        assert_eq!(unfinished, Unfinished::RawWrite);
        unfinished.sent();
        assert_eq!(unfinished, Unfinished::Nothing);
    }

    #[test]
    fn a_store_and_a_self_test_outlast_their_bytes() {
        for before in [Unfinished::Store, Unfinished::SelfTest] {
            let mut after = after_loading(before, Traits::empty());
            after.sent();
            assert_eq!(after, before);
        }
    }
}
