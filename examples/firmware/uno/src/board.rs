//! The UART and the delay of a 16 MHz ATmega328P.
//!
//! They stand in for those of avr-hal, which is not on crates.io, and have the same traits. With
//! that HAL, use `default_serial!` and `Delay::new()` in place of this file.

use core::convert::Infallible;

const CLOCK_HZ: u32 = 16_000_000;

/// A memory-mapped I/O register, given by its address.
#[derive(Clone, Copy)]
struct Register(usize);

impl Register {
    fn get(self) -> u8 {
        // SAFETY: the address is a register of USART0 or timer 0, which nothing else uses.
        unsafe { (self.0 as *const u8).read_volatile() }
    }

    fn set(self, value: u8) {
        // SAFETY: the address is a register of USART0 or timer 0, which nothing else uses.
        unsafe { (self.0 as *mut u8).write_volatile(value) }
    }
}

const TCCR0B: Register = Register(0x45);
const TCNT0: Register = Register(0x46);
const UCSR0A: Register = Register(0xC0);
const UCSR0B: Register = Register(0xC1);
const UBRR0L: Register = Register(0xC4);
const UBRR0H: Register = Register(0xC5);
const UDR0: Register = Register(0xC6);

const DIVIDE_BY_8: u8 = 0b010;
const UDRE0: u8 = 1 << 5;
const TXEN0: u8 = 1 << 3;

/// The transmitter of USART0, with 8 data bits and 1 stop bit.
pub struct Serial(());

impl Serial {
    pub fn new(baud: u32) -> Self {
        let [low, high, ..] = (CLOCK_HZ / 16 / baud - 1).to_le_bytes();
        UBRR0H.set(high);
        UBRR0L.set(low);
        // A bootloader may have left the UART in double-speed mode.
        UCSR0A.set(0);
        UCSR0B.set(TXEN0);
        Self(())
    }
}

impl embedded_hal_02::serial::Write<u8> for Serial {
    type Error = Infallible;

    fn write(&mut self, byte: u8) -> nb::Result<(), Infallible> {
        self.flush()?;
        UDR0.set(byte);
        Ok(())
    }

    fn flush(&mut self) -> nb::Result<(), Infallible> {
        if UCSR0A.get() & UDRE0 == 0 { Err(nb::Error::WouldBlock) } else { Ok(()) }
    }
}

/// A busy-wait delay on timer 0, which ticks twice a microsecond.
#[derive(Clone, Copy)]
pub struct Delay(());

impl Delay {
    pub fn new() -> Self {
        TCCR0B.set(DIVIDE_BY_8);
        Self(())
    }
}

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, time: u32) {
        self.delay_us(time.div_ceil(1000));
    }

    fn delay_us(&mut self, mut time: u32) {
        while time > 0 {
            let (start, part) = (TCNT0.get(), time.min(100) as u8);
            while TCNT0.get().wrapping_sub(start) <= 2 * part {}
            time -= u32::from(part);
        }
    }
}
