//! The size of a canvas, without the planner.
#![no_std]
#![no_main]

use mcu_bench::{draw, run};
use noritake_vfd::BySpans;
use noritake_vfd::model::Gu128x64;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut canvas = Gu128x64::canvas();
    run(Gu128x64, |vfd| vfd.show(&mut BySpans(draw(&mut canvas))))
}
