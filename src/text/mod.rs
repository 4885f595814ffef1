//! Unicode text in the modules' own fonts. No I/O.
//!
//! Each character is shown in the first of these ways that is possible:
//!
//! 1. With the module's own glyph. An accent may be precomposed or a separate combining mark.
//! 2. In a label only, with a bitmap that the driver supplies.
//! 3. As a look-alike, chosen so that it cannot change the meaning of a number.
//! 4. As the replacement character, which is `?` by default.
//!
//! Text never produces a byte that the module would take as a command.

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
