//! The text of a `write!`, gathered so that it can be measured.

use core::fmt;

use crate::InputError;
use crate::protocol::Checked;

/// The most UTF-8 that one `write!` can give.
const FORMAT_BYTES: usize = 512;

/// Text that is formatted before any of it is sent, so that it can be measured.
struct Formatted {
    text: heapless::String<FORMAT_BYTES>,
    overflowed: bool,
}

impl fmt::Write for Formatted {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.overflowed |= self.text.push_str(text).is_err();
        if self.overflowed { Err(fmt::Error) } else { Ok(()) }
    }
}

pub fn format(arguments: fmt::Arguments<'_>) -> Checked<heapless::String<FORMAT_BYTES>> {
    let mut formatted = Formatted { text: heapless::String::new(), overflowed: false };
    match fmt::write(&mut formatted, arguments) {
        _ if formatted.overflowed => Err(InputError::TooLong { limit: FORMAT_BYTES as u16 }),
        Ok(()) => Ok(formatted.text),
        Err(fmt::Error) => Err(InputError::Format),
    }
}
