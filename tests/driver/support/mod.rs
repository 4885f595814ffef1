//! What the tests share.

#[macro_use]
pub mod rigs;
pub mod calls;
pub mod glyphs;
pub mod link;
pub mod script;
pub mod station;
pub mod surfaces;
pub mod target;

use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use embedded_graphics::image::GetPixel;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::Extent;
use noritake_vfd::sim::{Picture, Received, Simulator};
use proptest::test_runner::{Config, RngSeed};

/// Bytes as the datasheets write them: hex, `!` before one with RS low, and text in quotes.
pub fn bytes(notation: &str) -> Vec<Received> {
    let mut bytes = Vec::new();
    for (index, part) in notation.split('\'').enumerate() {
        if index % 2 == 1 {
            bytes.extend(part.bytes().map(Received::from));
            continue;
        }
        for word in part.split_whitespace() {
            let byte = u8::from_str_radix(word.trim_start_matches('!'), 16).expect(word);
            bytes.push(Received { byte, rs_low: word.starts_with('!') });
        }
    }
    bytes
}

pub fn plain(notation: &str) -> Vec<u8> {
    bytes(notation).iter().map(|received| received.byte).collect()
}

fn hex(bytes: &[Received]) -> String {
    bytes.iter().map(|byte| format!("{byte} ")).collect()
}

/// Checks what has arrived since the last check, and that it was in time.
#[track_caller]
pub fn assert_sent(sim: &Simulator, notation: &str) {
    assert_eq!(hex(&sim.take_received()), hex(&bytes(notation)));
    assert_eq!(sim.violations(), []);
}

/// Makes each call, and checks its bytes.
macro_rules! sends {
    ($sim:expr; $($call:expr => $bytes:expr;)*) => {$(
        $call.unwrap();
        $crate::support::assert_sent(&$sim, $bytes);
    )*};
}

/// A rectangle by its edges, as commands give them.
pub fn edges(left: i32, top: i32, right: i32, bottom: i32) -> Rectangle {
    Rectangle::with_corners(Point::new(left, top), Point::new(right, bottom))
}

/// What an upright canvas of a whole glass holds.
pub fn picture_of<S: Extent>(canvas: &Canvas<S>) -> Picture {
    let mut picture = Picture::new(S::SIZE.width, S::SIZE.height);
    let glass = canvas.bounding_box();
    let Ok(()) =
        picture.fill_contiguous(&glass, glass.points().filter_map(|dot| canvas.pixel(dot)));
    picture
}

/// The dots of `area`, as `#` and `.`.
pub fn rows(picture: &Picture, area: Rectangle) -> Vec<String> {
    let dot = |x, y| if picture.is_lit(x as u32, y as u32) { '#' } else { '.' };
    area.rows().map(|y| area.columns().map(|x| dot(x, y)).collect()).collect()
}

/// Polls `future` until it ends, or drops it once it has used up the `waits` that it may make.
pub fn cancel_after<F: Future>(waits: &mut usize, future: F) -> Option<F::Output> {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return Some(output);
        }
        *waits = waits.checked_sub(1)?;
    }
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x5EED),
        failure_persistence: None,
        ..Config::default()
    }
}

pub const fn ms(time: u64) -> Duration {
    Duration::from_millis(time)
}

/// Whether `FULL_SWEEPS` was set at compile time. Cargo rebuilds the tests when the variable changes.
pub const FULL_SWEEPS: bool = option_env!("FULL_SWEEPS").is_some();

/// How much of a long sweep to run: `quick`, or `full` if `FULL_SWEEPS` is set, as by `.ci/run`.
pub fn sweep<T>(quick: T, full: T) -> T {
    if FULL_SWEEPS { full } else { quick }
}
