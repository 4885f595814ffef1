//! The simulated firmware of the GU112x16.

mod characters;
mod parser;
mod port;

use std::vec::Vec;

use embedded_graphics::prelude::*;

use super::clock::Nanos;
use super::firmware::{Context, Firmware, Medium, State, Stimulus, is_flash_lit};
use super::glass::{AreaOp, Glass, OVERWRITE, area_of};
use super::glyphs::{CodePage, Font};
use super::syntax::{Command, Syntax, Token};
use super::{Module, Picture, Received, Violation};
use characters::Characters;
pub use parser::Parser;
use port::Port;

/// The settings that a hardware reset restores to their defaults.
#[derive(Debug)]
struct Settings {
    is_on: bool,
    /// Whether the cursor is on, or `None` until a command has set that. By default the cursor is
    /// on only if the link is a UART.
    has_cursor: Option<bool>,
    is_four_bit: bool,
    is_graphic: bool,
    brightness_percent: u8,
    cursor: Point,
    font: Font,
}

const DEFAULTS: Settings = Settings {
    is_on: true,
    has_cursor: None,
    is_four_bit: false,
    is_graphic: false,
    brightness_percent: 100,
    cursor: Point::new(0, 7),
    font: Font::new(CodePage::Katakana, 5, 7),
};

#[derive(Debug)]
pub struct Lcd7806 {
    parser: Parser,
    glass: Glass,
    settings: Settings,
    characters: Characters,
    port: Port,
    /// Whether the module is jumpered for a UART. The simulator infers this from the link on which
    /// the last byte arrived.
    is_on_uart: bool,
}

impl Lcd7806 {
    pub fn new(module: &Module) -> Self {
        Self {
            parser: Parser::default(),
            glass: Glass::new(module),
            settings: DEFAULTS,
            characters: Characters::default(),
            port: Port::default(),
            is_on_uart: false,
        }
    }

    fn shows_cursor(&self) -> bool {
        self.settings.has_cursor.unwrap_or(self.is_on_uart) && !self.settings.is_graphic
    }

    fn lcd_instruction(&mut self, code: u8, context: &mut Context<'_>) {
        let (characters, glass, settings) =
            (&mut self.characters, &mut self.glass, &mut self.settings);
        let has = |bit: u8| code & bit != 0;
        settings.is_graphic = false;
        match code {
            ..=0x01 => {
                context.spend(110);
                characters.clear(glass);
            }
            0x02..=0x03 => {
                context.spend(460);
                characters.home(glass);
            }
            0x04..=0x07 => (characters.increments, characters.shifts) = (has(2), has(1)),
            0x08..=0x0F => (settings.is_on, settings.has_cursor) = (has(4), Some(has(1))),
            0x10..=0x17 => characters.move_address(has(4)),
            0x18..=0x1F => {
                context.spend(110);
                characters.shift(!has(4), glass);
            }
            0x20..=0x3F => settings.is_four_bit = !has(0x10),
            _ => characters.go_to(code),
        }
    }

    fn graphic_command(&mut self, command: &Command, context: &mut Context<'_>) {
        let Settings { is_graphic, cursor, font, .. } = &mut self.settings;
        *is_graphic = true;
        match *command.bytes {
            [0xF0, x, y] => {
                *cursor = Point::new(x.into(), y.into());
                if !self.glass.holds_cursor(*cursor) {
                    context.report_bad_argument(command.name);
                }
            }
            [0xF1, left, top, right, bottom, letter] => {
                context.spend(460);
                let area = area_of([left, top, right, bottom]);
                let is_held = self.glass.contains(area);
                if !is_held {
                    context.report_bad_argument(command.name);
                }
                match letter {
                    b'F' | b'C' => self.glass.draw(AreaOp::Solid(letter == b'F'), area),
                    b'O' | b'o' => self.glass.draw(AreaOp::Outline(letter == b'O'), area),
                    b'I' => self.glass.draw(AreaOp::Inverse, area),
                    b'H' | b'V' | b'h' | b'v' => {}
                    _ if is_held => context.report_bad_argument(command.name),
                    _ => {}
                }
                *cursor = area.center();
            }
            [0xF2, b'A' | b'a'] => *font = Font { spacing: font.spacing, ..Font::MINI },
            [0xF2, letter @ (b'B' | b'C' | b'b' | b'c')] => {
                // Only the ASCII part of the module's second code page (fonts `b` and `c`) is
                // known, so the simulator uses the Western code page instead.
                let page = if letter.is_ascii_uppercase() {
                    CodePage::Katakana
                } else {
                    CodePage::Western
                };
                let scale = u32::from(letter & 1) + 1;
                *font = Font { spacing: font.spacing, ..Font::new(page, 5 * scale, 7 * scale) };
            }
            [0xF2, digit @ (b'1' | b'2')] => font.spacing = (digit - b'0').into(),
            _ => context.report_bad_argument(command.name),
        }
    }

    fn command(&mut self, command: &Command, context: &mut Context<'_>) {
        match *command.bytes {
            [code] if command.name == parser::BRIGHTNESS => {
                self.settings.brightness_percent = 100 - 25 * (code & 3);
            }
            [code @ ..0xF0] => self.lcd_instruction(code, context),
            [..=0xF2, ..] => self.graphic_command(command, context),
            _ if context.medium != Medium::Parallel => context.report_bad_argument(command.name),
            [0xF4, settings] => self.port.configure(Some(settings)),
            [0xF6, byte] => self.port.put(byte),
            [0xF8, 129..=255] => context.report_bad_argument(command.name),
            _ => {}
        }
    }

    fn character(&mut self, code: u8, context: &mut Context<'_>) {
        let Settings { is_graphic, cursor, font, .. } = &mut self.settings;
        if !*is_graphic {
            context.spend(if self.characters.shifts { 150 } else { 0 });
            self.characters.access(Some(code), &mut self.glass);
            return;
        }
        context.spend(210);
        let glyph = font.glyph(code);
        let width = glyph.width() + font.spacing;
        self.glass.stamp(&glyph, *cursor - glyph.size().y_axis(), width, OVERWRITE);
        cursor.x = cursor.x.min(256) + width as i32;
    }
}

impl Firmware for Lcd7806 {
    fn start(&mut self, cold: bool, context: &mut Context<'_>) {
        (self.parser, self.settings, self.characters) =
            (Parser::default(), DEFAULTS, Characters::default());
        self.glass.clear();
        self.port.configure(None);
        context.spend(if cold { 8000 } else { 3000 });
    }

    fn receive(&mut self, byte: Received, context: &mut Context<'_>) {
        self.is_on_uart = context.medium == Medium::Uart;
        context.spend(if self.shows_cursor() { 60 } else { 40 });
        self.parser.is_serial = context.medium != Medium::Parallel;
        match self.parser.feed(byte) {
            Token::Partial => {}
            Token::Unknown(code) => context.effects.report(Violation::UnknownCommand(code)),
            Token::Character(code) => self.character(code, context),
            Token::Command(command) => self.command(&command, context),
            Token::Data { index, byte } => match *self.parser.assembler.command() {
                [0xF1, left, top, right, bottom, letter] => {
                    context.spend(210);
                    if let Some(image) = parser::image([left, top, right, bottom], letter) {
                        image.paint(&mut self.glass, index, byte, OVERWRITE);
                    }
                }
                _ => self.port.put(byte),
            },
        }
        if self.parser.is_idle() {
            self.port.run(context.time);
        }
    }

    fn handle_stimulus(&mut self, stimulus: Stimulus<'_>, context: &mut Context<'_>) {
        match stimulus {
            Stimulus::Port(levels) => self.port.inputs = levels,
            Stimulus::BridgeInput(bytes) => self.port.incoming.extend(bytes),
            _ => {}
        }
        self.port.run(context.time);
    }

    fn glass(&self, index: usize) -> Option<&Glass> {
        (index == 0).then_some(&self.glass)
    }

    fn overlay(&self, picture: &mut Picture, now: Nanos) {
        let block = self.characters.cursor().filter(|_| self.shows_cursor() && is_flash_lit(now));
        for at in block.iter().flat_map(PointsIter::points) {
            picture.change(at, |_| true);
        }
    }

    fn state(&self, _: Nanos) -> State {
        let Settings { brightness_percent, is_on, .. } = self.settings;
        State { brightness_percent, is_on, is_hex: false, is_idle: self.parser.is_idle() }
    }

    fn is_four_bit(&self) -> bool {
        self.settings.is_four_bit
    }

    fn read(&mut self, rs_low: bool, context: &mut Context<'_>) -> u8 {
        if rs_low {
            return self.characters.address();
        }
        let begun = context.time;
        context.spend(40);
        match *self.parser.assembler.command() {
            _ if self.settings.is_four_bit => {
                context.report_bad_argument("data read");
                0xFF
            }
            [0xF5] => self.port.status(context.time),
            [0xF7] => self.port.take(begun),
            _ => self.characters.access(None, &mut self.glass),
        }
    }

    fn take_bridge_output(&mut self) -> Vec<u8> {
        core::mem::take(&mut self.port.outgoing)
    }
}
