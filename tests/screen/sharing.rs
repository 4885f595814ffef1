//! Labels that share a box, as a menu row's name and its value do.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use fastrand::Rng;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::runtime::AnyVfd;
use noritake_vfd::sim::Picture;
use noritake_vfd::text::VerticalAlign::{Bottom, Middle, Top};
use noritake_vfd::text::{Align, Font, VerticalAlign};

use crate::frames::{rotation, seeds};
use crate::support::{MODELS, glass, is_lit, lit_in, open, rect, sent};

/// Sixteen characters wide.
const ROW: Rectangle = rect(0, 0, 96, 8);
const NAME: &str = "Automatic volume";

#[derive(Clone, Copy, Debug, Default)]
struct Text<'a> {
    text: &'a str,
    font: Font,
    align: Align,
    vertical: VerticalAlign,
    wraps: bool,
    has_ellipsis: bool,
    elapsed: Option<Duration>,
    is_inverted: bool,
}

impl Text<'_> {
    fn write(&self, vfd: &mut AnyVfd, area: Rectangle) {
        let mut label = vfd.label(area, self.font).inverted(self.is_inverted);
        label = label.aligned(self.align).aligned_vertically(self.vertical);
        if self.wraps {
            label = label.wrapped();
        }
        if self.has_ellipsis {
            label = label.with_ellipsis();
        }
        if let Some(elapsed) = self.elapsed {
            label = label.scrolling(elapsed);
        }
        label.write_str(self.text).unwrap();
    }
}

fn left(text: &str) -> Text<'_> {
    Text { text, ..Text::default() }
}

fn right(text: &str) -> Text<'_> {
    Text { align: Align::Right, ..left(text) }
}

fn shown(part: &str, area: Rectangle, texts: &[Text<'_>]) -> Picture {
    glass(part, |vfd| texts.iter().for_each(|text| text.write(vfd, area)))
}

#[test]
fn a_name_ends_before_its_value_in_either_order() {
    let cut = Text { has_ellipsis: true, ..left(NAME) };
    for part in MODELS {
        for (name, row) in [(left(NAME), "Automatic vol On"), (cut, "Automatic vo… On")] {
            let expected = shown(part, ROW, &[left(row)]);
            assert_eq!(shown(part, ROW, &[name, right("On")]), expected, "{part}");
            assert_eq!(shown(part, ROW, &[right("On"), name]), expected, "{part}");
        }
    }
}

#[test]
fn a_name_scrolls_in_the_room_that_its_value_leaves() {
    let too_long_to_keep = NAME.repeat(5);
    for (part, text) in
        MODELS.into_iter().flat_map(|part| [(part, NAME), (part, &too_long_to_keep)])
    {
        // After 2.2 s the name has moved by 7 characters.
        let name = Text { elapsed: Some(Duration::from_millis(2200)), ..left(text) };
        let row = format!("{:13.13} On", &text[7..]);
        for order in [[name, right("On")], [right("On"), name]] {
            let (mut vfd, sim) = open(part);
            for is_first_frame in [true, false] {
                let Ok(()) = vfd.clear(Off);
                order.iter().for_each(|text| text.write(&mut vfd, ROW));
                vfd.show().unwrap();
                assert_eq!(sent(&sim).is_empty(), !is_first_frame, "{part} {order:?}");
            }
            assert_eq!(sim.visible(), shown(part, ROW, &[left(&row)]), "{part} {order:?}");
            sim.advance(Duration::from_millis(700));
            let (end, value) = (rect(78, 0, 18, 8), shown(part, ROW, &[right("On")]));
            let later = sim.visible();
            assert!(end.points().all(|at| is_lit(&later, at) == is_lit(&value, at)), "{part}");
        }
    }
}

#[test]
fn a_name_makes_way_for_a_value_that_grows_and_shrinks_without_a_clear() {
    let name = Text { has_ellipsis: true, ..left(NAME) };
    for part in MODELS {
        let (mut vfd, sim) = open(part);
        name.write(&mut vfd, ROW);
        for (value, row) in [("9", "Automatic vol… 9"), ("100%", "Automatic…  100%"), ("", NAME)]
        {
            right(value).write(&mut vfd, ROW);
            vfd.show().unwrap();
            assert_eq!(sim.visible(), shown(part, ROW, &[left(row)]), "{part} {value}");
        }
    }
}

#[test]
fn only_the_lines_beside_a_value_are_shortened() {
    let area = rect(0, 0, 60, 23);
    let paragraph =
        Text { wraps: true, has_ellipsis: true, ..left("one two three four five six seven") };
    let footer = Text { vertical: Bottom, ..left("end") };
    for (other, expected) in [
        (right("12"), "one two 12\nthree four\nfive six…"),
        (right("1234567890"), "1234567890\none two\nthree fou…"),
        (footer, "one two\nthree fou…\nend"),
    ] {
        let expected = shown("gu128x64", area, &[left(expected)]);
        assert_eq!(shown("gu128x64", area, &[paragraph, other]), expected);
        assert_eq!(shown("gu128x64", area, &[other, paragraph]), expected);
    }
}

#[test]
fn a_long_value_survives_the_rewriting_of_a_label_that_surrounds_it() {
    // The driver draws all text on a turned screen.
    let turned = |texts: &[Text<'_>]| {
        glass("gu128x64", |vfd| {
            vfd.set_orientation(Rotation::Deg180);
            texts.iter().for_each(|text| text.write(vfd, rect(0, 0, 126, 15)));
        })
    };
    let (value, around) = (right("HHHHHHHHHHHHHHHH"), left("A\nMMMMMMMMMMMMMMMMMMMMM"));
    assert_eq!(turned(&[value, around, left("B")]), turned(&[value, left("B")]));
}

#[test]
fn an_inverted_row_is_the_same_in_either_order_over_any_graphics() {
    let grounds = [rect(0, 0, 0, 0), rect(0, 0, 99, 1), rect(0, 3, 99, 2), rect(30, 0, 60, 8), ROW];
    for (part, ground) in MODELS.into_iter().flat_map(|part| grounds.map(|it| (part, it))) {
        let row = |texts: [Text<'_>; 2]| {
            glass(part, |vfd| {
                let Ok(()) = vfd.fill_solid(&ground, On);
                texts.iter().for_each(|text| text.write(vfd, ROW));
            })
        };
        let dark = |text| Text { is_inverted: true, ..text };
        let (name, value) = (left("Bass"), right("7.5"));
        let expected = row([dark(name), dark(value)]);
        assert!(lit_in(&expected, rect(78, 0, 18, 7)) < 18 * 7);
        for [name, value] in [[dark(name), value], [name, dark(value)]] {
            assert_eq!(row([name, value]), expected, "{part} {ground:?}");
            assert_eq!(row([value, name]), expected, "{part} {ground:?}");
        }
    }
}

/// Words of letters that are lit at both edges and in every row, so that the lit dots of a line
/// show which cells the line has. Some texts are too long for the screen to keep.
fn random_words(random: &mut Rng) -> String {
    let most = [4, 12, 30, 90][random.usize(..4)];
    (0..random.usize(1..most))
        .filter_map(|_| random.choice(b"HHHMMMNNN \n"))
        .map(|&it| char::from(it))
        .collect()
}

#[test]
fn no_two_labels_of_one_box_share_a_cell() {
    let fonts = [Font::SMALL, Font::SMALL, Font::MINI, Font::LARGE, Font::TALL.with_spacing(2)];
    for mut random in seeds() {
        let random = &mut random;
        for part in MODELS {
            let area =
                rect(random.i32(-3..9), random.i32(-2..3), random.u32(20..110), random.u32(7..34));
            // From the label that stays whole to the one that gives way to both others.
            let mut places: Vec<_> = [Align::Right, Align::Center, Align::Left]
                .into_iter()
                .flat_map(|align| [Bottom, Middle, Top].map(|vertical| (align, vertical)))
                .collect();
            while places.len() > 3 {
                places.remove(random.usize(..places.len()));
            }
            // A further label can decide whether the module or the driver scrolls a line, and
            // their laps differ. No module has `~`, so that character leaves it to the driver.
            let words = ["~", "~", ""].map(|first| format!("{first}{}", random_words(random)));
            let texts = [0, 1, 2].map(|index| Text {
                text: &words[index],
                font: fonts[random.usize(..fonts.len())],
                align: places[index].0,
                vertical: places[index].1,
                wraps: random.u8(..3) == 0,
                has_ellipsis: random.u8(..3) == 0,
                elapsed: (random.u8(..4) == 0).then(|| Duration::from_millis(random.u64(..5000))),
                is_inverted: false,
            });
            // Each label is written at least once, and some again without a clear.
            let mut order = vec![0, 1, 2, random.usize(..3), random.usize(..3)];
            order.truncate(random.usize(3..6));
            random.shuffle(&mut order);
            let turn = rotation(random);
            let [one, two, three] = [1, 2, 3].map(|count| {
                glass(part, |vfd| {
                    vfd.set_orientation(turn);
                    let written = order.iter().filter(|&&index| index < count);
                    written.for_each(|&index| texts[index].write(vfd, area));
                })
            });
            // A further label changes no dot of the others, nor any beside one in its row.
            let along = if turn == Rotation::Deg90 { Point::new(0, 1) } else { Point::new(1, 0) };
            for (before, after) in [(&one, &two), (&two, &three)] {
                let bounds = before.bounding_box();
                let lit = bounds.points().filter(|&at| is_lit(before, at));
                let near = lit.flat_map(|at| (-3..=3).map(move |dots| at + along * dots));
                assert!(
                    near.filter(|&at| bounds.contains(at))
                        .all(|at| is_lit(before, at) == is_lit(after, at)),
                    "{part} {area:?} {turn:?} {order:?} {texts:#?}{before:?}{after:?}"
                );
            }
        }
    }
}
