//! Parsing the GU112x16's byte stream into commands.

use crate::sim::Received;
use crate::sim::glass::{Image, area_of};
use crate::sim::syntax::{Assembler, Signature, Syntax, Token};

#[derive(Debug, Default)]
pub struct Parser {
    pub assembler: Assembler,
    /// Whether the link is serial. It then has no RS line, and a 0Fh between commands marks the
    /// next byte as an instruction (RS low).
    pub is_serial: bool,
    is_prefixed: bool,
    /// Whether the last instruction set the bus width. A data byte (RS high) directly after that
    /// instruction sets the brightness.
    takes_brightness: bool,
}

pub const BRIGHTNESS: &str = "brightness";

/// The bitmap layout that the area command's `letter` selects, or `None` if it selects an operation
/// without data, such as a fill.
pub fn image(edges: [u8; 4], letter: u8) -> Option<Image> {
    let (vertical, runs_down) = (letter.eq_ignore_ascii_case(&b'V'), letter.is_ascii_lowercase());
    b"HVhv".contains(&letter).then(|| Image { area: area_of(edges), vertical, runs_down })
}

fn signature(code: u8) -> Option<Signature> {
    Some(match code {
        0x01 => ("clear", 0),
        0x02 | 0x03 => ("home", 0),
        0x04..=0x07 => ("entry mode", 0),
        0x08..=0x0F => ("display control", 0),
        0x10..=0x17 => ("shift cursor", 0),
        0x18..=0x1F => ("shift display", 0),
        0x20..=0x2F => ("4-bit bus", 0),
        0x30..=0x3F => ("8-bit bus", 0),
        0x40..=0x7F => ("character address", 0),
        0x80..=0xE7 => ("display address", 0),
        0xF0 => ("graphic cursor", 2),
        0xF1 => ("area", 5),
        0xF2 => ("font", 1),
        0xF4 => ("configure port", 1),
        0xF5 => ("port status", 0),
        0xF6 => ("port out", 1),
        0xF7 => ("port in", 0),
        0xF8 => ("buffered send", 1),
        _ => return None,
    })
}

impl Parser {
    pub fn new(is_serial: bool) -> Self {
        Self { is_serial, ..Self::default() }
    }
}

impl Syntax for Parser {
    fn feed(&mut self, Received { byte, rs_low }: Received) -> Token {
        // An instruction byte (RS low) aborts any command that is still incomplete.
        if core::mem::take(&mut self.is_prefixed) || rs_low {
            (self.assembler, self.takes_brightness) = (Assembler::default(), byte & 0xE0 == 0x20);
            let begin = |signature| self.assembler.begin(&[byte], signature);
            return signature(byte).map_or(Token::Unknown(byte), begin);
        }
        let Some(token) = self.assembler.resume(byte) else {
            self.is_prefixed = self.is_serial && byte == 0x0F;
            return match core::mem::take(&mut self.takes_brightness) {
                _ if self.is_prefixed => Token::Partial,
                true => self.assembler.begin(&[byte], (BRIGHTNESS, 0)),
                false => Token::Character(byte),
            };
        };
        match (&token, self.assembler.command()) {
            (Token::Command(_), &[0xF8, count]) => self.assembler.expect_data(count.into()),
            (Token::Command(_), &[0xF1, left, top, right, bottom, letter]) => {
                let image = image([left, top, right, bottom], letter);
                self.assembler.expect_data(image.map_or(0, Image::byte_count));
            }
            _ => {}
        }
        token
    }

    fn is_idle(&self) -> bool {
        !self.is_prefixed && self.assembler.is_idle()
    }
}
