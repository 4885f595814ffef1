//! Wrapping, vertical alignment and the ellipsis, each against the same text placed line by line.

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::Label;
use noritake_vfd::model::Gu128x64;
use noritake_vfd::runtime::{AnyVfd, Paragraph};
use noritake_vfd::sim::Picture;
use noritake_vfd::text::VerticalAlign::{Bottom, Middle, Top};
use noritake_vfd::text::{Align, Font, Typesetter};

use crate::support::{MODELS, glass, open, rect};

type Options = fn(Label<'_, AnyVfd>) -> Label<'_, AnyVfd>;

fn label(part: &str, area: Rectangle, font: Font, options: Options, text: &str) -> Picture {
    glass(part, |vfd| options(vfd.label(area, font)).write_str(text).unwrap())
}

fn small(area: Rectangle, options: Options, text: &str) -> Picture {
    label("gu128x64", area, Font::SMALL, options, text)
}

/// Ten characters wide and three lines high.
const BOX: Rectangle = rect(3, 2, 60, 23);

#[test]
fn text_wraps_at_words_and_each_line_is_aligned() {
    let (text, lines) = ("Rain in Łódź, well-known", "Rain in\nŁódź,\nwell-known");
    assert_eq!(small(BOX, |it| it.wrapped(), text), small(BOX, |it| it, lines));
    assert_eq!(
        small(BOX, |it| it.wrapped().aligned(Align::Right), text),
        small(BOX, |it| it.aligned(Align::Right), lines)
    );
    assert_ne!(small(BOX, |it| it, text), small(BOX, |it| it, lines));
}

#[test]
fn a_number_keeps_its_sign() {
    let typesetter = Typesetter::new(Gu128x64, Font::SMALL);
    let wrap = |text: &str, cells: u32| {
        typesetter.wrap(text, 6 * cells).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(wrap("Garage freezer:-18.5", 18), ["Garage", "freezer:-18.5"]);
    assert_eq!(wrap("freezer:-18.5", 11), ["freezer:", "-18.5"]);
    assert_eq!(wrap("a well-known 5-star", 8), ["a well-", "known 5-", "star"]);
    for number in ["-18.5", "+3", "−7", "–7", "±2", "-.5", "-$4", "-€4", "+/-1", "-∞"] {
        for before in ["Cold (", "temp=", "freezer", "a 1234", "x "] {
            let text = format!("{before}{number}");
            for cells in 5..16 {
                let lines = wrap(&text, cells);
                assert!(lines.iter().any(|line| line.ends_with(number)), "{lines:?}");
            }
        }
    }

    let expected = small(BOX, |it| it, "Garage\nice:-18.5");
    assert_eq!(small(rect(3, 2, 72, 23), |it| it.wrapped(), "Garage ice:-18.5"), expected);
    let (mut vfd, sim) = open("gu128x64");
    vfd.write_text(Paragraph::new(rect(3, 2, 72, 23), Font::SMALL, "Garage ice:-185")).unwrap();
    assert_eq!(sim.visible(), small(BOX, |it| it, "Garage\nice:-185"));
}

const FONTS: [Font; 5] =
    [Font::MINI, Font::SMALL, Font::TALL, Font::LARGE, Font::SMALL.with_spacing(3)];

#[test]
fn a_line_that_fits_exactly_is_not_wrapped_or_cut() {
    for (part, font) in MODELS.into_iter().flat_map(|part| FONTS.map(|font| (part, font))) {
        let width =
            open(part).0.label(BOX, font).measure("12 45").width - u32::from(font.spacing());
        let (exact, narrow) = (rect(0, 0, width, 40), rect(0, 0, width - 1, 40));
        let whole = label(part, exact, font, |it| it, "12 45");
        assert_eq!(label(part, exact, font, |it| it.wrapped(), "12 45"), whole);
        assert_eq!(label(part, exact, font, |it| it.with_ellipsis(), "12 45"), whole);
        let broken = label(part, narrow, font, |it| it, "12\n45");
        assert_eq!(label(part, narrow, font, |it| it.wrapped(), "12 45"), broken);
    }
    let exact = rect(0, 0, 29, 7);
    assert_eq!(small(exact, |it| it.with_ellipsis(), "123456"), small(exact, |it| it, "1234…"));
}

#[test]
fn a_box_of_the_measured_size_holds_exactly_the_text() {
    let mut screen = Gu128x64::screen();
    assert_eq!(screen.label(BOX, Font::SMALL).measure("Wait…"), Size::new(30, 7));
    assert_eq!(screen.label(BOX, Font::LARGE).measure("œ\t1\n2"), Size::new(33, 29));
    assert_eq!(
        screen.label(BOX, Font::SMALL).wrapped().measure("one two three"),
        Size::new(42, 15)
    );
    assert_eq!(screen.label(BOX, Font::SMALL).measure(""), Size::zero());

    let roomy = rect(0, 0, 65, 64);
    for (part, font) in MODELS.into_iter().flat_map(|part| FONTS.map(|font| (part, font))) {
        for text in ["Wait…", "œ€ H\nH", "HHH HH HHHH HHHHHH H"] {
            let size = open(part).0.label(roomy, font).wrapped().measure(text);
            let fitted = Rectangle::new(Point::zero(), size);
            let in_box = |area| label(part, area, font, |it| it.wrapped().with_ellipsis(), text);
            if size.height <= roomy.size.height {
                assert_eq!(in_box(fitted), in_box(roomy), "{part} {font:?} {text}");
                let at_bottom: Options = |it| it.wrapped().aligned_vertically(Bottom);
                assert_eq!(label(part, fitted, font, at_bottom, text), in_box(roomy));
            }
        }
    }
}

#[test]
fn lines_lie_at_the_top_middle_or_bottom() {
    let at = |top, text| small(rect(3, top, 60, 30), |it| it, text);
    assert_eq!(small(BOX, |it| it.aligned_vertically(Middle), "one"), at(10, "one"));
    assert_eq!(small(BOX, |it| it.aligned_vertically(Bottom), "one"), at(18, "one"));
    let wrapped = small(BOX, |it| it.wrapped().aligned_vertically(Middle), "one another");
    assert_eq!(wrapped, at(6, "one\nanother"));
    let too_high = "1\n2\n3\n4";
    assert_eq!(
        small(BOX, |it| it.aligned_vertically(Bottom), too_high),
        small(BOX, |it| it, too_high)
    );
}

#[test]
fn labels_at_different_heights_share_a_box() {
    let shared = glass("gu128x64", |vfd| {
        for (align, text) in [(Top, "a"), (Middle, "old"), (Bottom, "c"), (Middle, "b")] {
            vfd.label(BOX, Font::SMALL).aligned_vertically(align).write_str(text).unwrap();
        }
    });
    assert_eq!(shared, small(BOX, |it| it, "a\nb\nc"));
}

#[test]
fn a_line_ends_in_an_ellipsis_only_if_it_is_cut() {
    let line = rect(0, 0, 60, 7);
    for part in MODELS {
        for (text, expected) in [
            ("0123456789", "0123456789"),
            ("0123456789  \n", "0123456789"),
            ("0123456789A", "012345678…"),
            ("01234567 9A", "01234567…"),
            ("01\n2", "01…"),
        ] {
            let cut = label(part, line, Font::SMALL, |it| it.with_ellipsis(), text);
            assert_eq!(cut, label(part, line, Font::SMALL, |it| it, expected), "{part} {text}");
        }
    }
    let mini = |options, text| label("gu128x64", rect(0, 0, 20, 5), Font::MINI, options, text);
    assert_eq!(mini(|it| it.with_ellipsis(), "ABCDEF"), mini(|it| it, "ABC..."));
}

#[test]
fn a_paragraph_keeps_its_whole_lines() {
    let (area, text) = (rect(3, 2, 60, 21), "one two three four five six");
    let cut = small(area, |it| it.wrapped().with_ellipsis().aligned_vertically(Middle), text);
    assert_eq!(cut, small(rect(3, 5, 60, 15), |it| it, "one two\nthree fou…"));
}

#[test]
fn no_box_is_too_odd() {
    let corners = [i32::MIN, -300, 0, 127, i32::MAX];
    let sides = [0, 1, 6, 1 << 31, u32::MAX];
    let (mut vfd, sim) = open("gu128x64");
    for (corner, side) in corners.into_iter().flat_map(|corner| sides.map(|side| (corner, side))) {
        for area in
            [rect(corner, 0, side, 9), rect(0, corner, 9, side), rect(corner, corner, side, side)]
        {
            let Ok(()) = vfd.clear(false.into());
            let label = vfd.label(area, Font::SMALL).wrapped().with_ellipsis().inverted(true);
            label.aligned_vertically(Bottom).write_str("odd box\nof text").unwrap();
            let label = vfd.label(area, Font::LARGE).aligned(Align::Right);
            label.scrolling(std::time::Duration::MAX).write_str("odd box").unwrap();
            vfd.show().unwrap();
            let (picture, inside) = (sim.visible(), |at: i32| {
                (0..side.into()).contains(&(i64::from(at) - i64::from(corner)))
            });
            let mut lit = picture
                .bounding_box()
                .points()
                .filter(|at| picture.is_lit(at.x as u32, at.y as u32));
            assert!(lit.all(|at| inside(at.x) || inside(at.y)), "{area:?}");
        }
    }
    assert_eq!(sim.violations(), []);
}
