//! `emulate`.

mod drawing;
mod lifetime;
mod programs;
mod replies;

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};

use noritake_vfd::sim::{Picture, Simulator};
use rustix::fs::{Mode, OFlags};
use rustix::process::Signal;

use crate::running::{Running, eventually};
use crate::support::{Folder, Run, picture, upside_down};

/// A character's five dots in each of eight rows. Bit 4 is the leftmost.
type Pattern = [u8; 8];

const BLOCK: Pattern = [0x1F; 8];

/// `vfd emulate`, with its port at `lcd` in the folder.
struct Emulator<'a> {
    folder: &'a Folder,
    vfd: Running,
    /// What it printed as it started.
    settings: String,
    /// The module, where that is on a serial port and not the tool's own.
    module: Option<Simulator>,
}

impl<'a> Emulator<'a> {
    fn simulated(folder: &'a Folder, options: &str) -> Self {
        Self::start(folder, &format!("--snapshot live.pbm {options}"), None)
    }

    /// For a module that is plugged in at `adapter`.
    fn wired(folder: &'a Folder, module: &Simulator, options: &str) -> Self {
        Self::start(folder, &format!("--uart adapter {options}"), Some(module.clone()))
    }

    fn start(folder: &'a Folder, options: &str, module: Option<Simulator>) -> Self {
        // One that was killed has left its link, and another test may have that terminal by now.
        if folder.path("lcd").read_link().is_ok_and(|device| device.starts_with("/dev/pts")) {
            std::fs::remove_file(folder.path("lcd")).unwrap();
        }
        let arguments = format!("emulate --port lcd --trace sent.txt {options}");
        let mut vfd = Running::start(&mut folder.command("vfd", &arguments));
        let lines = BufReader::new(vfd.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let settings: String =
            lines.take_while(|line| !line.ends_with('}')).map(|line| line + "\n").collect();
        assert!(!settings.is_empty(), "{}", vfd.finish().errors);
        Self { folder, vfd, settings, module }
    }

    fn connect(&self) -> Program {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        Program(rustix::fs::open(self.folder.path("lcd"), flags, Mode::empty()).unwrap().into())
    }

    /// `None` until the snapshot has been written.
    fn glass(&self) -> Option<Picture> {
        if let Some(module) = &self.module {
            return Some(module.visible());
        }
        let image = image::open(self.folder.path("live.pbm")).ok()?.into_luma8();
        Some(picture(image.width(), image.height(), |x, y| image.get_pixel(x, y).0[0] > 127))
    }

    /// The first glass that `suits`.
    #[track_caller]
    fn wait_for(&self, suits: impl Fn(&Picture) -> bool) -> Picture {
        let mut glass = None;
        let has_come = eventually(|| {
            glass = self.glass();
            glass.as_ref().is_some_and(&suits)
        });
        assert!(has_come, "{glass:?}");
        glass.unwrap()
    }

    #[track_caller]
    fn comes_to_show(&self, expected: &Picture) {
        self.wait_for(|glass| glass == expected);
    }

    fn stop(mut self) -> Run {
        self.vfd.stop(Signal::TERM)
    }
}

/// A program that has the port open.
struct Program(File);

impl Program {
    fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.write_all(bytes.as_ref()).unwrap();
    }

    #[track_caller]
    fn receive(&mut self, count: usize) -> Vec<u8> {
        assert!(eventually(|| rustix::io::ioctl_fionread(&self.0).unwrap() >= count as u64));
        let mut bytes = vec![0; count];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }
}

/// `text` as `vfd text` shows it, where a GU256x8's has the driver's glyphs, as on its screen.
fn written(folder: &Folder, model: &str, text: &str) -> Picture {
    folder.write("expected", text);
    let command = format!("--model {model} text --file expected");
    match model {
        "gu256x8" => upside_down(&folder.glass(&format!("{command} --rotate 180"))),
        _ => folder.glass(&command),
    }
}

/// `glass` with each pattern added at its column and row, from 0.
fn with_patterns(glass: &Picture, patterns: &[(u32, u32, Pattern)]) -> Picture {
    picture(glass.width(), glass.height(), |x, y| {
        let lights = |&(column, row, pattern): &(u32, u32, Pattern)| {
            (column, row) == (x / 6, y / 8) && pattern[y as usize % 8] & 0x10 >> (x % 6) != 0
        };
        glass.is_lit(x, y) || patterns.iter().any(lights)
    })
}

fn pattern_at(glass: &Picture, column: u32, row: u32) -> Pattern {
    std::array::from_fn(|y| {
        (0..5).fold(0, |dots, x| {
            dots << 1 | u8::from(glass.is_lit(6 * column + x, 8 * row + y as u32))
        })
    })
}
