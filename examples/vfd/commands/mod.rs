//! Dispatches each subcommand, and implements the short ones.

mod bytes;
mod check;
mod demo;
#[cfg(unix)]
mod emulate;
mod follow;
mod keys;
mod layout;
mod serve;
mod text;

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use noritake_vfd::Brightness;

use crate::cli::{Command, Options, PictureFile, Turn};
use crate::rig::Rig;
use crate::terminal::{Progress, View};
use layout::Layout;

const DEFAULT_FRAME_TIME: Duration = Duration::from_millis(100);

pub fn run(options: Options, command: Command) -> Result<()> {
    let has_driver = !matches!(command, Command::Serve { .. } | Command::Decode { .. });
    ensure!(
        has_driver || options.brightness.is_none(),
        "--brightness goes with a command that draws"
    );
    check_rotation(&options, &command)?;
    let rig = &mut Rig::new(options)?;
    match command {
        Command::Demo => demo::run(rig),
        Command::Text { text, align, replacement, page_time, follow, clear_on_exit } => {
            let layout = Layout::new(&rig.options, text.font(), align, replacement)?;
            if !follow {
                return text::show(rig, &text.read()?, layout, page_time);
            }
            let path = text.path().context("--follow takes its text from a pipe or --file")?;
            follow::run(rig, path, text.encoding, layout, clear_on_exit)
        }
        Command::Image(file) => play(rig, &file, 1, Some(Duration::ZERO)),
        Command::Play { fps, file } => play(rig, &file, usize::MAX, fps),
        Command::Raw { file, byte_time } => bytes::send(rig, &file, byte_time),
        Command::Clear => {
            // With `--running`, stop `rig.open()` from clearing the glass, as `clear_glass` is
            // about to do that.
            rig.options.keep |= rig.options.running;
            let mut vfd = rig.open()?;
            vfd.clear_glass()?;
            rig.updated()?;
            rig.close(vfd)
        }
        Command::Brightness { percent } => {
            let mut vfd = rig.attach()?;
            vfd.set_brightness(Brightness::from_percent(percent))?;
            rig.updated()?;
            rig.close(vfd)
        }
        Command::Scroll { text, times, speed } => text::scroll(rig, &text, times, speed),
        Command::Keys { count } => keys::run(rig, count),
        Command::PowerUp(text) => text::store(rig, &text),
        Command::Check { report } => check::run(rig, report),
        #[cfg(unix)]
        Command::Emulate { port, encoding, no_keys } => {
            emulate::run(rig, &port, encoding, !no_keys)
        }
        #[cfg(not(unix))]
        Command::Emulate { .. } => bail!("emulate needs pseudo-terminals, which this system lacks"),
        Command::Serve { time } => serve::run(rig, time),
        Command::Decode { file } => bytes::decode(rig, &file),
    }
}

/// Refuses a `--rotate` that the command could not carry out.
fn check_rotation(options: &Options, command: &Command) -> Result<()> {
    const OWN_TEXT: &str = "the module cannot turn its own text";
    match (options.rotate, command) {
        (Turn::None, _) | (_, Command::Image(_) | Command::Play { .. }) => Ok(()),
        (Turn::Quarter | Turn::ThreeQuarters, _) => {
            bail!("--rotate 90 and 270 go with image and play; other commands take 180")
        }
        (_, Command::Raw { .. } | Command::Serve { .. } | Command::Decode { .. }) => {
            bail!("--rotate goes with a command that draws, and this one takes bytes as they are")
        }
        (_, Command::PowerUp(_)) => bail!("--rotate does not go with power-up: {OWN_TEXT}"),
        (_, Command::Text { follow: false, .. } | Command::Scroll { .. }) if options.keep => {
            bail!("--rotate does not go with --keep here: {OWN_TEXT}, so the whole glass is drawn")
        }
        _ => Ok(()),
    }
}

fn play(
    rig: &mut Rig,
    file: &PictureFile,
    most: usize,
    frame_time: Option<Duration>,
) -> Result<()> {
    let frames = file.read(rig.options.model.size(), rig.options.rotate, most)?;
    let mut vfd = rig.open()?;
    let mut progress = Progress::new("frames", frames.len());
    for (frame, number) in frames.iter().zip(1..) {
        let due = rig.now() + frame_time.or(frame.time).unwrap_or(DEFAULT_FRAME_TIME);
        rig.show(&mut vfd, &frame.picture)?;
        if due > rig.now() {
            rig.wait_until(due)?;
        }
        if rig.simulator.is_none() || !View::is_live() {
            progress.reach(number);
        }
    }
    rig.close(vfd)
}
