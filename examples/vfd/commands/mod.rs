//! What each command does.

mod bytes;
mod check;
mod demo;
mod keys;
mod serve;
mod text;

use std::time::Duration;

use anyhow::Result;
use noritake_vfd::Brightness;

use crate::cli::{Command, Options, PictureFile};
use crate::rig::Rig;
use crate::screen::Start;
use crate::terminal::{Progress, View};

const USUAL_FRAME_TIME: Duration = Duration::from_millis(100);

pub fn run(options: Options, command: Command) -> Result<()> {
    let rig = &mut Rig::new(options)?;
    match command {
        Command::Demo => demo::run(rig),
        Command::Text { text, align, replacement, page_time } => {
            text::show(rig, &text, align, replacement, page_time)
        }
        Command::Image(file) => play(rig, &file, 1, Some(Duration::ZERO)),
        Command::Play { fps, file } => play(rig, &file, usize::MAX, fps),
        Command::Raw { file, byte_time } => bytes::send(rig, &file, byte_time),
        Command::Clear => {
            let mut screen = rig.open()?;
            screen.clear()?;
            rig.updated()?;
            rig.close(screen)
        }
        Command::Brightness { percent } => {
            let mut screen = rig.open_by(Start::Attach)?;
            screen.set_brightness(Brightness::from_percent(percent))?;
            rig.updated()?;
            rig.close(screen)
        }
        Command::Scroll { text, times, speed } => text::scroll(rig, &text, times, speed),
        Command::Keys { count } => keys::run(rig, count),
        Command::PowerUp(text) => text::store(rig, &text),
        Command::Check => check::run(rig),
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
    let mut screen = rig.open()?;
    let mut progress = Progress::new("frames", frames.len());
    for (frame, number) in frames.iter().zip(1..) {
        let due = rig.now() + frame_time.or(frame.time).unwrap_or(USUAL_FRAME_TIME);
        rig.show(&mut *screen, &frame.picture)?;
        if due > rig.now() {
            rig.wait_until(due)?;
        }
        if rig.simulator.is_none() || !View::is_live() {
            progress.reach(number);
        }
    }
    rig.close(screen)
}
