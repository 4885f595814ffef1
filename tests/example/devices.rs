//! spidev, i2c-dev, GPIO lines and CTS, against the fakes of `fake_devices.c`.

use std::process::Command;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use noritake_vfd::sim::{Module, Simulator};
use serialport::{SerialPort, TTYPort};

use crate::support::{Folder, Run, run, shown_after};

struct Board(Folder);

impl Board {
    fn new() -> Self {
        let folder = Folder::new();
        let mut compiler = Command::new("cc");
        compiler
            .args(["-shared", "-fPIC", "tests/example/fake_devices.c", "-ldl", "-o"])
            .arg(folder.path("fakes.so"));
        assert!(compiler.status().unwrap().success());
        folder.write("device", "");
        Self(folder)
    }

    /// In `arguments`, `@` stands for the GPIO chip. Every input is at `level`.
    fn command(&self, example: &str, arguments: &str, level: u8) -> Command {
        let arguments = arguments.replace('@', &format!("{}:", self.0.path("device").display()));
        let mut command = self.0.command(example, &arguments);
        command.env("LD_PRELOAD", self.0.path("fakes.so")).env("FAKE_LEVEL", level.to_string());
        command
    }

    fn run(&self, example: &str, arguments: &str, level: u8) -> Run {
        run(&mut self.command(example, arguments, level), b"")
    }

    fn log(&self) -> Vec<(String, u32)> {
        let entry = |line: &str| {
            line.split_once(' ').map(|(label, value)| (label.into(), value.parse().unwrap()))
        };
        self.0.read("devices.log").lines().filter_map(entry).collect()
    }

    fn logged(&self, wanted: &str) -> Vec<u32> {
        self.log()
            .into_iter()
            .filter(|(label, _)| label == wanted)
            .map(|(_, value)| value)
            .collect()
    }

    fn bytes(&self, bus: &str) -> Vec<u8> {
        self.logged(bus).into_iter().map(|byte| byte as u8).collect()
    }
}

#[test]
fn spidev_with_mb_and_reset() {
    let board = Board::new();
    board
        .run(
            "vfd",
            "--spi device --spi-mode 2 --spi-speed 250000 --lsb-first --busy @4 --reset @5 text Hi",
            0,
        )
        .ok();
    assert_eq!(
        ["mode", "speed", "low", "high"].map(|label| board.logged(label)),
        [[2], [250_000], [5], [5]]
    );
    let bytes: Vec<_> = board.bytes("spi").into_iter().map(u8::reverse_bits).collect();
    assert_eq!(shown_after(Module::GU128X64, &bytes), board.0.glass("text Hi"));

    board.run("pi_spi", "device", 0).ok();
    assert_eq!(
        shown_after(Module::GU128X64, &board.bytes("spi")),
        board.0.glass("text Hello~from~a~Pi")
    );
}

#[test]
fn i2c_dev() {
    let board = Board::new();
    board.run("vfd", "--i2c device --busy @4 --invert-busy text Hi", 1).ok();
    assert_eq!(shown_after(Module::GU128X64, &board.bytes("i2c")), board.0.glass("text Hi"));
}

#[test]
fn parallel_buses() {
    let buses = [
        ("gu126x64", Module::GU126X64, "@0,@1,@2,@3,@4,@5,@6,@7,@9"),
        ("gu112x16", Module::GU112X16, "@0,@1,@2,@3,@4,@5,@6,@7,@8,@9"),
        ("gu112x16 --i80", Module::GU112X16.with_i80(), "@4,@5,@6,@7,@8,@9"),
    ];
    let board = Board::new();
    for (model, module, pins) in buses {
        board.run("vfd", &format!("--model {model} --parallel {pins} text Hi"), 0).ok();
        let sim = Simulator::new(module);
        let mut lines: Vec<_> =
            sim.data_pins().into_iter().chain([sim.rs_pin(), sim.enable_pin()]).collect();
        for (level, line) in board.log() {
            sim.advance(Duration::from_millis(40));
            lines[line as usize].set_state((level == "high").into()).unwrap();
        }
        assert_eq!(sim.picture(), board.0.glass(&format!("--model {model} text Hi")));
    }
    board.run("vfd", "--model gu126x64 --parallel @1,@2", 0).fails_with(&["9 pins"]);
}

#[test]
fn cts_as_the_busy_line() {
    let (board, (_module_end, host_end)) = (Board::new(), TTYPort::pair().unwrap());
    let link = format!(
        "--model gu112x16 --uart {} --parity even --baud 38400 --busy cts",
        host_end.name().unwrap()
    );
    board.run("vfd", &format!("{link} clear"), 0).ok();
    board.run("vfd", &format!("{link} clear"), 1).fails_with(&["MB is stuck"]);
}

#[test]
fn check_gives_the_likely_cause() {
    let board = Board::new();
    let failed = board.run("vfd", "--spi device --spi-speed 4000000 --packets check", 0);
    failed.fails_with(&["did not answer a packet"]);
    assert!(
        failed.output.contains("Likely cause 1: The module is not in packet mode"),
        "{}",
        failed.output
    );
    assert!(failed.output.contains("--lsb-first"));
}

#[test]
fn a_report_names_a_command_that_outlasts_its_datasheet() {
    let board = Board::new();
    let link = "--model gu112x16 --spi device --busy @4 check --report report.txt";
    run(board.command("vfd", link, 0).env("FAKE_SLOW", "1"), &[b'\n'; 20])
        .fails_with(&["Busy time (graphic character)"]);
    let report = board.0.read("report.txt");
    assert!(report.starts_with("vfd check on a real module\n"), "{report}");
    let slow: Vec<_> = report.lines().filter(|line| line.contains("LONGER")).collect();
    assert!(matches!(slow[..], [line] if line.contains("graphic character: datasheet 250 µs")));
    assert!(report.contains("area: datasheet 500 µs, MB was not seen to rise"), "{report}");
}

#[test]
fn a_missing_device_or_pin_says_what_to_do() {
    let board = Board::new();
    board.run("vfd", "--spi missing", 0).fails_with(&["missing", "do_spi"]);
    board.run("vfd", "--i2c missing", 0).fails_with(&["missing", "do_i2c"]);
    board.run("vfd", "--spi device --busy @99", 0).fails_with(&["gpioinfo"]);
    board.run("vfd", "--spi device --busy green", 0).fails_with(&["`green` is no pin"]);
}
