//! Captured bytes as readable commands.

use core::fmt;
use std::boxed::Box;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::glyphs::Page;
use super::module::{Family, Topology};
use super::receiver::{Unframed, Unframer};
use super::syntax::{Syntax, Token};
use super::{Module, Received, gu600, k660, lcd7806};

/// The bytes that a line shows before its meaning.
const SHOWN: usize = 7;

/// A command, a run of text or a packet. It prints as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Its bytes.
    pub bytes: Vec<Received>,
    /// What they mean, for people: the wording may change.
    pub meaning: String,
}

impl fmt::Display for Decoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> = self.bytes.iter().take(SHOWN).map(Received::to_string).collect();
        let rest = if self.bytes.len() > SHOWN { " …" } else { "" };
        write!(f, "{:24}{}", words.join(" ") + rest, self.meaning)
    }
}

/// Follows the commands that decide what a character code shows.
struct Typeface {
    family: Family,
    /// `None` for the GU112x16's second page, of which only ASCII is known.
    page: Option<Page>,
    /// The GU112x16's LCD text has the one page, whatever the font for graphics.
    is_lcd_text: bool,
    /// The data of the last command is text to scroll.
    scrolls: bool,
}

impl Typeface {
    fn new(family: Family) -> Self {
        let is_lcd = family == Family::Lcd7806;
        let page = Some(if is_lcd { Page::Katakana } else { Page::Western });
        Self { family, page, is_lcd_text: is_lcd, scrolls: false }
    }

    fn follow(&mut self, command: &[u8]) {
        self.scrolls = matches!(command, [0x1B, 0x90, _, _]);
        match (self.family, command) {
            (Family::K660, _) => {}
            (Family::Lcd7806, [0xF2, b'A' | b'a']) => self.page = Some(Page::Mini),
            (Family::Lcd7806, [0xF2, b'B' | b'C']) => self.page = Some(Page::Katakana),
            (Family::Lcd7806, [0xF2, b'b' | b'c']) => self.page = None,
            (Family::Lcd7806, _) => {}
            (_, [0x1C]) => self.page = Some(Page::Mini),
            (_, [0x19 | 0x1D | 0x1E]) => self.page = Some(Page::Western),
            (_, [0x1B, 0x98, setting]) => {
                self.page = Some(match setting & 7 {
                    0 => Page::Mini,
                    4 | 5 => Page::Cyrillic,
                    _ => Page::Western,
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
            _ if self.is_lcd_text => Page::Katakana.character(code),
            Some(page) => page.character(code),
            None if (0x20..0x7F).contains(&code) => code.into(),
            None => char::REPLACEMENT_CHARACTER,
        }
    }
}

/// The meaning of the bytes since the last [`Decoded`].
struct Gloss {
    typeface: Typeface,
    parts: Vec<String>,
    text: String,
    data: usize,
}

impl Gloss {
    fn new(family: Family) -> Self {
        Self { typeface: Typeface::new(family), parts: Vec::new(), text: String::new(), data: 0 }
    }

    fn add(&mut self, token: Token) {
        let part = match token {
            Token::Partial => return,
            Token::Data { .. } if !self.typeface.scrolls => return self.data += 1,
            Token::Data { byte: 0, .. } => return,
            Token::Character(code) | Token::Data { byte: code, .. } => {
                return self.text.push(self.typeface.character(code));
            }
            Token::Unknown(code) => format!("unknown command {code:02X}h"),
            Token::Command(command) => {
                self.typeface.follow(&command.bytes);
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

/// Splits `bytes` into commands, as `module` would from power-up. Each byte is in one of them, and
/// text is read in the code page that is selected.
///
/// A GU112x16 is taken to be on its bus if any byte has RS low, and a lone GU256x8 on SPI.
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
    let (mut decoded, mut gloss, mut pending) = (Vec::new(), Gloss::new(module.family), Vec::new());
    let mut unframer = module.takes_packets().then(Unframer::default);
    for &byte in bytes {
        let remark = match unframer.as_mut().map(|unframer| unframer.feed(byte.byte)) {
            None => {
                let (ends_run, token) = (syntax.is_idle(), syntax.feed(byte));
                let is_text = matches!(token, Token::Character(_));
                if ends_run && !is_text && !gloss.text.is_empty() {
                    decoded.push(gloss.finish(core::mem::take(&mut pending), None));
                }
                gloss.add(token);
                (!is_text && syntax.is_idle()).then_some(None)
            }
            Some(Unframed::Partial) => None,
            Some(Unframed::Stray) => Some(Some("outside any packet")),
            Some(Unframed::Rejected) => Some(Some("rejected packet")),
            Some(Unframed::Accepted(data)) => {
                data.into_iter().for_each(|byte| gloss.add(syntax.feed(byte.into())));
                Some(Some("end of packet"))
            }
        };
        pending.push(byte);
        decoded.extend(remark.map(|remark| gloss.finish(core::mem::take(&mut pending), remark)));
    }
    if !pending.is_empty() {
        let is_whole = syntax.is_idle() && unframer.is_none();
        decoded.push(gloss.finish(pending, (!is_whole).then_some("cut short")));
    }
    decoded
}
