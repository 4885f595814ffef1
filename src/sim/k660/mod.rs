//! The simulated firmware of the GU256x8: alone, in a daisy chain or in a star.

mod display;
mod parser;

use std::vec;
use std::vec::Vec;

use super::clock::Nanos;
use super::firmware::{Context, Firmware, Medium, State, Stimulus};
use super::glass::Glass;
use super::module::Topology;
use super::syntax::{Syntax, Token};
use super::{Module, Picture, Received, Violation};
use display::Display;
pub use parser::Parser;

const KEY_BUFFER: usize = 16;

#[derive(Debug)]
struct Member {
    display: Display,
    /// The module's address in a chain or star, or `None` if it has not been given one.
    address: Option<u8>,
}

impl Member {
    fn send_to_host(&self, code: u8, context: &mut Context<'_>) {
        match (context.module.topology, self.address) {
            // In a star, no module's transmit line (TXD) is connected, so nothing reaches the host.
            (Topology::Star(_), _) => {}
            (_, Some(address)) => context.reply(&[0x0F, address, code]),
            (_, None) => context.reply(&[code]),
        }
    }
}

/// One or more GU256x8 modules on one link. All of them see the same bytes, so they share one
/// parser and one receive buffer.
#[derive(Debug)]
pub struct Network {
    parser: Parser,
    members: Vec<Member>,
    selected: u8,
    /// The bytes of the current command so far. A daisy chain echoes them to the host once the
    /// command is complete.
    held: Vec<u8>,
}

impl Network {
    pub fn new(module: &Module) -> Self {
        let addresses = match module.topology {
            Topology::Single => vec![None],
            Topology::Chain(count) => vec![None; count.into()],
            Topology::Star(addresses) => addresses.iter().copied().map(Some).collect(),
        };
        let member = |address| Member { display: Display::new(module), address };
        let members = addresses.into_iter().map(member).collect();
        Self { parser: Parser::new(true), members, selected: 0, held: Vec::new() }
    }

    /// The modules that execute the current command: those that the selected address matches. Until
    /// addresses are assigned, only the first module of a chain executes commands, because it
    /// forwards nothing to the others.
    fn listeners(&mut self) -> impl Iterator<Item = &mut Member> {
        let selected = self.selected;
        let listens = move |index, member: &Member| {
            member.address.map_or(index == 0, |address| selected == 0 || selected == address)
        };
        let members = self.members.iter_mut().enumerate();
        members.filter(move |(index, member)| listens(*index, member)).map(|(_, member)| member)
    }

    fn number_from(&mut self, base: u8, context: &mut Context<'_>) {
        let mut last = base;
        for member in &mut self.members {
            last = last.wrapping_add(1) & 0x7F;
            member.address = Some(last);
            context.spend(2000);
        }
        self.selected = 0;
        self.held = vec![0x00, 0x80 | last];
    }
}

impl Firmware for Network {
    fn start(&mut self, _: bool, context: &mut Context<'_>) {
        *self = Self::new(context.module);
        // Our copy of the datasheet lacks the start-up time, so use the GU600 family's 30 ms.
        context.spend(30_000);
    }

    fn receive(&mut self, byte: Received, context: &mut Context<'_>) {
        let is_star = matches!(context.module.topology, Topology::Star(_));
        self.parser.is_uart = context.medium == Medium::Uart;
        self.held.push(byte.byte);
        let token = self.parser.feed(byte);
        let is_reset = matches!(&token, Token::Command(command) if *command.bytes == [0x01]);
        context.spend(if is_reset { 50 } else { 5 });
        let mut reads_line = false;
        match token {
            Token::Partial => {}
            Token::Unknown(code) => context.effects.report(Violation::UnknownCommand(code)),
            Token::Data { byte, .. } => {
                self.listeners().for_each(|member| member.display.column(byte))
            }
            Token::Character(code) => {
                let scrolls =
                    self.listeners().map(|member| member.display.character(code, context));
                let busy = scrolls.map(|scrolls| if scrolls { 84_995 } else { 0 }).max();
                context.spend(busy.unwrap_or(0));
            }
            Token::Command(command) => match *command.bytes {
                [0x00, base @ 0x80..=0xFF] if !is_star => self.number_from(base, context),
                [0x00, address] => self.selected = address,
                [0x00] => {}
                [0x09] => reads_line = true,
                _ => self.listeners().for_each(|member| member.display.command(&command, context)),
            },
        }
        // Every module in a daisy chain forwards all commands to the next, so the last module
        // echoes them to the host.
        if self.parser.is_idle() {
            let bytes = core::mem::take(&mut self.held);
            if !is_star && self.members.last().is_some_and(|member| member.address.is_some()) {
                context.reply(&bytes);
            }
        }
        for member in self.listeners().filter(|_| reads_line) {
            member
                .display
                .line()
                .into_iter()
                .flatten()
                .for_each(|code| member.send_to_host(code, context));
        }
    }

    fn handle_stimulus(&mut self, stimulus: Stimulus<'_>, context: &mut Context<'_>) {
        let has_room = context.medium == Medium::Uart || context.effects.output.len() < KEY_BUFFER;
        if let Stimulus::Infrared { index, code } = stimulus
            && let Some(member) = self.members.get_mut(index)
            && member.display.key(code)
            && has_room
        {
            member.send_to_host(code, context);
        }
    }

    fn glass(&self, index: usize) -> Option<&Glass> {
        self.members.get(index).map(|member| &member.display.glass)
    }

    fn overlay(&self, picture: &mut Picture, now: Nanos) {
        if let Some(member) = self.members.first() {
            member.display.overlay(picture, now);
        }
    }

    fn state(&self, _: Nanos) -> State {
        let is_on = self.members.first().is_some_and(|member| member.display.is_on);
        State { brightness_percent: 100, is_on, is_hex: false, is_idle: self.parser.is_idle() }
    }
}
