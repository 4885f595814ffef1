//! The state of the emulated character display: its text, user characters, cursor and modes.

use std::fmt;

use encoding_rs::Encoding;

use super::frame::{Cell, Frame};

/// A character's five dots in each of eight rows, from the top. Bit 4 is the leftmost.
pub type Pattern = [u8; 8];

const BLOCK: Pattern = [0x1F; 8];
const RIGHT_ARROW: Pattern = [0x00, 0x04, 0x02, 0x1F, 0x02, 0x04, 0x00, 0x00];
const LEFT_ARROW: Pattern = [0x00, 0x04, 0x08, 0x1F, 0x08, 0x04, 0x00, 0x00];
const USER_CHARACTERS: usize = 8;

/// A size in characters.
#[derive(Clone, Copy)]
pub struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.columns, self.rows)
    }
}

pub enum Edit {
    Write(u8),
    Clear,
    /// Moves the cursor. Columns and rows count from 0.
    GoTo {
        column: usize,
        row: usize,
    },
    Left,
    Right,
    Backspace,
    Return,
    NewLine,
    Wrap(bool),
    Scroll(bool),
    Underline(bool),
    Blink(bool),
    Define(u8, Pattern),
    Light(bool),
    /// Sets the brightness, from 0 to 255.
    Dim(u8),
}

#[derive(Clone)]
pub struct Display {
    grid: Grid,
    encoding: &'static Encoding,
    codes: Vec<u8>,
    patterns: [Pattern; USER_CHARACTERS],
    /// The cursor's column. The cursor may be outside the grid, and text written there is dropped.
    column: usize,
    row: usize,
    /// Whether the last character filled its row. The cursor wraps only when the next character
    /// comes, so that the last cell can be written without scrolling.
    is_row_full: bool,
    wraps: bool,
    scrolls: bool,
    underlines: bool,
    blinks: bool,
    is_lit: bool,
    /// The brightness while lit, from 1 to 255. Setting a brightness of 0 clears `is_lit` and
    /// leaves this value alone. That way both "backlight on" and a new brightness relight the
    /// display, whichever command darkened it.
    level: u8,
}

impl Display {
    pub fn new(grid: Grid, encoding: &'static Encoding) -> Self {
        Self {
            grid,
            encoding,
            codes: vec![b' '; grid.columns * grid.rows],
            patterns: Default::default(),
            column: 0,
            row: 0,
            is_row_full: false,
            wraps: true,
            scrolls: true,
            underlines: false,
            blinks: false,
            is_lit: true,
            level: u8::MAX,
        }
    }

    pub fn grid(&self) -> Grid {
        self.grid
    }

    pub fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Write(code) => self.write(code),
            Edit::Clear => {
                self.codes.fill(b' ');
                self.go_to(0, 0);
            }
            Edit::GoTo { column, row } => self.go_to(column, row),
            Edit::Left => self.step_back(),
            Edit::Right => self.step_forward(),
            Edit::Backspace => {
                self.step_back();
                self.put(b' ');
            }
            Edit::Return => self.go_to(0, self.row),
            Edit::NewLine => self.new_line(),
            Edit::Wrap(is_on) => self.wraps = is_on,
            Edit::Scroll(is_on) => self.scrolls = is_on,
            Edit::Underline(is_on) => self.underlines = is_on,
            Edit::Blink(is_on) => self.blinks = is_on,
            Edit::Define(code, pattern) => {
                self.patterns[usize::from(code) % USER_CHARACTERS] = pattern
            }
            Edit::Light(is_on) => self.is_lit = is_on,
            Edit::Dim(0) => self.is_lit = false,
            Edit::Dim(level) => (self.is_lit, self.level) = (true, level),
        }
    }

    fn go_to(&mut self, column: usize, row: usize) {
        (self.column, self.row, self.is_row_full) = (column, row, false);
    }

    /// The cursor's index in `codes`, or `None` if it is outside the grid.
    fn cursor(&self) -> Option<usize> {
        let Grid { columns, rows } = self.grid;
        (self.column < columns && self.row < rows).then(|| self.row * columns + self.column)
    }

    fn put(&mut self, code: u8) {
        if let Some(cursor) = self.cursor() {
            self.codes[cursor] = code;
        }
    }

    fn write(&mut self, code: u8) {
        self.wrap();
        self.put(code);
        self.step_forward();
    }

    fn wrap(&mut self) {
        if self.is_row_full && self.wraps {
            self.new_line();
        }
    }

    fn step_forward(&mut self) {
        self.wrap();
        if self.cursor().is_some() {
            self.column += 1;
            self.is_row_full = self.column == self.grid.columns;
        }
    }

    fn step_back(&mut self) {
        let Grid { columns, rows } = self.grid;
        match self.column.checked_sub(1) {
            Some(column) => self.go_to(column, self.row),
            None if self.wraps => {
                self.go_to(columns - 1, self.row.checked_sub(1).unwrap_or(rows - 1))
            }
            None => {}
        }
    }

    fn new_line(&mut self) {
        let Grid { columns, rows } = self.grid;
        if self.row + 1 < rows {
            self.go_to(0, self.row + 1);
        } else if self.scrolls {
            self.codes.drain(..columns);
            self.codes.resize(columns * rows, b' ');
            self.go_to(0, rows - 1);
        } else {
            self.go_to(0, 0);
        }
    }

    /// The picture to show. `blink_is_on` is the phase of a blinking cursor.
    pub fn frame(&self, blink_is_on: bool) -> Frame {
        let mut cells: Vec<_> = self
            .codes
            .chunks(self.grid.columns)
            .flat_map(|row| (0..row.len()).map(|column| self.cell(row, column)))
            .collect();
        if let Some(cursor) = self.cursor().filter(|_| self.blinks && blink_is_on) {
            cells[cursor] = Cell::Dots(BLOCK);
        }
        Frame {
            cells,
            underlined: self.cursor().filter(|_| self.underlines),
            level: if self.is_lit { self.level } else { 0 },
        }
    }

    /// The cell for the character code at `column` of `row`. LCDd uses 7Eh, 7Fh and FFh for its
    /// arrows and its block.
    fn cell(&self, row: &[u8], column: usize) -> Cell {
        match row[column] {
            code @ 0..8 => Cell::Dots(self.patterns[usize::from(code)]),
            0x7E => Cell::Dots(RIGHT_ARROW),
            0x7F => Cell::Dots(LEFT_ARROW),
            0xFF if !self.is_ff_a_letter(row, column) => Cell::Dots(BLOCK),
            code => Cell::Text(self.character(code)),
        }
    }

    fn character(&self, code: u8) -> char {
        let decode = || self.encoding.decode_without_bom_handling(&[code]).0.chars().next();
        match if code.is_ascii() { Some(code.into()) } else { decode() } {
            // The client has spent a cell on this soft hyphen, so show it as a visible one.
            Some('\u{ad}') => '-',
            character => character.filter(|character| !character.is_control()).unwrap_or(' '),
        }
    }

    /// Whether the FFh at `column` is text. LCDd draws bars and titles with that code, but Cyrillic
    /// code pages have a letter there: Windows-1251 has `я`.
    fn is_ff_a_letter(&self, row: &[u8], column: usize) -> bool {
        let is_cyrillic = |&code: &u8| matches!(self.character(code), '\u{400}'..='\u{4ff}');
        let is_other_letter = |code: &u8| *code != 0xFF && is_cyrillic(code);
        let before = row[..column].iter().rposition(|&code| code != 0xFF);
        let after = (column..row.len()).find(|&index| row[index] != 0xFF);
        let run = after.unwrap_or(row.len()) - before.map_or(0, |index| index + 1);
        let mut neighbours = before.into_iter().chain(after).map(|index| &row[index]);
        let is_in_word = run <= 2 && neighbours.clone().any(is_other_letter);
        // A lone FFh counts as a one-letter word if its row has other Cyrillic letters. Next to a
        // user character, though, it is part of a bar graph.
        let is_a_word = run == 1
            && row.iter().any(is_other_letter)
            && neighbours.all(|&code| usize::from(code) >= USER_CHARACTERS);
        is_cyrillic(&0xFF) && (is_in_word || is_a_word)
    }
}
