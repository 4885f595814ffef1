//! The driver's own glyphs, in the usual dot-matrix style. They are stored in text files called
//! sheets, which were made by a language model.
//!
//! The mini face has its own glyphs, and every other face uses the 5x7 glyphs, scaled to its size.
//! Each function here refers only to the sheets that it needs, so firmware does not link the rest.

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

/// The 5x7 glyphs of printable ASCII, from `!` to `~`.
const ASCII: Sheet<94> = sheets!("ascii");
const MINI_ASCII: Sheet<94> = sheets!("mini");

static OTHERS: Sheet<312> = sheets!("latin", "greek", "cyrillic", "katakana", "symbols");
static MINI_OTHERS: Sheet<17> = sheets!("mini_symbols");

/// Accents, which occupy the top two rows of a glyph.
static MARKS: Sheet<11> = sheets!("marks");
/// Shortened letters that leave the top two rows free for an accent. The lower-case letters are
/// shaped so that they still differ from the shortened capitals.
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

/// The driver's glyph for an ASCII character that is missing from the font of at least one model.
/// Lower-case letters in the mini font give `None`, because a `Console` shows them as capitals.
pub fn missing_ascii(face: Face, character: char) -> Option<Bitmap> {
    match face {
        Face::Mini => const { &MINI_ASCII.only(b"\"$&'\\`{|}~") }.get(character),
        _ => const { &ASCII.only(b"\\^_|~") }.get(character),
    }
}

/// The driver's glyph for `character`, if it has one.
pub fn any(face: Face, character: char) -> Option<Bitmap> {
    match face {
        _ if character.is_ascii() => ascii(face, character),
        Face::Mini => MINI_OTHERS.get(character),
        _ => whole(full_width(character))
            .or_else(|| marked(character))
            .or_else(|| lowered(character)),
    }
}

/// Looks up a ready-made 5x7 glyph for `character`, or for a character with the same shape. It does
/// not build a glyph from a letter and an accent.
fn whole(character: char) -> Option<Bitmap> {
    let stored = |character| ascii(Face::Small, character).or_else(|| OTHERS.get(character));
    stored(character).or_else(|| stored(twin(character)?))
}

fn marked(character: char) -> Option<Bitmap> {
    let (letter, mark) = decompose(character)?;
    let short = UNDER_MARKS.get(letter).or_else(|| UNDER_MARKS.get(twin(letter)?));
    Some(short.or_else(|| whole(letter))?.with(MARKS.get(mark)?))
}

/// Makes a subscript digit or sign by moving its superscript two rows down.
fn lowered(character: char) -> Option<Bitmap> {
    let index = u32::from(character).checked_sub('₀'.into())?;
    let (raised, _) = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip(0..).find(|&(_, place)| place == index)?;
    Some(OTHERS.get(raised)?.lowered(2))
}
