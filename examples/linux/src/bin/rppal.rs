//! Shows each line of standard input on a GU126x64, on a Raspberry Pi's UART, with rppal.
//!
//! Through level shifters: GPIO14 to RXD. On a Pi 5, give `/dev/ttyAMA0` as the argument.

use embedded_graphics::prelude::*;
use noritake_vfd::transport::{NbSerial, Uart};
use noritake_vfd::{Vfd, model::Gu126x64};
use rppal::hal::Delay;
use rppal::uart::{self, Parity};

const BAUD: u32 = 19_200;

fn main() -> anyhow::Result<()> {
    let path = std::env::args().nth(1).unwrap_or("/dev/serial0".into());
    let port = uart::Uart::with_path(path, BAUD, Parity::None, 8, 1)?;
    let mut vfd = Vfd::new(Gu126x64, Uart::new(NbSerial(port), BAUD), Delay).init()?;

    for line in std::io::stdin().lines() {
        write!(vfd.text_at(Point::new(0, 7)), "{:21.21}", line?)?;
    }
    Ok(vfd.wait_until_idle()?)
}
