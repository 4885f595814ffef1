//! The plan that looks for the cheapest mix of strokes.
//!
//! A pass takes an [`overview`] of the sheet, and then has two steps. [`areas`] finds the clears,
//! fills, inversions and outlines that pay for themselves, and [`cover`] mends what is left with
//! strips and single dots. Both look at the sheet through [`survey`], and weigh strokes by their
//! [`prices`].
//!
//! Here a needle and two stars go, and a star and a digit come. `-` is a dot to darken, `+` a dot
//! to light and `#` a dot that stays lit.
//!
//! ```text
//! The change             1. An area (C)         2. A strip (S), a dot (D)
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
//! shrinks to the dots that it mends. It may cover the new star, which is still dark. On a GU128x64
//! over SPI it costs 1.2 ms, where its dots would take 1.55 ms. The digit's 13 dots then go as a
//! strip of three bytes in 1 ms, and the star as a dot in 0.2 ms. One write for the page would
//! take 4.5 ms.
//!
//! There is no list of strokes: each is worked out when it is asked for, from a sheet on which
//! the caller has recorded those before it.
//!
//! An unbroken pass never costs more than one write for each page, from its first wrong column to
//! its last. [`Spans`](super::Spans) costs no more than that, the areas spend only what they save
//! `Spans` or what it has to spare, and the strips of `Spans` are among the cover's choices.

mod areas;
mod bits;
mod cover;
mod overview;
mod prices;
mod survey;

use core::marker::PhantomData;

use super::plan::{Bookmark, Plan};
use super::sheet::Sheet;
use crate::protocol::stroke::{Costs, Stroke, Strokes};
pub(super) use areas::Progress as AreasProgress;
use cover::Choices;
pub(super) use cover::Progress as CoverProgress;
use overview::Overview;
use prices::Prices;

/// For a module with areas and dots.
///
/// Its bookmark says all there is to say about a pass. The overview and the choices only save it
/// from working the same things out for each stroke.
#[derive(Debug)]
pub(crate) struct Planner<E> {
    bookmark: Bookmark,
    prices: Prices,
    overview: Option<Overview>,
    choices: Option<Choices>,
    module: PhantomData<E>,
}

impl<E: Strokes> Plan for Planner<E> {
    fn resume(from: Bookmark, costs: Costs) -> Self {
        Self {
            bookmark: from,
            prices: costs.into(),
            overview: None,
            choices: None,
            module: PhantomData,
        }
    }

    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        let Self { bookmark: Bookmark(place), prices, overview, choices, .. } = self;
        let overview = overview.get_or_insert_with(|| Overview::of(sheet, prices));
        let area = areas::next::<E>(sheet, prices, overview, place);
        let stroke =
            area.or_else(|| cover::next::<E>(sheet, prices, &overview.changed, choices, place));
        if E::SIDEWAYS
            && let Some(Stroke::Strip(strip)) = stroke
        {
            prices.lie = strip.lie;
        }
        stroke
    }

    fn bookmark(&self) -> Bookmark {
        self.bookmark
    }
}
