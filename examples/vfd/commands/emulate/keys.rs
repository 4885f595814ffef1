//! Translates the module's keys to the letters that a Matrix Orbital keypad sends.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use noritake_vfd::Error;
use noritake_vfd::k660::Key;
use noritake_vfd::runtime::{self, AnyKey, AnyVfd};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::{process, termios};

use crate::cli::Options;
use crate::commands::keys::press;
use crate::log::log;
use crate::service::Connection;

/// The keys of LCDd's menu, each with its letter in the sample `LCDd.conf` and with LCDd's name for
/// it.
pub const MENU_KEYS: [(Key, u8, &str); 6] = [
    (Key::Left, b'A', "Left"),
    (Key::Right, b'B', "Right"),
    (Key::Up, b'C', "Up"),
    (Key::Down, b'D', "Down"),
    (Key::Enter, b'E', "Enter"),
    (Key::Escape, b'F', "Escape"),
];
/// The keyboard's other special keys, which are sent as the letters from `G` on, in this order.
const OTHER_KEYS: [Key; 7] =
    [Key::Tab, Key::Insert, Key::Delete, Key::PageUp, Key::PageDown, Key::Home, Key::End];
/// The most keys that are forwarded in one go, equal to the size of the driver's key queue. Without
/// a limit, a noisy line could stall display updates.
const MOST_AT_ONCE: usize = 32;
/// How often to poll for keys while the module is not answering. Polls are rare, as each one stalls
/// display updates until the driver times out, and the module's output may not be wired at all.
const RETRY_INTERVAL: Duration = Duration::from_secs(3);

/// Where keys come from.
pub enum Keys {
    Nowhere,
    Module,
    /// The module did not answer when it was last asked, at this time.
    SilentModule(Instant),
    /// Bytes from standard input are turned into key presses on the simulator.
    Typed,
}

impl Keys {
    pub fn new(options: &Options, are_wanted: bool) -> Self {
        match are_wanted && options.has_keys() {
            true if options.is_simulated() => Self::Typed,
            true => Self::Module,
            false => Self::Nowhere,
        }
    }

    pub fn are_read(&self) -> bool {
        !matches!(self, Self::Nowhere)
    }

    /// Calls `send` with the letter of each key that has been pressed.
    pub fn forward(&mut self, connection: &mut Connection, send: impl Fn(u8)) -> Result<()> {
        let send = |key: AnyKey| letter(key).into_iter().for_each(&send);
        match (&self, connection.rig.simulator.clone()) {
            (Self::SilentModule(asked), _) if asked.elapsed() < RETRY_INTERVAL => {}
            (Self::Module | Self::SilentModule(_), _) => {
                for _ in 0..MOST_AT_ONCE {
                    let Some(key) = connection.attempt(|vfd| self.poll(vfd))?.flatten() else {
                        break;
                    };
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
        // Polling for keys sends bytes to the module. End the trace's current line, so that those
        // bytes do not pile up in memory.
        if connection.rig.trace.has_line() {
            connection.rig.updated()?;
        }
        Ok(())
    }

    /// Asks the module for a key. A missing reply or an overflow of the key queue is not returned
    /// as an error, as writing to the display may still work.
    fn poll(&mut self, vfd: &mut AnyVfd) -> Result<Option<AnyKey>, runtime::Error> {
        let was_silent = matches!(self, Self::SilentModule(_));
        let key = match vfd.wait_for_key(Duration::ZERO) {
            Err(runtime::Error::Driver(Error::NoReply)) => {
                if !was_silent {
                    log!("going on without keys until the module answers");
                }
                *self = Self::SilentModule(Instant::now());
                return Ok(None);
            }
            Err(runtime::Error::Driver(Error::QueueOverflow)) => None,
            key => key?,
        };
        if was_silent {
            log!("the module answers again, so its keys work");
        }
        *self = Self::Module;
        Ok(key)
    }
}

/// Returns the bytes that are waiting on standard input, without blocking, or `None` at its end.
fn typed() -> Option<Vec<u8>> {
    let input = io::stdin();
    // Do not read the terminal from a background job, as that would suspend the process.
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
        // Letters are sent in lower case, as capitals stand for the special keys.
        return u8::try_from(character.to_ascii_lowercase()).ok();
    }
    let menu = MENU_KEYS.into_iter().map(|(key, letter, _)| (key, letter));
    let mut letters = menu.chain(OTHER_KEYS.into_iter().zip(b'G'..));
    letters.find_map(|(listed, letter)| (listed == key).then_some(letter))
}
