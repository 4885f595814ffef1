//! Instructions, stack and RAM, under QEMU.
#![no_std]
#![no_main]

use core::cell::Cell;
use core::convert::Infallible;
use core::fmt::Debug;

use cortex_m_semihosting::{debug, hprintln};
use embedded_graphics::{pixelcolor::BinaryColor, prelude::*, primitives::Rectangle};
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};
use mcu_bench::NullDelay;
use mcu_bench::scenes::{FRAMES, SCENES, Scene, WORDS};
use mcu_bench::workloads::{NullBus, WORKLOADS};
use noritake_vfd::graphics::Canvas;
use noritake_vfd::{Direct, Screen, Surface, Vfd, model::Gu128x64, text::Font, transport::Spi};
use ssd1306::{Ssd1306, prelude::*};

const INSTRUCTIONS_A_MICROSECOND: u32 = 32;
/// What the driver adds to each byte's busy time when MB is not wired, in µs.
const MARGIN: u32 = 110;

const TIMER0: usize = 0x4000_8000;
const START: usize = 0x000;
const CAPTURE: usize = 0x040;
const BIT_MODE: usize = 0x508;
const PRESCALER: usize = 0x510;
const CAPTURED: usize = 0x540;

fn register(offset: usize) -> *mut u32 {
    (TIMER0 + offset) as *mut u32
}

/// With `-icount shift=0`, the 16 MHz timer ticks every 62.5 instructions.
fn instructions<T>(work: impl FnOnce() -> T) -> u32 {
    // SAFETY: these are the timer's registers, which nothing else uses.
    let ticks = || unsafe {
        register(CAPTURE).write_volatile(1);
        register(CAPTURED).read_volatile()
    };
    let start = ticks();
    work();
    (ticks() - start) * 125 / 2
}

/// The bytes of stack that `work` changes.
#[inline(never)]
fn stack(work: &mut dyn FnMut()) -> usize {
    const PAINT: u32 = 0xC0FF_EE11;
    const DEPTH: usize = 1024;
    let top = cortex_m::register::msp::read() as *mut u32;
    // SAFETY: the memory below the stack pointer is free, and there are no interrupts.
    unsafe {
        // The first words are left to this loop's own calls.
        for word in 16..DEPTH {
            top.sub(word).write_volatile(PAINT);
        }
        work();
        4 * (16..DEPTH).rev().find(|&word| top.sub(word).read_volatile() != PAINT).unwrap_or(0)
    }
}

/// The bus and the delay: it adds up the datasheet's busy times.
#[derive(Clone, Copy)]
struct Glass<'a>(&'a Cell<u32>);

impl ErrorType for Glass<'_> {
    type Error = Infallible;
}

impl SpiDevice for Glass<'_> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        if let [Operation::Write(bytes)] = operations {
            self.0.update(|time| time.wrapping_sub(MARGIN * bytes.len() as u32));
        }
        Ok(())
    }
}

impl DelayNs for Glass<'_> {
    fn delay_ns(&mut self, time: u32) {
        self.delay_us(time / 1000);
    }

    fn delay_us(&mut self, time: u32) {
        self.0.update(|sum| sum.wrapping_add(time));
    }
}

/// Shows each frame that `draw` makes, prints a line of figures, and gives the deepest stack.
fn time_frames<S: Surface<Gu128x64>>(
    name: impl Debug,
    surface: &mut S,
    draw: impl Fn(u32, &mut S),
) -> usize {
    let time = Cell::new(0);
    let mut vfd = Vfd::new(Gu128x64, Spi::new(Glass(&time)), Glass(&time)).init().unwrap();
    let (mut glass_sum, mut cpu_sum, mut worst, mut deepest) = (0, 0, 0, 0);
    for frame in 0..FRAMES {
        draw(frame, surface);
        time.set(0);
        let mut cpu = 0;
        deepest = deepest.max(stack(&mut || {
            cpu = instructions(|| vfd.show(surface).unwrap()) / INSTRUCTIONS_A_MICROSECOND;
        }));
        vfd.wait_until_idle().unwrap();
        if frame > 0 {
            (glass_sum, cpu_sum) = (glass_sum + time.get(), cpu_sum + cpu);
            worst = worst.max(cpu);
        }
    }
    hprintln!(
        "{:8} {:7} {:7}  {:?}",
        glass_sum / (FRAMES - 1),
        cpu_sum / (FRAMES - 1),
        worst,
        name
    );
    deepest
}

fn time_scenes<S>(surface: &mut S) -> usize
where
    S: Surface<Gu128x64> + DrawTarget<Color = BinaryColor, Error = Infallible>,
{
    let time =
        |scene: Scene| time_frames(scene, surface, |frame, it| scene.draw(frame, it).unwrap());
    SCENES.map(time).into_iter().max().unwrap_or(0)
}

/// Frames of labels.
#[derive(Clone, Copy, Debug)]
enum Labels {
    /// Six large digits that count.
    Digits,
    /// A highlight that moves down eight rows.
    Highlight,
    /// Eight full rows that scroll up.
    Page,
}

impl Labels {
    fn draw(self, frame: u32, screen: &mut Screen<Gu128x64>) {
        let Ok(()) = screen.clear(BinaryColor::Off);
        let mut rows = (0..8)
            .map(|row| (row, Rectangle::new(Point::new(0, 8 * row as i32), Size::new(128, 7))));
        let text = |line: u32| &WORDS[line as usize * 7 % 60..][..21];
        match self {
            Self::Digits => {
                write!(screen.label(screen.bounding_box(), Font::LARGE), "{}", 123_456 + frame)
            }
            Self::Highlight => rows.try_for_each(|(row, area)| {
                screen.label(area, Font::SMALL).inverted(row == frame % 8).write_str(text(row))
            }),
            Self::Page => rows.try_for_each(|(row, area)| {
                screen.label(area, Font::SMALL).write_str(text(row + frame))
            }),
        }
        .unwrap();
    }
}

#[inline(never)]
fn showing_a_canvas() {
    hprintln!(
        "A canvas, in µs at 32 instructions a µs: mean glass, mean processor, worst processor"
    );
    hprintln!("Stack in `show`: {} bytes", time_scenes(&mut Gu128x64::canvas()));
}

#[inline(never)]
fn showing_a_screen() {
    static mut SCREEN: Screen<Gu128x64> = Gu128x64::screen();
    // SAFETY: this runs once. On the stack, a copy of the screen would fill the chip's RAM.
    let screen = unsafe { (&raw mut SCREEN).as_mut().unwrap() };
    hprintln!("A screen, in the same way");
    let mut deepest = time_scenes(screen);
    for labels in [Labels::Digits, Labels::Highlight, Labels::Page] {
        deepest = deepest.max(time_frames(labels, screen, |frame, it| labels.draw(frame, it)));
    }
    hprintln!("Stack in `show`: {} bytes", deepest);
}

#[inline(never)]
fn drawing() {
    let mut canvas = Gu128x64::canvas();
    let mut buffer = Ssd1306::new(NullBus(0), DisplaySize128x64, DisplayRotation::Rotate0)
        .into_buffered_graphics_mode();
    hprintln!("Drawing, in instructions: canvas, ssd1306");
    for workload in WORKLOADS {
        let ours = instructions(|| workload.draw(&mut canvas));
        let theirs = instructions(|| workload.draw(&mut buffer));
        hprintln!("{:8} {:7}  {:?}", ours, theirs, workload);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: as in `instructions`.
    unsafe {
        register(BIT_MODE).write_volatile(3);
        register(PRESCALER).write_volatile(0);
        register(START).write_volatile(1);
    }
    showing_a_canvas();
    showing_a_screen();
    drawing();
    let peripherals = size_of::<(NullBus, NullDelay)>();
    hprintln!(
        "RAM: driver {}, canvas 2048 + {}, screen 2048 + {}, direct target {} bytes",
        size_of::<Vfd<Gu128x64, Spi<NullBus>, NullDelay>>() - peripherals,
        size_of::<Canvas<Gu128x64>>() - 2048,
        size_of::<Screen<Gu128x64>>() - 2048,
        size_of::<Direct<Gu128x64, Spi<NullBus>, NullDelay>>()
    );
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}
