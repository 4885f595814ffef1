//! Parsing the GU600 family's byte stream: hex escapes, and the length of each command.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use crate::sim::glass::{Image, area_of};
use crate::sim::module::Family;
use crate::sim::syntax::{Assembler, Signature, Syntax, Token};
use crate::sim::{Module, Received};

pub const ESC: u8 = 0x1B;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Hex {
    None,
    Prefix,
    Digit(u8),
}

#[derive(Debug)]
pub struct Parser {
    module: Module,
    pub assembler: Assembler,
    pub hex_mode: bool,
    /// The last "write mode" argument. The parser needs it because the orientation of graphic bytes
    /// decides how many of them an area write takes.
    pub write_mode: u8,
    hex: Hex,
    escaped: bool,
}

impl Parser {
    pub fn new(module: Module) -> Self {
        let assembler = Assembler::default();
        Self { module, assembler, hex_mode: true, write_mode: 0, hex: Hex::None, escaped: false }
    }

    /// The layout of an area write with these `edges`. The area is clipped to the display, and the
    /// command takes data only for the clipped part.
    pub fn image(&self, edges: [u8; 4]) -> Image {
        let (vertical, runs_down) = (self.write_mode & 0x80 != 0, self.write_mode & 0x40 != 0);
        let glass = Rectangle::new(Point::zero(), Size::new(self.module.width, self.module.height));
        Image { area: area_of(edges).intersection(&glass), vertical, runs_down }
    }

    fn plain(&self, code: u8) -> Option<Signature> {
        Some(match code {
            0x00 => ("dummy byte", 0),
            0x01..=0x07 if self.module.has_eeprom() => ("run macro", 0),
            0x08 => ("backspace", 0),
            0x09 => ("horizontal tab", 0),
            0x0A => ("line feed", 0),
            0x0B => ("home", 0),
            0x0C => ("vertical tab", 0),
            0x0D => ("carriage return", 0),
            0x0E => ("clear to end of line", 0),
            0x0F => ("self-test", 0),
            0x10 => ("cursor position", 2),
            0x11 => ("fill area", 4),
            0x12 => ("clear area", 4),
            0x13 => ("invert area", 4),
            0x14 => ("draw outline", 4),
            0x15 => ("clear outline", 4),
            0x16 => ("set pixel", 0),
            0x17 => ("clear pixel", 0),
            0x18 => ("graphic write", 1),
            0x19 => ("reset", 0),
            0x1A => ("write mode", 1),
            0x1C => ("mini font", 0),
            0x1D => ("5x7 font", 0),
            0x1E => ("10x14 font", 0),
            0x1F => ("area write", 4),
            _ => return None,
        })
    }

    fn escape(&self, code: u8) -> Option<Signature> {
        let (eeprom, extended) = (self.module.has_eeprom(), self.module.has_extended_features());
        let patterns = self.module.family == Family::K610A7;
        Some(match code {
            0x42 => ("binary mode", 0),
            0x43 => ("read checksum", 0),
            0x46 => ("display off", 0),
            0x48 => ("hex mode", 0),
            0x50 => ("display on", 0),
            0xF8.. => ("brightness", 0),
            0x00..=0x07 if eeprom => ("store macro", 1),
            0x44 if eeprom => ("store port inputs", 1),
            0x49 if eeprom => ("store serial settings", 1),
            0x4B if eeprom => ("store key scanning", 0),
            0x4C if eeprom => ("lock EEPROM", 0),
            0x4D if eeprom => ("erase macros", 0),
            0x4F if eeprom => ("write port", 1),
            0x52 if eeprom => ("read port", 0),
            0x55 if eeprom => ("unlock EEPROM", 0),
            0x80 if extended => ("select window 1", 0),
            0x81 if extended => ("select window 2", 0),
            0x82 if extended => ("define window", 4),
            0x83 if extended => ("window mode", 1),
            0x84 if extended => ("show window", 0),
            0x85 if extended => ("kill window", 0),
            0x86 if extended => ("flash window", 1),
            0x87 if extended => ("flash times", 1),
            0x88 if extended => ("wipe window", 1),
            0x89 if extended => ("wipe speed", 1),
            0x8D if patterns => ("select pattern", 1),
            0x8E if patterns => ("define pattern", 0),
            0x8F if patterns => ("pattern options", 1),
            0x90 if extended => ("scroll text", 2),
            0x91 if extended => ("scroll speed", 1),
            0x98 if extended => ("extended font", 1),
            0x9A if extended => ("draw line", 2),
            0x9C if extended => ("fade", 1),
            0x9F if extended => ("delay", 1),
            _ => return None,
        })
    }

    fn assemble(&mut self, byte: u8) -> Token {
        if let Some(token) = self.assembler.resume(byte) {
            return token;
        }
        let (code, signature): (&[u8], _) = match byte {
            _ if core::mem::take(&mut self.escaped) => (&[ESC, byte], self.escape(byte)),
            ESC => {
                self.escaped = true;
                return Token::Partial;
            }
            0x20.. => return Token::Character(byte),
            _ => (&[byte], self.plain(byte)),
        };
        signature.map_or(Token::Unknown(byte), |signature| self.assembler.begin(code, signature))
    }
}

impl Syntax for Parser {
    fn feed(&mut self, Received { byte, .. }: Received) -> Token {
        let byte = match (core::mem::replace(&mut self.hex, Hex::None), byte) {
            (Hex::None, 0x60) if self.hex_mode => {
                self.hex = Hex::Prefix;
                return Token::Partial;
            }
            (Hex::None, _) | (Hex::Prefix, 0x60) => byte,
            (Hex::Prefix, _) => {
                self.hex = Hex::Digit(byte);
                return Token::Partial;
            }
            (Hex::Digit(high), low) => {
                match [high, low].map(|digit| char::from(digit).to_digit(16)) {
                    [Some(high), Some(low)] => (high << 4 | low) as u8,
                    _ => return Token::Unknown(0x60),
                }
            }
        };
        let token = self.assemble(byte);
        match (&token, self.assembler.command()) {
            (Token::Data { byte: 0, .. }, [ESC, 0x90, ..]) => self.assembler.expect_data(0),
            (Token::Command(_), command) => match *command {
                [0x18, count] | [ESC, 0..=7, count] => self.assembler.expect_data(count.into()),
                // The datasheets do not say whether a software reset turns hex mode on. Assume that
                // the reset turns it on, which is the harder case for a driver.
                [0x19] => (self.write_mode, self.hex_mode) = (0, true),
                [0x1A, mode] => self.write_mode = mode,
                [0x1F, left, top, right, bottom] => {
                    self.assembler.expect_data(self.image([left, top, right, bottom]).byte_count());
                }
                [ESC, code @ (0x42 | 0x48)] => self.hex_mode = code == 0x48,
                [ESC, 0x8E] => self.assembler.expect_data(32),
                [ESC, 0x90, ..] => self.assembler.expect_data(u32::MAX),
                _ => {}
            },
            _ => {}
        }
        token
    }

    fn is_idle(&self) -> bool {
        self.hex == Hex::None && !self.escaped && self.assembler.is_idle()
    }
}
