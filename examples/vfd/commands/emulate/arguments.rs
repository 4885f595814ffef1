//! How many argument bytes each command takes, by Matrix Orbital's manuals for its character
//! displays and by the firmware of Adafruit's USB and serial backpack.
//!
//! Commands that the emulator ignores are listed too, or their arguments would show as text.

use super::display::Grid;

/// The number of bytes that follow the command `code`. `so_far` holds those that have arrived, as
/// they give the length of a 1-Wire command. `screen` is the size that the client takes the display
/// to have.
pub fn count(code: u8, so_far: &[u8], screen: Grid) -> usize {
    match code {
        // Go to a column and row.
        0x47 => 2,
        // Define a user character, or store one for start-up: its number and eight rows.
        0x4E | 0xC2 => 9,
        // Store the start-up screen.
        0x40 => screen.columns * screen.rows,
        // Place a large digit, or a vertical bar.
        0x23 | 0x3D => 2,
        // Place a medium digit.
        0x6F => 3,
        // Place a horizontal bar.
        0x7C => 4,
        // Switch the backlight on, set a VFD's brightness, and set or store an LCD's brightness and
        // contrast.
        0x42 | 0x59 | 0x98 | 0x99 | 0x50 | 0x91 => 1,
        // The backlight's colour, on Matrix Orbital's displays and on Adafruit's.
        0x82 | 0xD0 => 3,
        // Set the number of columns and rows (Adafruit only).
        0xD1 => 2,
        // The keypad's debounce time, repeat mode, brightness and automatic backlight.
        0x55 | 0x7E | 0x9C | 0x9D => 1,
        // Assign the codes of 25 keys, for press and for release.
        0xD5 => 50,
        // Switch an output off or on, and set or store the PWM frequency.
        0x56 | 0x57 | 0xC4 | 0xC5 => 1,
        // Store an output's state for start-up.
        0xC3 => 2,
        // LCD4Linux uses C0h to set a fan's power and C1h to read its speed, and these lengths
        // follow it. Adafruit's firmware and Matrix Orbital's fanless models use the same codes to
        // load and save banks of user characters.
        0xC0 => 2,
        0xC1 => 1,
        // A 1-Wire transaction has flags, two counts of bits, and the bits to send. A search has
        // none.
        0xC8 => match *so_far {
            [0x01, _, bits_to_send, ..] => 4 + usize::from(bits_to_send.div_ceil(8)),
            [0x01, ..] => 4,
            _ => 1,
        },
        // Set the I2C address, the baud rate, the link for replies, and whether settings are
        // stored.
        0x33 | 0x39 | 0xA0 | 0x93 => 1,
        // Set the serial number, the limits for flow control, and a non-standard baud rate.
        0x34 | 0x3A | 0xA4 => 2,
        // Set or store the data lock: two fixed bytes and a level.
        0xCA | 0xCB => 3,
        _ => 0,
    }
}
