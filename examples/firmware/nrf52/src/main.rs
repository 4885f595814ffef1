//! A GU126x64 on an nRF52840's UARTE0, with nrf-hal. It counts the key presses on the keypad.
//!
//! Through level shifters: P1.02 to RXD, P1.01 from TXD. Tie HB low. Key scanning must be enabled
//! once in the module's EEPROM: see `docs/wiring.md`.
#![no_std]
#![no_main]

use core::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::{Vfd, model::Gu126x64, transport::Uart};
use nrf52840_hal::gpio::{Level, p1};
use nrf52840_hal::uarte::{Baudrate, Parity, Pins, Uarte};
use nrf52840_hal::{Clocks, Timer, pac};
use panic_halt as _;

#[cortex_m_rt::entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().unwrap();
    // The internal oscillator is not accurate enough for a UART.
    let _clocks = Clocks::new(chip.CLOCK).enable_ext_hfosc();
    let port = p1::Parts::new(chip.P1);
    let pins = Pins {
        txd: port.p1_02.into_push_pull_output(Level::High).degrade(),
        rxd: port.p1_01.into_floating_input().degrade(),
        cts: None,
        rts: None,
    };
    // `UarteTx` panics on a write that does not fill its buffer, so the buffer is one byte long.
    let [outgoing, incoming] = cortex_m::singleton!(: [[u8; 1]; 2] = [[0]; 2]).unwrap();
    let uarte = Uarte::new(chip.UARTE0, pins, Parity::EXCLUDED, Baudrate::BAUD19200);
    let (tx, rx) = uarte.split(outgoing, incoming).unwrap();

    let link = Uart::new(tx, 19_200).with_reader(rx);
    let mut vfd = Vfd::new(Gu126x64, link, Timer::new(chip.TIMER0)).init().unwrap();
    let mut presses = 0_u32;
    loop {
        // The driver resynchronises with the module on its next call, so an error needs no
        // handling.
        if let Ok(Some(_)) = vfd.wait_for_key(Duration::from_secs(1)) {
            presses += 1;
            let _ = write!(vfd.text_at(Point::new(0, 7)), "Presses: {presses}");
        }
    }
}
