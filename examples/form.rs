//! A form on a GU256x8, filled in from its infrared keyboard.

use std::error::Error;
use std::time::Duration;

use noritake_vfd::k660::{Form, FormEnd};
use noritake_vfd::sim::{Module, Simulator};
use noritake_vfd::{Vfd, model::Gu256x8, transport::Uart};

fn main() -> Result<(), Box<dyn Error>> {
    let sim = Simulator::new(Module::GU256X8);
    let link = Uart::new(sim.uart(), 38_400).with_reads();
    let mut vfd = Vfd::new(Gu256x8, link, sim.delay()).init()?;

    let form = Form::new()
        .with_text("Part: ")?
        .with_field("", 6)?
        .with_text("  Count: ")?
        .with_field("1", 3)?
        .with_text("  [ENTER]")?;
    vfd.show_form(&form)?;

    // The simulator stands in for a user who types. When a field is full, the cursor moves to the
    // next field.
    sim.settle();
    b"BC547B250\r".iter().for_each(|&code| sim.send_ir(0, code));

    match vfd.wait_for_form(&form, Duration::from_secs(60))? {
        Some(reply) if reply.end() == FormEnd::Enter => {
            println!(
                "{}\nFields: {:?}",
                sim.picture().to_terminal(),
                reply.fields().collect::<Vec<_>>()
            );
        }
        Some(_) => println!("Cancelled"),
        None => println!("Nobody came"),
    }
    Ok(())
}
