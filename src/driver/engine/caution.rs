//! The hooks through which the cautious mode changes what is sent.
//!
//! The engine reaches the cautious mode's code only through these function pointers, so firmware
//! that never calls `Setup::cautious` does not link it. `driver/cautious.rs` supplies them.

use super::jobs::Job;
use crate::flush_state::RemainingDamage;
use crate::geometry::{Area, Dot};
use crate::graphics::{Bookmark, CanvasView};
use crate::protocol::Character;
use crate::protocol::command::Command;
use crate::protocol::stroke::{Costs, Stroke};
use crate::screen::compositor::Compositor;
use crate::text::glyphs::Blocks;

/// The cautious mode's hooks for a model whose encoder is `E`.
#[derive(Debug)]
pub struct Caution<E> {
    pub surfaces: SurfaceHooks,
    pub next_command: JobHook<E>,
}

/// The cautious mode's replacement for [`Job::next`]. It encodes the job's text as drawing commands
/// instead of character codes, and passes other commands through.
pub type JobHook<E> = fn(&mut dyn Job<E>, &mut DrawnText, &mut E, &mut Command) -> bool;

/// The cautious mode's hooks for flushing a screen, a canvas or a console.
#[derive(Clone, Copy, Debug)]
pub struct SurfaceHooks {
    /// Renders all of a screen's text as dots in its picture, so that no character codes are sent.
    pub draw_labels: fn(&mut Compositor<'_>),
    /// Returns the next graphic write, and advances past it. The writes first repaint the area that
    /// was overwritten, and then send the picture's changes. Returns `None` after the last write.
    pub next_strip:
        fn(&mut RemainingDamage, &mut Bookmark, &CanvasView<'_>, Costs) -> Option<Stroke>,
    /// Returns the drawing commands that draw one character, in place of its character code. The
    /// commands are clipped to the `Area`, which is the whole glass. The `bool` is true if the
    /// character's cell is already dark.
    pub blocks: fn(Character, Area, bool) -> Blocks,
}

/// The progress of a [`JobHook`] through one piece of text.
#[derive(Debug, Default)]
pub struct DrawnText {
    /// The drawing commands for the current character that have not been sent yet.
    pub blocks: Option<Blocks>,
    /// The cursor position after the characters drawn so far. Sending them as character codes would
    /// have left the module's cursor there.
    pub cursor: Option<Dot>,
}

/// Wraps a job. In the cautious mode, `hook` is set and turns the job's text into drawing commands.
/// Otherwise the job runs unchanged.
pub struct MaybeDrawn<'a, E> {
    pub job: &'a mut dyn Job<E>,
    pub hook: Option<JobHook<E>>,
    pub drawn: DrawnText,
}

impl<E> Job<E> for MaybeDrawn<'_, E> {
    fn next(&mut self, encoder: &mut E, out: &mut Command) -> bool {
        match self.hook {
            Some(hook) => hook(self.job, &mut self.drawn, encoder, out),
            None => self.job.next(encoder, out),
        }
    }

    fn data(&self, index: usize) -> u8 {
        self.job.data(index)
    }
}
