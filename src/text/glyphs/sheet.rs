//! Reads the sheets while the crate compiles, so that firmware holds only their columns.
//!
//! A sheet is blocks of text with an empty line between them. A block's first line names its
//! glyphs, and the others are their rows, in which each glyph has six places and `#` is lit.

use super::shape::Bitmap;

const PITCH: usize = 6;

/// Stands under a mark, so that it can be read. It is not a glyph.
const DOTTED_CIRCLE: u16 = '◌' as u16;

/// Glyphs, and the code point of each.
#[derive(Debug)]
pub struct Sheet<const N: usize> {
    names: [u16; N],
    pub bitmaps: [Bitmap; N],
}

impl<const N: usize> Sheet<N> {
    /// It does not compile unless `sheets` have `N` glyphs in all.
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

    /// Gives the index after the last name.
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

    /// Gives the text after the block.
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

    /// The glyphs of a few ASCII characters, for firmware that needs no others.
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

/// Without its end, which a checkout may have made CRLF, and the text after it.
const fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    let mut len = 0;
    while len < text.len() && text[len] != b'\n' && text[len] != b'\r' {
        len += 1;
    }
    match text.split_at(len) {
        (line, [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest) => (line, rest),
    }
}

/// `str::chars` is not `const`.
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
