//! Shows the system's load and memory as text in a console, above a graph on a canvas.

use std::error::Error;
use std::fmt::Write;
use std::time::Duration;
use std::{fs, thread};

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyle, Rectangle};
use noritake_vfd::graphics::Canvas;
use noritake_vfd::model::{Dots, Gu160x64};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::text::Console;
use noritake_vfd::{Vfd, transport::Uart};

/// The first number after `key` in a file of Linux's `/proc`, or 0 on other systems.
fn figure(file: &str, key: &str) -> f32 {
    let text = fs::read_to_string(file).unwrap_or_default();
    let number = text.split_once(key).and_then(|(_, rest)| rest.split_whitespace().next());
    number.and_then(|number| number.parse().ok()).unwrap_or(0.0)
}

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU160X64);
    let link = Uart::new(sim.uart(), 19_200).with_busy(sim.busy_pin());
    let mut vfd = Vfd::new(Gu160x64, link, sim.delay()).init()?;

    let mut figures = Console::<Gu160x64, 26, 2>::new();
    let mut graph = Canvas::<Dots<160, 46>>::new().at(Point::new(0, 18));
    graph
        .bounding_box()
        .into_styled(PrimitiveStyle::with_stroke(BinaryColor::On, 1))
        .draw(&mut graph)?;
    let cores = thread::available_parallelism()?.get() as f32;

    // A real monitor would loop for ever, and start again at the left.
    for sample in 0..39 {
        let load = figure("/proc/loadavg", "");
        figures.clear();
        writeln!(figures, "Load\t{load:.2} on {cores} cores")?;
        writeln!(figures, "Free\t{:.0} MB", figure("/proc/meminfo", "MemAvailable:") / 1024.0)?;
        vfd.show(&mut figures)?;

        let height = ((load / cores).min(1.0) * 41.0) as u32 + 1;
        let bar =
            Rectangle::new(Point::new(2 + 4 * sample, 44 - height as i32), Size::new(3, height));
        graph.fill_solid(&bar, BinaryColor::On)?;
        vfd.show(&mut graph)?;
        thread::sleep(Duration::from_millis(25));
    }
    println!("{}", sim.picture().to_terminal());
    Ok(())
}
