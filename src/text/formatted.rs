//! Collects the output of a `write!` in a buffer, so that the whole text can be measured before any
//! of it is used.

use core::fmt;

use heapless::String;
use heapless::string::StringView;

use crate::InputError;
use crate::protocol::Checked;

/// The most bytes of UTF-8 that one `write!` can produce.
pub const FORMAT_BYTES: usize = 512;

/// A `fmt::Write` buffer that records whether it overflowed, so that an overflow can be told apart
/// from an error in a value's own `fmt` method.
struct Formatted<'a> {
    text: &'a mut StringView,
    overflowed: bool,
}

impl fmt::Write for Formatted<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.overflowed |= self.text.push_str(text).is_err();
        if self.overflowed { Err(fmt::Error) } else { Ok(()) }
    }
}

fn gather(text: &mut StringView, arguments: fmt::Arguments<'_>) -> Checked {
    let limit = text.capacity() as u16;
    let mut formatted = Formatted { text, overflowed: false };
    match fmt::write(&mut formatted, arguments) {
        _ if formatted.overflowed => Err(InputError::TooLong { limit }),
        outcome => outcome.map_err(|fmt::Error| InputError::Format),
    }
}

pub fn format(arguments: fmt::Arguments<'_>) -> Checked<String<FORMAT_BYTES>> {
    let mut text = String::new();
    gather(&mut text, arguments).map(|()| text)
}

/// Formats up to `BYTES` bytes, and passes the text to `write` by reference. This avoids the second
/// copy on the stack that [`format()`] makes by returning the text.
pub fn with<const BYTES: usize, R>(
    arguments: fmt::Arguments<'_>,
    write: impl FnOnce(&str) -> R,
) -> Checked<R> {
    let mut text = String::<BYTES>::new();
    gather(&mut text, arguments)?;
    Ok(write(&text))
}
