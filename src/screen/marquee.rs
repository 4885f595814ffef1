//! The one line of text that the module can scroll by itself.
//!
//! The module scrolls what its window shows, and behind that a text, again and again. So it can
//! start anywhere in a line: the driver fills the window with the characters from that place on,
//! and gives it the line as a loop that begins with the next one. The window is cut to whole
//! characters, so that the two join.

use embedded_graphics_core::geometry::Point;

use super::layers::{Brush, LabelId, Layers};
use super::view::View;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::protocol::font::{Font, PackedFont};
use crate::text::{Glyph, LabelGlyph, Typesetter};

/// The longest text that is given to a module to scroll. Positions in the text are bytes, and an
/// encoder that scrolls must take this many codes and a terminator.
const MOST_CODES: usize = u8::MAX as usize;

/// A text that has had to be started so often in a row is too long for the time between two
/// interruptions, and is left to the driver.
const ATTEMPTS: u8 = 4;

/// Gives a model's typesetter for labels.
pub type Typesetters = fn(Font) -> Typesetter;

/// What the module is to scroll.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Text {
    /// The rows of its box that it runs through.
    pub area: Area,
    pub font: PackedFont,
    /// The line, and the spaces that let it leave its box before it comes in again.
    pub codes: heapless::Vec<u8, MOST_CODES>,
}

impl Text {
    /// Whether `other` is the same line in the same font, whatever its area and the gap after it.
    pub fn is_same_line(&self, other: &Self) -> bool {
        self.font == other.font && self.codes.trim_ascii_end() == other.codes.trim_ascii_end()
    }

    /// The code at `index`, which may be in the second time round.
    pub fn code(&self, index: usize) -> u8 {
        let index = index.checked_sub(self.codes.len()).unwrap_or(index);
        self.codes.get(index).copied().unwrap_or(b' ')
    }

    /// The glyph at `index`, which moves on to the next.
    pub fn take_glyph(&self, index: &mut u8) -> Glyph {
        let code = self.code((*index).into());
        *index = if usize::from(*index) + 1 < self.codes.len() { *index + 1 } else { 0 };
        Glyph { code, page: self.font.unpack().code_page() }
    }
}

/// How far a text has scrolled by the program's time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// How often it has left its box.
    pub lap: u32,
    /// The character at the left edge, and how many of its columns have passed that.
    pub index: u8,
    pub columns: u8,
}

/// What a frame says of its marquee.
#[derive(Clone, Copy, Debug)]
struct Wanted {
    label: LabelId,
    position: Position,
    /// Always [`cut`]. The pointer keeps that function out of firmware that has no marquee.
    cut: fn(&mut Marquee, Area),
    /// It is [`draw`], which firmware without a marquee then leaves out.
    draw: fn(&Text, &Self, &mut Layers<'_>, &View, Typesetters),
}

/// A text that the module has been given, or is being given.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// Its dots are reserved.
    pub window: Area,
    digest: Digest,
    /// The character after the last one that has been written into the window.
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
        /// When a flush last began, and when a refresh last came by.
        lap: u32,
        refreshed: Position,
        /// A refresh wants it sent again when that lap ends.
        is_due_again: bool,
    },
}

#[derive(Debug)]
pub struct Marquee {
    /// It outlives its frame, to be compared with the next one's.
    pub text: Text,
    /// Of `text`. A frame may replace that and put it back, which is no change.
    digest: Digest,
    wanted: Option<Wanted>,
    pub state: State,
    /// Starts since the text last came through whole.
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

    /// If the marquee is `label`'s, takes `area` out of it. `area` reaches the marquee's right end.
    pub fn cut(&mut self, label: LabelId, area: Area) {
        if let Some(wanted) = self.wanted
            && wanted.label == label
            && self.text.area.meets(area)
        {
            (wanted.cut)(self, area);
        }
    }

    /// Takes it from the module, and draws it where it is now.
    pub fn take_back(&mut self, layers: &mut Layers<'_>, view: &View, typesetters: Typesetters) {
        if let Some(wanted) = self.wanted.take() {
            (wanted.draw)(&self.text, &wanted, layers, &view.plain(), typesetters);
        }
    }

    /// The dots that this frame gives to the module's scrolling.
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

    /// The dots that are reserved for it.
    pub fn window(&self) -> Area {
        self.run().map_or(Area::EMPTY, |run| run.window)
    }

    /// Whether `text` is still the one that the module was given.
    pub fn has_text_of_run(&self) -> bool {
        self.run().is_some_and(|run| run.digest == self.digest)
    }

    /// Begins a run from the frame's position, if its box has room for a character.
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

    /// Says whether a refresh of `piece` can leave it running.
    ///
    /// The module cannot be asked whether it scrolls, nor how far it has come. So the piece that
    /// has the window's corner asks for a start between two laps, where no jump shows. If the
    /// program's time stands still, there is no waiting for that.
    pub fn outlasts_refresh(&mut self, piece: Area) -> bool {
        let now = self.position().filter(|_| self.has_text_of_run());
        let (Some(now), State::Scrolling { run, refreshed, is_due_again, .. }) =
            (now, &mut self.state)
        else {
            return false;
        };
        if !piece.meets(Dot { x: run.window.left, y: run.window.top }.into()) {
            return true;
        }
        *is_due_again = true;
        core::mem::replace(refreshed, now) != now
    }

    /// Gives it up if it runs in `area`, and gives the window that is then no longer reserved.
    pub fn damage(&mut self, area: Area) -> Area {
        let window = self.window();
        if !window.meets(area) {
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
