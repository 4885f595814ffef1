//! The `raw` and `decode` commands, which work on the protocol's own bytes.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use noritake_vfd::sim::{self, Received};

use crate::rig::{Rig, Start};
use crate::terminal::Progress;
use crate::{input, trace};

/// The longest that one byte can keep the module busy, allowing for the module's longest delay
/// command. It is used when MB is wired, as the upper limit on each wait for MB.
const LONGEST_COMMAND: Duration = Duration::from_millis(2500);

pub fn send(rig: &mut Rig, file: &Path, byte_time: Duration) -> Result<()> {
    let bytes = input::read(file, 16)?;
    let follows_busy = rig.options.has_busy_line();
    let mut vfd = rig.open_by(Start::AssumeIdle)?;
    let (mut progress, mut sent) = (Progress::new("bytes", bytes.len()), 0);
    for chunk in bytes.chunks(224) {
        vfd.write_raw(chunk, if follows_busy { LONGEST_COMMAND } else { byte_time })?;
        sent += chunk.len();
        progress.reach(sent);
    }
    rig.updated()?;
    rig.close(vfd)
}

pub fn decode(rig: &mut Rig, file: &Path) -> Result<()> {
    let bytes = input::read(file, 16)?;
    let traced = input::encoding::decode_ascii(&bytes).and_then(|text| trace::parse(&text));
    let received = traced.unwrap_or_else(|| bytes.iter().copied().map(Received::from).collect());
    for command in sim::decode(rig.options.module(), &received) {
        rig.view.say(&command.to_string())?;
        if rig.view.is_closed() {
            break;
        }
    }
    Ok(())
}
