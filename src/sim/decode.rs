//! Decoding captured bytes into readable commands.

use core::fmt;
use std::boxed::Box;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::glyphs::CodePage;
use super::module::{Family, Topology};
use super::receiver::{PacketParser, PacketStatus};
use super::syntax::{Syntax, Token};
use super::{Module, Received, gu600, k660, lcd7806};

/// The most bytes that a printed [`Decoded`] lists before its meaning.
const MAX_BYTES_SHOWN: usize = 7;

/// One decoded command, run of text or packet. It prints as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The bytes that make up the command, text or packet.
    pub bytes: Vec<Received>,
    /// A description of the bytes for people to read. Its wording may change between versions.
    pub meaning: String,
}

impl fmt::Display for Decoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> =
            self.bytes.iter().take(MAX_BYTES_SHOWN).map(Received::to_string).collect();
        let rest = if self.bytes.len() > MAX_BYTES_SHOWN { " …" } else { "" };
        write!(f, "{:24}{}", words.join(" ") + rest, self.meaning)
    }
}

/// Tracks the font commands in a byte stream, to know which character each code stands for.
struct FontTracker {
    family: Family,
    /// The selected code page. It is `None` for the GU112x16's second code page, of which only the
    /// ASCII part is known.
    page: Option<CodePage>,
    /// Whether a GU112x16 is in character LCD mode, which always uses the Katakana code page,
    /// whatever font is selected for graphics.
    is_lcd_text: bool,
    /// Whether the last command was "scroll text", whose data bytes are characters.
    scrolls: bool,
}

impl FontTracker {
    fn new(family: Family) -> Self {
        let is_lcd = family == Family::Lcd7806;
        let page = Some(if is_lcd { CodePage::Katakana } else { CodePage::Western });
        Self { family, page, is_lcd_text: is_lcd, scrolls: false }
    }

    fn follow(&mut self, command: &[u8]) {
        self.scrolls = matches!(command, [0x1B, 0x90, _, _]);
        match (self.family, command) {
            (Family::K660, _) => {}
            (Family::Lcd7806, [0xF2, b'A' | b'a']) => self.page = Some(CodePage::Mini),
            (Family::Lcd7806, [0xF2, b'B' | b'C']) => self.page = Some(CodePage::Katakana),
            (Family::Lcd7806, [0xF2, b'b' | b'c']) => self.page = None,
            (Family::Lcd7806, _) => {}
            (_, [0x1C]) => self.page = Some(CodePage::Mini),
            (_, [0x19 | 0x1D | 0x1E]) => self.page = Some(CodePage::Western),
            (_, [0x1B, 0x98, setting]) => {
                self.page = Some(match setting & 7 {
                    0 => CodePage::Mini,
                    4 | 5 => CodePage::Cyrillic,
                    _ => CodePage::Western,
                });
            }
            _ => {}
        }
        match (self.family, command) {
            (Family::Lcd7806, [..0xF0]) => self.is_lcd_text = true,
            (_, [0xF0..=0xF2, ..]) => self.is_lcd_text = false,
            _ => {}
        }
    }

    fn character(&self, code: u8) -> char {
        match self.page {
            _ if self.is_lcd_text => CodePage::Katakana.character(code),
            Some(page) => page.character(code),
            None if (0x20..0x7F).contains(&code) => code.into(),
            None => char::REPLACEMENT_CHARACTER,
        }
    }
}

/// Builds the readable description for the next [`Decoded`], as its bytes are parsed.
struct Description {
    font_tracker: FontTracker,
    parts: Vec<String>,
    text: String,
    data: usize,
}

impl Description {
    fn new(family: Family) -> Self {
        Self {
            font_tracker: FontTracker::new(family),
            parts: Vec::new(),
            text: String::new(),
            data: 0,
        }
    }

    fn add(&mut self, token: Token) {
        let part = match token {
            Token::Partial => return,
            Token::Data { .. } if !self.font_tracker.scrolls => return self.data += 1,
            Token::Data { byte: 0, .. } => return,
            Token::Character(code) | Token::Data { byte: code, .. } => {
                return self.text.push(self.font_tracker.character(code));
            }
            Token::Unknown(code) => format!("unknown command {code:02X}h"),
            Token::Command(command) => {
                self.font_tracker.follow(&command.bytes);
                let arguments = command.bytes.iter().skip(command.code_len);
                arguments.fold(command.name.to_string(), |name, value| format!("{name} {value}"))
            }
        };
        self.end_run();
        self.parts.push(part);
    }

    fn end_run(&mut self) {
        if self.data > 0 {
            self.parts.push(format!("{} bytes of data", core::mem::take(&mut self.data)));
        }
        if !self.text.is_empty() {
            self.parts.push(format!("text \"{}\"", core::mem::take(&mut self.text)));
        }
    }

    fn finish(&mut self, bytes: Vec<Received>, remark: Option<&str>) -> Decoded {
        self.end_run();
        self.parts.extend(remark.map(String::from));
        Decoded { bytes, meaning: core::mem::take(&mut self.parts).join("; ") }
    }
}

/// Splits `bytes` into commands, as `module` would from power-up. Every byte belongs to exactly one
/// result, and text is decoded in the code page that is selected at that point.
///
/// The link is guessed: a GU112x16 is taken to be on its parallel bus if any byte has RS low, and a
/// GU256x8 that is not in a chain or star is taken to be on SPI.
///
/// ```
/// use noritake_vfd::sim::{Module, Received, decode};
///
/// let commands = decode(Module::GU128X64, &b"\x10\x00\x07Hi".map(Received::from));
/// let meanings: Vec<_> = commands.iter().map(|command| &command.meaning).collect();
/// assert_eq!(meanings, ["cursor position 0 7", "text \"Hi\""]);
/// ```
pub fn decode(module: Module, bytes: &[Received]) -> Vec<Decoded> {
    let mut syntax: Box<dyn Syntax> = match module.family {
        Family::Lcd7806 => Box::new(lcd7806::Parser::new(bytes.iter().all(|byte| !byte.rs_low))),
        Family::K660 => Box::new(k660::Parser::new(module.topology != Topology::Single)),
        _ => Box::new(gu600::Parser::new(module)),
    };
    let (mut decoded, mut description, mut pending) =
        (Vec::new(), Description::new(module.family), Vec::new());
    let mut packet_parser = module.takes_packets().then(PacketParser::default);
    for &byte in bytes {
        let remark = match packet_parser.as_mut().map(|packet_parser| packet_parser.feed(byte.byte))
        {
            None => {
                let (ends_run, token) = (syntax.is_idle(), syntax.feed(byte));
                let is_text = matches!(token, Token::Character(_));
                if ends_run && !is_text && !description.text.is_empty() {
                    decoded.push(description.finish(core::mem::take(&mut pending), None));
                }
                description.add(token);
                (!is_text && syntax.is_idle()).then_some(None)
            }
            Some(PacketStatus::Partial) => None,
            Some(PacketStatus::Stray) => Some(Some("outside any packet")),
            Some(PacketStatus::Rejected) => Some(Some("rejected packet")),
            Some(PacketStatus::Accepted(data)) => {
                data.into_iter().for_each(|byte| description.add(syntax.feed(byte.into())));
                Some(Some("end of packet"))
            }
        };
        pending.push(byte);
        decoded
            .extend(remark.map(|remark| description.finish(core::mem::take(&mut pending), remark)));
    }
    if !pending.is_empty() {
        let is_whole = syntax.is_idle() && packet_parser.is_none();
        decoded.push(description.finish(pending, (!is_whole).then_some("cut short")));
    }
    decoded
}
