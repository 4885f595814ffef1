//! A GU128x64 on the UART of a bare Cortex-M0: QEMU's micro:bit.
//!
//! `cargo run --release` leaves what it sent in `uart.bin`, which `vfd raw uart.bin` shows.
#![no_std]
#![no_main]

use core::convert::Infallible;

use cortex_m_semihosting::debug;
use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, PrimitiveStyle, Rectangle};
use noritake_vfd::{Error, Vfd, model::Gu128x64, transport::Uart};
use panic_semihosting as _;

/// The nRF51's UART0, standing in for a HAL.
struct Serial;

impl Serial {
    const START_TX: usize = 0x008;
    const TX_READY: usize = 0x11C;
    const ENABLE: usize = 0x500;
    const TX_PIN: usize = 0x50C;
    const TX_DATA: usize = 0x51C;
    const BAUD_RATE: usize = 0x524;

    fn at_19200_baud() -> Self {
        Self::set(Self::TX_PIN, 24);
        Self::set(Self::BAUD_RATE, 0x004E_A000);
        Self::set(Self::ENABLE, 4);
        Self::set(Self::START_TX, 1);
        Self
    }

    fn set(register: usize, value: u32) {
        // SAFETY: this is a register of the UART, which nothing else uses.
        unsafe { ((0x4000_2000 + register) as *mut u32).write_volatile(value) }
    }

    fn get(register: usize) -> u32 {
        // SAFETY: this is a register of the UART, which nothing else uses.
        unsafe { ((0x4000_2000 + register) as *const u32).read_volatile() }
    }
}

impl embedded_io::ErrorType for Serial {
    type Error = Infallible;
}

impl embedded_io::Write for Serial {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        for &byte in bytes {
            Self::set(Self::TX_READY, 0);
            Self::set(Self::TX_DATA, byte.into());
            while Self::get(Self::TX_READY) == 0 {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// A busy-wait delay that counts processor cycles, of 62.5 ns each.
struct Spin;

impl embedded_hal::delay::DelayNs for Spin {
    fn delay_ns(&mut self, time: u32) {
        cortex_m::asm::delay(time.div_ceil(62));
    }
}

fn show() -> Result<(), Error<Infallible>> {
    let mut vfd = Vfd::new(Gu128x64, Uart::new(Serial::at_19200_baud(), 19_200), Spin).init()?;
    let mut canvas = Gu128x64::canvas();
    let pen = PrimitiveStyle::with_stroke(On, 1);
    for percent in (0..=100).step_by(20) {
        let Ok(()) = canvas.clear(Off);
        let Ok(()) =
            Circle::new(Point::new(percent as i32, 16), 25).into_styled(pen).draw(&mut canvas);
        let Ok(()) =
            canvas.fill_solid(&Rectangle::new(Point::new(14, 50), Size::new(percent, 9)), On);
        vfd.flush(&mut canvas)?;
    }
    write!(vfd.text_at(Point::new(0, 7)), "{}°C", 21)?;
    vfd.wait_until_idle()
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let status = show().map_err(drop);
    loop {
        debug::exit(status);
    }
}
