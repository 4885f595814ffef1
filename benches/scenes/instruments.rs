//! Scenes in which thin or scattered things move among others that stand still.

use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::ascii::{FONT_5X7, FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle, Triangle};
use embedded_graphics::text::{Baseline, Text};

use super::{WORDS, point, scatter};

const PEN: PrimitiveStyle<BinaryColor> = PrimitiveStyle::with_stroke(On, 1);

/// The point `length` away from `centre`, at `angle` 64ths of a turn clockwise from the left.
fn towards(centre: Point, angle: u32, length: u32) -> Point {
    // A parabola is near enough to a sine.
    let sine = |angle: u32| {
        let (part, sign) = ((angle % 32) as i32, if angle % 64 < 32 { 1 } else { -1 });
        sign * part * (32 - part) * length as i32 / 256
    };
    centre - Point::new(sine(angle + 16), sine(angle))
}

/// One frame, to be drawn on a dark target.
pub struct Frame<'a, T> {
    target: &'a mut T,
    number: u32,
    size: Size,
}

impl<'a, T: DrawTarget<Color = BinaryColor>> Frame<'a, T> {
    pub fn new(number: u32, target: &'a mut T) -> Self {
        Self { size: target.bounding_box().size, target, number }
    }

    fn line(&mut self, from: Point, to: Point) -> Result<(), T::Error> {
        Line::new(from, to).into_styled(PEN).draw(self.target)
    }

    fn write(&mut self, text: &str, at: Point) -> Result<(), T::Error> {
        let style = MonoTextStyle::new(&FONT_5X7, On);
        Text::with_baseline(text, at, style, Baseline::Top).draw(self.target).map(drop)
    }

    /// Two needles that swing inside scales, one of them thick.
    pub fn gauges(&mut self) -> Result<(), T::Error> {
        let Size { width, height } = self.size;
        let radius = (height - 2).min(width / 4 - 2);
        for dial in 0..2 {
            let hub =
                point(width / 4 + dial * width / 2, (height / 2 + radius / 2).min(height - 1));
            for tick in (0..=32).step_by(4) {
                self.line(towards(hub, tick, radius * 7 / 8), towards(hub, tick, radius))?;
            }
            Circle::with_center(hub, 5).into_styled(PEN).draw(self.target)?;
            let angle = 2 + (self.number * (3 - dial) + scatter(self.number, 3)) % 29;
            let style = PrimitiveStyle::with_stroke(On, 1 + 2 * dial);
            Line::new(hub, towards(hub, angle, radius * 5 / 6))
                .into_styled(style)
                .draw(self.target)?;
        }
        self.write("bar", Point::zero())
    }

    /// Stars that fly outwards from the middle.
    pub fn warp(&mut self) -> Result<(), T::Error> {
        let (Size { width, height }, number) = (self.size, self.number);
        self.target.draw_iter((0..120).map(|star| {
            let depth = 40 - (scatter(star, 32) + number) as i32 % 32;
            let place =
                |seed, side: u32| (scatter(seed, 2 * side) as i32 - side as i32) * 10 / depth;
            let offset = Point::new(place(star + 200, width), place(star + 400, height));
            Pixel(point(width / 2, height / 2) + offset, On)
        }))
    }

    /// Flakes that fall past a caption.
    pub fn snow(&mut self) -> Result<(), T::Error> {
        let (Size { width, height }, number) = (self.size, self.number);
        self.target.draw_iter((0..width * height / 150).map(|flake| {
            let x = scatter(flake, width) + scatter(flake + number / 2, 2);
            Pixel(point(x, (scatter(flake + 77, height) + number * (1 + flake % 2)) % height), On)
        }))?;
        self.write("-4 C, snow", point(width / 3, height / 2 - 4))
    }

    /// A box that opens over a page of text, and closes.
    pub fn dialog(&mut self) -> Result<(), T::Error> {
        let Size { width, height } = self.size;
        for row in 0..height.div_ceil(9) {
            self.write(
                &WORDS[row as usize * 7..][..12 + scatter(row, 14) as usize],
                point(1, row * 9),
            )?;
        }
        if self.number.is_multiple_of(2) {
            return Ok(());
        }
        let corner = point(8 + scatter(self.number, 20), scatter(self.number + 1, height / 4));
        let frame = Rectangle::new(corner, Size::new(width * 5 / 8, height * 5 / 8 + 2));
        self.target.fill_solid(&frame, Off)?;
        frame.into_styled(PEN).draw(self.target)?;
        self.write("Stop pump?", corner + point(4, 2))?;
        let button = Rectangle::new(corner + point(8, 24), Size::new(24, 11));
        button.into_styled(PEN).draw(self.target)?;
        self.write("Yes", button.top_left + point(4, 2))
    }

    /// Lines of unequal length that move up by a line.
    pub fn log(&mut self) -> Result<(), T::Error> {
        (0..self.size.height.div_ceil(10)).try_for_each(|row| {
            let entry = self.number + row;
            let text =
                &WORDS[scatter(entry, 60) as usize..][..3 + scatter(entry + 50, 18) as usize];
            let style = MonoTextStyle::new(&FONT_6X10, On);
            Text::with_baseline(text, point(0, row * 10), style, Baseline::Top)
                .draw(self.target)
                .map(drop)
        })
    }

    /// Ruled lines that move both ways.
    pub fn grid(&mut self) -> Result<(), T::Error> {
        let Size { width, height } = self.size;
        for x in (self.number * 3 % 20..width).step_by(20) {
            self.line(point(x, 0), point(x, height - 1))?;
        }
        for y in (self.number * 2 % 14..height).step_by(14) {
            self.line(point(0, y), point(width - 1, y))?;
        }
        Ok(())
    }

    /// A smooth trace on graph paper that moves to the left.
    pub fn chart(&mut self) -> Result<(), T::Error> {
        let (Size { width, height }, shift) = (self.size, 2 * self.number);
        for x in (15 - shift % 16..width).step_by(16) {
            self.line(point(x, 0), point(x, height - 1))?;
        }
        for y in (0..height).step_by(21) {
            self.line(point(0, y), point(width - 1, y))?;
        }
        let sample = |x| towards(point(0, height / 2), (x + shift) * 2 / 3, height / 3).y as u32;
        (0..width).try_for_each(|x| self.line(point(x, sample(x)), point(x + 1, sample(x + 1))))
    }

    /// A dark triangle that turns, and a dark box that drifts, on a lit ground.
    pub fn shapes(&mut self) -> Result<(), T::Error> {
        let (Size { width, height }, number) = (self.size, self.number);
        let pen = PrimitiveStyle::with_stroke(Off, 1);
        self.target.clear(On)?;
        let [a, b, c] = [0, 21, 43]
            .map(|corner| towards(point(width / 4, height / 2), corner + 2 * number, height / 2));
        Triangle::new(a, b, c).into_styled(pen).draw(self.target)?;
        let corner = point(width / 2 + 2 * number, number * height / 40);
        Rectangle::new(corner, Size::new(width / 5, height / 2)).into_styled(pen).draw(self.target)
    }
}
