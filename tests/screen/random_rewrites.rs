//! However labels are written over with no clear, their old texts leave no trace.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use fastrand::Rng;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::sim::Picture;
use noritake_vfd::text::Font;

use crate::frames::{Fit, Item, Kind, align, rotation, seeds};
use crate::support::{Simulated, rect};

fn shown<'a>(rotation: Rotation, items: impl IntoIterator<Item = &'a Item>) -> Picture {
    let ((mut vfd, sim), mut screen) = (Gu128x64::start(), Gu128x64::screen());
    screen.set_orientation(rotation);
    items.into_iter().for_each(|item| item.draw(&mut screen).unwrap());
    vfd.show(&mut screen).unwrap();
    sim.picture()
}

fn crowded_box(random: &mut Rng) -> Rectangle {
    rect(random.i32(-3..14), random.i32(-2..9), random.u32(8..60), random.u32(5..32))
}

/// A few letters, with room for others between them. The driver and the simulator draw them alike.
fn sparse_text(random: &mut Rng) -> String {
    let gaps = ["", "", "", " ", "     ", "\n", "\n\n    "];
    let letters = ["A", "M", "W", "1", "8", "_"];
    (0..3).flat_map(|_| [random.choice(letters), random.choice(gaps)]).flatten().collect()
}

#[test]
fn the_last_texts_and_the_graphics_are_all_that_shows() {
    for mut random in seeds() {
        let random = &mut random;
        let labels = [0, 1, 2].map(|index| {
            let font = if random.u8(..4) == 0 { Font::MINI } else { Font::SMALL };
            let inverted = (random.u8(..4) == 0).then_some(false);
            let kind = Kind::Label { font, align: align(random), inverted, fit: Fit::default() };
            // In a roomy box the module draws the letters.
            let roomy = rect(6 * random.i32(0..4), 8 * random.i32(0..2), 48, 48 + index);
            let area = if random.u8(..3) == 0 { crowded_box(random) } else { roomy };
            Item { kind, area, text: String::new() }
        });
        // Each item, and which of the labels it is.
        let (rotation, mut history) = (rotation(random), Vec::new());
        for _ in 0..12 {
            let which = random.usize(..4);
            let text = sparse_text(random);
            history.push(match labels.get(which) {
                Some(label) => (Item { text, ..label.clone() }, Some(which)),
                None => (Item::shape(crowded_box(random), random), None),
            });
            let is_last =
                |index: usize, which| history[index + 1..].iter().all(|(_, w)| *w != which);
            let kept = history.iter().enumerate();
            let kept =
                kept.filter(|&(index, &(_, which))| which.is_none() || is_last(index, which));
            assert_eq!(
                shown(rotation, history.iter().map(|(item, _)| item)),
                shown(rotation, kept.map(|(_, (item, _))| item)),
                "{history:?}"
            );
        }
    }
}

#[test]
fn once_every_text_is_empty_none_might_have_been_written() {
    let emptied = |item: &Item| Item { text: String::new(), ..item.clone() };
    for mut random in seeds() {
        let random = &mut random;
        let mut items: Vec<_> = (0..8).map(|_| Item::new(Size::new(48, 24), random)).collect();
        for _ in 0..12 {
            let mut item = items[random.usize(..8)].clone();
            item.move_on(random);
            items.push(item);
        }
        let labels = items.iter().filter(|item| !matches!(item.kind, Kind::Shape { .. }));
        items.extend(labels.map(emptied).collect::<Vec<_>>());
        let (rotation, empty) = (rotation(random), items.iter().map(emptied).collect::<Vec<_>>());
        assert_eq!(shown(rotation, &items), shown(rotation, &empty), "{items:?}");
    }
}
