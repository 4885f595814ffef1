//! Bit tricks on one picture byte, which is a column of 8 dots with the top row in the top bit.

pub const UPPER_HALF: u8 = 0xF0;

/// Counts the set bits of `byte` by table, as a Cortex-M0 has no instruction for `count_ones`.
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

/// A mask of the highest set bit of `dots` and all lower bits: the rows from the top dot down.
pub fn rows_from_first(dots: u8) -> u8 {
    let smeared = dots | dots >> 1;
    let smeared = smeared | smeared >> 2;
    smeared | smeared >> 4
}

/// A mask of the bits below the lowest set bit of `dots`: the rows under the bottom dot.
pub fn rows_past_last(dots: u8) -> u8 {
    !dots & dots.wrapping_sub(1)
}

/// The number of rows above the top dot of `dots`, which is its number of leading zeros.
#[inline(never)] // inlining would add 50 bytes on a Cortex-M0, and gain little speed
pub fn rows_above(dots: u8) -> usize {
    8 - dots_in(rows_from_first(dots))
}

/// The number of rows below the bottom dot of `dots`, which is its number of trailing zeros.
pub fn rows_below(dots: u8) -> usize {
    dots_in(rows_past_last(dots))
}
