//! After any series of frames, the glass is that of a fresh module which is shown only the last.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use fastrand::Rng;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::{Extent, Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8, Model};
use noritake_vfd::sim::{Fate, Picture, Simulator};
use noritake_vfd::text::{Align, Font};
use noritake_vfd::transport::Spi;
use noritake_vfd::{AsyncVfd, PolledFlush, Screen};

use crate::support::{Simulated, differences, poll, rect};

/// The series for each model and way of showing. `SCREEN_SERIES` asks for more.
fn series() -> u64 {
    std::env::var("SCREEN_SERIES").map_or(25, |count| count.parse().unwrap())
}

#[derive(Clone, Debug)]
enum Item {
    Label { area: Rectangle, font: Font, align: Align, inverted: Option<bool>, text: String },
    Marquee { area: Rectangle, font: Font, text: String },
    Shape { kind: u8, area: Rectangle, lit: bool },
}

#[derive(Clone, Debug, Default)]
struct Frame {
    items: Vec<Item>,
    rotation: Rotation,
    elapsed: Duration,
}

fn text(random: &mut Rng, most: usize) -> String {
    // The simulator's `.` and `:` differ from the driver's, so it shows who drew them.
    let letters: Vec<char> = match random.u8(..5) {
        0 => "AB1 .:^_~|gЖя°€ア\n".chars().collect(),
        _ => "0189 AMW.: ".chars().collect(),
    };
    (0..random.usize(..=most)).filter_map(|_| random.choice(&letters)).collect()
}

fn item(random: &mut Rng, glass: Size) -> Item {
    let (width, height) = (glass.width as i32, glass.height as i32);
    let area = match random.bool() {
        true => rect(
            6 * random.i32(0..width / 6),
            8 * random.i32(0..height / 8),
            random.u32(6..glass.width),
            8,
        ),
        false => {
            rect(random.i32(-9..width), random.i32(-6..height), random.u32(..90), random.u32(..30))
        }
    };
    let fonts = [Font::MINI, Font::LARGE, Font::TALL, Font::HUGE, Font::SMALL.with_spacing(2)];
    let font = fonts.get(random.usize(..11)).copied().unwrap_or(Font::SMALL);
    match random.u8(..11) {
        0..=5 => Item::Label {
            area,
            font,
            align: [Align::Left, Align::Center, Align::Right][random.usize(..3)],
            inverted: (random.u8(..6) == 0).then(|| random.bool()),
            text: text(random, 12),
        },
        6 => Item::Marquee { area, font, text: text(random, 70) },
        _ => Item::Shape { kind: random.u8(..4), area, lit: random.u8(..4) > 0 },
    }
}

impl Frame {
    /// Most frames are much like the one before.
    fn change(&mut self, random: &mut Rng, glass: Size) {
        self.elapsed += Duration::from_millis(random.u64(..300));
        for _ in 0..random.u8(1..5) {
            let place = random.usize(..=self.items.len());
            match (random.u8(..20), self.items.get_mut(place)) {
                (0, _) => self.items.truncate(place),
                (1, _) => {
                    self.rotation =
                        [Rotation::Deg0, Rotation::Deg0, Rotation::Deg90, Rotation::Deg180]
                            [random.usize(..4)]
                }
                (2..=4, Some(_)) => drop(self.items.remove(place)),
                (5..=10, Some(Item::Label { text: old, .. })) => *old = text(random, 12),
                (11, Some(Item::Label { inverted, .. })) => {
                    *inverted = Some(*inverted != Some(true))
                }
                (
                    5..=13,
                    Some(
                        Item::Label { area, .. }
                        | Item::Marquee { area, .. }
                        | Item::Shape { area, .. },
                    ),
                ) => {
                    area.top_left += Point::new(random.i32(-6..=6), random.i32(-1..=1));
                }
                _ => self.items.insert(place, item(random, glass)),
            }
        }
        self.items.truncate(10);
    }

    fn draw<M: Model>(&self, screen: &mut Screen<M>) {
        screen.set_orientation(self.rotation);
        let Ok(()) = screen.clear(BinaryColor::Off);
        for item in &self.items {
            match *item {
                Item::Label { area, font, align, inverted, ref text } => {
                    let label = screen.label(area, font).aligned(align);
                    match inverted {
                        Some(inverted) => label.inverted(inverted).write_str(text).unwrap(),
                        None => label.write_str(text).unwrap(),
                    }
                }
                Item::Marquee { area, font, ref text } => {
                    screen.marquee(area, font, text, self.elapsed).unwrap()
                }
                Item::Shape { kind, area, lit } => {
                    let pen = PrimitiveStyle::with_stroke(BinaryColor::from(lit), 1);
                    let Ok(()) = match kind {
                        0 => screen.fill_solid(&area, lit.into()),
                        1 => area.into_styled(pen).draw(screen),
                        2 => Line::new(area.top_left, area.top_left + area.size)
                            .into_styled(pen)
                            .draw(screen),
                        _ => Circle::new(area.top_left, area.size.height)
                            .into_styled(pen)
                            .draw(screen),
                    };
                }
            }
        }
    }

    /// The glass of a fresh module, and whether that scrolls something over it.
    fn on_a_fresh_module<M: Simulated>(&self) -> (Picture, bool) {
        let ((mut vfd, sim), mut screen) = (M::start(), Screen::<M>::new());
        self.draw(&mut screen);
        vfd.show(&mut screen).unwrap();
        assert_eq!(sim.violations(), []);
        (sim.picture(), scrolls(&sim))
    }
}

fn scrolls(sim: &Simulator) -> bool {
    let picture = sim.picture();
    (0..40).any(|_| {
        sim.advance(Duration::from_millis(370));
        sim.visible() != picture
    })
}

/// Calls `show` with each frame of each series.
fn each_frame<M: Simulated, S>(
    start: impl Fn() -> S,
    show: impl Fn(&mut S, &mut Screen<M>, &Frame, &mut Rng),
) {
    for seed in 0..series() {
        let (mut random, mut frame) = (Rng::with_seed(seed), Frame::default());
        let (mut state, mut screen) = (start(), Screen::<M>::new());
        println!("seed {seed}");
        for _ in 0..12 {
            frame.change(&mut random, M::SIZE);
            frame.draw(&mut screen);
            show(&mut state, &mut screen, &frame, &mut random);
        }
    }
}

fn undisturbed<M: Simulated>() {
    each_frame::<M, _>(M::start, |(vfd, sim), screen, frame, _| {
        let (before, changes) = (sim.picture(), sim.dot_changes());
        vfd.show(screen).unwrap();
        assert_eq!((sim.picture(), scrolls(sim)), frame.on_a_fresh_module::<M>(), "{frame:?}");
        assert_eq!(
            sim.dot_changes() - changes,
            differences(&before, &sim.picture()),
            "a dot blinks: {frame:?}"
        );
        assert_eq!(sim.violations(), []);

        sim.take_received();
        frame.draw(screen);
        vfd.show(screen).unwrap();
        assert_eq!(sim.take_received(), [], "{frame:?}");
    });
}

fn disturbed<M: Simulated>() {
    each_frame::<M, _>(M::start, |(vfd, sim), screen, frame, random| {
        let mut flush = PolledFlush::new();
        match random.u8(..8) {
            0 => {
                sim.fail_at(
                    random.usize(..40),
                    if random.bool() { Fate::Lost } else { Fate::Delivered },
                );
                _ = vfd.show(screen);
                sim.fail_at(usize::MAX, Fate::Lost);
            }
            1 => {
                sim.brown_out();
                screen.invalidate();
                poll(vfd, sim, &mut flush, screen, 1 + random.usize(..2000));
            }
            2 => vfd.clear().unwrap(),
            3 => vfd.text_at(Point::new(6 * random.i32(0..12), 7)).write_str("stray").unwrap(),
            4 => _ = vfd.show_within(screen, Duration::from_millis(random.u64(..9))).unwrap(),
            5 => vfd.refresh(screen).unwrap(),
            _ => _ = poll(vfd, sim, &mut flush, screen, random.usize(..150)),
        }
        // Otherwise the next frame is drawn on a flush that has stopped half way.
        match random.u8(..3) {
            0 => vfd.show(screen).unwrap(),
            1 => assert!(poll(vfd, sim, &mut flush, screen, 100_000)),
            _ => return,
        }
        assert_eq!((sim.picture(), scrolls(sim)), frame.on_a_fresh_module::<M>(), "{frame:?}");
        assert_eq!(sim.eeprom_writes(), []);
        assert_eq!(sim.violations().iter().find(|violation| violation.is_timing()), None);
    });
}

fn dropped<M: Simulated>() {
    let start = || {
        let sim = Simulator::new(M::MODULE);
        let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
        (block_on(AsyncVfd::new(M::default(), link, sim.delay()).init()).unwrap(), sim)
    };
    each_frame::<M, _>(start, |(vfd, sim), screen, frame, random| {
        for _ in 0..random.u8(..6) {
            let (mut show, mut task) = (pin!(vfd.show(screen)), Context::from_waker(Waker::noop()));
            _ = (0..random.u16(..400)).any(|_| show.as_mut().poll(&mut task).is_ready());
        }
        if random.bool() {
            block_on(vfd.show(screen)).unwrap();
            assert_eq!((sim.picture(), scrolls(sim)), frame.on_a_fresh_module::<M>(), "{frame:?}");
            assert_eq!(sim.violations(), []);
        }
    });
}

fn in_every_way<M: Simulated>() {
    undisturbed::<M>();
    disturbed::<M>();
    dropped::<M>();
}

#[test]
fn gu160x64() {
    in_every_way::<Gu160x64>();
}

#[test]
fn gu128x64() {
    in_every_way::<Gu128x64>();
}

#[test]
fn gu126x64() {
    in_every_way::<Gu126x64>();
}

#[test]
fn gu112x16() {
    in_every_way::<Gu112x16>();
}

#[test]
fn gu256x8() {
    in_every_way::<Gu256x8>();
}
