//! The plan that looks for the cheapest mix of strokes.
//!
//! A pass takes an [`overview`] of the sheet, and then has three parts:
//!
//! 1. [`areas`] finds the clears, fills, inversions and outlines that pay.
//! 2. [`lines`] fixes the horizontal lines that are left, in pages where they pay together.
//! 3. [`cover`] fixes the rest with strips and single dots.
//!
//! They read the sheet by a [`cursor`] or a [`search`], a *quad* at a time: four columns of a page,
//! as one word. They weigh strokes by their [`costs`], and an [`estimate`] says what a page would
//! still cost after a [`candidate`] area.
//!
//! Here a needle and two stars go, and a star and a digit come. `-` is a dot to darken, `+` a dot
//! to light and `#` a dot that stays lit.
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
//! A clear grows from the leftmost wrong dot up to the lit line, which it would make blink, and
//! shrinks to the dots that it fixes. It may cover the new star, which is still dark. On a GU128x64
//! over SPI it costs 1.2 ms, where its dots would take 1.55 ms. The digit's 13 dots then go as a
//! strip of three bytes in 1 ms, and the star as a dot in 0.2 ms. One write for the page would
//! take 4.5 ms.
//!
//! There is no list of strokes: each is worked out when it is asked for, from a sheet on which
//! the caller has recorded those before it. Only its bookmark is kept.
//!
//! An unbroken pass never costs more than one write for each page, from its first wrong column to
//! its last. The [`budget`] sees to that.

mod areas;
mod bits;
mod budget;
mod candidate;
mod costs;
mod cover;
mod cursor;
mod estimate;
mod lines;
mod overview;
mod search;

use core::marker::PhantomData;

use super::bookmark::{Bookmark, PlannerBookmark};
use super::plan::Plan;
use super::sheet::Sheet;
use crate::protocol::stroke::{Costs, Form, Stroke, Strokes};
use costs::SignedCosts;
use cover::Bands;
use overview::Overview;

/// For a module with areas and dots.
///
/// Its bookmark is all that a pass needs to go on. A resumed pass works out the overview and
/// the bands again, and so begins a new budget.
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

    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        let Self { bookmark, costs, overview, bands, .. } = self;
        let overview = overview.get_or_insert_with(|| Overview::of(sheet, costs));
        let stroke = areas::next::<E>(sheet, costs, overview, bookmark)
            .or_else(|| {
                let Overview { changed, line_rows, budget, .. } = overview;
                lines::next(sheet, costs, changed, line_rows, budget.needs_lines, bookmark)
            })
            .or_else(|| cover::next::<E>(sheet, costs, &overview.changed, bands, bookmark));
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
