//! The modules' code pages: maps Unicode characters to character codes, and back.

use crate::protocol::font::{CodePage, Face, Repertoire};

/// One of the module's glyphs: a character code and its code page. The code is never below 20h, so
/// it cannot be a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Glyph {
    pub code: u8,
    pub page: CodePage,
}

impl Glyph {
    pub const SPACE: Self = Self::standard(b' ');
    /// The default replacement for a character that cannot be shown.
    pub const UNKNOWN: Self = Self::standard(b'?');

    pub const fn standard(code: u8) -> Self {
        Self { code, page: CodePage::Standard }
    }
}

/// A code page, stored as `(first code, characters)` entries. The characters have consecutive
/// codes: `(0x5E, "€█")` puts `€` at 5Eh and `█` at 5Fh. A space marks a code with no character.
type Runs = [(u8, &'static str)];

const WESTERN: &Runs = &[
    (0x5E, "€█"),
    (0x7B, "{¦}£¥"),
    (0x80, "  ƒŀĿαγδεηθλπτφω"),
    (0x90, "ΣΩ≡     ≤≥≠√∂∫∞▒"),
    (0xA0, "°¡¢¤§µ¶´  ª±¨ ¬¯"),
    (0xB0, "º¹²³½¼⅛◆◀▶●○«≈»¿"),
];

const KATAKANA: &Runs = &[
    (0x5C, "¥"),
    (0x7E, "→←"),
    (
        0xA1,
        "。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛゜",
    ),
    (0xE0, "αäβεµσρ √   ¢£ñö"),
    (0xF0, "  θ∞ΩüΣπ  千万円÷ █"),
];

fn search(runs: &Runs, wanted: char) -> Option<u8> {
    runs.iter().find_map(|&(first, run)| {
        run.chars().zip(first..=u8::MAX).find_map(|(found, code)| (found == wanted).then_some(code))
    })
}

/// The font's glyph for the ASCII character `code`, or `None` if the font lacks that character.
pub fn ascii(repertoire: Repertoire, face: Face, code: u8) -> Option<Glyph> {
    let is_there = match (face, repertoire) {
        (Face::Mini, _) => {
            matches!(code, b' '..=b'_') && !matches!(code, b'"' | b'$' | b'&' | b'\'' | b'\\')
        }
        (_, Repertoire::Katakana) => matches!(code, b' '..=b'}') && code != b'\\',
        _ => matches!(code, b' '..=b'}') && !matches!(code, b'^' | b'_' | b'|'),
    };
    is_there.then_some(Glyph::standard(code))
}

/// The font's glyph for the ASCII character `code`, or a similar glyph if the font lacks it. For
/// example, the mini font has no lower case, so `a` gives `A`.
pub fn nearest_ascii(repertoire: Repertoire, face: Face, code: u8) -> Option<Glyph> {
    let code = match (face, code) {
        (_, b'\t') => b' ',
        (Face::Mini, b'{') => b'(',
        (Face::Mini, b'}') => b')',
        (Face::Mini, _) => code.to_ascii_uppercase(),
        // Some code pages have `¦` at the ASCII code of `|`, and it is an acceptable substitute.
        (_, b'|') => return Some(Glyph::standard(code)),
        _ => code,
    };
    ascii(repertoire, face, code)
}

/// The glyph for a non-ASCII character in the GU600 family's standard code page, if the page has
/// it.
pub fn western(face: Face, character: char) -> Option<Glyph> {
    let code = match (face, character) {
        (Face::Mini, '£') => 0x5C,
        (Face::Mini, _) => return None,
        (_, 'À'..='ÿ') => character as u8,
        _ => search(WESTERN, character)?,
    };
    Some(Glyph::standard(code))
}

/// The glyph for a non-ASCII character in the GU600 family's standard or Cyrillic code page, if
/// either has it.
pub fn western_or_cyrillic(face: Face, character: char) -> Option<Glyph> {
    match (face, character) {
        (_, 'Ѝ' | 'ѐ' | 'ѝ') => None,
        (Face::Small | Face::Large, 'Ё'..='џ') => {
            Some(Glyph { code: (u32::from(character) - 0x380) as u8, page: CodePage::Cyrillic })
        }
        _ => western(face, character),
    }
}

/// The glyph for a non-ASCII character in the GU112x16's Katakana code page, if the page has it.
pub fn katakana(face: Face, character: char) -> Option<Glyph> {
    match face {
        Face::Mini => (character == '£').then_some(0x5C),
        _ => search(KATAKANA, full_width(character)),
    }
    .map(Glyph::standard)
}

/// Converts a half-width kana to its full-width form, and returns any other character unchanged.
pub fn full_width(character: char) -> char {
    match character {
        '｡'..='ﾟ' => listed_character(KATAKANA, (u32::from(character) - 0xFEC0) as u8),
        _ => character,
    }
}

/// The character at `code` in the GU600 family's standard code page.
pub fn western_character(code: u8) -> char {
    listed_character(WESTERN, code)
}

/// The character that `glyph` shows.
pub fn character(repertoire: Repertoire, face: Face, glyph: Glyph) -> char {
    match (face, repertoire, glyph.code) {
        _ if glyph.page == CodePage::Cyrillic => {
            char::from_u32(u32::from(glyph.code) + 0x380).unwrap_or_default()
        }
        (Face::Mini, _, 0x5C) => '£',
        (Face::Mini, _, code) => code.into(),
        (_, Repertoire::Katakana, code) => listed_character(KATAKANA, code),
        (.., code) => western_character(code),
    }
}

fn listed_character(runs: &Runs, code: u8) -> char {
    let listed = runs.iter().find_map(|&(first, run)| {
        // Search with `zip`, because `Chars::nth` would add over 300 bytes to a small chip's
        // firmware.
        run.chars().zip(u16::from(first)..).find_map(|(it, at)| (at == code.into()).then_some(it))
    });
    match listed {
        Some(' ') => char::REPLACEMENT_CHARACTER,
        listed => listed.unwrap_or(code.into()),
    }
}

/// The width of a glyph of the proportional mini font, without spacing.
pub fn mini_width(code: u8) -> u8 {
    match code {
        b'@' | b'M' | b'N' | b'W' => 5,
        b'G' | b'Q' => 4,
        b'"' | b'&' | b'(' | b')' | b',' | b';' | b'[' | b']' => 2,
        b'!' | b'.' | b':' => 1,
        _ => 3,
    }
}
