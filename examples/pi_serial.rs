//! A GU126x64 on a Raspberry Pi's serial port. The module uses 5 V levels: see `docs/wiring.md`
//! first. To run without a module, pass the port that `vfd --model gu126x64 serve` prints.
//!
//! On a Pi 5, pass `/dev/ttyAMA0`: there `/dev/serial0` is the debug header, not GPIO14 and 15.

#[cfg(target_os = "linux")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use embedded_graphics::prelude::*;
    use linux_embedded_hal::{Delay, Serial};
    use noritake_vfd::transport::{NbSerial, Uart};
    use noritake_vfd::{Vfd, model::Gu126x64};

    const BAUD: u32 = 19_200;

    let path = std::env::args().nth(1).unwrap_or("/dev/serial0".into());
    let port = Serial::open(path.clone(), BAUD).map_err(|error| format!("{path}: {error}"))?;

    let link = Uart::new(NbSerial(port), BAUD);
    let mut vfd = Vfd::new(Gu126x64, link, Delay).init()?;
    vfd.text_at(Point::new(0, 7)).write_str("Hello from a Pi")?;
    vfd.wait_until_idle()?;
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("This example needs Linux.");
}
