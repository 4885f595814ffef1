//! Lays rows of text out on the whole glass, for `text` and `text --follow`.

use std::time::Duration;

use anyhow::{Result, ensure};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::model::FirmwareName::K660A7;
use noritake_vfd::model::PartNumber;
use noritake_vfd::runtime::{AnyVfd, Error, Paragraph};
use noritake_vfd::text::{Align, Face, Font, Typesetter};
use unicode_normalization::UnicodeNormalization;

use crate::cli::{AlignName, Options};
use crate::glyphs::Glyphs;

/// A no-break space, which the typesetter neither trims nor wraps at.
const BLANK: &str = "\u{a0}";

/// Two GU256x8 commands: 07h ends flashing text, and 0Bh switches the display on. If an earlier
/// command is still waiting for an argument, it consumes the 07h.
const K660_WAKE_UP: [u8; 2] = [0x07, 0x0B];
/// A generous time for each byte of `K660_WAKE_UP`.
const K660_BYTE_TIME: Duration = Duration::from_micros(50);

#[derive(Clone, Copy)]
pub struct Layout {
    part: PartNumber,
    font: Font,
    align: Align,
    replacement: char,
    /// Whether all text must be drawn as labels instead of with the module's text commands. This is
    /// so when the module is mounted upside down, and with `--cautious`.
    draws_all_text: bool,
}

/// The characters on a GU256x8's single row, each with the x of its left edge.
pub type Letters = Vec<(u32, String)>;

impl Layout {
    pub fn new(options: &Options, font: Font, align: AlignName, replacement: char) -> Result<Self> {
        let align = match align {
            AlignName::Left => Align::Left,
            AlignName::Center => Align::Center,
            AlignName::Right => Align::Right,
        };
        let (part, draws_all_text) = (options.model, options.is_upside_down() || options.cautious);
        let layout = Self { part, font, align, replacement, draws_all_text };
        ensure!(layout.rows() > 0, "this font is too tall for the {part}");
        Ok(layout)
    }

    pub fn width(self) -> u32 {
        self.part.size().width
    }

    pub fn rows(self) -> usize {
        (self.part.size().height / self.font.line_height()) as usize
    }

    pub fn typesetter(self, vfd: &AnyVfd) -> Typesetter {
        self.with_replacement(vfd.typesetter(self.font))
    }

    pub fn with_replacement(self, typesetter: Typesetter) -> Typesetter {
        typesetter.with_replacement(self.replacement)
    }

    pub fn glyphs(self) -> Result<Glyphs> {
        Glyphs::new(self.part, self.font)
    }

    /// Whether `rows` must be drawn as labels instead of with the module's text commands: either
    /// `draws_all_text` is set, or a row has a character that the module's font lacks.
    pub fn needs_labels(self, typesetter: Typesetter, rows: &[impl AsRef<str>]) -> bool {
        self.draws_all_text
            || rows.iter().any(|row| first_lacking(typesetter, row.as_ref()).is_some())
    }

    /// Writes `rows` in the module's own font, over what is already on the glass.
    pub fn write(self, vfd: &mut AnyVfd, rows: &[&str]) -> Result<(), Error> {
        let text = rows.join("\n");
        let paragraph = Paragraph::new(vfd.bounding_box(), self.font, &text);
        vfd.write_text(paragraph.aligned(self.align).with_replacement(self.replacement))
    }

    /// Draws `rows` as a label, replacing everything on the glass.
    pub fn label(self, vfd: &mut AnyVfd, rows: &[impl AsRef<str>]) -> Result<(), Error> {
        let typesetter = self.typesetter(vfd);
        let rows: Vec<_> = rows.iter().map(|row| without_tabs(typesetter, row.as_ref())).collect();
        let mut text = rows.join("\n");
        // The module's mini font has only capitals, so the rows were wrapped using the widths of
        // capitals. Convert to upper case, or the label would draw lower-case glyphs instead.
        if self.font.face() == Face::Mini {
            text.make_ascii_uppercase();
        }
        let Ok(()) = vfd.clear(BinaryColor::Off);
        let label = vfd.label(vfd.bounding_box(), self.font).aligned(self.align);
        label.with_replacement(self.replacement).write_str(&text)?;
        vfd.show()
    }

    /// Shows `rows`, sending only what has changed. On a GU256x8, `shown` records the characters
    /// that are on the glass: start with it empty, and pass the same value to each call.
    pub fn update(
        self,
        vfd: &mut AnyVfd,
        rows: &[String],
        shown: &mut Letters,
    ) -> Result<(), Error> {
        if !self.uses_k660_text(vfd, rows) {
            shown.clear();
            return self.label(vfd, rows);
        }
        let letters = self.letters(self.typesetter(vfd), rows.first().map_or("", String::as_str));
        let is_new = |letter: &(u32, String)| !shown.contains(letter);
        for run in letters.chunk_by(|one, next| is_new(one) == is_new(next)) {
            if is_new(&run[0]) {
                let (left, text): (_, String) =
                    (run[0].0, run.iter().map(|letter| &*letter.1).collect());
                let area = Rectangle::new(
                    Point::new(left as i32, 0),
                    self.part.size() - Size::new(left, 0),
                );
                vfd.write_text(
                    Paragraph::new(area, self.font, &text).with_replacement(self.replacement),
                )?;
            }
        }
        *shown = letters;
        Ok(())
    }

    /// Resends the module's settings and at least a part of `rows`, in case the module has lost
    /// power. `shown` is the record of characters on the glass that `update` keeps.
    pub fn refresh(
        self,
        vfd: &mut AnyVfd,
        rows: &[String],
        shown: &mut Letters,
    ) -> Result<(), Error> {
        if !self.uses_k660_text(vfd, rows) {
            return vfd.refresh();
        }
        // `vfd.refresh()` would replace the text with graphics, so wake the module with raw bytes.
        // Raw bytes also make the driver forget the module's mode, which is wanted here: `update`
        // then selects text mode again when it rewrites the row.
        vfd.write_raw(&K660_WAKE_UP, K660_BYTE_TIME)?;
        shown.clear();
        self.update(vfd, rows, shown)
    }

    /// Whether to send `rows` in a GU256x8's text mode instead of as a label. That model draws
    /// labels as graphics, where a change in the right half of the glass costs over a hundred
    /// bytes.
    fn uses_k660_text(self, vfd: &AnyVfd, rows: &[String]) -> bool {
        self.part.firmware() == K660A7 && !self.needs_labels(self.typesetter(vfd), rows)
    }

    /// Aligns `row`, pads it with blanks to the width of the glass, and splits it into positioned
    /// characters.
    fn letters(self, typesetter: Typesetter, row: &str) -> Letters {
        let width = |text: &str| typesetter.measure(text).width;
        let row = without_tabs(typesetter, row).replace(' ', BLANK);
        let spare = self.width().saturating_sub(width(&row));
        let indent = match self.align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        let blanks = |dots: u32| BLANK.repeat((dots / width(BLANK)) as usize);
        let row = blanks(indent) + &row + &blanks(self.width());
        // Wrapping to a width of one dot splits the row into single characters.
        let placed = typesetter.wrap(&row, 1).scan(0, |right, letter| {
            let left = std::mem::replace(right, *right + width(letter));
            (*right <= self.width() + self.font.spacing() as u32).then(|| (left, letter.into()))
        });
        placed.collect()
    }
}

/// The first character of `text` that the module's font lacks, such as `_`.
pub fn first_lacking(typesetter: Typesetter, text: &str) -> Option<char> {
    // Typographic spaces, dashes and quotes do not count as lacking, as their ASCII forms mean the
    // same.
    let is_plain =
        |character: char| character.is_whitespace() || matches!(character, '\u{2010}'..='\u{201f}');
    text.nfc().find(|&character| !is_plain(character) && !typesetter.has(character))
}

fn without_tabs(typesetter: Typesetter, row: &str) -> String {
    let width = |text: &str| typesetter.measure(text).width;
    let mut pieces = row.split('\t');
    let mut spaced = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let gap = width(&format!("{spaced}\t")) - width(&spaced);
        spaced += &(" ".repeat((gap / width(" ")) as usize) + piece);
    }
    spaced
}
