//! The driver's copy of the sum that a GU600 module keeps of all that it receives.

/// What it would prove if the module's checksum equalled the driver's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Proves {
    /// A match proves nothing, as the two sums did not start together or a write was cut short.
    Nothing,
    /// A match proves that all bytes sent since the last checksum read have arrived.
    Bytes,
    /// A match proves that the module's picture and settings are right, as every check since a full
    /// repaint has matched.
    Glass,
}

/// The low byte of the sum of all bytes sent since the module's checksum was last read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checksum {
    sum: u8,
    proves: Proves,
}

/// The driver's checksum as it was when a read of the module's checksum began.
#[derive(Debug)]
pub struct Check(Checksum);

impl Checksum {
    pub const UNKNOWN: Self = Self { sum: 0, proves: Proves::Nothing };

    /// Adds the `sum` of some bytes that have been sent.
    pub fn add(&mut self, sum: u8) {
        self.sum = self.sum.wrapping_add(sum);
    }

    /// Marks the driver's sum as unfit for comparison, as the module's sum may differ from it even
    /// if no byte was corrupted.
    pub fn forget(&mut self) {
        self.proves = Proves::Nothing;
    }

    pub fn is_verified(self) -> bool {
        self.proves == Proves::Glass
    }

    /// Records that the whole picture is about to be sent again, so that matching sums will prove
    /// the glass right.
    pub fn begin_verifying(&mut self) {
        self.proves = Proves::Glass;
    }

    /// Whether a harmless byte must be sent to make the sum non-zero. A brown-out resets the
    /// module's sum to zero, so it would go unnoticed while the driver's sum is zero as well.
    pub fn needs_seed(self) -> bool {
        self.is_verified() && self.sum == 0
    }

    /// Runs at the start of each driver call. If the last call left the sum at zero, a match could
    /// hide a brown-out, which also zeroes the module's sum. The picture then stops counting as
    /// verified.
    pub fn begin_call(&mut self) {
        if self.needs_seed() {
            self.proves = Proves::Bytes;
        }
    }

    /// Starts a read of the module's checksum. Until the reply arrives, it is unknown whether the
    /// module has cleared its sum.
    pub fn begin_check(&mut self) -> Check {
        let check = Check(*self);
        self.forget();
        check
    }

    /// Records that the checksum request has been sent. Dummy bytes that clock out the reply count
    /// towards the next sum.
    pub fn requested(&mut self, check: &mut Check) {
        check.0.sum = core::mem::take(&mut self.sum);
    }

    /// Ends a read with the sum `received` from the module. Returns the driver's sum, if the two
    /// can be compared.
    pub fn end_check(&mut self, Check(before): Check, received: u8) -> Option<u8> {
        let sent = (before.proves != Proves::Nothing).then_some(before.sum);
        self.proves = if sent == Some(received) { before.proves } else { Proves::Bytes };
        sent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays a whole checksum read: counts the request `1B 43`, and then takes `received` as the
    /// module's answer.
    fn check(checksum: &mut Checksum, received: u8) -> Option<u8> {
        let mut check = checksum.begin_check();
        checksum.add(0x1B + 0x43);
        checksum.requested(&mut check);
        checksum.end_check(check, received)
    }

    fn verified() -> Checksum {
        let mut checksum = Checksum::UNKNOWN;
        check(&mut checksum, 0);
        checksum.begin_verifying();
        checksum
    }

    #[test]
    fn the_first_read_only_starts_the_count() {
        let mut checksum = Checksum::UNKNOWN;
        assert_eq!(check(&mut checksum, 0x77), None);
        checksum.add(0x19 + 0x31 + 0x32 + 0x33);
        assert_eq!(check(&mut checksum, 0x0D), Some(0x0D));
    }

    #[test]
    fn the_glass_is_verified_until_a_check_differs_or_is_left() {
        let (mut differs, mut left) = (verified(), verified());
        check(&mut differs, 0x5E);
        assert!(differs.is_verified());
        check(&mut differs, 0x5F);
        left.begin_check();
        assert!(!differs.is_verified() && !left.is_verified());
    }

    #[test]
    fn a_sum_that_was_left_at_zero_verifies_nothing() {
        let (mut seeded, mut at_zero) = (verified(), verified());
        seeded.add(0x1D);
        [&mut seeded, &mut at_zero].into_iter().for_each(Checksum::begin_call);
        assert!(seeded.is_verified() && !at_zero.is_verified());
    }
}
