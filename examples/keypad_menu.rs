//! A menu on a GU126x64, driven by a keypad on the module's I/O port: key 1 is up, 2 is down and 3
//! selects.

use std::error::Error;
use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::{Vfd, model::Gu126x64, transport::Uart};

const ITEMS: [&str; 4] = ["Espresso", "Café crème", "Hot water", "Rinse"];

fn row(item: usize) -> Rectangle {
    Rectangle::new(Point::new(4, 4 + 14 * item as i32), Size::new(118, 13))
}

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU126X64);
    let link = Uart::new(sim.uart(), 19_200).with_reads();
    let mut vfd = Vfd::new(Gu126x64, link, sim.delay()).init()?;
    // Storing this setting wears the EEPROM, and the module remembers it: do it once, not at every
    // start.
    vfd.store_key_scanning()?;

    for (item, name) in ITEMS.iter().enumerate() {
        vfd.text_at(row(item).top_left + Point::new(4, 10)).write_str(name)?;
    }
    let mut chosen = 0;
    vfd.invert_area(row(chosen))?;

    // Simulated key presses: each is a column in the keypad's first row, and `None` releases the
    // key.
    let mut finger = [Some(1), None, Some(1), None, Some(0), None, Some(2)].into_iter();
    loop {
        match finger.next().ok_or("nothing was chosen")? {
            Some(column) => sim.press_key(0, column),
            None => sim.release_keys(),
        }
        let key = vfd.wait_for_key(Duration::from_millis(200))?;
        let next = match key.and_then(|key| key.number()) {
            Some(1) => chosen.saturating_sub(1),
            Some(2) => (chosen + 1).min(ITEMS.len() - 1),
            Some(3) => break,
            _ => continue,
        };
        vfd.invert_area(row(chosen))?;
        vfd.invert_area(row(next))?;
        chosen = next;
    }
    println!("{}\nChosen: {}", sim.picture().to_terminal(), ITEMS[chosen]);
    Ok(())
}
