//! Finds out which characters a label can show.
//!
//! The library does not list them, so each character is tried once on a private simulator.

use std::collections::HashMap;

use anyhow::Result;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use noritake_vfd::model::PartNumber;
use noritake_vfd::runtime::AnyVfd;
use noritake_vfd::sim::{Picture, Simulator};
use noritake_vfd::text::{Font, Typesetter};
use noritake_vfd::transport::Spi;
use unicode_normalization::UnicodeNormalization;

use crate::log::log;

/// How a label shows a character.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rendering {
    OneCell,
    /// The character takes no cell, like a combining mark, or several, like `™`, which is spelled
    /// `TM`.
    OtherWidth,
    Replacement,
}

pub struct Glyphs {
    simulator: Simulator,
    vfd: AnyVfd,
    font: Font,
    tried: HashMap<char, Rendering>,
    has_warned: bool,
}

impl Glyphs {
    pub fn new(part: PartNumber, font: Font) -> Result<Self> {
        let simulator = Simulator::new(part.into());
        let vfd = AnyVfd::new(part, Spi::new(simulator.spi()), simulator.delay()).init()?;
        Ok(Self { simulator, vfd, font, tried: HashMap::new(), has_warned: false })
    }

    /// A typesetter for the chosen model and font. It comes from the simulated driver, so it is
    /// available even while the real module is disconnected.
    pub fn typesetter(&self) -> Typesetter {
        self.vfd.typesetter(self.font)
    }

    /// Warns if a character of `text` will show as the replacement. Only the first is reported.
    pub fn warn_of_missing(&mut self, text: &str) -> Result<()> {
        for character in text.nfc().filter(|character| !character.is_control()) {
            if !self.has_warned && self.rendering(character)? == Rendering::Replacement {
                self.warn(character);
            }
        }
        Ok(())
    }

    /// Returns `character` if a label shows it in exactly one cell. Otherwise returns `?`, with a
    /// warning the first time.
    #[cfg(unix)]
    pub fn for_one_cell(&mut self, character: char) -> Result<char> {
        if self.rendering(character)? == Rendering::OneCell {
            return Ok(character);
        }
        self.warn(character);
        Ok('?')
    }

    fn warn(&mut self, character: char) {
        if !std::mem::replace(&mut self.has_warned, true) {
            log!(
                "the font lacks `{character}` (U+{:04X}); such characters show as the replacement",
                u32::from(character)
            );
        }
    }

    fn rendering(&mut self, character: char) -> Result<Rendering> {
        if character.is_ascii() && self.typesetter().has(character) {
            return Ok(Rendering::OneCell);
        } else if let Some(&rendering) = self.tried.get(&character) {
            return Ok(rendering);
        }
        // Draw an `H` after the character: where the `H` lands shows how wide the character is.
        let text = format!("{character}H");
        let (drawn, after_space) = (self.draw(&text, '?')?, self.draw(" H", '?')?);
        let cell_width = self.typesetter().measure(" ").width;
        let is_in_second_cell = drawn.bounding_box().points().all(|dot| {
            let (x, y) = (dot.x as u32, dot.y as u32);
            x < cell_width || drawn.is_lit(x, y) == after_space.is_lit(x, y)
        });
        let rendering = match drawn == self.draw(&text, '0')? {
            true if is_in_second_cell => Rendering::OneCell,
            true => Rendering::OtherWidth,
            false => Rendering::Replacement,
        };
        self.tried.insert(character, rendering);
        Ok(rendering)
    }

    fn draw(&mut self, text: &str, replacement: char) -> Result<Picture> {
        let Ok(()) = self.vfd.clear(BinaryColor::Off);
        let label = self.vfd.label(self.vfd.bounding_box(), self.font);
        label.with_replacement(replacement).write_str(text)?;
        self.vfd.show()?;
        self.simulator.settle();
        // The simulator would otherwise keep every byte that it has received.
        self.simulator.take_received();
        Ok(self.simulator.picture())
    }
}
