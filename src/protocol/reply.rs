//! Turns the bytes that a module sends into messages.

use super::command::Command;
use super::wire::Byte;

/// What comes before a checksum in the tagged dialect.
pub const CHECKSUM_TAG: u8 = b'C';
/// The checksum of a request for it, with nothing else since the last.
pub const FRESH_CHECKSUM: u8 = 0x1B + 0x43;

/// The most bytes in a GU600's reply, with its tag.
///
/// I2C cannot tell an empty read from data, so the driver discards a stale reply by reading exactly
/// this many bytes. A command with a longer reply must raise it: a test below holds the parser to it.
pub const LONGEST_REPLY: u16 = 2;

/// How a family's replies are asked for and read.
pub trait Replies {
    /// Keys come unasked, on SPI too.
    const HAS_KEYBOARD: bool = false;

    fn dialect(&self, buffered: bool) -> Dialect;
    /// A byte that does no harm, to clock a reply out over SPI.
    fn dummy(&mut self) -> Byte;
    /// Asks for the checksum, where there is one.
    fn request_checksum(&mut self, _out: &mut Command) {}
    /// One byte that changes nothing, but takes that checksum from zero.
    fn seed_checksum(&mut self, _out: &mut Command) {}
}

/// How a module marks what it sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Not at all.
    Bare,
    /// With a letter first: a GU600 whose buffer is on.
    Tagged,
    /// Key codes, with 00h for none.
    Keys,
    /// A daisy chain, where each module's bytes come after 0Fh and its address.
    Chain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    /// The byte means nothing: there was nothing to send.
    Idle,
    /// The byte belongs to something longer.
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
    /// The end of automatic addressing.
    LastAddress(u8),
}

/// What the next byte is.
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
    /// This many more bytes of an echoed command.
    Echo(u8),
    /// Part of the answer to automatic addressing. Until then keys come bare, and may look like
    /// the start of any command.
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
            // The last module of a chain may pass on all that the host sends, so commands are
            // stepped over: a 0Fh in their data is no key.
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

/// Something that a module sent unasked: a key, or the state of its port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub module: u8,
    pub code: u8,
    /// It came before the latest form was shown, so it cannot end that.
    pub early: bool,
}

impl Report {
    /// Whether it is the GU256x8's Enter, with the lock on or off, or its Esc, since the latest
    /// form was shown.
    pub fn ends_form(&self) -> bool {
        !self.early && matches!(self.code, 0x0C | 0x0D | 0x1B)
    }
}

/// A family's key.
pub trait FromReport: Sized {
    /// Writes the request that reads the keys, where they do not come unasked.
    fn request(_out: &mut Command) {}

    /// `None` if the report is of no key.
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
