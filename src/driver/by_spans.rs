//! `BySpans`, which sends a surface's changes as simple graphic writes instead of searching for the
//! quickest drawing commands.

use super::engine::EncoderOf;
use super::engine::flush::{Paint, PaintContext, Painted};
use crate::flush_state::FlushState;
use crate::geometry::Area;
use crate::graphics::{Bookmark, Plan, Spans};
use crate::model::Model;
use crate::protocol::Checked;
use crate::protocol::command::Command;
use crate::protocol::stroke::Stroke;

/// Wraps a [`Surface`](crate::Surface) so that it is sent with one graphic write for each run of
/// changed columns.
///
/// This saves flash: if every surface is shown like this, the firmware leaves out the planner, the
/// code that searches for the quickest drawing commands. In exchange, updates take the module
/// longer.
///
/// ```
/// # use noritake_vfd::sim::{Module, Simulator};
/// # use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};
/// # let sim = Simulator::new(Module::GU128X64);
/// # let mut vfd = Vfd::new(Gu128x64, Spi::new(sim.spi()), sim.delay()).init()?;
/// use noritake_vfd::BySpans;
///
/// let mut screen = Gu128x64::screen();
/// vfd.show(&mut BySpans(&mut screen))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BySpans<'a, S>(pub &'a mut S);

#[deny(clippy::missing_trait_methods)]
impl<M: Model, S: Paint<M>> Paint<M> for BySpans<'_, S> {
    type Plan = Spans;

    fn area(&self, encoder: &EncoderOf<M>) -> Checked<Area> {
        self.0.area(encoder)
    }

    fn flush_state(&mut self) -> &mut FlushState {
        self.0.flush_state()
    }

    fn assume_blank(&mut self) {
        self.0.assume_blank();
    }

    fn begin_round(&mut self, is_cautious: bool) {
        self.0.begin_round(is_cautious);
    }

    fn bookmark(&self) -> Bookmark {
        self.0.bookmark()
    }

    fn paint<P: Plan>(
        &mut self,
        context: &mut PaintContext<'_, P>,
        encoder: &mut EncoderOf<M>,
        out: &mut Command,
    ) -> Painted {
        self.0.paint(context, encoder, out)
    }

    fn refresh_piece(&mut self, piece: Area) -> Area {
        self.0.refresh_piece(piece)
    }

    fn has_marquee_text(&self) -> bool {
        self.0.has_marquee_text()
    }

    fn data(&self, strip: Option<Stroke>, index: usize) -> u8 {
        self.0.data(strip, index)
    }
}
