//! The size of a canvas, with the async driver.
#![no_std]
#![no_main]

use mcu_bench::{draw, run_async};
use noritake_vfd::model::Gu128x64;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut canvas = Gu128x64::canvas();
    run_async(Gu128x64, async |vfd| vfd.show(draw(&mut canvas)).await)
}
