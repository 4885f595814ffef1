//! Drives the module that a settings file names, on a Raspberry Pi's serial port: see
//! `docs/runtime.md`. The arguments are the file, which holds a part number, and the port.

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    use anyhow::Context;
    use embedded_graphics::prelude::*;
    use linux_embedded_hal::{Delay, Serial};
    use noritake_vfd::model::PartNumber;
    use noritake_vfd::runtime::AnyVfd;
    use noritake_vfd::text::{Align, Font};
    use noritake_vfd::transport::{NbSerial, Uart};

    const BAUD: u32 = 19_200;

    let settings = std::env::args().nth(1).unwrap_or("vfd.conf".into());
    let path = std::env::args().nth(2).unwrap_or("/dev/serial0".into());
    let part: PartNumber = std::fs::read_to_string(&settings).context(settings)?.parse()?;
    let port = Serial::open(path.clone(), BAUD).context(path)?;

    let mut vfd = AnyVfd::new(part, Uart::new(NbSerial(port), BAUD), Delay).init()?;
    write!(vfd.label(vfd.bounding_box(), Font::SMALL).aligned(Align::Center), "{part}")?;
    vfd.show()?;
    Ok(vfd.wait_until_idle()?)
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("This example needs Linux.");
}
