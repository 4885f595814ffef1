//! Labels that scroll: whether the module or the driver moves one, and how the module is started.
//!
//! A screen reaches all of this through pointers, so firmware that never scrolls leaves it out.

use core::time::Duration;

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::frame::Frame;
use super::layout::LabelStyle;
use super::marquee::{Position, State, Text};
use super::placement::write_label;
use crate::geometry::{Area, Dot};
use crate::protocol::command::Command;
use crate::protocol::font::CodePage;
use crate::protocol::stroke::{AreaOp, Stroke};
use crate::protocol::{Character, Checked, Encoder, MARQUEE_SPEED, TextPen};
use crate::text::{Glyph, Sign};

/// A new text stands for a second, in which it would have scrolled by so many dots.
const PAUSE: u32 = MARQUEE_SPEED as u32;

/// How far a text would have scrolled in this time with no pause. It wraps after nearly four years.
pub fn dots_in(elapsed: Duration) -> u32 {
    let speed = u32::from(MARQUEE_SPEED);
    (elapsed.as_secs() as u32)
        .wrapping_mul(speed)
        .wrapping_add(elapsed.subsec_millis() * speed / 1000)
}

/// Writes a label with the option to scroll. The module takes it over once the pause has ended.
pub fn write_scrolling(frame: &mut Frame<'_>, style: &LabelStyle, text: &str) -> Checked {
    let (mut style, mut lines) = (*style, style.lines(text));
    let is_too_long = style.lines(text).any(|line| style.is_too_long(line));
    style.scrolled = if is_too_long { style.scrolled.saturating_sub(PAUSE) } else { 0 };
    if let (1.., Some(line), None) = (style.scrolled, lines.next(), lines.next())
        && style.typesetter.signs(line).all(|sign| matches!(sign, Sign::Own(_)))
        && hand_over(frame, &style, line)?
    {
        return Ok(());
    }
    write_label(frame, &style, text)
}

/// Writes a marquee. No further frame may come, so the module takes it at once if it can at all.
pub fn write_marquee(frame: &mut Frame<'_>, style: &LabelStyle, text: &str) -> Checked {
    let line = style.lines(text).next().unwrap_or_default();
    if style.is_too_long(line) && hand_over(frame, style, line)? {
        return Ok(());
    }
    write_scrolling(frame, style, line)
}

/// Has the module scroll `line`, and says whether it can in this frame.
fn hand_over(frame: &mut Frame<'_>, style: &LabelStyle, line: &str) -> Checked<bool> {
    let Some((text, position)) = text_for(frame, style, line) else { return Ok(false) };
    let Some(placement) = &frame.placement(style)? else { return Ok(false) };
    let marquee = &frame.marquee;
    let has_failed = marquee.text == text && marquee.has_failed() && marquee.run().is_none();
    let is_possible = !(has_failed || placement.is_dark)
        && placement.label.area.holds(text.area)
        && frame.other_marquee(placement).is_empty()
        && frame.will_be_blank(text.area, placement);
    if is_possible {
        frame.enter(placement, text.area);
        frame.marquee.want(text, placement.label.id, position);
    }
    Ok(is_possible)
}

/// What the module would be given for `line`, if it has all its glyphs in one code page.
fn text_for(frame: &Frame<'_>, style: &LabelStyle, line: &str) -> Option<(Text, Position)> {
    let (typesetter, view) = (style.typesetter, &frame.view);
    let size = Size::new(style.rectangle.size.width, typesetter.font.face().size().height);
    let row = Rectangle::new(Point::new(style.rectangle.top_left.x, style.top(line)), size);
    let area = view.area(row);
    let is_whole = Area::on(view.glass, row).is_some() && area.size().height == size.height;
    (style.can_module_scroll && view.is_upright() && is_whole).then_some(())?;

    let (mut codes, mut page, mut width) = (heapless::Vec::new(), None, 0);
    for glyph in typesetter.marquee_glyphs(line) {
        let glyph = glyph?;
        if glyph != Glyph::SPACE && *page.get_or_insert(glyph.page) != glyph.page {
            return None;
        }
        codes.push(glyph.code).ok()?;
        width += u32::from(typesetter.advance(glyph));
    }
    // A text that nearly fills the module's buffer gets a shorter gap.
    let mut gap = 0;
    while gap < size.width && codes.push(b' ').is_ok() {
        gap += u32::from(typesetter.advance(Glyph::SPACE));
    }
    let font = typesetter.font.with_code_page(page.unwrap_or(CodePage::Standard));
    let text = Text { area, font: font.pack(), codes };

    let lap = style.scrolled.wrapping_add(gap).checked_div(width + gap)?;
    let (mut next, mut columns) = (0, style.scrolled.checked_rem(width + gap)?);
    loop {
        let index = next;
        match columns.checked_sub(typesetter.advance(text.take_glyph(&mut next)).into()) {
            Some(rest) => columns = rest,
            None => return Some((text, Position { lap, index, columns: columns as u8 })),
        }
    }
}

/// What a step towards the start of a marquee has done.
#[derive(Debug, PartialEq, Eq)]
pub enum Start {
    /// There is none to start.
    Done,
    Preparing,
    /// The program's own scrolling text had to go first, and what it leaves has to be painted over.
    Damaged,
    /// The text follows as the command's data.
    Started,
}

/// The two stages of a round that are the marquee's.
#[derive(Clone, Debug)]
pub struct Scroller<E> {
    pub prepare: fn(&mut Frame<'_>, &mut E, &mut Command),
    pub start: fn(&mut Frame<'_>, &mut E, &mut Command) -> Start,
}

impl<E: Encoder> Scroller<E> {
    pub const IF_ANY: Option<Self> = if E::SCROLLS { Some(Self { prepare, start }) } else { None };
}

/// Ends the marquee that the module may be scrolling, be it another screen's or another program's.
pub fn stop<E: Encoder>(frame: &mut Frame<'_>, encoder: &mut E, out: &mut Command) {
    encoder.stop_marquee(out);
    frame.note_own_damage(out.shape.damage);
}

/// Keeps the module's marquee if it is the frame's. If not, ends it and reserves the new window.
fn prepare<E: Encoder>(frame: &mut Frame<'_>, encoder: &mut E, out: &mut Command) {
    let now = frame.marquee.position().filter(|_| frame.marquee.has_text_of_run());
    let mut runs_on = false;
    if let State::Scrolling { lap, is_due_again, .. } = &mut frame.marquee.state {
        runs_on =
            now.is_some_and(|now| core::mem::replace(lap, now.lap) == now.lap || !*is_due_again);
        frame.marquee.attempts = 0;
    }
    if !runs_on {
        stop(frame, encoder, out);
        frame.note_own_damage(frame.marquee.window());
        let typesetter = (frame.typesetters)(frame.marquee.text.font.unpack());
        if frame.marquee.has_failed() || frame.marquee.begin(typesetter).is_none() {
            frame.uncover(frame.marquee.wanted_area());
        }
        frame.damage_around_marquee(frame.marquee.window());
    }
    encoder.keep_marquee(out);
}

/// Writes the window's next character, and after the last has the module scroll.
fn start<E: Encoder>(frame: &mut Frame<'_>, encoder: &mut E, out: &mut Command) -> Start {
    let marquee = &mut *frame.marquee;
    // If the frame has changed since the round began, the next round prepares for it.
    let now = marquee.position().filter(|_| marquee.has_text_of_run());
    let (Some(now), State::Filling { run, columns }) = (now, &mut marquee.state) else {
        return Start::Done;
    };
    let (window, font) = (run.window, marquee.text.font.unpack());
    if u32::from(*columns) < window.size().width {
        let glyph = marquee.text.take_glyph(&mut run.next);
        let advance = (frame.typesetters)(font).advance(glyph);
        let at = Dot { x: window.left + *columns as u8, y: window.bottom + 1 };
        let moved = encoder.text_cursor() != Some(at);
        let character =
            Character { font, code: glyph.code, at, moved, advance, pen: TextPen::Overwrite };
        *columns += u16::from(advance);
        frame.digest.add((font, glyph.code, at));
        if font.knows_width_of(glyph.code) {
            encoder.character(character, out);
        } else {
            encoder.stroke(Stroke::area(AreaOp::Clear, character.cell()), out);
        }
    } else if encoder.start_marquee(window, font, marquee.text.codes.len() as u16 + 1, out) {
        frame.digest.add(&marquee.text);
        marquee.state =
            State::Scrolling { run: *run, lap: now.lap, refreshed: now, is_due_again: false };
        marquee.attempts = marquee.attempts.saturating_add(1);
        return Start::Started;
    } else if !out.shape.damage.is_empty() {
        frame.note_own_damage(out.shape.damage);
        return Start::Damaged;
    }
    Start::Preparing
}
