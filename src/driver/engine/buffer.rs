//! Whether the module's buffer is on. The GU160x64's datasheet gives both as the factory setting.

/// A module whose buffer is on takes bytes in bursts, and tags its replies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    /// By the model, the user's word or the settings that were stored.
    Assumed { is_on: bool },
    /// By the module's own replies, since it last started.
    Confirmed { is_on: bool },
}

impl Buffer {
    pub fn is_on(self) -> bool {
        let (Self::Assumed { is_on } | Self::Confirmed { is_on }) = self;
        is_on
    }

    pub fn is_confirmed(self) -> bool {
        matches!(self, Self::Confirmed { .. })
    }

    /// Notes that the module may have started afresh, with another setting.
    pub fn unconfirm(&mut self) {
        *self = Self::Assumed { is_on: self.is_on() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_start_up_the_last_finding_is_still_the_best_guess() {
        let mut buffer = Buffer::Confirmed { is_on: true };
        buffer.unconfirm();
        assert!(buffer.is_on() && !buffer.is_confirmed());
    }
}
