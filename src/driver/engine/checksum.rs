//! The driver's copy of the sum that a GU600 module keeps of all that it receives.

/// What it would prove if the module's checksum equalled the driver's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Proves {
    /// Equal sums prove nothing: the driver and the module began counting at different bytes, or a
    /// write was cut short.
    Nothing,
    /// Equal sums prove that all bytes sent since the last checksum read have arrived.
    Bytes,
    /// Equal sums prove that the module's picture and settings are right, because the sums have
    /// been equal at every check since the last full repaint.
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

    /// Records that the whole picture is about to be sent again. From then on, the module's picture
    /// is known to be right for as long as its checksum matches the driver's.
    pub fn begin_verifying(&mut self) {
        self.proves = Proves::Glass;
    }

    /// Whether a harmless byte must be sent to make the sum non-zero. A brown-out resets the
    /// module's sum to zero. If the driver's sum were zero too, the two would match and hide the
    /// brown-out.
    pub fn needs_seed(self) -> bool {
        self.is_verified() && self.sum == 0
    }

    /// Runs at the start of each driver call, and stops treating the picture as verified if the
    /// driver's sum is zero. A brown-out since the last call would have zeroed the module's sum, so
    /// the sums would match although the picture was lost.
    pub fn begin_call(&mut self) {
        if self.needs_seed() {
            self.proves = Proves::Bytes;
        }
    }

    /// Starts a read of the module's checksum, and returns a snapshot of the driver's. The module
    /// clears its sum when it is read, and only its reply shows that this has happened. Until then,
    /// the driver's sum is marked as unfit for comparison.
    pub fn begin_check(&mut self) -> Check {
        let check = Check(*self);
        self.forget();
        check
    }

    /// Records that the checksum request has been sent: moves the driver's sum into `check`, and
    /// restarts it from zero. Any dummy bytes that clock out the reply count towards the new sum.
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

    /// Simulates a checksum read: adds the request's bytes `1B 43` to the sum, and then takes
    /// `received` as the module's answer.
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
