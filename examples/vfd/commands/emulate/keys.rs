//! The module's keys, as the letters that a Matrix Orbital keypad sends.

use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::Result;
use noritake_vfd::Error;
use noritake_vfd::k660::Key;
use noritake_vfd::runtime::{self, AnyKey, AnyVfd};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::{process, termios};

use crate::commands::keys::press;
use crate::connection::Connection;

/// With the letters that the sample `LCDd.conf` gives them, and LCDd's names.
pub const MENU_KEYS: [(Key, u8, &str); 6] = [
    (Key::Left, b'A', "Left"),
    (Key::Right, b'B', "Right"),
    (Key::Up, b'C', "Up"),
    (Key::Down, b'D', "Down"),
    (Key::Enter, b'E', "Enter"),
    (Key::Escape, b'F', "Escape"),
];
/// From G on.
const OTHER_KEYS: [Key; 7] =
    [Key::Tab, Key::Insert, Key::Delete, Key::PageUp, Key::PageDown, Key::Home, Key::End];
/// What the driver's queue holds. A line that babbles must not keep the glass waiting.
const MOST_AT_ONCE: usize = 32;

/// Where keys come from.
pub enum Keys {
    Nowhere,
    Module,
    /// Standard input presses the simulator's, which are read only then.
    Typed,
}

impl Keys {
    /// Asks the module once, as a link that could read may have no wire back.
    pub fn find(connection: &mut Connection, are_wanted: bool) -> Result<Self> {
        if !are_wanted {
            return Ok(Self::Nowhere);
        }
        let source = if connection.rig.simulator.is_some() { Self::Typed } else { Self::Module };
        let found = connection.attempt(|vfd| match next_key(vfd) {
            Err(runtime::Error::Lacks(..)) => Ok(Self::Nowhere),
            Err(runtime::Error::Driver(Error::NoReply)) => {
                eprintln!("vfd: going on without keys, as the module does not answer");
                Ok(Self::Nowhere)
            }
            key => key.map(|_| source),
        })?;
        Ok(found.unwrap_or(Self::Nowhere))
    }

    pub fn are_read(&self) -> bool {
        !matches!(self, Self::Nowhere)
    }

    /// Calls `send` with the letter of each key that has been pressed.
    pub fn pass_on(&mut self, connection: &mut Connection, send: impl Fn(u8)) -> Result<()> {
        let send = |key: AnyKey| letter(key).into_iter().for_each(&send);
        match (&self, connection.rig.simulator.clone()) {
            (Self::Module, _) => {
                for _ in 0..MOST_AT_ONCE {
                    let Some(key) = connection.attempt(next_key)?.flatten() else { break };
                    send(key);
                }
            }
            (Self::Typed, Some(simulator)) => {
                let Some(typed) = typed() else {
                    *self = Self::Nowhere;
                    return Ok(());
                };
                for byte in typed {
                    let key = connection.attempt(|vfd| press(&simulator, vfd, byte))?;
                    key.flatten().into_iter().for_each(send);
                }
            }
            _ => {}
        }
        // Asking for keys sends bytes too, which must not pile up.
        if connection.rig.trace.has_line() {
            connection.rig.updated()?;
        }
        Ok(())
    }
}

/// Keys that were lost are no reason to give up the link.
fn next_key(vfd: &mut AnyVfd) -> Result<Option<AnyKey>, runtime::Error> {
    match vfd.wait_for_key(Duration::ZERO) {
        Err(runtime::Error::Driver(Error::QueueOverflow)) => Ok(None),
        key => key,
    }
}

/// What is waiting on standard input, or `None` once that has ended.
fn typed() -> Option<Vec<u8>> {
    let input = io::stdin();
    // A job in the background is suspended if it reads its terminal.
    let is_in_background = input.is_terminal()
        && termios::tcgetpgrp(&input).is_ok_and(|job| job != process::getpgrp());
    let waiting = poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&Timespec::default()));
    if is_in_background || waiting != Ok(1) {
        return Some(Vec::new());
    }
    let mut bytes = [0; MOST_AT_ONCE];
    let count = rustix::io::read(&input, &mut bytes).ok().filter(|&count| count > 0)?;
    Some(bytes[..count].to_vec())
}

fn letter(key: AnyKey) -> Option<u8> {
    let key = match key {
        AnyKey::Keypad(key) => return key.number().map(|number| b'A' + number - 1),
        AnyKey::Keyboard(event) => event.key(),
        _ => return None,
    };
    if let Key::Char(character) = key {
        // Capitals would be taken for the other keys.
        return u8::try_from(character.to_ascii_lowercase()).ok();
    }
    let menu = MENU_KEYS.into_iter().map(|(key, letter, _)| (key, letter));
    let mut letters = menu.chain(OTHER_KEYS.into_iter().zip(b'G'..));
    letters.find_map(|(listed, letter)| (listed == key).then_some(letter))
}
