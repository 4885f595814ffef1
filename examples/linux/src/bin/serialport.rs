//! Shows each line of standard input on a GU126x64, on any serial port, with serialport.
//!
//! The module's UART is at 5 V logic level. The argument is the port, such as `/dev/ttyUSB0`.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_io_adapters::std::FromStd;
use noritake_vfd::{Vfd, model::Gu126x64, transport::Uart};

const BAUD: u32 = 19_200;

struct Sleep;

impl embedded_hal::delay::DelayNs for Sleep {
    fn delay_ns(&mut self, ns: u32) {
        std::thread::sleep(Duration::from_nanos(ns.into()));
    }
}

fn main() -> anyhow::Result<()> {
    let path = std::env::args().nth(1).unwrap_or("/dev/ttyUSB0".into());
    let port = serialport::new(path, BAUD).open()?;
    let mut vfd = Vfd::new(Gu126x64, Uart::new(FromStd::new(port), BAUD), Sleep).init()?;

    for line in std::io::stdin().lines() {
        write!(vfd.text_at(Point::new(0, 7)), "{:21.21}", line?)?;
    }
    Ok(vfd.wait_until_idle()?)
}
