//! Trace files: bytes in hex, split by spaces, with `!` before one that was sent with RS low.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use noritake_vfd::sim::Received;

/// The trace so far. Its clones share it.
#[derive(Clone, Debug, Default)]
pub struct Trace(Rc<RefCell<String>>);

impl Trace {
    pub fn record(&self, byte: u8, rs_low: bool) {
        let mut text = self.0.borrow_mut();
        let gap = if text.is_empty() || text.ends_with('\n') { "" } else { " " };
        write!(text, "{gap}{}", Received { byte, rs_low }).expect("a string takes any text");
    }

    pub fn end_line(&self) {
        self.0.borrow_mut().push('\n');
    }

    pub fn take(&self) -> String {
        self.0.take()
    }
}

/// The bytes of `text`, if it is a trace.
pub fn parse(text: &str) -> Option<Vec<Received>> {
    let byte = |word: &str| {
        let digits = word.strip_prefix('!').unwrap_or(word);
        let is_hex = digits.len() == 2 && digits.chars().all(|digit| digit.is_ascii_hexdigit());
        let byte = u8::from_str_radix(digits, 16).ok().filter(|_| is_hex)?;
        Some(Received { byte, rs_low: digits != word })
    };
    text.split_whitespace().map(byte).collect()
}
