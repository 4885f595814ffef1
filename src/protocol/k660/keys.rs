//! Decodes the keys of the KBC56A infrared keyboard, whose key codes differ from the display's
//! character codes.

use crate::protocol::reply::{FromReport, Report};

/// A key press from the GU256x8's infrared keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct KeyEvent {
    module: u8,
    code: u8,
}

/// A decoded key of the infrared keyboard.
///
/// The keyboard sends the same code for some pairs of key combinations, so the driver has to pick
/// one meaning. It decodes 9Bh, 9Ch and 9Dh as `£`, `¥` and `€`, not as Ctrl-F, Ctrl-G and Ctrl-H.
/// It decodes B2h as Ctrl-comma, not as Alt-comma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Key {
    /// A character, with Shift or Alt applied.
    Char(char),
    /// A character key pressed with Ctrl.
    Ctrl(char),
    /// A key pressed with Alt: a letter from G to Z, or the space bar.
    Alt(char),
    /// Enter. Its code depends on the keyboard's lock key, and both codes decode to this variant.
    Enter,
    /// Esc.
    Escape,
    /// Tab.
    Tab,
    /// Insert.
    Insert,
    /// Delete.
    Delete,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// Page Up.
    PageUp,
    /// Page Down.
    PageDown,
    /// Home.
    Home,
    /// End.
    End,
    /// A key combination that no other variant covers. [`KeyEvent::raw`] gives its code.
    Other,
}

impl KeyEvent {
    /// The code that the module sent.
    pub const fn raw(self) -> u8 {
        self.code
    }

    /// In a chain, the address of the module that received the key press. `None` for a single
    /// module.
    pub const fn module(self) -> Option<u8> {
        if self.module == 0 { None } else { Some(self.module) }
    }

    /// Decodes the key code into a [`Key`].
    pub const fn key(self) -> Key {
        const fn from(first: u8, first_code: u8, code: u8) -> char {
            (first + (code - first_code)) as char
        }
        match self.code {
            // Enter sends 0Ch instead of 0Dh while the keyboard's lock key is on.
            0x0C | 0x0D => Key::Enter,
            0x1B => Key::Escape,
            0x03 => Key::Tab,
            0x06 => Key::Insert,
            0x1A => Key::Delete,
            0x0B => Key::Up,
            0x0A => Key::Down,
            0x08 => Key::Left,
            0x09 => Key::Right,
            0x12 => Key::PageUp,
            0x18 => Key::PageDown,
            0x14 => Key::Home,
            0x16 => Key::End,
            code @ 0x20..=0x7E => Key::Char(code as char),
            0x9B => Key::Char('£'),
            0x9C => Key::Char('¥'),
            0x9D => Key::Char('€'),
            0xF8 => Key::Char('°'),
            0x07 => Key::Alt(' '),
            code @ 0x1C..=0x1F => Key::Alt(from(b'g', 0x1C, code)),
            code @ 0xE0..=0xE7 => Key::Alt(from(b'k', 0xE0, code)),
            code @ 0xF0..=0xF7 => Key::Alt(from(b's', 0xF0, code)),
            code @ 0x88..=0x95 => Key::Ctrl(b"?*()1234567890"[code as usize - 0x88] as char),
            code @ 0x96..=0x9A => Key::Ctrl(from(b'a', 0x96, code)),
            code @ 0x9F..=0xB0 => Key::Ctrl(from(b'i', 0x9F, code)),
            code @ 0xB1..=0xB4 => Key::Ctrl(b"',. "[code as usize - 0xB1] as char),
            _ => Key::Other,
        }
    }
}

impl FromReport for KeyEvent {
    fn from_report(Report { module, code, .. }: Report) -> Option<Self> {
        Some(Self { module, code })
    }
}
