//! Running an example in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use embedded_graphics::prelude::*;
use noritake_vfd::sim::{Module, Picture, Simulator};
use tempfile::TempDir;

pub const MODELS: [&str; 5] = ["gu160x64", "gu128x64", "gu126x64", "gu112x16", "gu256x8"];

/// `cargo test --test example` does not build the examples by itself.
static EXAMPLES: LazyLock<PathBuf> = LazyLock::new(|| {
    let profile = env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--quiet", "--examples"])
        .args(profile.ends_with("release").then_some("--release"));
    assert!(cargo.status().unwrap().success());
    profile.join("examples")
});

pub struct Folder(TempDir);

pub struct Run {
    pub succeeded: bool,
    pub output: String,
    pub errors: String,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> String {
        assert!(self.succeeded && !self.errors.contains("simulator reports"), "{}", self.errors);
        self.output
    }

    /// Checks that it failed with a message that has all these parts.
    #[track_caller]
    pub fn fails_with(&self, parts: &[&str]) {
        let is_told = parts.iter().all(|part| self.errors.contains(part));
        assert!(!self.succeeded && is_told && !self.errors.contains("panicked"), "{}", self.errors);
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // It may fail before it reads.
    child.stdin.take().unwrap().write_all(input).ok();
    let ended = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        succeeded: ended.status.success(),
        output: text(ended.stdout),
        errors: text(ended.stderr),
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// In `arguments`, `~` stands for a space inside one.
    pub fn command(&self, example: &str, arguments: &str) -> Command {
        let mut command = Command::new(EXAMPLES.join(example));
        command
            .args(arguments.split_whitespace().map(|word| word.replace('~', " ")))
            .current_dir(&self.0);
        command
    }

    pub fn vfd(&self, arguments: &str) -> Run {
        self.pipe(arguments, b"")
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Run {
        run(&mut self.command("vfd", arguments), input)
    }

    /// The glass that these arguments leave.
    #[track_caller]
    pub fn glass(&self, arguments: &str) -> Picture {
        self.vfd(&format!("--snapshot glass.pbm {arguments}")).ok();
        load(&self.path("glass.pbm"))
    }

    /// The glass after each line of the trace that these arguments leave, on a UART.
    #[track_caller]
    pub fn glasses(&self, model: &str, arguments: &str) -> Vec<Picture> {
        self.vfd(&format!("--model {model} --sim uart --trace trace.txt {arguments}")).ok();
        let module = Simulator::new(model.parse().unwrap());
        let after = |line: &str| {
            let bytes = line.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap());
            module.feed(&bytes.collect::<Vec<_>>());
            module.picture()
        };
        self.read("trace.txt").lines().map(after).collect()
    }

    /// The lines of the trace after the start-up's.
    #[track_caller]
    pub fn updates(&self, arguments: &str, input: &[u8]) -> Vec<String> {
        self.pipe(&format!("--trace trace.txt {arguments}"), input).ok();
        self.read("trace.txt").lines().skip(1).map(String::from).collect()
    }
}

pub fn load(path: &Path) -> Picture {
    let image = image::open(path).unwrap().into_luma8();
    picture(image.width(), image.height(), |x, y| image.get_pixel(x, y).0[0] > 127)
}

pub fn picture(width: u32, height: u32, is_lit: impl Fn(u32, u32) -> bool) -> Picture {
    let mut picture = Picture::new(width, height);
    let glass = picture.bounding_box();
    let Ok(()) = picture.fill_contiguous(
        &glass,
        glass.points().map(|dot| is_lit(dot.x as u32, dot.y as u32).into()),
    );
    picture
}

pub fn upside_down(upright: &Picture) -> Picture {
    let (width, height) = (upright.width(), upright.height());
    picture(width, height, |x, y| upright.is_lit(width - 1 - x, height - 1 - y))
}

pub fn lit_dots(picture: &Picture) -> usize {
    picture.to_string().matches('#').count()
}

/// What `module` shows after these bytes.
pub fn shown_after(module: Module, bytes: &[u8]) -> Picture {
    let sim = Simulator::new(module);
    sim.feed(bytes);
    assert_eq!(sim.violations(), []);
    sim.picture()
}

/// Whether to run the slow cases too, as CI does.
pub fn is_full_sweep() -> bool {
    env::var_os("FULL_SWEEPS").is_some()
}

/// Runs `test` on all `cases` at once, for tests that mostly wait.
#[cfg(target_os = "linux")]
pub fn side_by_side<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for case in cases {
            scope.spawn(|| test(case));
        }
    });
}
