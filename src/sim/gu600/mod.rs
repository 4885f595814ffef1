//! The simulated firmware of the GU600 family: the GU160x64, GU128x64 and GU126x64.

mod drawing;
mod eeprom;
mod motion;
mod parser;
mod port;
mod scroll;
mod windows;

use embedded_graphics::prelude::*;

use super::clock::{MILLISECOND, Nanos};
use super::firmware::{Context, Firmware, State, Stimulus};
use super::glass::Glass;
use super::glyphs::Font;
use super::module::Family;
use super::syntax::{Command, Syntax, Token};
use super::{Module, Picture, Received, Violation};
use eeprom::Eeprom;
use parser::ESC;
pub use parser::Parser;
use port::Port;
use windows::Windows;

const PERCENTAGES: [u8; 8] = [0, 14, 28, 43, 57, 71, 86, 100];

/// A fade of the brightness from one level to another.
#[derive(Clone, Copy, Debug)]
struct Fade {
    from: u8,
    to: u8,
    start: Nanos,
    time_per_level: Nanos,
}

impl Fade {
    const fn steady(level: u8) -> Self {
        Self { from: level, to: level, start: 0, time_per_level: 1 }
    }

    fn level(self, now: Nanos) -> u8 {
        let levels = (now.saturating_sub(self.start) / self.time_per_level).min(7) as u8;
        self.to.clamp(self.from.saturating_sub(levels), self.from + levels)
    }
}

#[derive(Debug)]
pub struct Gu600 {
    parser: Parser,
    glass: Glass,
    cursor: Point,
    font: Font,
    brightness: Fade,
    is_on: bool,
    is_testing: bool,
    is_in_macro: bool,
    checksum: u8,
    windows: Windows,
    eeprom: Eeprom,
    port: Port,
}

impl Gu600 {
    pub fn new(module: Module) -> Self {
        Self {
            parser: Parser::new(module),
            glass: Glass::new(&module),
            cursor: Point::zero(),
            font: drawing::SMALL,
            brightness: Fade::steady(7),
            is_on: true,
            is_testing: false,
            is_in_macro: false,
            checksum: 0,
            windows: Windows::default(),
            eeprom: Eeprom::new(&module),
            port: Port::default(),
        }
    }

    fn reset(&mut self) {
        self.glass.clear();
        (self.cursor, self.font) = (Point::new(0, 7), drawing::SMALL);
        (self.brightness, self.is_on, self.windows) = (Fade::steady(7), true, Windows::default());
    }

    /// Executes one byte from the host or from a macro. Every byte takes at least 50 µs.
    fn interpret(&mut self, byte: u8, context: &mut Context<'_>) {
        context.spend(if self.shows_cursor() { 100 } else { 50 });
        match self.parser.feed(byte.into()) {
            Token::Partial => {}
            Token::Unknown(code) => context.effects.report(Violation::UnknownCommand(code)),
            Token::Character(code) => {
                context.spend(450);
                self.character(code);
            }
            Token::Command(command) => self.command(&command, context),
            Token::Data { index, byte } => match *self.parser.assembler.command() {
                [ESC, number @ 0..=7, _] => self.eeprom.append(number, byte, context),
                [ESC, 0x8E] => self.windows.define_pattern(index, byte),
                [ESC, 0x90, mode, repeats] => {
                    self.windows.scroll_byte(byte, mode, repeats, self.font, context);
                }
                _ => {
                    context.spend(200);
                    self.graphic_byte(index, byte);
                }
            },
        }
    }

    fn command(&mut self, command: &Command, context: &mut Context<'_>) {
        match *command.bytes {
            [0x00] | [0x18, _] | [0x1A, _] | [ESC, 0x42 | 0x48] => {}
            [number @ 1..=7] => self.run_macro(number, context),
            [0x0F] => (self.is_testing, self.checksum) = (true, 0),
            [0x19] => {
                context.spend(450);
                self.reset();
            }
            [ESC, 0x43] => reply(b'C', core::mem::take(&mut self.checksum), context),
            [ESC, code @ (0x46 | 0x50)] => self.is_on = code == 0x50,
            [ESC, code @ 0xF8..=0xFF] => self.brightness = Fade::steady(code - 0xF8),
            [ESC, 0x4F, levels] => self.port.outputs = levels,
            [ESC, 0x52] => reply(b'I', self.port.levels(&self.eeprom), context),
            [ESC, code @ ..0x80, ..] => {
                if code == 0x44 {
                    self.port.outputs = 0;
                }
                self.eeprom.command(command, context);
            }
            [ESC, 0x80..=0x91 | 0x9F, ..] => self.windows.command(command, &self.glass, context),
            [ESC, 0x9C, setting] => {
                // The datasheets give no fade times, so 50 to 200 ms for each level is a guess.
                let time_per_level = (Nanos::from(setting >> 4 & 3) + 1) * 50 * MILLISECOND;
                let from = self.brightness.level(context.time);
                self.brightness =
                    Fade { from, to: setting & 7, start: context.time, time_per_level };
            }
            _ => self.draw(command, context),
        }
    }

    fn run_macro(&mut self, number: u8, context: &mut Context<'_>) {
        // The datasheets do not say whether a macro can run another macro. Report the attempt as a
        // violation, which also stops a macro from running itself for ever.
        if core::mem::replace(&mut self.is_in_macro, true) {
            return context.report_bad_argument("run macro");
        }
        for byte in self.eeprom.macros[usize::from(number)].clone() {
            self.interpret(byte, context);
        }
        self.is_in_macro = false;
    }
}

/// Sends `value` to the host. If the module's receive buffer is on, `tag` goes first to say what
/// kind of value follows.
fn reply(tag: u8, value: u8, context: &mut Context<'_>) {
    context.reply(&[tag, value][usize::from(!context.module.is_buffered())..]);
}

impl Firmware for Gu600 {
    fn start(&mut self, _: bool, context: &mut Context<'_>) {
        self.eeprom.apply_serial_settings(context.module);
        (self.parser, self.is_testing) = (Parser::new(*context.module), false);
        (self.checksum, self.port.outputs) = (0, 0);
        self.reset();
        context.spend(30_000);
        if context.module.family == Family::K612A8 {
            context.spend(9000 * self.eeprom.used() as u64);
        }
        self.run_macro(0, context);
    }

    fn receive(&mut self, Received { byte, .. }: Received, context: &mut Context<'_>) {
        self.checksum = self.checksum.wrapping_add(byte);
        if core::mem::take(&mut self.is_testing) {
            // The datasheets do not say whether the byte that ends the self-test is also executed.
            // Assume that it is not, which is the harder case for a driver.
            return context.spend(50);
        }
        self.interpret(byte, context);
    }

    fn handle_stimulus(&mut self, stimulus: Stimulus<'_>, context: &mut Context<'_>) {
        self.port.handle_stimulus(stimulus, &self.eeprom, context);
    }

    fn glass(&self, index: usize) -> Option<&Glass> {
        (index == 0).then_some(&self.glass)
    }

    fn overlay(&self, picture: &mut Picture, now: Nanos) {
        if self.is_testing {
            let screen = (now / (1000 * MILLISECOND) % 3) as i32;
            for at in picture.bounding_box().points() {
                picture.change(at, |_| (at.x + at.y) % 2 != screen);
            }
            return;
        }
        self.overlay_cursor(picture, now);
        self.windows.overlay(picture, now);
    }

    fn state(&self, now: Nanos) -> State {
        State {
            brightness_percent: PERCENTAGES[usize::from(self.brightness.level(now))],
            is_on: self.is_on,
            is_hex: self.parser.hex_mode,
            is_idle: self.parser.is_idle() && !self.is_testing,
        }
    }
}
