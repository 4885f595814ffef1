//! What each command does.

mod bytes;
mod check;
mod demo;
mod follow;
mod keys;
mod layout;
mod serve;
mod text;

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use noritake_vfd::Brightness;

use crate::cli::{Command, Options, PictureFile};
use crate::rig::Rig;
use crate::terminal::{Progress, View};
use layout::Layout;

const USUAL_FRAME_TIME: Duration = Duration::from_millis(100);

pub fn run(options: Options, command: Command) -> Result<()> {
    let has_driver = !matches!(command, Command::Serve { .. } | Command::Decode { .. });
    ensure!(
        has_driver || options.brightness.is_none(),
        "--brightness goes with a command that draws"
    );
    let rig = &mut Rig::new(options)?;
    match command {
        Command::Demo => demo::run(rig),
        Command::Text { text, align, replacement, page_time, follow } => {
            let layout = Layout::new(rig.options.model, text.font(), align, replacement)?;
            if !follow {
                return text::show(rig, &text.read()?, layout, page_time);
            }
            let path = text.path().context("--follow takes its text from a pipe or --file")?;
            follow::run(rig, path, text.encoding, layout)
        }
        Command::Image(file) => play(rig, &file, 1, Some(Duration::ZERO)),
        Command::Play { fps, file } => play(rig, &file, usize::MAX, fps),
        Command::Raw { file, byte_time } => bytes::send(rig, &file, byte_time),
        Command::Clear => {
            // It is cleared below, so a running module need not be as it is opened.
            rig.options.keep |= rig.options.running;
            let mut vfd = rig.open()?;
            vfd.clear_glass()?;
            rig.updated()?;
            rig.close(vfd)
        }
        Command::Brightness { percent } => {
            let mut vfd = rig.join()?;
            vfd.set_brightness(Brightness::from_percent(percent))?;
            rig.updated()?;
            rig.close(vfd)
        }
        Command::Scroll { text, times, speed } => text::scroll(rig, &text, times, speed),
        Command::Keys { count } => keys::run(rig, count),
        Command::PowerUp(text) => text::store(rig, &text),
        Command::Check { report } => check::run(rig, report),
        Command::Serve { time } => serve::run(rig, time),
        Command::Decode { file } => bytes::decode(rig, &file),
    }
}

fn play(
    rig: &mut Rig,
    file: &PictureFile,
    most: usize,
    frame_time: Option<Duration>,
) -> Result<()> {
    let frames = file.read(rig.options.model.size(), most)?;
    let mut vfd = rig.open()?;
    let mut progress = Progress::new("frames", frames.len());
    for (frame, number) in frames.iter().zip(1..) {
        let due = rig.now() + frame_time.or(frame.time).unwrap_or(USUAL_FRAME_TIME);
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
