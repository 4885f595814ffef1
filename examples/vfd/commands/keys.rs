//! The `keys` command, which prints each key press.

use std::io::{self, Read};
use std::time::Duration;

use anyhow::Result;
use noritake_vfd::model::FirmwareName::K660A7;
use noritake_vfd::runtime::{AnyKey, AnyVfd, Error};
use noritake_vfd::sim::Simulator;

use crate::rig::Rig;

const TIME_OUT: Duration = Duration::from_millis(100);

pub fn run(rig: &mut Rig, count: Option<usize>) -> Result<()> {
    let mut vfd = rig.attach()?;
    let mut left = count.unwrap_or(usize::MAX);
    let mut typed = io::stdin().lock().bytes();
    let mut key = vfd.wait_for_key(Duration::ZERO)?;
    loop {
        if let Some(key) = key.filter(|_| left > 0) {
            rig.view.say(&describe(key))?;
            left -= 1;
        }
        if left == 0 || rig.view.is_closed() {
            break;
        }
        if let Some(simulator) = &rig.simulator {
            let Some(code) = typed.next().transpose()? else { break };
            key = press(simulator, &mut vfd, code)?;
        } else {
            key = vfd.wait_for_key(TIME_OUT)?;
        }
    }
    rig.updated()?;
    Ok(vfd.wait_until_idle()?)
}

/// Presses the simulated key that the byte `typed` stands for, and reads it back through the
/// driver.
pub fn press(simulator: &Simulator, vfd: &mut AnyVfd, typed: u8) -> Result<Option<AnyKey>, Error> {
    if vfd.part().firmware() == K660A7 {
        simulator.send_ir(0, if typed == b'\n' { b'\r' } else { typed });
    } else if let Some(digit) = char::from(typed).to_digit(16) {
        // The hex digits 1 to F press keys 1 to 15, and the digit 0 presses key 16.
        let index = (digit as u8 + 15) % 16;
        simulator.release_keys();
        vfd.wait_for_key(TIME_OUT)?;
        simulator.press_key(index / 4, index % 4);
    }
    vfd.wait_for_key(TIME_OUT)
}

fn describe(key: AnyKey) -> String {
    match key {
        AnyKey::Keypad(key) => {
            let name =
                key.number().map_or("no single key".into(), |number| format!("key {number}"));
            format!("{:02X} {name}", key.raw())
        }
        AnyKey::Keyboard(event) => format!("{:02X} {:?}", event.raw(), event.key()),
        _ => "an unknown kind of key".into(),
    }
}
