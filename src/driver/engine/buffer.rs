//! Tracks whether the module's receive buffer is on. The GU160x64's datasheet says in one place
//! that it is on from the factory, and in another that it is off.

/// What is known about the module's receive buffer. With the buffer on, the module accepts bursts
/// of bytes, and starts each reply with a tag byte that gives its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    /// Not yet checked with the module. `is_on` comes from the model's default, from the user's
    /// `with_buffer` call, or from serial settings that this driver stored.
    Assumed { is_on: bool },
    /// Checked since the module last started, by seeing whether its replies begin with a tag byte.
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

    /// Keeps the on/off value, but only as an assumption. Used when the module may have restarted
    /// with a different buffer setting.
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
