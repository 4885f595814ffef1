//! Text from the command line, a file or a pipe.

use std::path::Path;

use anyhow::{Context, Result};
use noritake_vfd::text::Font;

use super::encoding;
use crate::cli::{FontName, Text};

impl Text {
    /// The file to read, unless the text is on the command line.
    pub fn path(&self) -> Option<&Path> {
        let is_piped = self.words.is_empty() || self.words == ["-"];
        is_piped.then(|| self.file.as_deref().unwrap_or(Path::new("-")))
    }

    /// Reads the text, dropping terminal escape sequences and trailing white space.
    pub fn read(&self) -> Result<String> {
        let text = match self.path() {
            Some(path) => encoding::decode(&super::read(path, 1)?, self.encoding)
                .with_context(|| not_text(&super::name(path)))?,
            None => {
                let words = self.words.join(" ".as_ref());
                match (words.to_str(), self.encoding) {
                    (Some(words), _) => words.into(),
                    (None, Some(named)) => named.decode(words.as_encoded_bytes()).0.into(),
                    (None, None) => encoding::utf8_or_western(words.as_encoded_bytes()),
                }
            }
        };
        Ok(without_escapes(&text).trim_end().into())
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

pub fn not_text(name: &str) -> String {
    format!("{name} is not text in UTF-8, UTF-16 or Windows-1252")
}

/// Drops escape sequences and control codes, except tabs, line ends and form feeds.
pub fn without_escapes(text: &str) -> String {
    // Each line is stripped separately, so that an unterminated escape sequence cannot swallow the
    // following lines.
    let lines = text.split_inclusive(['\n', '\x0c']).flat_map(|line| {
        let (body, end) = line.split_at(line.trim_end_matches(['\n', '\x0c']).len());
        anstream::adapter::strip_str(body).chain([end])
    });
    lines.collect()
}
