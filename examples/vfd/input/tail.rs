//! Keeps the last rows of an endless text, like `tail -f`, in constant memory.

use std::collections::VecDeque;

use noritake_vfd::text::Typesetter;

use super::line::Line;

/// A line that grows beyond this size is ended, to bound the memory.
const MOST_LINE_BYTES: usize = 8192;

pub struct Tail {
    typesetter: Typesetter,
    width: u32,
    height: usize,
    /// The last complete lines of the current page. Word wrapping is put off until they are shown,
    /// as most lines of a fast stream are never shown.
    lines: VecDeque<Line>,
    /// The line that has not ended yet.
    line: Line,
    /// Whether a carriage return has come, so that the next text replaces the current line.
    has_returned: bool,
    /// Whether the last byte was a form feed. The newline that `echo` adds after one must not make
    /// an empty row.
    follows_form_feed: bool,
    /// The rows of the previous page. They stay visible until the current page overwrites them or
    /// is complete.
    last_page: Vec<String>,
}

impl Tail {
    /// Makes an empty tail for a glass with `height` rows of text, each `width` dots wide.
    pub fn new(typesetter: Typesetter, width: u32, height: usize) -> Self {
        let (lines, line, last_page) = Default::default();
        Self {
            typesetter,
            width,
            height,
            lines,
            line,
            has_returned: false,
            follows_form_feed: false,
            last_page,
        }
    }

    /// Adds `bytes` to the text, and returns whether a form feed among them completed a page.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        let mut has_ended = false;
        for &byte in bytes {
            match byte {
                0 => continue,
                b'\x08' => self.line.backspace(),
                b'\n' if self.follows_form_feed => {}
                b'\n' => self.end_line(),
                b'\r' => self.has_returned = true,
                b'\x0c' => has_ended |= self.end_page(),
                _ => self.add(byte),
            }
            self.follows_form_feed = byte == b'\x0c' || byte == b'\r' && self.follows_form_feed;
        }
        has_ended
    }

    fn add(&mut self, byte: u8) {
        if std::mem::take(&mut self.has_returned) {
            self.line = Line::default();
        }
        // Allow up to three UTF-8 continuation bytes past the limit, so that no character is split.
        let grace = if matches!(byte, 0x80..0xC0) { 3 } else { 0 };
        if self.line.len() >= MOST_LINE_BYTES + grace {
            self.end_line();
        }
        self.line.push(byte);
    }

    fn end_line(&mut self) {
        if self.lines.len() == self.height {
            self.lines.pop_front();
        }
        self.lines.push_back(std::mem::take(&mut self.line));
        self.has_returned = false;
    }

    /// Ends the current page, and returns whether it had any text. Empty pages are ignored, so a
    /// form feed may come before each page, after it, or both.
    fn end_page(&mut self) -> bool {
        let page = self.page();
        (self.lines, self.line, self.has_returned) = Default::default();
        let has_text = !page.is_empty();
        if has_text {
            self.last_page = page;
        }
        has_text
    }

    /// Treats the current page as complete, if it has any text, so that the previous page's
    /// leftover rows disappear.
    pub fn complete_page(&mut self) {
        if !self.last_page.is_empty() && !self.page().is_empty() {
            self.last_page.clear();
        }
    }

    pub fn last_page(&self) -> Vec<String> {
        self.last_page.clone()
    }

    pub fn rows(&self) -> Vec<String> {
        let mut rows = self.page();
        // While the row being received matches the start of the same row on the previous page, keep
        // showing the previous page's row. If the two turn out equal, this avoids flicker.
        let old = self.last_page.get(rows.len().wrapping_sub(1)).filter(|_| !self.line.is_empty());
        rows.pop_if(|row| old.is_some_and(|old| old.starts_with(row.as_str())));
        rows.extend(self.last_page.iter().skip(rows.len()).cloned());
        rows
    }

    fn page(&self) -> Vec<String> {
        let mut rows = self.wrap(&self.line, "");
        for line in self.lines.iter().rev() {
            if rows.len() < self.height {
                rows.splice(..0, self.wrap(line, "\n"));
            }
        }
        rows.split_off(rows.len().saturating_sub(self.height))
    }

    fn wrap(&self, line: &Line, end: &str) -> Vec<String> {
        let line = line.text() + end;
        self.typesetter.wrap(&line, self.width).map(String::from).collect()
    }
}
