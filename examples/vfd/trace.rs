//! Trace files: bytes in hex, split by spaces, with `!` before one that was sent with RS low.

use std::fmt::Write;
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard};

use noritake_vfd::sim::Received;

/// The most reply bytes that are kept. SPI receives a byte for each one sent, so they would
/// otherwise pile up for as long as the program runs.
const MOST_REPLY_BYTES: usize = 64;

/// Collects the bytes that pass over the link until they are taken. Clones share one collection.
#[derive(Clone, Debug, Default)]
pub struct Trace(Arc<Mutex<Traffic>>);

#[derive(Debug, Default)]
struct Traffic {
    line: String,
    heard: Vec<u8>,
}

impl Trace {
    fn lock(&self) -> MutexGuard<'_, Traffic> {
        self.0.lock().expect("one thread uses the trace")
    }

    pub fn record(&self, byte: u8, rs_low: bool) {
        let line = &mut self.lock().line;
        let gap = if line.is_empty() { "" } else { " " };
        write!(line, "{gap}{}", Received { byte, rs_low }).expect("a string takes any text");
    }

    pub fn has_line(&self) -> bool {
        !self.lock().line.is_empty()
    }

    pub fn take_line(&self) -> String {
        mem::take(&mut self.lock().line) + "\n"
    }

    /// Records bytes that the module sent. They are for `check`, and do not go into the trace file.
    pub fn record_reply(&self, bytes: &[u8]) {
        let heard = &mut self.lock().heard;
        heard.extend(bytes.iter().take(MOST_REPLY_BYTES - heard.len()));
    }

    pub fn take_heard(&self) -> Vec<u8> {
        mem::take(&mut self.lock().heard)
    }
}

/// Parses the text of a trace file. Returns `None` if `text` is not in that format.
pub fn parse(text: &str) -> Option<Vec<Received>> {
    let byte = |word: &str| {
        let digits = word.strip_prefix('!').unwrap_or(word);
        let is_hex = digits.len() == 2 && digits.chars().all(|digit| digit.is_ascii_hexdigit());
        let byte = u8::from_str_radix(digits, 16).ok().filter(|_| is_hex)?;
        Some(Received { byte, rs_low: digits != word })
    };
    text.split_whitespace().map(byte).collect()
}
