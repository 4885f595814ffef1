//! A GU256x8 on an STM32G071's USART1, with Embassy. It shows each key of its infrared keyboard.
//!
//! Through level shifters: PA9 to RXD, PA10 from TXD. Tie HB low.
#![no_std]
#![no_main]

use core::time::Duration;

use embassy_executor::Spawner;
use embassy_stm32::peripherals::USART1;
use embassy_stm32::usart::{BufferedInterruptHandler, BufferedUart, Config};
use embassy_time::Delay;
use embedded_graphics::prelude::*;
use noritake_vfd::{AsyncVfd, model::Gu256x8, transport::Uart};
use panic_halt as _;

const BAUD: u32 = 38_400;

embassy_stm32::bind_interrupts!(struct Interrupts {
    USART1 => BufferedInterruptHandler<USART1>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let pins = embassy_stm32::init(Default::default());
    let (mut outgoing, mut incoming) = ([0; 32], [0; 32]);
    let mut config = Config::default();
    config.baudrate = BAUD;
    let (rx, tx) = (pins.PA10, pins.PA9);
    let port =
        BufferedUart::new(pins.USART1, rx, tx, &mut outgoing, &mut incoming, Interrupts, config);

    let link = Uart::new(port.unwrap(), BAUD).with_reads();
    let mut vfd = AsyncVfd::new(Gu256x8, link, Delay).init().await.unwrap();
    loop {
        // The driver resynchronises with the module on its next call, so an error needs no
        // handling.
        if let Ok(Some(event)) = vfd.wait_for_key(Duration::from_secs(1)).await {
            let _ = vfd.clear().await;
            let _ = write!(vfd.text_at(Point::new(0, 7)), "{:?}", event.key()).await;
        }
    }
}
