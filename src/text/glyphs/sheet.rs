//! Parses the glyph sheets at compile time, so that firmware holds only the bitmaps.
//!
//! A sheet is a text file of blocks, separated by empty lines. The first line of a block names its
//! glyphs, and the other lines are their rows. Each glyph takes six characters of a row, and `#` is
//! a lit dot.

use super::shape::Bitmap;

const PITCH: usize = 6;

/// Sheets put this circle under a combining mark, to make the mark readable in an editor. The
/// parser skips it.
const DOTTED_CIRCLE: u16 = '◌' as u16;

/// Glyphs, and the code point of each.
#[derive(Debug)]
pub struct Sheet<const N: usize> {
    names: [u16; N],
    pub bitmaps: [Bitmap; N],
}

impl<const N: usize> Sheet<N> {
    /// Parses `sheets`. Compilation fails unless they hold exactly `N` glyphs.
    pub const fn read(mut sheets: &[&str]) -> Self {
        let (mut all, mut count) = (Self { names: [0; N], bitmaps: [Bitmap::BLANK; N] }, 0);
        while let [sheet, others @ ..] = sheets {
            let mut text = sheet.as_bytes();
            while !text.is_empty() {
                let (names, rows) = first_line(text);
                let first = count;
                count = all.read_names(names, first);
                text = all.read_rows(rows, first);
            }
            sheets = others;
        }
        assert!(count == N, "the sheets have fewer glyphs");
        all
    }

    /// Reads the header `line` of a block of glyphs, which lists the glyphs' characters. Stores the
    /// characters in `self.names`, starting at `index`, and returns the next free index.
    const fn read_names(&mut self, mut line: &[u8], mut index: usize) -> usize {
        while !line.is_empty() {
            let name;
            (name, line) = first_character(line);
            if name != b' ' as u16 && name != DOTTED_CIRCLE {
                self.names[index] = name;
                index += 1;
            }
        }
        index
    }

    /// Reads the dot rows of one block of glyphs into `self.bitmaps`, starting at index `first`.
    /// Returns the text after the block.
    const fn read_rows<'a>(&mut self, mut text: &'a [u8], first: usize) -> &'a [u8] {
        let mut y = 0;
        while let (row @ [_, ..], rest) = first_line(text) {
            let mut x = 0;
            while x < row.len() {
                if row[x] == b'#' {
                    self.bitmaps[first + x / PITCH].0[x % PITCH] |= 1 << y;
                }
                x += 1;
            }
            (text, y) = (rest, y + 1);
        }
        first_line(text).1
    }

    /// Copies the glyphs of `characters` into a smaller sheet, so that firmware need not link the
    /// whole sheet. `characters` must be listed in the same order as in this sheet.
    pub const fn only<const FEW: usize>(&self, characters: &[u8; FEW]) -> Sheet<FEW> {
        let mut few = Sheet { names: [0; FEW], bitmaps: [Bitmap::BLANK; FEW] };
        let (mut from, mut to) = (0, 0);
        while to < FEW {
            if self.names[from] == characters[to] as u16 {
                (few.names[to], few.bitmaps[to]) = (self.names[from], self.bitmaps[from]);
                to += 1;
            }
            from += 1;
        }
        few
    }

    pub fn get(&self, character: char) -> Option<Bitmap> {
        let index = self.names.iter().position(|&name| u32::from(name) == u32::from(character))?;
        self.bitmaps.get(index).copied()
    }
}

/// Splits `text` into its first line and the rest, dropping the line end. The line end may be CRLF,
/// since Git can convert files on checkout.
const fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    let mut len = 0;
    while len < text.len() && text[len] != b'\n' && text[len] != b'\r' {
        len += 1;
    }
    match text.split_at(len) {
        (line, [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest) => (line, rest),
    }
}

/// Decodes the first UTF-8 character, and returns it with the remaining bytes. `str::chars` cannot
/// be used, as it is not `const`.
const fn first_character(utf8: &[u8]) -> (u16, &[u8]) {
    const fn bits(continuation: u8) -> u16 {
        continuation as u16 & 0x3F
    }
    match *utf8 {
        [a @ ..0x80, ref rest @ ..] => (a as u16, rest),
        [a @ ..0xE0, b, ref rest @ ..] => ((a as u16 & 0x1F) << 6 | bits(b), rest),
        [a @ ..0xF0, b, c, ref rest @ ..] => ((a as u16) << 12 | bits(b) << 6 | bits(c), rest),
        _ => panic!("a name must be below U+10000"),
    }
}
