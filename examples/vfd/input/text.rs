//! Text from the command line, a file or a pipe, in UTF-8 or UTF-16.

use std::path::Path;

use anyhow::{Context, Result};
use noritake_vfd::text::Font;

use crate::cli::{FontName, Text};

impl Text {
    /// The text, without the blanks and line ends at its end.
    pub fn read(&self) -> Result<String> {
        let text = match self.string.as_deref() {
            Some(string) if string != "-" => string.into(),
            _ => {
                let path = self.file.as_deref().unwrap_or(Path::new("-"));
                decode(&super::read(path, 1)?).with_context(|| {
                    format!("{} is not text in UTF-8 or UTF-16", super::name(path))
                })?
            }
        };
        // Old Windows programs end a file with Ctrl-Z.
        Ok(text.trim_end_matches(|last: char| last.is_whitespace() || last == '\x1a').into())
    }

    pub fn font(&self) -> Font {
        match self.font {
            FontName::Mini => Font::MINI,
            FontName::Small => Font::SMALL,
            FontName::Tall => Font::TALL,
            FontName::Large => Font::LARGE,
            FontName::Huge => Font::HUGE,
        }
    }
}

pub fn decode(bytes: &[u8]) -> Option<String> {
    let utf8 = |bytes| str::from_utf8(bytes).ok().map(String::from);
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // With no mark, take the reading that looks most like text. On a tie that is the last.
        _ => [utf16(bytes, u16::from_be_bytes), utf16(bytes, u16::from_le_bytes)]
            .into_iter()
            .flatten()
            .filter(|text| likelihood(text) > 50)
            .chain(utf8(bytes))
            .max_by_key(|text| likelihood(text)),
    };
    text.filter(|text| !text.contains('\0'))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// The percentage of characters that are printable, and in a script that some module has.
fn likelihood(text: &str) -> usize {
    let likely = text.chars().filter(|character| {
        matches!(character, '\t' | '\n' | '\r' | ' '..='~' | '\u{a0}'..='\u{4ff}')
            || matches!(character, '–'..='…' | '€' | '\u{3000}'..='\u{30ff}' | '\u{ff01}'..='\u{ff9f}')
    });
    (100 * likely.count()).checked_div(text.chars().count()).unwrap_or(0)
}
