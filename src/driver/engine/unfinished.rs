//! What a call leaves for the next one to put right, if it goes no further.

use crate::protocol::command::{Risk, Shape, Traits};

/// The business of the current call that the outbox cannot finish for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Nothing,
    /// The encoder has written a command that has not reached the outbox, and counts its settings
    /// as sent. They need a recovery that allows for this risk.
    Unsent(Risk),
    /// A write to the EEPROM has begun, and its caller has not heard how it ended.
    Store,
    /// Some raw bytes have reached the outbox, and may stop in the middle of any command.
    RawWrite,
    /// The module shows its test screens, or will once the command has gone.
    SelfTest,
}

impl Unfinished {
    /// Notes that one of the call's own commands has reached the outbox.
    pub fn loaded(&mut self, command: &Shape) {
        if command.traits.contains(Traits::RAW) {
            *self = Self::RawWrite;
        } else if let Self::Unsent(_) = self {
            *self = Self::Nothing;
        }
    }

    /// Notes that all of the call's commands have gone.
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
