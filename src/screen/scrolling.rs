//! Scrolling labels: decides whether the module or the driver moves the text, and starts the
//! module's scrolling.
//!
//! A screen calls this code through function pointers, so firmware that never scrolls does not link
//! it.

use core::time::Duration;

use embedded_graphics_core::geometry::{Point, Size};
use embedded_graphics_core::primitives::Rectangle;

use super::compositor::Compositor;
use super::layout::{Footprint, LabelStyle, rest_of_line};
use super::marquee::{Position, State, Text};
use super::placement::{LabelPlacer, write_in_style};
use crate::geometry::{Area, Dot};
use crate::protocol::command::Command;
use crate::protocol::font::CodePage;
use crate::protocol::stroke::{AreaOp, Stroke};
use crate::protocol::{Character, Encoder, MARQUEE_SPEED, TextPen};
use crate::text::{Glyph, LabelGlyph};

/// The one-second pause before a new text starts to move, expressed as the number of dots that the
/// text would scroll in a second.
const PAUSE: u32 = MARQUEE_SPEED as u32;

/// The number of dots that a text scrolls in `elapsed`, before the initial pause is subtracted. The
/// count wraps after nearly four years.
pub fn dots_in(elapsed: Duration) -> u32 {
    let speed = u32::from(MARQUEE_SPEED);
    (elapsed.as_secs() as u32)
        .wrapping_mul(speed)
        .wrapping_add(elapsed.subsec_millis() * speed / 1000)
}

/// Writes a label that has the `scrolling` option. After the initial pause of one second, the text
/// is handed to the module to scroll, if possible.
pub fn write_scrolling(
    compositor: &mut Compositor<'_>,
    placement: &mut LabelPlacer<'_>,
    text: &str,
) {
    let (mut style, claims) = (*placement.style, &placement.claims);
    let (is_too_long, only_line) = {
        let mut lines = style.lines(text, claims, style.top(text, claims));
        let is_too_long =
            lines.clone().any(|(line, top)| style.is_too_long(line, style.room(claims, top)));
        (is_too_long, lines.next().filter(|_| lines.next().is_none()))
    };
    style.scrolled = if is_too_long { style.scrolled.saturating_sub(PAUSE) } else { 0 };
    let is_handed_over = style.scrolled > 0
        && only_line.is_some_and(|(line, _)| {
            style.typesetter.label_glyphs(line).all(|glyph| matches!(glyph, LabelGlyph::BuiltIn(_)))
                && hand_over(compositor, placement, &style, line)
        });
    if !is_handed_over {
        write_in_style(compositor, placement, &style, text);
    }
}

/// Writes the label for `Screen::marquee`. If the module can scroll the text, scrolling starts
/// without the usual one-second pause. The application might never show the later frame that would
/// end a pause.
pub fn write_marquee(compositor: &mut Compositor<'_>, placement: &mut LabelPlacer<'_>, text: &str) {
    let style = placement.style;
    let line = style.lines(text, &placement.claims, 0).next().map_or("", |(line, _)| line);
    if !hand_over(compositor, placement, style, line) {
        write_scrolling(compositor, placement, line);
    }
}

/// Makes `line` the frame's marquee, the one line that the module scrolls by itself. Returns false,
/// and adds nothing, if the line fits without scrolling or the module cannot scroll it.
fn hand_over(
    compositor: &mut Compositor<'_>,
    placement: &mut LabelPlacer<'_>,
    style: &LabelStyle,
    line: &str,
) -> bool {
    let top = style.top(line, &placement.claims);
    let size =
        Size::new(style.room(&placement.claims, top), style.typesetter.font.face().size().height);
    if !style.is_too_long(line, size.width) {
        return false;
    }
    let row = Rectangle::new(Point::new(style.rectangle.top_left.x, top), size);
    let Some((text, position)) = text_for(compositor, style, line, row) else { return false };
    let marquee = &compositor.marquee;
    let has_failed =
        marquee.text.is_same_line(&text) && marquee.has_failed() && marquee.run().is_none();
    let is_possible = !(has_failed || placement.is_dark)
        && placement.label.area.contains(text.area)
        && compositor.other_marquee(placement).is_empty()
        && compositor.will_be_blank(text.area, placement);
    if is_possible {
        let claim = rest_of_line(0, top, size.height);
        let footprint = Footprint { claim, first_row: top as i16, glyph_height: size.height as u8 };
        compositor.enter(placement, text.area, footprint);
        compositor.marquee.want(text, placement.label.id, position);
    }
    is_possible
}

/// Returns the character codes with which the module would scroll `line` through `row`, and the
/// current scroll position. Returns `None` if the module cannot scroll there, or the glyphs do not
/// all come from one of its code pages.
fn text_for(
    compositor: &Compositor<'_>,
    style: &LabelStyle,
    line: &str,
    row: Rectangle,
) -> Option<(Text, Position)> {
    let (typesetter, view, size) = (style.typesetter, &compositor.view, row.size);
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
    // Append spaces, so that the line leaves the box before it repeats. A line that nearly fills
    // the module's buffer gets only as many spaces as fit.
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

/// The outcome of one call of [`start`], which encodes at most one command.
#[derive(Debug)]
pub enum Start {
    /// No marquee is waiting to be started.
    Done,
    Preparing,
    /// The caller must encode this character, which is the next one to be written into the
    /// marquee's window before scrolling starts.
    Character(Character),
    /// The application had sent its own scroll command, and the driver had to stop that scrolling
    /// first. The dots that the stopped text left on the glass must be repainted.
    Damaged,
    /// The scroll command has been encoded, and the marquee's text follows as its data.
    Started,
}

/// The functions for the two stages of a flush that deal with the marquee.
#[derive(Clone, Debug)]
pub struct Scroller<E> {
    pub prepare: fn(&mut Compositor<'_>, &mut E, &mut Command),
    pub start: fn(&mut Compositor<'_>, &mut E, &mut Command) -> Start,
}

impl<E: Encoder> Scroller<E> {
    pub const IF_ANY: Option<Self> = if E::SCROLLS { Some(Self { prepare, start }) } else { None };
}

/// Stops any marquee that the module may be scrolling, including one that another screen or an
/// earlier program started.
pub fn stop<E: Encoder>(compositor: &mut Compositor<'_>, encoder: &mut E, out: &mut Command) {
    encoder.stop_marquee(out);
    compositor.note_own_damage(out.shape.damage);
}

/// Leaves the module's marquee running if the frame still wants that marquee. Otherwise stops it,
/// and reserves the window for the frame's new marquee, if there is one.
fn prepare<E: Encoder>(compositor: &mut Compositor<'_>, encoder: &mut E, out: &mut Command) {
    let now = compositor.marquee.position().filter(|_| compositor.marquee.has_text_of_run());
    let mut runs_on = false;
    if let State::Scrolling { lap, is_due_again, .. } = &mut compositor.marquee.state {
        runs_on =
            now.is_some_and(|now| core::mem::replace(lap, now.lap) == now.lap || !*is_due_again);
        compositor.marquee.attempts = 0;
    }
    if !runs_on {
        stop(compositor, encoder, out);
        compositor.note_own_damage(compositor.marquee.window());
        let typesetter = (compositor.typesetters)(compositor.marquee.text.font.unpack());
        if compositor.marquee.has_failed() || compositor.marquee.begin(typesetter).is_none() {
            compositor.uncover(compositor.marquee.wanted_area());
        }
        compositor.damage_around_marquee(compositor.marquee.window());
    }
    encoder.keep_marquee(out);
}

/// Writes the next character into the marquee's window. Once the window is full, starts the
/// module's scrolling.
fn start<E: Encoder>(compositor: &mut Compositor<'_>, encoder: &mut E, out: &mut Command) -> Start {
    let marquee = &mut *compositor.marquee;
    // Do not start a marquee that the application has changed since the flush called `prepare`. The
    // next call of `prepare` will set up the changed marquee.
    let now = marquee.position().filter(|_| marquee.has_text_of_run());
    let (Some(now), State::Filling { run, columns }) = (now, &mut marquee.state) else {
        return Start::Done;
    };
    let (window, font) = (run.window, marquee.text.font.unpack());
    if u32::from(*columns) < window.size().width {
        let glyph = marquee.text.take_glyph(&mut run.next);
        let advance = (compositor.typesetters)(font).advance(glyph);
        let at = Dot { x: window.left + *columns as u8, y: window.bottom + 1 };
        let character =
            Character { font, code: glyph.code, at, moved: true, advance, pen: TextPen::Overwrite };
        *columns += u16::from(advance);
        if font.knows_width_of(glyph.code) {
            return Start::Character(character);
        }
        compositor.digest.add((font, glyph.code, at));
        encoder.stroke(Stroke::area(AreaOp::Clear, character.cell()), out);
    } else if encoder.start_marquee(window, font, marquee.text.codes.len() as u16 + 1, out) {
        compositor.digest.add(&marquee.text);
        marquee.state =
            State::Scrolling { run: *run, lap: now.lap, refreshed: now, is_due_again: false };
        marquee.attempts = marquee.attempts.saturating_add(1);
        return Start::Started;
    } else if !out.shape.damage.is_empty() {
        compositor.note_own_damage(out.shape.damage);
        return Start::Damaged;
    }
    Start::Preparing
}
