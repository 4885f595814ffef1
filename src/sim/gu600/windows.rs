//! The simulated GU600's two windows, their effects (flash, wipe, pattern and scroll), and the
//! delay command that can wait for an effect to end.

use std::vec::Vec;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;

use super::ESC;
use super::motion::Motion;
use super::scroll::Scroll;
use crate::sim::Picture;
use crate::sim::clock::{MILLISECOND, Nanos};
use crate::sim::firmware::Context;
use crate::sim::glass::{Glass, area_of};
use crate::sim::glyphs::Font;
use crate::sim::module::Family;
use crate::sim::syntax::Command;

const FLASH_MS: [Nanos; 16] =
    [15, 30, 45, 100, 150, 200, 250, 350, 500, 750, 1000, 1500, 2000, 2500, 3000, 3500];
const FOREVER: u8 = 0xFF;
const SCROLL_BUFFER: usize = 256;

#[derive(Debug, Default)]
struct Window {
    area: Rectangle,
    mode: u8,
    is_shown: bool,
    /// The start time and the number of flashes, if the window has been told to flash.
    flash: Option<(Nanos, u8)>,
    flash_times: Option<u8>,
    wipe: Option<u8>,
    wipe_motion: Motion,
    pattern: [u8; 32],
    pattern_options: u8,
}

impl Window {
    /// Returns how long each flash is on, and the period of the flashing.
    fn flash_period(&self) -> (Nanos, Nanos) {
        let times = self.flash_times.unwrap_or(0x88);
        let [on, off] =
            [times >> 4, times & 15].map(|code| FLASH_MS[usize::from(code)] * MILLISECOND);
        (on, on + off)
    }

    fn flash_end(&self) -> Option<Nanos> {
        let (start, count) = self.flash.filter(|&(_, count)| count != FOREVER)?;
        Some(start + self.flash_period().1 * Nanos::from(count))
    }

    /// Returns how many dots the wipe effect number `wipe` must travel to reach `at`, and how many
    /// dots it must travel to finish wiping the window.
    fn wipe_distance(&self, wipe: u8, at: Point) -> (u64, u64) {
        let (Point { x, y }, Size { width, height }) = (at - self.area.top_left, self.area.size);
        let is_sideways = matches!(wipe, 0 | 1 | 4 | 5 | 8 | 9);
        let (place, length) = if is_sideways { (x as u32, width) } else { (y as u32, height) };
        let from_far_edge = length.saturating_sub(place + 1);
        let (from_edge, half) = (place.min(from_far_edge), length.div_ceil(2));
        let (distance, whole) = match wipe {
            0 | 2 | 4 | 6 => (place, length),
            1 | 3 | 5 | 7 => (from_far_edge, length),
            8 | 10 => (half.saturating_sub(from_edge + 1), half),
            _ => (from_edge, half),
        };
        (distance.into(), whole.into())
    }

    fn wipe_end(&self) -> Option<Nanos> {
        self.wipe_motion.time_of(self.wipe_distance(self.wipe?, self.area.top_left).1)
    }

    fn is_showing(&self, now: Nanos) -> bool {
        match self.flash {
            Some((start, _)) if self.flash_end().is_none_or(|end| now < end) => {
                let (on, period) = self.flash_period();
                now.saturating_sub(start) % period < on
            }
            _ => self.is_shown,
        }
    }

    /// The dots on which the window is visible at `now`: all of its area, unless a wipe effect has
    /// hidden some.
    fn covered(&self, now: Nanos) -> Vec<Point> {
        let travelled = self.wipe_motion.dots_at(now);
        let is_covered = |&at: &Point| {
            self.wipe.is_none_or(|wipe| {
                let covers = matches!(wipe, 0..=3 | 8 | 10);
                (self.wipe_distance(wipe, at).0 < travelled) == covers
            })
        };
        self.area.points().filter(is_covered).collect()
    }

    fn pattern_is_lit(&self, at: Point, covered: Rectangle) -> bool {
        let has = |bit: u8| self.pattern_options & bit != 0;
        let (near, far) = (covered.top_left, covered.top_left + covered.size);
        let corner =
            Point::new(if has(1) { near.x } else { far.x }, if has(2) { near.y } else { far.y });
        let Point { x, y } = if has(4) { at - corner } else { at };
        let (x, y) = (x.rem_euclid(16) as usize, y.rem_euclid(16) as usize);
        (self.pattern[y / 8 * 16 + x] << (y % 8) & 0x80 != 0) != has(8)
    }

    fn overlay(&self, picture: &mut Picture, now: Nanos) {
        let covered = if self.is_showing(now) { self.covered(now) } else { Vec::new() };
        let Some((&first, &last)) = covered.first().zip(covered.last()) else { return };
        for at in covered {
            picture.change(at, |lit| match self.mode {
                0 => !lit,
                1 => false,
                2 => true,
                _ => self.pattern_is_lit(at, Rectangle::with_corners(first, last)),
            });
        }
    }
}

/// Substitutes stripes and checks for the built-in pattern `number`, as the real patterns are
/// missing from our copy of the datasheet.
fn stand_in_pattern(number: u8) -> [u8; 32] {
    let (rows, size) = ([0xFF, 0xAA, 0xCC, 0xF0][usize::from(number / 4)], number % 4);
    core::array::from_fn(|column| if column >> size & 1 == 0 { rows } else { !rows })
}

#[derive(Debug, Default)]
pub struct Windows {
    windows: [Window; 2],
    selected: usize,
    scroll: Option<Scroll>,
    scroll_motion: Motion,
    scroll_codes: Vec<u8>,
}

impl Windows {
    pub fn command(&mut self, command: &Command, glass: &Glass, context: &mut Context<'_>) {
        let (now, has_patterns) = (context.time, context.module.family == Family::K610A7);
        let window = &mut self.windows[self.selected];
        match *command.bytes {
            [ESC, code @ (0x80 | 0x81)] => self.selected = usize::from(code & 1),
            [ESC, 0x82, left, top, right, bottom] => {
                context.spend(60);
                let area = area_of([left, top, right, bottom]);
                if !glass.contains(area) {
                    context.report_bad_argument(command.name);
                }
                if !glass.clip(area).is_zero_sized() {
                    (window.area, window.wipe) = (glass.clip(area), None);
                }
            }
            [ESC, 0x83, mode] if mode < 3 + u8::from(has_patterns) => window.mode = mode,
            [ESC, 0x84] => window.is_shown = true,
            [ESC, 0x85] => {
                (window.is_shown, window.flash, window.wipe) = (false, None, None);
                self.scroll.take_if(|_| self.selected == 0);
            }
            [ESC, 0x86, count] => window.flash = (count > 0).then_some((now, count)),
            [ESC, 0x87, times] => window.flash_times = Some(times),
            [ESC, 0x88, wipe @ ..=0x0B] => {
                (window.wipe, window.is_shown) = (Some(wipe), true);
                window.wipe_motion.start(now);
            }
            [ESC, 0x89, 0x10] => window.wipe_motion.set_speed(315, now),
            [ESC, 0x89, speed @ ..0x10] => {
                window.wipe_motion.set_speed(u64::from(speed) * 35 / 2, now)
            }
            [ESC, 0x8D, number @ ..=0x0F] => window.pattern = stand_in_pattern(number),
            [ESC, 0x8E] => {}
            [ESC, 0x8F, options] => window.pattern_options = options,
            [ESC, 0x90, ..] => self.scroll_codes.clear(),
            [ESC, 0x91, 8] => self.scroll_motion.set_speed(315, now),
            [ESC, 0x91, speed @ ..8] => self.scroll_motion.set_speed(u64::from(speed) * 35, now),
            [ESC, 0x9F, 0x00] => context.spend(100),
            [ESC, 0x9F, tens_of_ms @ ..=0xF0] => context.spend(u64::from(tens_of_ms) * 10_000),
            [ESC, 0x9F, effect @ (0xF8 | 0xFA..=0xFD)] => {
                context.time = now.max(self.end_of(effect).unwrap_or(0));
            }
            _ => context.report_bad_argument(command.name),
        }
    }

    /// The time at which an effect ends, or `None` if it is not running or never ends. `effect` is
    /// the delay command's argument, which selects the scroll or a window's flash or wipe.
    fn end_of(&self, effect: u8) -> Option<Nanos> {
        let window = &self.windows[usize::from(effect & 1)];
        match effect {
            0xF8 => self.scroll_motion.time_of(self.scroll.as_ref()?.travel(window.area)?),
            0xFA | 0xFB => window.flash_end(),
            _ => window.wipe_end(),
        }
    }

    pub fn define_pattern(&mut self, index: u32, byte: u8) {
        self.windows[self.selected].pattern[index as usize % 32] = byte;
    }

    pub fn scroll_byte(
        &mut self,
        code: u8,
        mode: u8,
        repeats: u8,
        font: Font,
        context: &mut Context<'_>,
    ) {
        if code == 0 {
            context.spend(50 * self.scroll_codes.len() as u64);
            self.scroll = Some(Scroll::new(&self.scroll_codes, font, mode, repeats));
            self.scroll_motion.start(context.time);
        } else if self.scroll_codes.len() + 1 < SCROLL_BUFFER {
            self.scroll_codes.push(code);
        } else {
            context.report_bad_argument("scroll text");
        }
    }

    pub fn overlay(&self, picture: &mut Picture, now: Nanos) {
        if let Some(scroll) = &self.scroll {
            scroll.overlay(picture, self.windows[0].area, self.scroll_motion.dots_at(now));
        }
        self.windows.iter().for_each(|window| window.overlay(picture, now));
    }
}
