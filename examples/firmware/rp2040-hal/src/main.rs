//! A GU126x64 on an RP2040's UART0, with rp2040-hal. It shows each key pressed on the keypad.
//!
//! Through level shifters: GP0 to RXD, GP1 from TXD. Tie HB low. Key scanning must be enabled once
//! in the module's EEPROM: see `docs/wiring.md`.
#![no_std]
#![no_main]

use core::time::Duration;

use embedded_graphics::prelude::*;
use noritake_vfd::{Vfd, model::Gu126x64, transport::Uart};
use panic_halt as _;
use rp2040_hal::fugit::RateExtU32;
use rp2040_hal::uart::{DataBits, StopBits, UartConfig, UartPeripheral};
use rp2040_hal::{Clock, Sio, Timer, Watchdog, clocks, gpio, pac};

const BAUD: u32 = 19_200;
const CRYSTAL_HZ: u32 = 12_000_000;

/// The chip's ROM looks for its second boot stage at the start of the flash.
#[unsafe(link_section = ".boot2")]
#[used]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_GENERIC_03H;

#[rp2040_hal::entry]
fn main() -> ! {
    let mut chip = pac::Peripherals::take().unwrap();
    let resets = &mut chip.RESETS;
    let clocks = clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        chip.XOSC,
        chip.CLOCKS,
        chip.PLL_SYS,
        chip.PLL_USB,
        resets,
        &mut Watchdog::new(chip.WATCHDOG),
    )
    .unwrap();
    let timer = Timer::new(chip.TIMER, resets, &clocks);
    let bank = Sio::new(chip.SIO).gpio_bank0;
    let pins = gpio::Pins::new(chip.IO_BANK0, chip.PADS_BANK0, bank, resets);

    let lines = (pins.gpio0.into_function(), pins.gpio1.into_function());
    let config = UartConfig::new(BAUD.Hz(), DataBits::Eight, None, StopBits::One);
    let port = UartPeripheral::new(chip.UART0, lines, resets);
    let (rx, tx) = port.enable(config, clocks.peripheral_clock.freq()).unwrap().split();

    let mut vfd = Vfd::new(Gu126x64, Uart::new(tx, BAUD).with_reader(rx), timer).init().unwrap();
    loop {
        // The driver resynchronises with the module on its next call, so an error needs no
        // handling.
        if let Ok(Some(key)) = vfd.wait_for_key(Duration::from_secs(1)) {
            let _ = write!(vfd.text_at(Point::new(0, 7)), "Key {:02X}h", key.raw());
        }
    }
}
