//! The size of a program with no display.
#![no_std]
#![no_main]

use mcu_bench as _;

#[cortex_m_rt::entry]
fn main() -> ! {
    loop {
        core::hint::black_box(());
    }
}
