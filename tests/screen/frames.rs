//! Random frames of labels, marquees and shapes.

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use fastrand::Rng;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::{Extent, Model};
use noritake_vfd::text::{Align, Font, VerticalAlign};
use noritake_vfd::{InputError, Screen};

use crate::support::{rect, sweep};

/// Many frames overfill it.
pub type SmallScreen<M> = Screen<M, 8, 20>;

/// The seeds for each model and property. `SCREEN_SERIES` asks for more.
pub fn seeds() -> impl Iterator<Item = Rng> {
    let count = std::env::var("SCREEN_SERIES").map_or(sweep(6, 25), |count| count.parse().unwrap());
    (0..count).inspect(|seed| println!("seed {seed}")).map(Rng::with_seed)
}

/// A label's options for text that may not fit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    vertical: VerticalAlign,
    wraps: bool,
    has_ellipsis: bool,
    elapsed: Option<Duration>,
}

impl Fit {
    fn new(random: &mut Rng) -> Self {
        let verticals = [VerticalAlign::Middle, VerticalAlign::Bottom];
        Self {
            vertical: verticals.get(random.usize(..6)).copied().unwrap_or_default(),
            wraps: random.u8(..5) == 0,
            has_ellipsis: random.u8(..5) == 0,
            elapsed: (random.u8(..5) == 0).then(|| Duration::from_millis(random.u64(..2000))),
        }
    }

    fn longest_text(&self) -> usize {
        if self.wraps || self.has_ellipsis || self.elapsed.is_some() { 30 } else { 12 }
    }
}

#[derive(Clone, Debug)]
pub enum Kind {
    Label { font: Font, align: Align, inverted: Option<bool>, fit: Fit },
    Marquee { font: Font, elapsed: Duration },
    Shape { number: u8, lit: bool },
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: Kind,
    pub area: Rectangle,
    pub text: String,
}

fn text(most: usize, random: &mut Rng) -> String {
    // The simulator's `.` and `:` differ from the driver's, so it shows who drew them.
    let letters = if random.u8(..5) == 0 { "AB1 .:^_~|gЖя°€ア\n" } else { "0189 AMW.: " };
    let letters: Vec<char> = letters.chars().collect();
    (0..random.usize(..=most)).filter_map(|_| random.choice(&letters)).collect()
}

pub fn align(random: &mut Rng) -> Align {
    [Align::Left, Align::Center, Align::Right][random.usize(..3)]
}

pub fn rotation(random: &mut Rng) -> Rotation {
    [Rotation::Deg0, Rotation::Deg0, Rotation::Deg90, Rotation::Deg180][random.usize(..4)]
}

impl Item {
    pub fn new(glass: Size, random: &mut Rng) -> Self {
        let (width, height) = (glass.width as i32, glass.height as i32);
        let area = if random.bool() {
            let x = 6 * random.i32(0..width / 6);
            rect(x, 8 * random.i32(0..height / 8), random.u32(6..=(width - x) as u32), 8)
        } else {
            rect(random.i32(-9..width), random.i32(-6..height), random.u32(..90), random.u32(..30))
        };
        let fonts = [Font::MINI, Font::LARGE, Font::TALL, Font::HUGE, Font::SMALL.with_spacing(2)];
        let font = fonts.get(random.usize(..11)).copied().unwrap_or(Font::SMALL);
        let (kind, most) = match random.u8(..12) {
            0..=5 => {
                let (inverted, fit) =
                    ((random.u8(..4) == 0).then(|| random.bool()), Fit::new(random));
                (Kind::Label { font, align: align(random), inverted, fit }, fit.longest_text())
            }
            6 | 7 => (Kind::Marquee { font, elapsed: Duration::ZERO }, 70),
            _ => return Self::shape(area, random),
        };
        Self { kind, area, text: text(most, random) }
    }

    pub fn shape(area: Rectangle, random: &mut Rng) -> Self {
        let kind = Kind::Shape { number: random.u8(..4), lit: random.u8(..4) > 0 };
        Self { kind, area, text: String::new() }
    }

    /// A label on a dark ground, which hides the text of `under`.
    fn dialog(under: &Self, random: &mut Rng) -> [Self; 2] {
        let ground = Kind::Shape { number: 0, lit: false };
        let label = Kind::Label {
            font: Font::SMALL,
            align: Align::Left,
            inverted: None,
            fit: Fit::default(),
        };
        let inner = under.area.translate(Point::new(random.i32(1..6), 0));
        [
            Self { kind: ground, area: under.area, text: String::new() },
            Self { kind: label, area: inner, text: text(12, random) },
        ]
    }

    /// Gives it another text, or lets time pass for a marquee.
    pub fn move_on(&mut self, random: &mut Rng) {
        match &mut self.kind {
            Kind::Label { inverted, .. } if random.u8(..7) == 0 => {
                *inverted = Some(*inverted != Some(true))
            }
            Kind::Label { fit: Fit { elapsed: Some(elapsed), .. }, .. } if random.bool() => {
                *elapsed += Duration::from_millis(random.u64(..3000))
            }
            Kind::Label { fit, .. } => self.text = text(fit.longest_text(), random),
            Kind::Marquee { .. } if random.u8(..4) == 0 => self.text = text(70, random),
            Kind::Marquee { elapsed, .. } => *elapsed += Duration::from_millis(random.u64(..9000)),
            Kind::Shape { .. } => {}
        }
    }

    pub fn draw<M: Model, const LABELS: usize, const CHARACTERS: usize>(
        &self,
        screen: &mut Screen<M, LABELS, CHARACTERS>,
    ) -> Result<(), InputError> {
        let Self { area, ref text, .. } = *self;
        match self.kind {
            Kind::Label { font, align, inverted, fit } => {
                let mut label =
                    screen.label(area, font).aligned(align).aligned_vertically(fit.vertical);
                if fit.wraps {
                    label = label.wrapped();
                }
                if fit.has_ellipsis {
                    label = label.with_ellipsis();
                }
                if let Some(elapsed) = fit.elapsed {
                    label = label.scrolling(elapsed);
                }
                match inverted {
                    Some(inverted) => label.inverted(inverted).write_str(text),
                    None => label.write_str(text),
                }
            }
            Kind::Marquee { font, elapsed } => screen.marquee(area, font, text, elapsed),
            Kind::Shape { number, lit } => {
                let pen = PrimitiveStyle::with_stroke(BinaryColor::from(lit), 1);
                let corner = area.top_left;
                let Ok(()) = match number {
                    0 => screen.fill_solid(&area, lit.into()),
                    1 => area.into_styled(pen).draw(screen),
                    2 => Line::new(corner, corner + area.size).into_styled(pen).draw(screen),
                    _ => Circle::new(corner, area.size.height).into_styled(pen).draw(screen),
                };
                Ok(())
            }
        }
    }
}

/// All that has been drawn since the screen was last cleared.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    items: Vec<Item>,
    rotation: Rotation,
    offset: Point,
    /// Those of the items that the screen had room for.
    accepted: Vec<Item>,
}

impl Frame {
    /// Draws the next frame. Most are much like the one before, and some have no clear.
    pub fn advance<M: Model>(&mut self, screen: &mut SmallScreen<M>, random: &mut Rng) {
        if self.items.is_empty() || random.u8(..4) > 0 {
            (0..random.u8(1..5)).for_each(|_| self.change(M::SIZE, random));
            self.items.truncate(12);
            self.accepted = self.draw_again(screen);
            return;
        }
        for _ in 0..random.u8(1..4) {
            let mut item = self.items[random.usize(..self.items.len())].clone();
            item.move_on(random);
            self.accepted.extend(item.draw(screen).is_ok().then(|| item.clone()));
            self.items.push(item);
        }
    }

    fn change(&mut self, glass: Size, random: &mut Rng) {
        let place = random.usize(..=self.items.len());
        match (random.u8(..23), self.items.get_mut(place)) {
            (0, _) => self.items.truncate(place),
            (1, _) => self.rotation = rotation(random),
            (2..=3, Some(_)) => drop(self.items.remove(place)),
            (4..=9, Some(item)) => item.move_on(random),
            (10..=11, Some(item)) => {
                item.area.top_left += Point::new(random.i32(-6..=6), random.i32(-1..=1));
            }
            (12..=13, Some(item)) => {
                let dialog = Item::dialog(item, random);
                self.items.extend(dialog);
            }
            (14, _) => self.offset = Point::new(random.i32(-2..=3), random.i32(-1..=2)),
            _ => self.items.insert(place, Item::new(glass, random)),
        }
    }

    /// Clears the screen and draws every item. Gives those that it had room for.
    pub fn draw_again<M: Model>(&self, screen: &mut SmallScreen<M>) -> Vec<Item> {
        screen.set_orientation(self.rotation);
        screen.set_offset(self.offset);
        let Ok(()) = screen.clear(BinaryColor::Off);
        self.items.iter().filter(|item| item.draw(screen).is_ok()).cloned().collect()
    }

    /// The dots in the boxes of its inverted labels.
    pub fn inverted_dots(&self) -> u64 {
        let is_inverted =
            |item: &&Item| matches!(item.kind, Kind::Label { inverted: Some(true), .. });
        let boxes = self.accepted.iter().filter(is_inverted);
        boxes.map(|item| u64::from(item.area.size.width * item.area.size.height)).sum()
    }

    /// A new screen that has never been offered the items which were refused.
    pub fn on_a_new_screen<M: Model>(&self) -> SmallScreen<M> {
        let mut screen = SmallScreen::new();
        screen.set_orientation(self.rotation);
        screen.set_offset(self.offset);
        self.accepted.iter().for_each(|item| item.draw(&mut screen).unwrap());
        screen
    }
}
