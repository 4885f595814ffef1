//! One line of the input to `text --follow`. A backspace moves the cursor, as on a terminal.

use unicode_normalization::UnicodeNormalization;

use super::{encoding, text};

/// The escape sequence that erases from the cursor to the end of the line.
const ERASE_TO_END: &[u8] = b"\x1b[K";

#[derive(Clone, Default)]
pub struct Line {
    /// The line as it stood at the last backspace.
    characters: Vec<char>,
    /// The index in `characters` from which `pending` overwrites them.
    cursor: usize,
    /// What has arrived since the last backspace. It is not decoded yet, as it may end in the
    /// middle of a character or of an escape sequence.
    pending: Vec<u8>,
}

impl Line {
    pub fn push(&mut self, byte: u8) {
        self.pending.push(byte);
    }

    /// Moves the cursor one character to the left. The character stays until it is overwritten.
    pub fn backspace(&mut self) {
        self.apply_pending();
        self.cursor = self.cursor.saturating_sub(1);
    }

    /// The size of the line up to the cursor, for limiting its memory.
    pub fn len(&self) -> usize {
        self.cursor + self.pending.len()
    }

    pub fn is_empty(&self) -> bool {
        self.characters.is_empty() && self.pending.is_empty()
    }

    /// The text that a terminal would show, without escape sequences and control codes.
    pub fn text(&self) -> String {
        if self.characters.is_empty() {
            return decode(&self.pending);
        }
        let mut line = self.clone();
        line.apply_pending();
        line.characters.into_iter().collect()
    }

    fn apply_pending(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        // NFC merges a letter and its accent, so that one backspace moves over both, as on a
        // terminal.
        let written: Vec<char> = decode(&pending).nfc().collect();
        let (start, length) = (self.cursor, self.characters.len());
        let erases = pending.windows(ERASE_TO_END.len()).any(|bytes| bytes == ERASE_TO_END);
        self.cursor += written.len();
        let end = if erases { length } else { self.cursor.min(length) };
        self.characters.splice(start..end, written);
    }
}

fn decode(bytes: &[u8]) -> String {
    text::without_escapes(&encoding::utf8_or_western(bytes))
}
