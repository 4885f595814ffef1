//! Unicode text in the modules' own fonts. No I/O.
//!
//! A character that the font has is shown as itself, whether it is composed or decomposed. In a
//! label, the driver draws most other characters itself. Any remaining character is shown as a
//! look-alike that cannot change the meaning of a number, or else as the replacement character. No
//! character can be sent as a command.

pub(crate) mod alphabet;
mod console;
mod formatted;
mod glyph_run;
pub(crate) mod glyphs;
mod label_glyphs;
mod layout;
mod letters;
mod lines;
mod look_alikes;
mod pages;
mod scroll;
pub(crate) mod typesetter;
mod unicode;

pub use console::Console;
pub(crate) use console::ConsoleChange;
pub(crate) use formatted::format;
pub use layout::{Align, VerticalAlign};
pub(crate) use layout::{Layout, Placed, Placement};
pub(crate) use lines::Breaks;
pub(crate) use pages::{Glyph, western_character};
pub(crate) use scroll::ScrollText;
pub(crate) use typesetter::LabelGlyph;
pub use typesetter::Typesetter;

pub use crate::protocol::font::{CodePage, Face, Font};
