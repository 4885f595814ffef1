//! After any series of frames, the glass is that of a fresh module which is shown only the last.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::pixelcolor::BinaryColor::Off;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use fastrand::Rng;
use noritake_vfd::gu600::{
    Pen, Repeat, Scroll, ScrollDirection, Window, WindowMode, Wipe, WriteMode,
};
use noritake_vfd::model::capability::{Effects, Gu600Family};
use noritake_vfd::model::{Extent, Gu112x16, Gu126x64, Gu128x64, Gu160x64, Gu256x8};
use noritake_vfd::sim::{Fate, Picture, Simulator};
use noritake_vfd::text::Font;
use noritake_vfd::transport::Spi;
use noritake_vfd::{AsyncVfd, BySpans, PolledFlush};

use crate::frames::{Frame, SmallScreen, seeds};
use crate::support::{Driver, FULL_SWEEPS, Simulated, differences, is_lit, poll, rect, sent};

/// A module that has been shown one frame and nothing else.
struct Fresh {
    sim: Simulator,
    /// Where it scrolls a marquee.
    window: Option<Rectangle>,
}

impl Fresh {
    fn new<M: Simulated>(frame: &Frame) -> Self {
        let (mut vfd, sim) = M::start();
        vfd.show(&mut frame.on_a_new_screen::<M>()).unwrap();
        assert_eq!(sim.violations(), []);
        let window = sent(&sim).windows(8).find_map(|bytes| match *bytes {
            [0x1B, 0x85, 0x1B, 0x82, left, top, right, bottom] => Some(Rectangle::with_corners(
                Point::new(left.into(), top.into()),
                Point::new(right.into(), bottom.into()),
            )),
            _ => None,
        });
        Self { sim, window }
    }

    fn assert_alike(&self, sim: &Simulator, frame: &Frame) {
        let picture = self.sim.picture();
        if let Some(window) = self.window {
            // A window has the characters that its text started with, and in the mini font their
            // widths decide where it ends.
            let slack = Size::new(if window.size.height == 5 { 5 } else { 0 }, 0);
            let around = |mut picture: Picture| {
                let Ok(()) =
                    picture.fill_solid(&Rectangle::new(window.top_left, window.size + slack), Off);
                picture
            };
            assert_eq!(around(sim.picture()), around(picture), "{frame:?}");
            let window = Rectangle::new(window.top_left, window.size.saturating_sub(slack));
            // A text of spaces is never seen to move.
            assert!(scrolls(sim, window) || !scrolls(&self.sim, window), "{frame:?}");
            return;
        }
        assert_eq!(sim.picture(), picture, "{frame:?}");
        for _ in 0..4 {
            sim.advance(Duration::from_millis(1700));
            assert_eq!(sim.visible(), picture, "{frame:?}");
        }
    }
}

/// Whether something is seen to go through `window` by 7 dots in 200 ms.
fn scrolls(sim: &Simulator, window: Rectangle) -> bool {
    sim.settle();
    let step = Point::new(7, 0);
    let has_moved = |before: &Picture, after: &Picture| {
        let mut stayed = window.points().filter(|&at| window.contains(at + step));
        before != after && stayed.all(|at| is_lit(after, at) == is_lit(before, at + step))
    };
    (0..60).any(|_| {
        let before = sim.visible();
        sim.advance(Duration::from_millis(200));
        has_moved(&before, &sim.visible())
    })
}

/// The commands of a model that a program may send between two frames.
struct Meddling<M: Simulated> {
    send: fn(&mut Driver<M>, &mut Rng),
    /// Takes away what those have left in window 1, where no marquee is to do so.
    tidy: fn(&mut Driver<M>),
}

impl<M: Simulated> Meddling<M> {
    const NONE: Self = Self { send: |_, _| {}, tidy: |_| {} };
}

impl<M: Simulated<Firmware: Gu600Family>> Meddling<M> {
    const MODES: Self = Self { send: Self::set_a_mode, ..Self::NONE };

    fn set_a_mode(vfd: &mut Driver<M>, random: &mut Rng) {
        let pen = [Pen::Overwrite, Pen::And, Pen::Or, Pen::Xor][random.usize(..4)];
        match random.u8(..4) {
            0 => vfd.set_write_mode(WriteMode::new().with_pen(pen)),
            1 => vfd.set_write_mode(WriteMode::new().with_pen(pen).backwards()),
            2 => vfd.set_hex_mode(random.bool()),
            _ => vfd.set_font(if random.bool() { Font::MINI } else { Font::SMALL }),
        }
        .unwrap();
    }
}

impl<M: Simulated<Firmware: Gu600Family + Effects>> Meddling<M> {
    const WINDOWS: Self = Self {
        send: Self::use_window_one,
        tidy: |vfd| vfd.select_window(Window::One).and_then(|()| vfd.kill_window()).unwrap(),
    };

    fn use_window_one(vfd: &mut Driver<M>, random: &mut Rng) {
        vfd.select_window(Window::One).unwrap();
        if random.bool() {
            // What follows is then there before a marquee starts.
            vfd.kill_window().unwrap();
        }
        // Unlike an inverting one, such a window hides the text.
        vfd.set_window_mode(if random.bool() { WindowMode::Fill } else { WindowMode::Clear })
            .unwrap();
        match random.u8(..8) {
            0 | 1 => vfd.show_window(),
            2 => vfd.flash_window(Repeat::Forever),
            3 => vfd.wipe_window(Wipe::CoverDown),
            4 => vfd.define_window(rect(random.i32(0..60), 8, 40, 20)),
            5 => vfd.scroll_text(Scroll::new(ScrollDirection::Up, Repeat::Forever), "OWN"),
            _ => vfd.set_scroll_speed(if random.bool() { 0 } else { 140 }),
        }
        .unwrap();
        if random.bool() {
            vfd.select_window(Window::Two).unwrap();
            Self::set_a_mode(vfd, random);
        }
    }
}

/// Calls `show` with each frame of each series.
fn each_frame<M: Simulated, S>(
    start: impl Fn() -> S,
    show: impl Fn(&mut S, &mut SmallScreen<M>, &Frame, &mut Rng),
) {
    for mut random in seeds() {
        let (mut state, mut screen, mut frame) = (start(), SmallScreen::new(), Frame::default());
        for _ in 0..12 {
            frame.advance(&mut screen, &mut random);
            show(&mut state, &mut screen, &frame, &mut random);
        }
    }
}

fn assert_no_more_is_sent<M: Simulated>(
    sim: &Simulator,
    screen: &mut SmallScreen<M>,
    frame: &Frame,
    show: impl FnOnce(&mut SmallScreen<M>),
) {
    sent(sim);
    frame.draw_again(screen);
    show(screen);
    assert_eq!(sent(sim), [], "{frame:?}");
}

fn undisturbed<M: Simulated>() {
    each_frame::<M, _>(M::start, |(vfd, sim), screen, frame, random| {
        let (before, changes) = (sim.picture(), sim.dot_changes());
        if random.u8(..4) == 0 { vfd.show(&mut BySpans(screen)) } else { vfd.show(screen) }
            .unwrap();
        Fresh::new::<M>(frame).assert_alike(sim, frame);
        let needed = differences(&before, &sim.picture());
        // Only the dots of a dark character may blink, and once.
        let blinks = (sim.dot_changes() - changes - needed) / 2;
        assert!(blinks <= frame.inverted_dots(), "a dot blinks: {frame:?}");
        assert_eq!(sim.violations(), []);
        assert_no_more_is_sent(sim, screen, frame, |screen| vfd.show(screen).unwrap());
    });
}

fn disturbed<M: Simulated>(meddling: Meddling<M>) {
    let start = || (M::start(), false);
    each_frame::<M, _>(start, |((vfd, sim), has_meddled), screen, frame, random| {
        let mut flush = PolledFlush::new();
        match random.u8(..12) {
            0 => {
                let fate = if random.bool() { Fate::Lost } else { Fate::Delivered };
                sim.fail_at(random.usize(..40), fate);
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
            5 => (0..random.u8(1..9)).for_each(|_| vfd.refresh(screen).unwrap()),
            6 | 7 => _ = poll(vfd, sim, &mut flush, screen, random.usize(..150)),
            8 => {
                _ = vfd
                    .show_within(&mut BySpans(screen), Duration::from_millis(random.u64(..30)))
                    .unwrap()
            }
            _ => {
                let polls = random.usize(..300).saturating_sub(100);
                poll(vfd, sim, &mut flush, screen, polls);
                (meddling.send)(vfd, random);
                *has_meddled = true;
            }
        }
        // Otherwise the next frame is drawn on a flush that has stopped half way.
        let ending = random.u8(..3);
        if ending == 0 {
            return;
        }
        let fresh = Fresh::new::<M>(frame);
        if std::mem::take(has_meddled) && fresh.window.is_none() {
            (meddling.tidy)(vfd);
        }
        match ending {
            1 => vfd.show(screen).unwrap(),
            _ => assert!(poll(vfd, sim, &mut flush, screen, 100_000)),
        }
        fresh.assert_alike(sim, frame);
        // Few frames have the module scroll, so each that does is meddled with while it runs.
        for _ in 0..if fresh.window.is_some() { 3 } else { 0 } {
            (meddling.send)(vfd, random);
            vfd.show(screen).unwrap();
            fresh.assert_alike(sim, frame);
        }
        assert_eq!(sim.eeprom_writes(), []);
        assert_eq!(sim.violations().iter().find(|violation| violation.is_timing()), None);
        assert_no_more_is_sent(sim, screen, frame, |screen| vfd.show(screen).unwrap());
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
            Fresh::new::<M>(frame).assert_alike(sim, frame);
            assert_eq!(sim.violations(), []);
            assert_no_more_is_sent(sim, screen, frame, |screen| {
                block_on(vfd.show(screen)).unwrap()
            });
        }
    });
}

fn in_every_way<M: Simulated>(meddling: Meddling<M>) {
    undisturbed::<M>();
    disturbed(meddling);
    // A quick build compiles the async driver for one model only.
    if const { FULL_SWEEPS || M::SIZE.width == 160 } {
        dropped::<M>();
    }
}

#[test]
fn gu160x64() {
    in_every_way::<Gu160x64>(Meddling::WINDOWS);
}

#[test]
fn gu128x64() {
    in_every_way::<Gu128x64>(Meddling::WINDOWS);
}

#[test]
fn gu126x64() {
    in_every_way::<Gu126x64>(Meddling::MODES);
}

#[test]
fn gu112x16() {
    in_every_way::<Gu112x16>(Meddling::NONE);
}

#[test]
fn gu256x8() {
    in_every_way::<Gu256x8>(Meddling::NONE);
}
