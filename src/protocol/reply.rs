//! Turns the bytes that a module sends into messages.

use super::command::Command;
use super::wire::Byte;

/// The byte that precedes a checksum reply when the module's receive buffer is on.
pub const CHECKSUM_TAG: u8 = b'C';
/// The checksum that a module returns when two checksum requests arrive back to back: the sum of
/// the second request's own bytes, `1B 43`.
pub const FRESH_CHECKSUM: u8 = 0x1B + 0x43;

/// The length of a GU600's longest reply, including the letter that gives the reply's kind.
///
/// An I2C read returns a byte even if the module has nothing to send, so the driver cannot read
/// until the link is empty. It discards a stale reply by reading this many bytes instead. A unit
/// test fails if the parser accepts a longer reply.
pub const LONGEST_REPLY: u16 = 2;

/// How a family's replies are asked for and read.
pub trait Replies {
    /// Whether the module has a keyboard. It then sends key codes without being asked, even over
    /// SPI.
    const HAS_KEYBOARD: bool = false;

    fn dialect(&self, buffered: bool) -> Dialect;
    /// A harmless byte to send in order to clock a reply out over SPI.
    fn dummy(&mut self) -> Byte;
    /// Encodes the request for the module's checksum. A family that has no checksum encodes
    /// nothing.
    fn request_checksum(&mut self, _out: &mut Command) {}
    /// Encodes a harmless byte that makes the module's running checksum non-zero. The driver can
    /// then detect a brown-out, which resets the checksum to zero.
    fn seed_checksum(&mut self, _out: &mut Command) {}
}

/// The format of the bytes that a module sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Replies are plain bytes, with nothing to mark their kind.
    Bare,
    /// A letter precedes each reply and gives its kind, as on a GU600 whose receive buffer is on.
    Tagged,
    /// Each byte is a key code, and 00h means that there is no key.
    Keys,
    /// The format of a daisy chain: each key code is preceded by 0Fh and the address of the module
    /// that sent it.
    Chain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    /// The module had nothing to send, and this byte has no meaning.
    Idle,
    /// The byte is part of a longer message that is not complete yet.
    Partial,
    Bare(u8),
    Accepted,
    Rejected,
    Checksum(u8),
    Port(u8),
    Key {
        module: u8,
        code: u8,
    },
    /// The address of the last module of a daisy chain, reported after addresses are assigned.
    LastAddress(u8),
}

/// The state of the reply parser, named after what the next byte is expected to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parser {
    #[default]
    Start,
    Checksum,
    Port,
    Module,
    KeyFrom(u8),
    Address,
    EchoedLength,
    /// The parser is skipping a host command that the daisy chain has echoed back. The value is the
    /// number of bytes left to skip.
    Echo(u8),
    /// The parser is waiting for a daisy chain's reply to the command that assigns addresses. Key
    /// codes that arrive before that reply have no prefix, and could be mistaken for echoed
    /// commands. The parser therefore ignores everything except the reply.
    Numbering {
        after_address_command: bool,
    },
}

impl Parser {
    pub fn feed(&mut self, dialect: Dialect, byte: u8) -> Message {
        let (next, message) = match (*self, dialect) {
            (_, Dialect::Bare) => (Self::Start, Message::Bare(byte)),
            (_, Dialect::Keys) if byte == 0 => (Self::Start, Message::Idle),
            (_, Dialect::Keys) => (Self::Start, Message::Key { module: 0, code: byte }),
            (Self::Start, Dialect::Tagged) => match byte {
                b'P' => (Self::Start, Message::Accepted),
                b'E' => (Self::Start, Message::Rejected),
                CHECKSUM_TAG => (Self::Checksum, Message::Partial),
                b'I' => (Self::Port, Message::Partial),
                _ => (Self::Start, Message::Idle),
            },
            // The last module of a chain may echo everything that the host sends. Skip each echoed
            // command whole, so that a 0Fh in its data is not mistaken for the prefix of a key
            // code.
            (Self::Start, Dialect::Chain) => match byte {
                0x00 => (Self::Address, Message::Partial),
                0x08 | 0x0D => (Self::Echo(1), Message::Partial),
                0x0E => (Self::EchoedLength, Message::Partial),
                0x0F => (Self::Module, Message::Partial),
                _ => (Self::Start, Message::Partial),
            },
            (Self::Numbering { after_address_command: true }, _) if byte >= 0x80 => {
                (Self::Start, Message::LastAddress(byte & 0x7F))
            }
            (Self::Numbering { .. }, _) => {
                (Self::Numbering { after_address_command: byte == 0x00 }, Message::Partial)
            }
            (Self::Checksum, _) => (Self::Start, Message::Checksum(byte)),
            (Self::Port, _) => (Self::Start, Message::Port(byte)),
            (Self::Module, _) => (Self::KeyFrom(byte & 0x7F), Message::Partial),
            (Self::KeyFrom(module), _) => (Self::Start, Message::Key { module, code: byte }),
            (Self::Address, _) if byte >= 0x80 => (Self::Start, Message::LastAddress(byte & 0x7F)),
            (Self::EchoedLength, _) if byte > 0 => (Self::Echo(byte), Message::Partial),
            (Self::Echo(left @ 2..), _) => (Self::Echo(left - 1), Message::Partial),
            (Self::Address | Self::EchoedLength | Self::Echo(_), _) => {
                (Self::Start, Message::Partial)
            }
        };
        *self = next;
        message
    }
}

/// Something that a module sent unasked: a key code, or the levels of its I/O port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub module: u8,
    pub code: u8,
    /// Whether the key was pressed before the current form (a GU256x8 line with edit fields) was
    /// shown. Such a key must not end that form.
    pub early: bool,
}

impl Report {
    /// Whether this key ends the current form (a GU256x8 line with edit fields). Enter and Esc do,
    /// if pressed after the form was shown. Enter has two codes: 0Dh, or 0Ch while the keyboard's
    /// lock key is on.
    pub fn ends_form(&self) -> bool {
        !self.early && matches!(self.code, 0x0C | 0x0D | 0x1B)
    }
}

/// The type that represents a key press for one family of modules. It is decoded from a [`Report`].
pub trait FromReport: Sized {
    /// Encodes the request that polls the keys, for families that report key presses only on
    /// request.
    fn request(_out: &mut Command) {}

    /// Decodes the key in `report`, or returns `None` if it holds no key press.
    fn from_report(report: Report) -> Option<Self>;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_tagged_reply_is_longer_than_the_driver_discards() {
        for tag in 0..=u8::MAX {
            let mut parser = Parser::Start;
            let ends =
                (0..LONGEST_REPLY).any(|_| parser.feed(Dialect::Tagged, tag) != Message::Partial);
            assert!(ends, "the reply that begins with {tag:02X}h");
        }
    }
}
