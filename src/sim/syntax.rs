//! Assembling bytes into commands, for both the simulator and the decoder.

use super::Received;

/// A command's code and arguments.
#[derive(Clone, Debug, Default)]
pub struct Command {
    pub name: &'static str,
    pub bytes: heapless::Vec<u8, 6>,
    /// How many of `bytes` are the command's code. The rest are its arguments.
    pub code_len: usize,
}

/// What the parser made of one byte.
#[derive(Clone, Debug)]
pub enum Token {
    /// The byte is part of a command or an escape sequence that is not complete yet.
    Partial,
    Command(Command),
    /// The byte is number `index` of the data that follows the last command.
    Data {
        index: u32,
        byte: u8,
    },
    Character(u8),
    Unknown(u8),
}

pub trait Syntax {
    fn feed(&mut self, byte: Received) -> Token;
    /// Whether the parser is between two commands.
    fn is_idle(&self) -> bool;
}

/// A command's name, and the number of its arguments.
pub type Signature = (&'static str, usize);

/// Collects the arguments and counts the data of one command at a time.
#[derive(Debug, Default)]
pub struct Assembler {
    command: Command,
    arguments_left: usize,
    data: core::ops::Range<u32>,
}

impl Assembler {
    pub fn begin(&mut self, code: &[u8], (name, arguments): Signature) -> Token {
        let command = Command { name, bytes: code.iter().copied().collect(), code_len: code.len() };
        *self = Self { command, arguments_left: arguments, data: 0..0 };
        self.token()
    }

    /// Consumes `byte` as an argument or as data of the current command. Returns `None` if the
    /// command expects neither.
    pub fn resume(&mut self, byte: u8) -> Option<Token> {
        if self.arguments_left == 0 {
            return self.data.next().map(|index| Token::Data { index, byte });
        }
        self.arguments_left -= 1;
        self.command.bytes.push(byte).ok()?;
        Some(self.token())
    }

    pub fn expect_data(&mut self, count: u32) {
        self.data = 0..count;
    }

    /// The code and arguments of the current command, or of the last one if it is complete.
    pub fn command(&self) -> &[u8] {
        &self.command.bytes
    }

    pub fn is_idle(&self) -> bool {
        self.arguments_left == 0 && self.data.is_empty()
    }

    fn token(&self) -> Token {
        if self.arguments_left == 0 { Token::Command(self.command.clone()) } else { Token::Partial }
    }
}
