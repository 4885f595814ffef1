//! A key press on any model.

use crate::gu600::KeypadKey;
use crate::k660::KeyEvent;

/// A key press from a keypad or from the infrared keyboard, whichever the model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnyKey {
    /// A key of the keypad on the I/O port.
    Keypad(KeypadKey),
    /// A key of the infrared keyboard.
    Keyboard(KeyEvent),
}

impl From<KeypadKey> for AnyKey {
    fn from(key: KeypadKey) -> Self {
        Self::Keypad(key)
    }
}

impl From<KeyEvent> for AnyKey {
    fn from(key: KeyEvent) -> Self {
        Self::Keyboard(key)
    }
}
