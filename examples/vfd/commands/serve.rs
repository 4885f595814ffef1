//! `serve`: the simulator on a pseudo-terminal.

use std::time::Duration;

use anyhow::Result;

use crate::rig::Rig;

#[cfg(unix)]
pub fn run(rig: &mut Rig, time: Option<Duration>) -> Result<()> {
    use std::io::{ErrorKind, Read, Write};
    use std::time::Instant;

    use anyhow::Context;
    use serialport::{SerialPort, TTYPort};

    let simulator = rig.simulator.clone().context("serve is a module itself: give it no link")?;
    // Keeping the slave side open stops the pseudo-terminal from hanging up between programs.
    let (mut port, far_end) = TTYPort::pair().context("cannot make a pseudo-terminal")?;
    port.set_timeout(Duration::from_millis(20))?;
    let name = far_end.name().context("the pseudo-terminal has no name")?;
    rig.power_up()?;
    rig.view.say(&format!("A {} is listening on {name}", rig.options.model))?;

    let started = Instant::now();
    let mut buffer = [0; 4096];
    while time.is_none_or(|time| started.elapsed() < time) {
        let waiting = Instant::now();
        match port.read(&mut buffer) {
            Ok(count) => {
                simulator.feed(&buffer[..count]);
                simulator.settle();
                buffer[..count].iter().for_each(|&byte| rig.trace.record(byte, false));
                rig.updated()?;
            }
            Err(error) if error.kind() == ErrorKind::TimedOut => {}
            Err(error) => return Err(error).context("cannot read the pseudo-terminal"),
        }
        simulator.advance(waiting.elapsed());
        // Replies that nobody reads are lost, as on a wire.
        port.write_all(&simulator.take_output()).ok();
        rig.draw()?;
        // `serve` is usually killed by Ctrl-C, so the snapshot cannot wait until the end.
        rig.save_snapshot()?;
    }
    rig.finish()
}

#[cfg(not(unix))]
pub fn run(_: &mut Rig, _: Option<Duration>) -> Result<()> {
    anyhow::bail!("serve needs pseudo-terminals, which this system lacks")
}
