//! A GU128x64 on an Arduino Uno's UART: a counter above a bar.
//!
//! The Uno and the module both use 5 V levels: connect D1 to RXD, and tie HB low. Building needs
//! avr-gcc, and either a nightly Rust with `rust-src` or `DEBIAN_RUST=1 .ci/bare-cargo`.
#![no_std]
#![no_main]

mod board;

use core::convert::Infallible;

use board::{Delay, Serial};
use embedded_graphics::{prelude::*, primitives::Rectangle};
use embedded_hal::delay::DelayNs;
use noritake_vfd::model::{Ascii, Gu128x64};
use noritake_vfd::{Error, Vfd, transport::Uart};
use panic_halt as _;

const BAUD: u32 = 19_200;

/// Implements embedded-io's `Write` for an infallible UART that has only embedded-hal 0.2's traits.
struct Port<S>(S);

impl<S> embedded_io::ErrorType for Port<S> {
    type Error = Infallible;
}

impl<S: embedded_hal_02::serial::Write<u8, Error = Infallible>> embedded_io::Write for Port<S> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        bytes.iter().try_for_each(|&byte| nb::block!(self.0.write(byte)))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        nb::block!(self.0.flush())
    }
}

/// `Ascii` leaves out the tables for non-ASCII characters, which would not fit in the Uno's memory.
type Display = Vfd<Ascii<Gu128x64>, Uart<Port<Serial>>, Delay>;

/// Builds the driver without initialising the module, which `count` does with `hard_reset`. This
/// saves RAM, as `init` would put two more copies of the driver on the stack. Neither this function
/// nor `count` is inlined, so that their stack frames never exist at the same time.
#[inline(never)]
fn display(delay: Delay) -> Display {
    Vfd::new(Ascii(Gu128x64), Uart::new(Port(Serial::new(BAUD)), BAUD), delay).assume_idle()
}

#[inline(never)]
fn count(vfd: &mut Display, mut delay: Delay) -> Result<(), Error<Infallible>> {
    vfd.hard_reset()?;
    for percent in 1..=100_u8 {
        write!(vfd.text_at(Point::new(0, 7)), "{percent}%")?;
        vfd.fill_area(Rectangle::new(Point::new(0, 12), Size::new(percent.into(), 6)))?;
        delay.delay_ms(250);
    }
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    let delay = Delay::new();
    let mut vfd = display(delay);
    loop {
        // `count` begins with a reset, so running it again also recovers from an error.
        let _ = count(&mut vfd, delay);
    }
}
