//! Animations for any size of glass. They use no `std`, so the microcontroller runs them too.

mod instruments;

use embedded_graphics::mono_font::ascii::{FONT_5X7, FONT_10X20};
use embedded_graphics::mono_font::{MonoFont, MonoTextStyle};
use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};
use instruments::Frame;

pub const FRAMES: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub enum Scene {
    Counter,
    Meters,
    Menu,
    Needle,
    Ball,
    Ticker,
    Plot,
    Pages,
    Stars,
    Noise,
    Gauges,
    Warp,
    Snow,
    Dialog,
    Log,
    Grid,
    Chart,
    Shapes,
}

pub const SCENES: [Scene; 18] = {
    use Scene::*;
    [
        Counter, Meters, Menu, Needle, Ball, Ticker, Plot, Pages, Stars, Noise, Gauges, Warp, Snow,
        Dialog, Log, Grid, Chart, Shapes,
    ]
};

pub const WORDS: &str =
    "Pump 2 running, inlet 3.4 bar, outlet 7.1 bar, flow 118 l/min, next service in 41 days. ";

/// A number below `limit` that depends only on `seed`.
fn scatter(seed: u32, limit: u32) -> u32 {
    let mixed = seed.wrapping_mul(0x9E37_79B1);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 12) % limit
}

fn point(x: u32, y: u32) -> Point {
    Point::new(x as i32, y as i32)
}

impl Scene {
    pub fn draw<T: DrawTarget<Color = BinaryColor>>(
        self,
        frame: u32,
        target: &mut T,
    ) -> Result<(), T::Error> {
        let glass = target.bounding_box();
        let Size { width, height } = glass.size;
        let pen = PrimitiveStyle::with_stroke(On, 1);
        let write = |target: &mut T, text: &str, at, font: &MonoFont, color| {
            Text::with_baseline(text, at, MonoTextStyle::new(font, color), Baseline::Top)
                .draw(target)
                .map(drop)
        };
        target.clear(Off)?;
        match self {
            Self::Counter => {
                let digits =
                    [1000, 100, 10, 1].map(|place| b'0' + ((1980 + 7 * frame) / place % 10) as u8);
                let font = if height > 20 { &FONT_10X20 } else { &FONT_5X7 };
                write(
                    target,
                    core::str::from_utf8(&digits).unwrap_or(""),
                    point(37, (height - 7) / 3),
                    font,
                    On,
                )
            }
            Self::Meters => (0..width / 10).try_for_each(|meter| {
                let level = (scatter(meter, height) + scatter(frame * 64 + meter, height)) / 2 + 1;
                target.fill_solid(
                    &Rectangle::new(point(meter * 10, height - level), Size::new(8, level)),
                    On,
                )
            }),
            Self::Menu => {
                let (rows, columns) = ((height / 10).max(1), width / 56);
                (0..rows * columns).try_for_each(|item| {
                    let corner = point(item / rows * 56, item % rows * 10);
                    let chosen = item == frame % (rows * columns);
                    target.fill_solid(&Rectangle::new(corner, Size::new(54, 9)), chosen.into())?;
                    write(
                        target,
                        &WORDS[item as usize * 5..][..9],
                        corner + point(2, 1),
                        &FONT_5X7,
                        (!chosen).into(),
                    )
                })
            }
            Self::Needle => {
                let pivot = point(width / 2, height - 1);
                Circle::with_center(pivot, 2 * height - 2).into_styled(pen).draw(target)?;
                Line::new(pivot, point(width / 4 + frame * width / 32, height / 5))
                    .into_styled(pen)
                    .draw(target)
            }
            Self::Ball => {
                glass.into_styled(pen).draw(target)?;
                let corner = point(3 + 5 * frame, (3 * frame).abs_diff(24) % (height - 4));
                Circle::new(corner, height / 4 + 3)
                    .into_styled(PrimitiveStyle::with_fill(On))
                    .draw(target)
            }
            Self::Ticker => write(
                target,
                WORDS,
                Point::new(-(frame as i32), height as i32 / 2 - 4),
                &FONT_5X7,
                On,
            ),
            Self::Plot => (0..width / 4).try_for_each(|step| {
                let sample = |step| point(step * 4, height / 4 + scatter(step + frame, height / 2));
                Line::new(sample(step), sample(step + 1)).into_styled(pen).draw(target)
            }),
            Self::Pages => (0..height / 8).try_for_each(|row| {
                let line = &WORDS[scatter(frame * 8 + row, 60) as usize..];
                write(
                    target,
                    &line[..8 + scatter(frame + row, 18) as usize],
                    point(0, row * 8),
                    &FONT_5X7,
                    On,
                )
            }),
            Self::Stars => target.draw_iter((0..30).map(|star| {
                Pixel(
                    point(
                        (scatter(star, width) + frame * (1 + star % 3)) % width,
                        scatter(star + 99, height),
                    ),
                    On,
                )
            })),
            Self::Noise => target
                .fill_contiguous(&glass, (frame << 16..).map(|dot| (scatter(dot, 2) == 1).into())),
            Self::Gauges => Frame::new(frame, target).gauges(),
            Self::Warp => Frame::new(frame, target).warp(),
            Self::Snow => Frame::new(frame, target).snow(),
            Self::Dialog => Frame::new(frame, target).dialog(),
            Self::Log => Frame::new(frame, target).log(),
            Self::Grid => Frame::new(frame, target).grid(),
            Self::Chart => Frame::new(frame, target).chart(),
            Self::Shapes => Frame::new(frame, target).shapes(),
        }
    }
}
