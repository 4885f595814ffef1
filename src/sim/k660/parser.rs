//! Parsing the GU256x8's byte stream into commands.

use crate::sim::Received;
use crate::sim::syntax::{Assembler, Syntax, Token};

#[derive(Debug)]
pub struct Parser {
    assembler: Assembler,
    /// Whether the link is a UART, where 00h is the address command. On SPI, 00h is a dummy byte.
    pub is_uart: bool,
}

impl Parser {
    pub fn new(is_uart: bool) -> Self {
        Self { assembler: Assembler::default(), is_uart }
    }
}

impl Syntax for Parser {
    fn feed(&mut self, Received { byte, .. }: Received) -> Token {
        if let Some(token) = self.assembler.resume(byte) {
            if let (Token::Command(_), &[0x0E, count]) = (&token, self.assembler.command()) {
                self.assembler.expect_data(count.into());
            }
            return token;
        }
        let signature = match byte {
            0x00 if self.is_uart => ("address", 1),
            0x00 => ("dummy byte", 0),
            0x01 => ("reset", 0),
            0x02 => ("text mode", 0),
            0x03 => ("graphic mode", 0),
            0x04 => ("start edit field", 0),
            0x05 => ("end edit field", 0),
            0x06 => ("start flashing", 0),
            0x07 => ("end flashing", 0),
            0x08 => ("edit mode", 1),
            0x09 => ("read line", 0),
            0x0A => ("cancel flashing", 0),
            0x0B => ("display on", 0),
            0x0C => ("display off", 0),
            0x0D => ("write position", 1),
            0x0E => ("graphic write", 1),
            0x0F..0x20 => return Token::Unknown(byte),
            0x20.. => return Token::Character(byte),
        };
        self.assembler.begin(&[byte], signature)
    }

    fn is_idle(&self) -> bool {
        self.assembler.is_idle()
    }
}
