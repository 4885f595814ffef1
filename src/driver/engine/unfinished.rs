//! Tracks what the next driver call must repair if the current call fails or is cancelled.

use crate::protocol::command::{Risk, Shape, Traits};

/// What the next driver call must repair if the current call is interrupted.
///
/// Usually there is nothing to repair: the next call just sends the bytes left in the outbox (the
/// transmit buffer). The other variants are the cases that need more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Nothing,
    /// A command has been encoded, but is not in the transmit buffer yet. The encoder already
    /// assumes that the module has the command's settings, so after an interruption the next call
    /// must send them. The `Risk` says what else that call must restore.
    Unsent(Risk),
    /// A write to the EEPROM has begun, and the caller has not yet been told its result.
    Store,
    /// A `write_raw` call has begun to send its bytes. The driver does not know what the bytes
    /// mean, so stopping now could leave the module partway through any command.
    RawWrite,
    /// The module is showing its self-test screens, or will once the self-test command is sent.
    SelfTest,
}

impl Unfinished {
    /// Records that one of the current call's own commands has been put in the transmit buffer. Do
    /// not call this for the commands that recover from a fault.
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
