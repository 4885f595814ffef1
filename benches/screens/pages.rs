//! Screens of the kind that people build, written once for labels and for drawn text.

use std::time::Duration;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, iso_8859_1};
use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyle, Rectangle, Triangle};
use embedded_graphics::text::{Baseline, Text};
use noritake_vfd::Screen;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::Gu160x64;
use noritake_vfd::text::{Align, Font};

pub const FRAMES: u32 = 60;

/// Something that takes graphics and text.
pub trait Target:
    DrawTarget<Color = BinaryColor, Error = core::convert::Infallible> + Sized
{
    /// `highlight` is `Some` for the rows of a menu.
    fn text(
        &mut self,
        area: Rectangle,
        font: Font,
        align: Align,
        highlight: Option<bool>,
        text: &str,
    );
    fn ticker(&mut self, area: Rectangle, text: &str, elapsed: Duration);

    fn line(&mut self, row: i32, align: Align, text: &str) {
        self.text(rect(0, 8 * row, 160, 8), Font::SMALL, align, None, text);
    }
}

impl Target for Screen<Gu160x64> {
    fn text(
        &mut self,
        area: Rectangle,
        font: Font,
        align: Align,
        highlight: Option<bool>,
        text: &str,
    ) {
        let label = self.label(area, font).aligned(align);
        match highlight {
            Some(inverted) => label.inverted(inverted).write_str(text).unwrap(),
            None => label.write_str(text).unwrap(),
        }
    }

    fn ticker(&mut self, area: Rectangle, text: &str, elapsed: Duration) {
        self.marquee(area, Font::SMALL, text, elapsed).unwrap();
    }
}

/// The embedded-graphics font whose capitals are nearest in size, at the module's pitch, and the
/// height of those capitals.
fn drawn_font(font: Font) -> (MonoFont<'static>, i32) {
    match font {
        Font::LARGE => (MonoFont { character_spacing: 1, ..iso_8859_1::FONT_10X20 }, 13),
        _ => (iso_8859_1::FONT_6X10, 7),
    }
}

fn draw_text(
    canvas: &mut Canvas<Gu160x64>,
    area: Rectangle,
    x: i32,
    font: Font,
    color: BinaryColor,
    text: &str,
) {
    let (font, height) = drawn_font(font);
    let start = Point::new(x, area.top_left.y + height - 1);
    let text =
        Text::with_baseline(text, start, MonoTextStyle::new(&font, color), Baseline::Alphabetic);
    let Ok(_) = text.draw(&mut canvas.clipped(&area));
}

impl Target for Canvas<Gu160x64> {
    fn text(
        &mut self,
        area: Rectangle,
        font: Font,
        align: Align,
        highlight: Option<bool>,
        text: &str,
    ) {
        let is_inverted = highlight == Some(true);
        // The second label of a row finds it lit already.
        if is_inverted && align == Align::Left {
            let Ok(()) = self.fill_solid(&area, On);
        }
        let spare = area.size.width as i32
            - text.chars().count() as i32 * (font.face().size().width as i32 + 1);
        let indent = match align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        draw_text(self, area, area.top_left.x + indent, font, (!is_inverted).into(), text);
    }

    fn ticker(&mut self, area: Rectangle, text: &str, elapsed: Duration) {
        let dots = (elapsed.as_millis() * 35 / 1000) as i32;
        draw_text(self, area, area.top_left.x - dots, Font::SMALL, On, text);
    }
}

const fn rect(x: i32, y: i32, width: u32, height: u32) -> Rectangle {
    Rectangle::new(Point::new(x, y), Size::new(width, height))
}

fn bar(target: &mut impl Target, area: Rectangle, percent: u32) {
    let Ok(()) = area.into_styled(PrimitiveStyle::with_stroke(On, 1)).draw(target);
    let inside = area.offset(-2);
    let size = Size::new(inside.size.width * percent / 100, inside.size.height);
    let Ok(()) = target.fill_solid(&Rectangle::new(inside.top_left, size), On);
}

/// A sentence of words that depends on `seed` alone, of at most 26 characters.
fn sentence(seed: u32, least: usize) -> String {
    const WORDS: [&str; 12] = [
        "pump", "valve", "opened", "closed", "sensor", "flow", "heating", "low", "reset", "boiler",
        "zone", "timer",
    ];
    let (mut random, mut line) =
        (fastrand::Rng::with_seed(seed.into()), format!("{:03}", seed % 1000));
    while line.len() < least {
        line = format!("{line} {}", WORDS[random.usize(..WORDS.len())]);
    }
    line.chars().take(26).collect()
}

#[derive(Clone, Copy, Debug)]
pub enum Page {
    /// A title's marquee, the time played and a bar, at 10 frames a second.
    Player,
    /// Large digits that count the seconds, and a date.
    Clock,
    /// Six readings, and two bars.
    Dashboard,
    /// A highlight that moves down a list, which scrolls at its end.
    Menu,
    /// A line comes, and the rest move up.
    Log,
    /// Names and values: one is chosen, and then changed.
    Settings,
    /// Names and values that move up by a row, under a highlight that stays on the last.
    ScrollingMenu,
    /// Every line is new.
    FullOfText,
    /// All six are new.
    LargeDigits,
}

pub const APPLICATIONS: [Page; 6] =
    [Page::Player, Page::Clock, Page::Dashboard, Page::Menu, Page::Log, Page::Settings];

impl Page {
    pub fn draw(self, frame: u32, target: &mut impl Target) {
        let Ok(()) = target.clear(Off);
        let large = rect(0, 24, 160, 14);
        match self {
            Self::Player => {
                let title = "Clair de lune - Suite bergamasque, third movement, for piano";
                target.ticker(rect(0, 0, 160, 8), title, Duration::from_millis(100) * frame);
                let play = Triangle::new(Point::new(4, 24), Point::new(4, 38), Point::new(16, 31));
                let Ok(()) = play.into_styled(PrimitiveStyle::with_fill(On)).draw(target);
                let seconds = 57 + frame / 10;
                target.text(
                    rect(60, 24, 100, 14),
                    Font::LARGE,
                    Align::Right,
                    None,
                    &format!("{}:{:02}", seconds / 60, seconds % 60),
                );
                bar(target, rect(0, 46, 160, 7), seconds * 100 / 180);
            }
            Self::Clock => {
                let time = 12 * 3600 + 59 * 60 + 30 + frame;
                let time = format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
                target.text(large, Font::LARGE, Align::Center, None, &time);
                target.line(6, Align::Center, "Friday 18 December");
            }
            Self::Dashboard => {
                let mut random = fastrand::Rng::with_seed(frame.into());
                for (row, name) in
                    (0..).zip(["Flow", "Return", "Outside", "Tank", "Pressure", "Power"])
                {
                    target.line(row, Align::Left, name);
                    let tenths = 200 + 110 * row as u32 + random.u32(..15);
                    target.line(row, Align::Right, &format!("{}.{} °C", tenths / 10, tenths % 10));
                }
                bar(target, rect(0, 50, 160, 6), 40 + random.u32(..9));
                bar(target, rect(0, 57, 160, 6), 70 + random.u32(..5));
            }
            Self::Menu => {
                let chosen = frame % 10;
                let first = chosen.saturating_sub(6);
                target.line(0, Align::Left, "Events");
                target.line(0, Align::Right, &format!("{} of 10", chosen + 1));
                for (row, item) in (1..8).zip(first..) {
                    target.text(
                        rect(0, 8 * row, 160, 8),
                        Font::SMALL,
                        Align::Left,
                        Some(item == chosen),
                        &sentence(item, 10),
                    );
                }
            }
            Self::Log => (0..8)
                .for_each(|row| target.line(row, Align::Left, &sentence(frame + row as u32, 14))),
            Self::Settings => {
                let chosen = frame / 4 % 5;
                target.line(0, Align::Left, "Settings");
                target.line(0, Align::Right, &format!("12:{:02}", frame / 8));
                for (item, name) in (0..).zip(["Volume", "Bass", "Treble", "Balance", "Dimmer"]) {
                    let (area, highlight) =
                        (rect(0, 16 + 9 * item as i32, 160, 9), Some(item == chosen));
                    let value =
                        (0..=frame).filter(|frame| frame / 4 % 5 == item && frame % 4 > 0).count();
                    target.text(area, Font::SMALL, Align::Left, highlight, name);
                    target.text(area, Font::SMALL, Align::Right, highlight, &value.to_string());
                }
            }
            Self::ScrollingMenu => {
                for (row, item) in (0..8).zip(frame..) {
                    let (area, highlight) = (rect(0, 8 * row, 160, 8), Some(row == 7));
                    target.text(area, Font::SMALL, Align::Left, highlight, &sentence(item, 6));
                    let value = format!("{}%", item * 37 % 101);
                    target.text(area, Font::SMALL, Align::Right, highlight, &value);
                }
            }
            Self::FullOfText => (0..8).for_each(|row| {
                target.line(row, Align::Left, &sentence(111 * (8 * frame + row as u32), 26))
            }),
            Self::LargeDigits => {
                let digits: String = (0..6)
                    .filter_map(|place| char::from_digit((frame + 3 * place) % 10, 10))
                    .collect();
                target.text(large, Font::LARGE, Align::Center, None, &digits);
            }
        }
    }
}
