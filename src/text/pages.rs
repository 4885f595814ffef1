//! The code pages: which code shows a character.

use crate::protocol::font::{CodePage, Face, Repertoire};

/// A code, in the page that gives it its shape. It is never below 20h.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Glyph {
    pub code: u8,
    pub page: CodePage,
}

impl Glyph {
    pub const SPACE: Self = Self::standard(b' ');

    pub const fn standard(code: u8) -> Self {
        Self { code, page: CodePage::Standard }
    }
}

/// Runs of codes from a first one on. A space stands for a code that is not mapped.
type Runs = [(u8, &'static str)];

const WESTERN: &Runs = &[
    (0x5E, "€█"),
    (0x7B, "{¦}£¥"),
    (0x80, "  ƒŀĿαγδεηθλπτφω"),
    (0x90, "ΣΩ≡     ≤≥≠√∂∫∞▒"),
    (0xA0, "°¡¢¤§µ¶´  ª±¨ ¬¯"),
    (0xB0, "º¹²³½¼ ◆◀▶●○« »¿"),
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

/// The glyph that is exactly `character`.
pub fn glyph(repertoire: Repertoire, face: Face, character: char) -> Option<Glyph> {
    let has_cyrillic =
        repertoire == Repertoire::WesternAndCyrillic && matches!(face, Face::Small | Face::Large);
    let code = match (face, repertoire, character) {
        (Face::Mini, _, '£') => 0x5C,
        (Face::Mini, _, '"' | '$' | '&' | '\'' | '\\') => return None,
        (Face::Mini, _, ' '..='_') => character as u8,
        (Face::Mini, ..) => return None,
        (_, Repertoire::Katakana, ' '..='}') if character != '\\' => character as u8,
        (_, Repertoire::Katakana, '｡'..='ﾟ') => (u32::from(character) - 0xFEC0) as u8,
        (_, Repertoire::Katakana, _) => search(KATAKANA, character)?,
        (.., ' '..=']' | '`'..='z' | 'À'..='ÿ') => character as u8,
        (.., 'Ё'..='џ') if has_cyrillic && !matches!(character, 'Ѝ' | 'ѐ' | 'ѝ') => {
            let code = (u32::from(character) - 0x380) as u8;
            return Some(Glyph { code, page: CodePage::Cyrillic });
        }
        _ => search(WESTERN, character)?,
    };
    Some(Glyph::standard(code))
}

/// The character that a code of the GU600 family's standard page shows.
pub fn western_character(code: u8) -> char {
    listed_character(WESTERN, code)
}

/// The character that `glyph` shows. Katakana are the half-width ones.
pub fn character(repertoire: Repertoire, face: Face, glyph: Glyph) -> char {
    let shifted = |by| char::from_u32(u32::from(glyph.code) + by).unwrap_or_default();
    match (face, repertoire, glyph.code) {
        _ if glyph.page == CodePage::Cyrillic => shifted(0x380),
        (Face::Mini, _, 0x5C) => '£',
        (Face::Mini, _, code) => code.into(),
        (_, Repertoire::Katakana, 0xA1..=0xDF) => shifted(0xFEC0),
        (_, Repertoire::Katakana, code) => listed_character(KATAKANA, code),
        (.., code) => western_character(code),
    }
}

fn listed_character(runs: &Runs, code: u8) -> char {
    let listed =
        runs.iter().find_map(|&(first, run)| run.chars().nth(code.checked_sub(first)?.into()));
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
