//! The driver's own glyphs, in the usual dot-matrix style. The sheets are model-made.
//!
//! The mini face has glyphs of its own, and every other shares those of 5 by 7 dots. Each function
//! here links only the sheets that it needs.

mod blocks;
mod shape;
mod sheet;

use super::look_alikes::twin;
use super::pages::full_width;
use super::unicode::decompose;
use crate::protocol::font::Face;
pub use blocks::Blocks;
pub use shape::{Bitmap, GlyphShape};
use sheet::Sheet;

macro_rules! sheets {
    ($($name:literal),*) => {
        Sheet::read(&[$(include_str!(concat!("sheets/", $name, ".txt"))),*])
    };
}

/// From `!` to `~`.
const ASCII: Sheet<94> = sheets!("ascii");
const MINI_ASCII: Sheet<94> = sheets!("mini");

static OTHERS: Sheet<312> = sheets!("latin", "greek", "cyrillic", "katakana", "symbols");
static MINI_OTHERS: Sheet<17> = sheets!("mini_symbols");

/// They take the top two rows.
static MARKS: Sheet<11> = sheets!("marks");
/// Letters that leave those rows free. A small one stays apart from its capital.
static UNDER_MARKS: Sheet<40> = sheets!("under_marks");

/// The glyph of a printable ASCII character.
pub fn ascii(face: Face, character: char) -> Option<Bitmap> {
    static SMALL: [Bitmap; 94] = ASCII.bitmaps;
    static MINI: [Bitmap; 94] = MINI_ASCII.bitmaps;
    let bitmaps = if face == Face::Mini { &MINI } else { &SMALL };
    match u8::try_from(character).ok()?.checked_sub(b'!') {
        Some(index) => bitmaps.get(usize::from(index)).copied(),
        None => (character == ' ').then_some(Bitmap::BLANK),
    }
}

/// The glyph of an ASCII character that some module's font lacks, other than a small letter.
pub fn missing_ascii(face: Face, character: char) -> Option<Bitmap> {
    match face {
        Face::Mini => const { &MINI_ASCII.only(b"\"$&'\\`{|}~") }.get(character),
        _ => const { &ASCII.only(b"\\^_|~") }.get(character),
    }
}

/// The glyph of any character that has one.
pub fn any(face: Face, character: char) -> Option<Bitmap> {
    match face {
        _ if character.is_ascii() => ascii(face, character),
        Face::Mini => MINI_OTHERS.get(character),
        _ => whole(full_width(character))
            .or_else(|| marked(character))
            .or_else(|| lowered(character)),
    }
}

/// A glyph that is stored as it is shown.
fn whole(character: char) -> Option<Bitmap> {
    let stored = |character| ascii(Face::Small, character).or_else(|| OTHERS.get(character));
    stored(character).or_else(|| stored(twin(character)?))
}

fn marked(character: char) -> Option<Bitmap> {
    let (letter, mark) = decompose(character)?;
    let short = UNDER_MARKS.get(letter).or_else(|| UNDER_MARKS.get(twin(letter)?));
    Some(short.or_else(|| whole(letter))?.with(MARKS.get(mark)?))
}

/// A lowered digit or sign is the raised one, two rows down.
fn lowered(character: char) -> Option<Bitmap> {
    let index = u32::from(character).checked_sub('₀'.into())?;
    let (raised, _) = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip(0..).find(|&(_, place)| place == index)?;
    Some(OTHERS.get(raised)?.lowered(2))
}
