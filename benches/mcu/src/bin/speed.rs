//! Instructions, stack and RAM, under QEMU.
#![no_std]
#![no_main]

use core::cell::Cell;
use core::convert::Infallible;

use cortex_m_semihosting::{debug, hprintln};
use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};
use mcu_bench::NullDelay;
use mcu_bench::scenes::{FRAMES, SCENES};
use mcu_bench::workloads::{NullBus, WORKLOADS};
use noritake_vfd::graphics::Canvas;
use noritake_vfd::{Direct, Screen, Vfd, model::Gu128x64, transport::Spi};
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
    const WORDS: usize = 1024;
    let top = cortex_m::register::msp::read() as *mut u32;
    // SAFETY: the memory below the stack pointer is free, and there are no interrupts.
    unsafe {
        // The first words are left to this loop's own calls.
        for word in 16..WORDS {
            top.sub(word).write_volatile(PAINT);
        }
        work();
        4 * (16..WORDS).rev().find(|&word| top.sub(word).read_volatile() != PAINT).unwrap_or(0)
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

#[inline(never)]
fn flushing() {
    let time = Cell::new(0);
    let Ok(mut vfd) = Vfd::new(Gu128x64, Spi::new(Glass(&time)), Glass(&time)).init() else {
        return;
    };
    let mut canvas = Gu128x64::canvas();
    let mut deepest = 0;
    hprintln!("Flush in µs, at 32 instructions a µs: mean glass, mean processor, worst processor");
    for scene in SCENES {
        let (mut glass_sum, mut cpu_sum, mut worst) = (0, 0, 0);
        for frame in 0..FRAMES {
            let Ok(()) = scene.draw(frame, &mut canvas);
            time.set(0);
            let mut cpu = 0;
            deepest = deepest.max(stack(&mut || {
                cpu = instructions(|| vfd.flush(&mut canvas)) / INSTRUCTIONS_A_MICROSECOND;
            }));
            vfd.wait_until_idle().ok();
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
            scene
        );
    }
    hprintln!("Stack in a flush: {} bytes", deepest);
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
    flushing();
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
