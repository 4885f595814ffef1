//! The rows of one byte of a page, in which the top row is the top bit.

pub const UPPER_HALF: u8 = 0xF0;

/// The set bits of a byte. A Cortex-M0 has no instruction for `count_ones`.
pub fn dots_in(byte: u8) -> usize {
    static COUNTS: [u8; 256] = {
        let (mut counts, mut byte) = ([0; 256], 0);
        while byte < counts.len() {
            counts[byte] = byte.count_ones() as u8;
            byte += 1;
        }
        counts
    };
    COUNTS[usize::from(byte)].into()
}

/// The rows from the first of `dots` to the bottom.
pub fn rows_from_first(dots: u8) -> u8 {
    let smeared = dots | dots >> 1;
    let smeared = smeared | smeared >> 2;
    smeared | smeared >> 4
}

/// The rows below the last of `dots`.
pub fn rows_past_last(dots: u8) -> u8 {
    !dots & dots.wrapping_sub(1)
}

/// How many rows lie above the first of `dots`.
#[inline(never)] // copies of it would add 50 bytes on a Cortex-M0, and little speed
pub fn rows_above(dots: u8) -> usize {
    8 - dots_in(rows_from_first(dots))
}

/// How many rows lie below the last of `dots`.
pub fn rows_below(dots: u8) -> usize {
    dots_in(rows_past_last(dots))
}
