//! The plan that looks for the cheapest mix of strokes.
//!
//! A pass takes an [`overview`] of the sheet, and then has three steps:
//!
//! 1. [`areas`] finds the clears, fills, inversions and outlines that pay.
//! 2. [`rules`] mends the level lines that are left, in pages where they pay together.
//! 3. [`cover`] mends the rest with strips and single dots.
//!
//! They look at the sheet through [`seeds`] and [`survey`], and weigh strokes by their [`prices`].
//! An [`account`] finds the best mix of strips and dots, and a [`quote`] applies that to a page.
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
//! shrinks to the dots that it mends. It may cover the new star, which is still dark. On a GU128x64
//! over SPI it costs 1.2 ms, where its dots would take 1.55 ms. The digit's 13 dots then go as a
//! strip of three bytes in 1 ms, and the star as a dot in 0.2 ms. One write for the page would
//! take 4.5 ms.
//!
//! There is no list of strokes: each is worked out when it is asked for, from a sheet on which
//! the caller has recorded those before it. Only its [`progress`] is kept.
//!
//! An unbroken pass never costs more than one write for each page, from its first wrong column to
//! its last. The [`budget`] sees to that.

mod account;
mod areas;
mod bits;
mod budget;
mod cover;
mod overview;
mod prices;
mod progress;
mod quote;
mod rules;
mod seeds;
mod survey;

use core::marker::PhantomData;

use super::plan::{Bookmark, Place, Plan};
use super::sheet::Sheet;
use crate::protocol::stroke::{Costs, Form, Stroke, Strokes};
use cover::Choices;
use overview::Overview;
use prices::Prices;
pub(super) use progress::Progress;

/// For a module with areas and dots.
///
/// Its progress is all that a pass needs to go on. A resumed pass works out the overview and
/// the choices again, and so begins a new budget.
#[derive(Debug)]
pub struct Planner<E> {
    progress: Progress,
    prices: Prices,
    overview: Option<Overview>,
    choices: Choices,
    module: PhantomData<E>,
}

impl<E: Strokes> Plan for Planner<E> {
    fn resume(from: Bookmark, costs: Costs) -> Self {
        Self {
            progress: match from.0 {
                Place::Planner(progress) => progress,
                Place::Spans(_) => Progress::START,
            },
            prices: costs.into(),
            overview: None,
            choices: Choices::new(),
            module: PhantomData,
        }
    }

    fn next(&mut self, sheet: &Sheet<'_>) -> Option<Stroke> {
        let Self { progress, prices, overview, choices, .. } = self;
        let overview = overview.get_or_insert_with(|| Overview::of(sheet, prices));
        let stroke = areas::next::<E>(sheet, prices, overview, progress)
            .or_else(|| rules::next(sheet, prices, overview, progress))
            .or_else(|| cover::next::<E>(sheet, prices, &overview.changed, choices, progress));
        if E::SIDEWAYS
            && let Some(Stroke { form: Form::Strip(lie), .. }) = stroke
        {
            prices.lie = lie;
        }
        stroke
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark(Place::Planner(self.progress))
    }
}
