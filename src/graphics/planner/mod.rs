//! The planner, which looks for the cheapest mix of drawing commands for a flush.
//!
//! A dot is *dirty* if the wanted picture differs there from what the display shows. A pass over
//! the canvas starts with an [`overview`] of the dirty dots, and then has three stages:
//!
//! 1. [`areas`] finds the clears, fills, inversions and outlines that save time.
//! 2. [`lines`] sends all of a page's remaining horizontal lines as area commands, if that is
//!    faster.
//! 3. [`cover`] sends the rest as bitmap strips and single dots.
//!
//! The stages read the canvas through [`cursor`] and [`search`], one *quad* at a time: 4 columns of
//! an 8-row page, as one 32-bit word. They compare commands by their [`costs`], and [`estimate`]
//! says what a page would still cost after a [`candidate`] area.
//!
//! In this example a gauge's needle and two single dots (stars) disappear, and a new star and a
//! digit appear. `-` is a dot to darken, `+` a dot to light and `#` a dot that stays lit.
//!
//! ```text
//! The change             An area (C)            A strip (S), a dot (D)
//! ..-.........#...+++.   ..CCCCCCCC..#...+++.   ............#...SSS.
//! ..-......-..#...+.+.   ..CCCCCCCC..#...+.+.   ............#...SSS.
//! ...-........#...+++.   ..CCCCCCCC..#...+++.   ............#...SSS.
//! ...-....+...#...+.+.   ..CCCCCCCC..#...+.+.   ........D...#...SSS.
//! ....-.......#...+++.   ..CCCCCCCC..#...+++.   ............#...SSS.
//! ....-.-.....#.......   ..CCCCCCCC..#.......   ............#...SSS.
//! .....-......#.......   ..CCCCCCCC..#.......   ............#...SSS.
//! .....-......#.......   ..CCCCCCCC..#.......   ............#...SSS.
//! ```
//!
//! A clear grows from the leftmost dirty dot up to the lit line, which it must not erase, and then
//! shrinks to the dots that it fixes. It may cover the new star, which is still dark. On a GU128x64
//! over SPI the clear takes 1.2 ms, where single dots would take 1.55 ms. The digit's 13 dots then
//! go as a strip of three bytes in 1 ms, and the star as a dot in 0.2 ms. One bitmap write for the
//! whole change would take 4.5 ms.
//!
//! The planner keeps no list of commands, only a bookmark of its progress. It computes each command
//! on request, from a canvas in which the caller has marked the earlier commands as shown.
//!
//! [`cost_limit`] ensures that an uninterrupted pass never costs more than one bitmap write for
//! each page, from its first dirty column to its last.

mod areas;
mod bits;
mod candidate;
mod cost_limit;
mod costs;
mod cover;
mod cursor;
mod estimate;
mod lines;
mod overview;
mod search;

use core::marker::PhantomData;

use super::bookmark::{Bookmark, PlannerBookmark};
use super::canvas_view::CanvasView;
use super::plan::Plan;
use crate::protocol::stroke::{Costs, Form, Stroke, Strokes};
use costs::SignedCosts;
use cover::Bands;
use overview::Overview;

/// The flush plan for modules that have area and single-dot commands.
///
/// Only `bookmark` is needed to resume an interrupted flush. A resumed planner recomputes
/// `overview` and `bands`, and so gets a new time budget that is based on the remaining changes.
#[derive(Debug)]
pub struct Planner<E> {
    bookmark: PlannerBookmark,
    costs: SignedCosts,
    overview: Option<Overview>,
    bands: Bands,
    module: PhantomData<E>,
}

impl<E: Strokes> Plan for Planner<E> {
    fn resume(from: Bookmark, costs: Costs) -> Self {
        Self {
            bookmark: match from {
                Bookmark::Planner(bookmark) => bookmark,
                Bookmark::Spans(_) => PlannerBookmark::START,
            },
            costs: costs.into(),
            overview: None,
            bands: Bands::new(),
            module: PhantomData,
        }
    }

    fn next(&mut self, canvas: &CanvasView<'_>) -> Option<Stroke> {
        let Self { bookmark, costs, overview, bands, .. } = self;
        let overview = overview.get_or_insert_with(|| Overview::of(canvas, costs));
        let stroke = areas::next::<E>(canvas, costs, overview, bookmark)
            .or_else(|| {
                let Overview { changed, line_rows, cost_limit, .. } = overview;
                lines::next(canvas, costs, changed, line_rows, cost_limit.needs_lines, bookmark)
            })
            .or_else(|| cover::next::<E>(canvas, costs, &overview.changed, bands, bookmark));
        if E::SIDEWAYS
            && let Some(Stroke { form: Form::Strip(axis), .. }) = stroke
        {
            costs.axis = axis;
        }
        stroke
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark::Planner(self.bookmark)
    }
}
