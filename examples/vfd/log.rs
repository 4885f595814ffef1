//! Messages on standard error.

use std::fmt::Arguments;
use std::io::{self, Write};

/// Prints a line that starts with `vfd: `. Unlike `eprintln!`, it does not panic if standard error
/// cannot be written, as when the log's disk is full.
macro_rules! log {
    ($($message:tt)*) => {
        $crate::log::write(format_args!("vfd: {}\n", format_args!($($message)*)))
    };
}
pub(crate) use log;

/// Writes `text` to standard error in one piece, and ignores a failure.
pub fn write(text: Arguments) {
    io::stderr().write_all(text.to_string().as_bytes()).ok();
}
