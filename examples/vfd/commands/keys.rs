//! `keys`.

use std::io::{self, Read};
use std::time::Duration;

use anyhow::Result;

use crate::module::ModelName;
use crate::rig::Rig;
use crate::screen::Start;

const PATIENCE: Duration = Duration::from_millis(100);

pub fn run(rig: &mut Rig, count: Option<usize>) -> Result<()> {
    let mut screen = rig.open_by(Start::Attach)?;
    let mut left = count.unwrap_or(usize::MAX);
    let mut typed = io::stdin().lock().bytes();
    let mut key = screen.wait_for_key(Duration::ZERO)?;
    loop {
        if let Some(key) = key.filter(|_| left > 0) {
            rig.view.say(&key)?;
            left -= 1;
        }
        if left == 0 {
            break;
        }
        if let Some(simulator) = &rig.simulator {
            let Some(code) = typed.next().transpose()? else { break };
            if rig.options.model == ModelName::Gu256x8 {
                simulator.send_ir(0, if code == b'\n' { b'\r' } else { code });
            } else if let Some(digit) = char::from(code).to_digit(16) {
                // Keys 1 to 15 are their hex digits, and 0 is key 16.
                let index = (digit as u8 + 15) % 16;
                simulator.release_keys();
                screen.wait_for_key(PATIENCE)?;
                simulator.press_key(index / 4, index % 4);
            }
        }
        key = screen.wait_for_key(PATIENCE)?;
    }
    rig.updated()?;
    screen.wait_until_idle()
}
