//! The state of the marquee: the one line of text that the module can scroll by itself.
//!
//! The module scrolls text through a window. The window's existing contents scroll out first,
//! followed by a text that repeats for ever. The driver uses this to start a marquee at any
//! character. For example, to start `ABCDEF` at `C` in a window of two characters, it writes `CD`
//! into the window, and then sends `EFABCD` as the repeating text.
//!
//! The window is narrowed to a whole number of characters, so that its contents and the repeating
//! text join without a gap.

use embedded_graphics_core::geometry::Point;

use super::layers::{Brush, LabelId, Layers};
use super::view::View;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::font::{Font, PackedFont};
use crate::text::{Glyph, LabelGlyph, Typesetter};

/// The most characters that a module is given to scroll. The limit lets an index into the text fit
/// in a `u8`. An encoder that supports scrolling must accept this many codes and a terminator.
const MOST_CODES: usize = u8::MAX as usize;

/// The most attempts in a row to send a marquee's text to the module. If they are all interrupted,
/// sending evidently takes longer than the time between interruptions. The driver then scrolls the
/// text itself.
const ATTEMPTS: u8 = 4;

/// A function that takes a font, and returns the [`Typesetter`] that lays out the model's labels in
/// that font.
pub type Typesetters = fn(Font) -> Typesetter;

/// A line for the module to scroll, as character codes.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Text {
    /// The part of the label's box that the line scrolls through.
    pub area: Area,
    pub font: PackedFont,
    /// The line's character codes, padded with spaces so that the line scrolls out of the box
    /// before it repeats.
    pub codes: heapless::Vec<u8, MOST_CODES>,
}

impl Text {
    /// Whether `other` has the same characters in the same font, ignoring the areas and any
    /// trailing spaces.
    pub fn is_same_line(&self, other: &Self) -> bool {
        self.font == other.font && self.codes.trim_ascii_end() == other.codes.trim_ascii_end()
    }

    /// The character code at `index` in two copies of the text placed end to end. Returns a space
    /// if `index` is past the end of the second copy.
    pub fn code(&self, index: usize) -> u8 {
        let index = index.checked_sub(self.codes.len()).unwrap_or(index);
        self.codes.get(index).copied().unwrap_or(b' ')
    }

    /// Returns the glyph at `index`, and advances `index`, wrapping at the end of the text.
    pub fn take_glyph(&self, index: &mut u8) -> Glyph {
        let code = self.code((*index).into());
        *index = if usize::from(*index) + 1 < self.codes.len() { *index + 1 } else { 0 };
        Glyph { code, page: self.font.unpack().code_page() }
    }
}

/// How far a marquee's text should have scrolled, calculated from the elapsed time that the
/// application passed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// How many times the text has scrolled out of its box.
    pub lap: u32,
    /// The index of the character at the left edge of the box.
    pub index: u8,
    /// How many dot columns of the leftmost character have already scrolled out of the box.
    pub columns: u8,
}

/// The marquee that the current frame asks for.
#[derive(Clone, Copy, Debug)]
struct Wanted {
    label: LabelId,
    position: Position,
    /// Always the function [`cut`], which narrows the marquee. It is called through a pointer so
    /// that firmware with no marquee does not link it.
    cut: fn(&mut Marquee, Area),
    /// Always the function [`draw`], which draws the marquee's text as dots. It is called through a
    /// pointer so that firmware with no marquee does not link it.
    draw: fn(&Text, &Self, &mut Layers<'_>, &View, Typesetters),
}

/// The window and progress of a marquee that has been sent to the module, or is being sent.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// The module's scrolling window. Its dots are reserved, so that graphics commands keep out.
    pub window: Area,
    digest: Digest,
    /// The index of the next character to write into the window, or to scroll in once the window is
    /// full.
    pub next: u8,
}

#[derive(Clone, Copy, Debug)]
#[repr(u8)] // so that a new screen is all zeros
pub enum State {
    Idle,
    Filling {
        run: Run,
        columns: u16,
    },
    Scrolling {
        run: Run,
        /// How many times the text had scrolled out of its box when a flush last began.
        lap: u32,
        /// The text's scroll position when a refresh of the glass last reached the window.
        refreshed: Position,
        /// Whether a refresh of the glass has scheduled a restart of the marquee. The restart waits
        /// until the text has scrolled out of its box.
        is_due_again: bool,
    },
}

#[derive(Debug)]
pub struct Marquee {
    /// The text that a frame last asked to scroll. It outlives that frame, so that the next frame's
    /// text can be compared with it.
    pub text: Text,
    /// A hash of the field `text`. It is compared with the hash of the text that the module was
    /// given. So if the application changes the text and changes it back before a flush, the
    /// module's scrolling is not restarted.
    digest: Digest,
    wanted: Option<Wanted>,
    pub state: State,
    /// How many times the marquee has been started since its text was last sent completely.
    pub attempts: u8,
}

impl Marquee {
    pub const NONE: Self = Self {
        text: Text {
            area: Area::ORIGIN,
            font: Font::MINI.fixed().pack(),
            codes: heapless::Vec::new(),
        },
        digest: Digest::NONE,
        wanted: None,
        state: State::Idle,
        attempts: 0,
    };

    pub fn want(&mut self, text: Text, label: LabelId, position: Position) {
        if self.text != text {
            if !self.text.is_same_line(&text) {
                self.attempts = 0;
            }
            self.digest = Digest::of(&text);
            self.text = text;
        }
        self.wanted = Some(Wanted { label, position, cut, draw });
    }

    pub fn move_to(&mut self, area: Area) {
        self.text.area = area;
        self.digest = Digest::of(&self.text);
    }

    pub fn withdraw(&mut self) {
        self.wanted = None;
    }

    /// If the marquee belongs to `label` and overlaps `area`, narrows the marquee so that it ends
    /// to the left of `area`.
    pub fn cut(&mut self, label: LabelId, area: Area) {
        if let Some(wanted) = self.wanted
            && wanted.label == label
            && self.text.area.intersects(area)
        {
            (wanted.cut)(self, area);
        }
    }

    /// Removes the marquee from the frame, and draws its text as dots at its current position
    /// instead.
    pub fn take_back(&mut self, layers: &mut Layers<'_>, view: &View, typesetters: Typesetters) {
        if let Some(wanted) = self.wanted.take() {
            (wanted.draw)(&self.text, &wanted, layers, &view.plain(), typesetters);
        }
    }

    /// The area in which the current frame wants the module to scroll, or an empty area.
    pub fn wanted_area(&self) -> Area {
        if self.wanted.is_some() { self.text.area } else { Area::EMPTY }
    }

    pub fn label(&self) -> Option<LabelId> {
        self.wanted.map(|wanted| wanted.label)
    }

    pub fn position(&self) -> Option<Position> {
        self.wanted.map(|wanted| wanted.position)
    }

    pub fn has_failed(&self) -> bool {
        self.attempts >= ATTEMPTS
    }

    pub fn run(&self) -> Option<&Run> {
        match &self.state {
            State::Idle => None,
            State::Filling { run, .. } | State::Scrolling { run, .. } => Some(run),
        }
    }

    /// The window that is reserved for the module's scrolling. It is empty unless a marquee is
    /// running or is being sent.
    pub fn window(&self) -> Area {
        self.run().map_or(Area::EMPTY, |run| run.window)
    }

    /// Whether the module has been given, or is being given, the text that is now in `self.text`.
    pub fn has_text_of_run(&self) -> bool {
        self.run().is_some_and(|run| run.digest == self.digest)
    }

    /// Chooses the module's scrolling window, and prepares to fill it with text, starting at the
    /// current scroll position. Returns `None` if the frame has no marquee, or if not even one
    /// character fits.
    pub fn begin(&mut self, typesetter: Typesetter) -> Option<()> {
        let (area, next) = (self.text.area, self.position()?.index);
        let (mut index, mut end) = (next, u32::from(area.left));
        loop {
            let further = end + u32::from(typesetter.advance(self.text.take_glyph(&mut index)));
            if further > u32::from(area.right) + 1 {
                break;
            }
            end = further;
        }
        let window = (end > area.left.into()).then(|| Area { right: (end - 1) as u8, ..area })?;
        self.state = State::Filling { run: Run { window, digest: self.digest, next }, columns: 0 };
        Some(())
    }

    /// Returns whether the marquee can keep running while the area `piece` is refreshed, that is,
    /// sent again in case the module has lost it.
    ///
    /// The driver cannot ask the module whether it is still scrolling, so a refresh must restart
    /// the marquee. When `piece` contains the window's top left corner, this method schedules the
    /// restart. The restart waits until the text has scrolled out of its box, so that no jump is
    /// visible.
    ///
    /// The scroll position comes from the elapsed time that the application passes in. If the
    /// position has not changed since the last refresh, the wait might never end. This method then
    /// returns false, so that the marquee restarts at once.
    pub fn outlasts_refresh(&mut self, piece: Area) -> bool {
        let now = self.position().filter(|_| self.has_text_of_run());
        let (Some(now), State::Scrolling { run, refreshed, is_due_again, .. }) =
            (now, &mut self.state)
        else {
            return false;
        };
        if !piece.intersects(Dot { x: run.window.left, y: run.window.top }.into()) {
            return true;
        }
        *is_due_again = true;
        core::mem::replace(refreshed, now) != now
    }

    /// If the marquee's window touches `area`, forgets that the marquee is running and returns the
    /// window, which must be repainted. Otherwise returns an empty area.
    pub fn damage(&mut self, area: Area) -> Area {
        let window = self.window();
        if !window.intersects(area) {
            return Area::EMPTY;
        }
        self.state = State::Idle;
        window
    }
}

fn cut(marquee: &mut Marquee, area: Area) {
    let old = marquee.text.area;
    if area.left > old.left {
        marquee.move_to(Area { right: area.left - 1, ..old });
    } else {
        marquee.withdraw();
    }
}

fn draw(
    text: &Text,
    wanted: &Wanted,
    layers: &mut Layers<'_>,
    view: &View,
    typesetters: Typesetters,
) {
    let (typesetter, Position { mut index, columns, .. }) =
        (typesetters(text.font.unpack()), wanted.position);
    let brush = Brush { label: wanted.label, lit: true, clip: text.area };
    let mut corner =
        Point::new(i32::from(text.area.left) - i32::from(columns), text.area.top.into());
    while corner.x <= text.area.right.into() {
        let glyph = text.take_glyph(&mut index);
        if glyph.code != b' ' {
            layers.draw_glyph(typesetter.shape(LabelGlyph::BuiltIn(glyph)), corner, view, brush);
        }
        corner.x += i32::from(typesetter.advance(glyph));
    }
}
