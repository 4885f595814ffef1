//! A GU128x64 on an STM32F411's USART1, with stm32f4xx-hal. It shows a counter.
//!
//! Through a level shifter: PA9 to RXD. Tie HB low.
#![no_std]
#![no_main]

use embedded_graphics::{pixelcolor::BinaryColor, prelude::*};
use noritake_vfd::transport::{NbSerial, Uart};
use noritake_vfd::{Vfd, model::Gu128x64, text::Font};
use panic_halt as _;
use stm32f4xx_hal::{pac, prelude::*, rcc, serial::Tx};

const BAUD: u32 = 19_200;

#[cortex_m_rt::entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().unwrap();
    let mut rcc = chip.RCC.freeze(rcc::Config::hsi().sysclk(84.MHz()));
    let pins = chip.GPIOA.split(&mut rcc);
    let tx: Tx<_> = chip.USART1.tx(pins.pa9, BAUD.bps(), &mut rcc).unwrap();
    let delay = cortex_m::Peripherals::take().unwrap().SYST.delay(&rcc.clocks);
    let mut pause = chip.TIM2.delay_us(&mut rcc);

    // The HAL implements an older version of embedded-io, so the port is used through its `nb`
    // traits.
    let mut vfd = Vfd::new(Gu128x64, Uart::new(NbSerial(tx), BAUD), delay).init().unwrap();
    let mut screen = Gu128x64::screen();
    let mut count = 0_u16;
    loop {
        let Ok(()) = screen.clear(BinaryColor::Off);
        write!(screen.label(screen.bounding_box(), Font::LARGE), "{count}").unwrap();
        // The driver resynchronises with the module on its next call, so an error needs no
        // handling.
        let _ = vfd.show(&mut screen);
        count = count.wrapping_add(1);
        pause.delay_ms(1000);
    }
}
