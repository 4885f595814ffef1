//! The size of init, drawing and `flush_spans`.
#![no_std]
#![no_main]

use mcu_bench::{NullDelay, draw, workloads::NullBus};
use noritake_vfd::{Vfd, model::Gu128x64, transport::Spi};

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut canvas = Gu128x64::canvas();
    let mut vfd = Vfd::new(Gu128x64, Spi::new(NullBus(0)), NullDelay(0)).init();
    loop {
        draw(&mut canvas);
        if let Ok(vfd) = &mut vfd {
            vfd.flush_spans(&mut canvas).ok();
        }
    }
}
