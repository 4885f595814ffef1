//! The driver's copy of the sum that a GU600 module keeps of all that it receives.

/// What an equal sum in the module would prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Proves {
    /// Nothing: the two did not start counting together, or a write was cut short.
    Nothing,
    /// That the bytes since the last read have arrived.
    Bytes,
    /// That the glass and the settings are right: every check since a verified repaint has agreed.
    Glass,
}

/// The sum of the bytes that have been sent since the module's was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checksum {
    sum: u8,
    proves: Proves,
}

/// A read of the module's sum that is under way.
#[derive(Debug)]
pub struct Check(Checksum);

impl Checksum {
    pub const UNKNOWN: Self = Self { sum: 0, proves: Proves::Nothing };

    /// Counts bytes that add up to `sum`.
    pub fn add(&mut self, sum: u8) {
        self.sum = self.sum.wrapping_add(sum);
    }

    /// Notes that the module's sum may differ although nothing was corrupted.
    pub fn forget(&mut self) {
        self.proves = Proves::Nothing;
    }

    pub fn is_verified(self) -> bool {
        self.proves == Proves::Glass
    }

    /// Notes that all of the glass is about to be sent again, under this count.
    pub fn begin_verifying(&mut self) {
        self.proves = Proves::Glass;
    }

    /// Whether a brown-out would go unnoticed, as it leaves the module's sum at zero too.
    pub fn needs_seed(self) -> bool {
        self.is_verified() && self.sum == 0
    }

    /// Notes that a call begins. If the last one did not get to the seed, the proof has a gap.
    pub fn begin_call(&mut self) {
        if self.needs_seed() {
            self.proves = Proves::Bytes;
        }
    }

    /// Until the reply is in, it is not known whether the module has cleared its sum.
    pub fn begin_check(&mut self) -> Check {
        let check = Check(*self);
        self.forget();
        check
    }

    /// Notes that the request has gone. Dummy bytes that fetch the reply count towards the next sum.
    pub fn requested(&mut self, check: &mut Check) {
        check.0.sum = core::mem::take(&mut self.sum);
    }

    /// Takes the module's sum, and gives the driver's if they should agree.
    pub fn end_check(&mut self, Check(before): Check, received: u8) -> Option<u8> {
        let sent = (before.proves != Proves::Nothing).then_some(before.sum);
        self.proves = if sent == Some(received) { before.proves } else { Proves::Bytes };
        sent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sends `1B 43`, which counts too, and takes the module's answer.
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
