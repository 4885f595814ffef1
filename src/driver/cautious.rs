//! The cautious mode, which sends pictures as plain graphic writes, and has the driver draw text
//! instead of sending character codes.

use super::engine::EncoderOf;
use super::engine::caution::{Caution, DrawnText, SurfaceHooks};
use super::engine::jobs::Job;
use crate::flush_state::RemainingDamage;
use crate::geometry::{Area, Dot};
use crate::graphics::{Bookmark, CanvasView, Plan, Spans, repaint};
use crate::model::Model;
use crate::protocol::command::Command;
use crate::protocol::stroke::{AreaOp, Costs, Form, Stroke, Strokes};
use crate::protocol::{Character, DrawGlyphs, EncodeStrokes, Encoder};
use crate::screen::compositor::Compositor;
use crate::text::glyphs::Blocks;
use crate::text::{Glyph, LabelGlyph, Typesetter};

/// The cautious mode's hooks for model `M`.
pub const fn caution<M: Model>() -> Caution<EncoderOf<M>> {
    Caution {
        surfaces: SurfaceHooks { draw_labels, next_strip, blocks: blocks::<M> },
        next_command: next_command::<M>,
    }
}

fn draw_labels(compositor: &mut Compositor<'_>) {
    compositor.uncover(Area::ALL);
    compositor.cells.tidy();
}

fn next_strip(
    damage: &mut RemainingDamage,
    bookmark: &mut Bookmark,
    view: &CanvasView<'_>,
    costs: Costs,
) -> Option<Stroke> {
    if !damage.area.is_empty() {
        return Some(repaint::next::<Spans>(damage, view, &costs));
    }
    let mut spans = Spans::resume(*bookmark, costs);
    let strip = spans.next(view)?;
    *bookmark = spans.bookmark();
    Some(strip)
}

/// Returns the area and dot commands that draw one character of a console or of `Vfd::text_at`. A
/// graphic write would not do: it is 8 rows high, so it would overwrite neighbouring dots whose
/// state the driver does not know.
fn blocks<M: Model>(character: Character, glass: Area, is_dark: bool) -> Blocks {
    let Character { font, code, at, .. } = character;
    let glyph = Glyph { code, page: font.code_page() };
    let shape = Typesetter::for_labels::<M>(font).shape(LabelGlyph::BuiltIn(glyph));
    Blocks::new(shape, Area { left: at.x, ..character.cell() }.intersection(glass), is_dark)
}

fn next_command<M: Model>(
    job: &mut dyn Job<EncoderOf<M>>,
    drawn: &mut DrawnText,
    encoder: &mut EncoderOf<M>,
    out: &mut Command,
) -> bool {
    // A GU256x8 has no area or dot commands to draw text with, so it is sent character codes even
    // in the cautious mode.
    if !EncoderOf::<M>::AREAS {
        return job.next(encoder, out);
    }
    let glass = encoder.glass();
    loop {
        let mut rest = drawn.blocks.iter_mut().flatten();
        if let Some(stroke) = rest.find_map(|block| with_users_pen(block, encoder)) {
            encoder.stroke(stroke, out);
            return true;
        }
        let Some(character) = job.next_character() else { break };
        let x = character.at.x.saturating_add(character.advance).min(glass.last.x);
        drawn.cursor = Some(Dot { x, ..character.at });
        drawn.blocks = Some(blocks::<M>(character, glass.whole(), false));
    }
    // Move the module's cursor to the end of the text, where a later `Vfd::write_codes` call
    // expects it.
    if let Some(cursor) = drawn.cursor.take() {
        encoder.end_drawn_text(cursor, out);
    }
    !out.is_empty() || job.next(encoder, out)
}

/// Adapts `block`, one drawing command of a glyph, to the user's write mode (overwrite, AND, OR or
/// XOR). Returns `None` if the block would change no dots in that mode.
fn with_users_pen(block: Stroke, encoder: &impl DrawGlyphs) -> Option<Stroke> {
    let is_lit = matches!(block.form, Form::Dot { lit: true } | Form::Area(AreaOp::Fill));
    Some(match encoder.pen_effect(is_lit)? {
        AreaOp::Invert => Stroke::area(AreaOp::Invert, block.bounds),
        _ => block,
    })
}
