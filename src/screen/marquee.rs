//! A line of text that runs through a box.

use core::time::Duration;

use embedded_graphics_core::geometry::Size;
use embedded_graphics_core::primitives::Rectangle;

use super::Screen;
use super::label::{Style, draw_code};
use super::roster::{LabelId, Place};
use crate::InputError;
use crate::flush_state::Digest;
use crate::geometry::{Area, Dot};
use crate::model::Model;
use crate::model::facts::EncoderOf;
use crate::protocol::font::{CodePage, Font};
use crate::protocol::gu600::windows::SCROLL_BYTES;
use crate::protocol::{Character, MARQUEE_SPEED, Marquees};
use crate::text::{Glyph, Typesetter, lines};

/// A text that has had to be started so often in a row is too long for the time between two
/// interruptions, and is left to the driver.
const ATTEMPTS: u8 = 4;

/// What the module is to scroll.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tape {
    /// The window that it runs through.
    pub area: Area,
    pub font: Font,
    /// Without the 00h that ends them.
    pub codes: heapless::Vec<u8, { SCROLL_BYTES - 1 }>,
}

/// How far a marquee has scrolled by the program's time, in dots.
#[derive(Clone, Copy, Debug)]
struct Progress {
    /// Since its text came. It wraps.
    dots: u32,
    /// From the text's coming in until it has left the box.
    pass: u32,
}

/// A marquee that the module has been given.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Its dots are reserved.
    window: Area,
    /// Of the tape.
    digest: Digest,
    /// The progress at which its current pass began, and at which a refresh last came by.
    pass_began: u32,
    refreshed: u32,
    /// A refresh wants it sent again when that pass ends.
    is_doubted: bool,
}

/// The one marquee that the module can scroll.
#[derive(Debug)]
pub struct Marquee {
    /// It outlives its frame, to be compared with the next one's.
    pub tape: Tape,
    /// Of `tape`. A frame may replace that and put it back, which is no change.
    digest: Digest,
    is_wanted: bool,
    pub label: LabelId,
    /// Where the text starts in its box, should the driver have to draw it after all.
    indent: i32,
    progress: Progress,
    running: Option<Run>,
    attempts: u8,
}

impl Marquee {
    pub const NONE: Self = Self {
        tape: Tape { area: Area::EMPTY, font: Font::SMALL, codes: heapless::Vec::new() },
        digest: Digest::NONE,
        is_wanted: false,
        label: 0,
        indent: 0,
        progress: Progress { dots: 0, pass: 1 },
        running: None,
        attempts: 0,
    };

    /// The dots that this frame gives to the module's scrolling.
    pub fn wanted_area(&self) -> Area {
        if self.is_wanted { self.tape.area } else { Area::EMPTY }
    }

    fn want(&mut self, tape: Tape, label: LabelId, indent: i32, progress: Progress) {
        if self.tape != tape {
            (self.digest, self.attempts) = (Digest::of(&tape), 0);
            self.tape = tape;
        }
        (self.is_wanted, self.label, self.indent, self.progress) = (true, label, indent, progress);
    }

    pub fn withdraw(&mut self) {
        self.is_wanted = false;
    }

    /// Whether the module scrolls just what this frame wants.
    pub fn is_right(&self) -> bool {
        self.is_wanted && self.runs_tape()
    }

    pub fn runs_tape(&self) -> bool {
        self.running.is_some_and(|run| run.digest == self.digest)
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_hopeless(&self) -> bool {
        self.attempts >= ATTEMPTS
    }

    pub fn started(&mut self) {
        let (window, digest, now) = (self.tape.area, self.digest, self.progress.dots);
        self.running =
            Some(Run { window, digest, pass_began: now, refreshed: now, is_doubted: false });
        self.attempts = self.attempts.saturating_add(1);
    }

    /// The dots that are reserved for it.
    pub fn window(&self) -> Area {
        self.running.map_or(Area::EMPTY, |run| run.window)
    }

    /// Says whether a refresh of `piece` can leave it running.
    ///
    /// The module cannot be asked whether it scrolls, nor be told to begin in the middle of a
    /// text. So the piece that has the window's corner asks for a start between two passes, where
    /// that does not show. If the program's time stands still, there is no waiting for that.
    pub fn outlasts_refresh(&mut self, piece: Area) -> bool {
        let (now, is_right) = (self.progress.dots, self.is_right());
        let Some(run) = self.running.as_mut().filter(|_| is_right) else { return false };
        if !piece.holds(Dot { x: run.window.left, y: run.window.top }.into()) {
            return true;
        }
        run.is_doubted = true;
        core::mem::replace(&mut run.refreshed, now) != now
    }

    /// Keeps up with the program's time, and says whether the start that a refresh asked for is due.
    pub fn is_due_again(&mut self) -> bool {
        let (Progress { dots, pass }, is_right) = (self.progress, self.is_right());
        let Some(run) = self.running.as_mut().filter(|_| is_right) else { return false };
        // A time that has gone back counts as far ahead, so the wait ends however it is given.
        let travelled = dots.wrapping_sub(run.pass_began);
        run.pass_began = dots.wrapping_sub(travelled.checked_rem(pass).unwrap_or(0));
        run.is_doubted && travelled >= pass
    }

    /// Notes that it has come through a flush unharmed.
    pub fn survived(&mut self) {
        self.attempts = 0;
    }

    pub fn forget(&mut self) {
        self.running = None;
    }

    /// Gives it up if it runs in `area`, and gives the window that is then no longer reserved.
    pub fn doubt(&mut self, area: Area) -> Area {
        let lost = self.running.take_if(|run| run.window.meets(area));
        lost.map_or(Area::EMPTY, |run| run.window)
    }
}

/// The codes of `line` and their font, if the module has them all in one code page.
fn tape_of(typesetter: Typesetter, line: &str, area: Area) -> Option<Tape> {
    let (mut codes, mut page) = (heapless::Vec::new(), None);
    for glyph in typesetter.tape(line) {
        let glyph = glyph?;
        if glyph != Glyph::SPACE && *page.get_or_insert(glyph.page) != glyph.page {
            return None;
        }
        codes.push(glyph.code).ok()?;
    }
    Some(Tape {
        area,
        font: typesetter.font.with_code_page(page.unwrap_or(CodePage::Standard)),
        codes,
    })
}

impl<M: Model, const LABELS: usize, const CHARACTERS: usize> Screen<M, LABELS, CHARACTERS> {
    /// A label whose first line runs leftwards through its box for ever, at 35 dots a second, if it
    /// is too long to stand still.
    ///
    /// The GU160x64 and GU128x64 scroll one marquee by themselves, in window 1, and then nothing
    /// is sent until it changes. It comes in from the right edge. Any other is moved by the driver
    /// to where it is after `elapsed`, so give the time since the text came, and keep showing
    /// frames. That goes too for a text of over 255 characters, or with one that the font lacks,
    /// for a box that has graphics in it, and for a text whose sending other calls have cut short
    /// four times in a row.
    ///
    /// A flush undoes what other commands have done to that window or to its speed.
    pub fn marquee(
        &mut self,
        rectangle: Rectangle,
        font: Font,
        text: &str,
        elapsed: Duration,
    ) -> Result<(), InputError> {
        let mut style = Style::new::<M>(rectangle, font);
        let line = lines(text).next().unwrap_or_default();
        let width = style.width_of(line);
        if width.saturating_sub(font.spacing().into()) <= rectangle.size.width {
            return self.write_label(&style, line);
        }
        let dots = elapsed.as_millis() * u128::from(MARQUEE_SPEED) / 1000;
        let pass = width.saturating_add(rectangle.size.width);
        let progress = Progress { dots: dots as u32, pass };
        let dots = dots.checked_rem(pass.into()).unwrap_or(0) as u32;
        style.scrolled = Some(dots);
        if let Some(tape) = self.tape_for(&style, line)
            && let Some(place) = &self.place_for(&style)?
            && self.can_hand_over(&tape, place)
        {
            self.take_place(place, tape.area);
            let indent = style.marquee_indent(width, dots) as i32;
            self.marquee.want(tape, place.label.id, indent, progress);
            return Ok(());
        }
        self.write_label(&style, line)
    }

    /// What the module would be given for `line`, if it can scroll it at all.
    fn tape_for(&self, style: &Style, line: &str) -> Option<Tape> {
        let (Rectangle { top_left, size }, height) =
            (style.rectangle, style.typesetter.font.face().size().height);
        let window = Rectangle::new(top_left, Size::new(size.width, height));
        let suits = EncoderOf::<M>::SCROLLS && self.suits_module(style) && size.height >= height;
        let area = Area::on(self.glass().size(), window).filter(|_| suits)?;
        tape_of(style.typesetter, line, area)
    }

    /// The window of the frame's marquee, unless that is the label which `place` replaces.
    pub(super) fn other_marquee(&self, place: &Place) -> Area {
        let window = self.marquee.wanted_area();
        if place.replaces(self.marquee.label, window) { Area::EMPTY } else { window }
    }

    /// Whether the module can scroll `tape` in this frame.
    fn can_hand_over(&mut self, tape: &Tape, place: &Place) -> bool {
        let marquee = &self.marquee;
        let is_given_up = marquee.tape == *tape && marquee.is_hopeless() && !marquee.is_running();
        !(is_given_up || place.is_inverted)
            && self.other_marquee(place).is_empty()
            && self.other_characters_in(tape.area, place) == 0
            && self.will_be_blank(tape.area, place)
    }

    /// Takes the marquee back from the module, and draws it where it is now.
    pub(crate) fn draw_marquee(&mut self) {
        let (_, marquee, mut lettering) = self.text_and_lettering();
        let Tape { area, font, ref codes } = marquee.tape;
        let at = Dot { x: area.left, y: area.bottom + 1 };
        let mut left = i32::from(area.left) + marquee.indent;
        for &code in codes {
            let advance = Typesetter::of::<M>(font).advance(Glyph::standard(code));
            if code != b' '
                && left <= area.right.into()
                && left + i32::from(advance) > area.left.into()
            {
                let character = Character { font, code, at, moved: true, advance, opaque: true };
                draw_code::<M>(&mut lettering, marquee.label, character, left, area);
            }
            left += i32::from(advance);
        }
        self.marquee.withdraw();
    }
}
