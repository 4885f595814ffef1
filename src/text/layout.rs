//! Gives each glyph its place on the glass.

use embedded_graphics_core::geometry::Point;

use super::letters::Letters;
use super::lines::{Breaks, Room};
use super::pages::Glyph;
use super::typesetter::{Spelling, Typesetter};

/// Where a line of text lies: in its box, or about its point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Align {
    /// It starts there.
    #[default]
    Left,
    /// It is centred.
    Center,
    /// It ends there.
    Right,
}

/// A glyph and its cursor position.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub glyph: Glyph,
    pub at: Point,
    /// It does not directly follow the glyph before.
    pub moved: bool,
    pub advance: u8,
}

/// How lines are laid out, and how far the text has come.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub typesetter: Typesetter,
    pub align: Align,
    /// The left edge, and the baseline of the current line.
    pub origin: Point,
    pub breaks: Breaks,
    /// The width to wrap at and align in. At 0, lines are aligned about the origin.
    pub width: u32,
    /// The dots by which a line may pass that width, where only spacing falls off the glass.
    pub slack: u8,
    /// Lines start at multiples of this many dots.
    pub grid: u8,
    /// The dots that the current line holds.
    pub taken: u32,
    /// The text so far ended with a CR, which an LF may complete.
    pub after_return: bool,
}

impl Layout {
    pub fn place(self, text: &str) -> Placement<'_> {
        let rest = text.strip_prefix('\n').filter(|_| self.after_return).unwrap_or(text);
        let after_return = if text.is_empty() { self.after_return } else { text.ends_with('\r') };
        Placement {
            layout: Self { after_return, ..self },
            rest,
            letters: self.typesetter.letters(""),
            pending: Spelling::EMPTY,
            left: self.origin.x,
            line_ends: false,
            moved: true,
        }
    }

    fn left_of(&self, line: &str) -> i32 {
        let spare = || {
            let used = self.typesetter.end_of(line, self.taken);
            let spare = i64::from(self.width) - i64::from(used);
            let is_in_slack = (-i64::from(self.slack)..0).contains(&spare);
            if is_in_slack { 0 } else { spare.max(i32::MIN.into()) as i32 }
        };
        let left = self.origin.x.saturating_add(match self.align {
            Align::Left => 0,
            Align::Center => spare() / 2,
            Align::Right => spare(),
        });
        left.saturating_sub(left.checked_rem_euclid(self.grid.into()).unwrap_or(0))
    }
}

/// The glyphs of a text, in place. Once it has ended, `layout` is where further text goes on.
#[derive(Clone, Debug)]
pub struct Placement<'a> {
    pub layout: Layout,
    /// The lines after the current one.
    rest: &'a str,
    letters: Letters<'a>,
    /// The glyphs left of the current letter.
    pending: Spelling,
    left: i32,
    line_ends: bool,
    moved: bool,
}

impl Iterator for Placement<'_> {
    type Item = Placed;

    fn next(&mut self) -> Option<Placed> {
        let layout = &mut self.layout;
        loop {
            if let Some(glyph) = self.pending.next() {
                let at =
                    Point::new(self.left.saturating_add_unsigned(layout.taken), layout.origin.y);
                let advance = layout.typesetter.advance(glyph);
                layout.taken = layout.taken.saturating_add(advance.into());
                return Some(Placed {
                    glyph,
                    at,
                    moved: core::mem::take(&mut self.moved),
                    advance,
                });
            }
            match self.letters.next() {
                Some('\t') => {
                    (layout.taken, self.moved) =
                        (layout.typesetter.next_tab_stop(layout.taken), true);
                }
                Some(letter) => self.pending = layout.typesetter.spell(letter),
                None => {
                    if core::mem::take(&mut self.line_ends) {
                        let pitch = layout.typesetter.font.line_height();
                        layout.origin.y = layout.origin.y.saturating_add_unsigned(pitch);
                        (layout.taken, self.moved) = (0, true);
                    }
                    if self.rest.is_empty() {
                        return None;
                    }
                    let room =
                        Room { width: layout.width + u32::from(layout.slack), taken: layout.taken };
                    let (line, rest) =
                        layout.breaks.first_line(&layout.typesetter, self.rest, room);
                    (self.letters.rest, self.left) = (line, layout.left_of(line));
                    (self.rest, self.line_ends) = (rest.unwrap_or_default(), rest.is_some());
                }
            }
        }
    }
}
