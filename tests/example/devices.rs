//! spidev, i2c-dev, GPIO lines and CTS, against the fakes of `fake_devices.c`.

use std::process::Command;
use std::time::Duration;

use embedded_hal::digital::OutputPin;
use noritake_vfd::sim::{Module, Simulator};
use serialport::{SerialPort, TTYPort};

use crate::running::{Running, eventually};
use crate::support::{Folder, Run, run, shown_after, side_by_side};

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
        command.env("FAKE_ABI", "2");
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
    run(board.command("vfd", link, 0).env("FAKE_SLOW", "1"), &[b'\n'; 30])
        .fails_with(&["Busy time (graphic character)"]);
    let report = board.0.read("report.txt");
    assert!(report.starts_with("vfd check on a real module\n"), "{report}");
    let slow: Vec<_> = report.lines().filter(|line| line.contains("LONGER")).collect();
    assert!(matches!(slow[..], [line] if line.contains("graphic character: datasheet 250 µs")));
    assert!(report.contains("area: datasheet 500 µs, MB was not seen to rise"), "{report}");
}

#[test]
fn check_says_how_mb_behaves() {
    use std::io::{BufRead, BufReader};

    let board = Board::new();
    for (looks, verdict) in
        [("", "never seen high"), ("101", "falls between"), ("11", "follows it")]
    {
        let mut check = board.command("vfd", "--spi device --busy @4 check --report report.txt", 0);
        let mut check = Running::start(check.env("FAKE_LOOKS", looks));
        check.send("y\n");
        let mut lines = BufReader::new(check.0.stdout.take().unwrap()).lines().map(Result::unwrap);
        let line = lines.find(|line| line.starts_with("MB: ")).unwrap();
        assert!(line.contains(verdict), "{looks}: {line}");
    }
}

#[test]
fn a_missing_device_or_pin_says_what_to_do() {
    let board = Board::new();
    board.run("vfd", "--spi missing", 0).fails_with(&["missing", "do_spi"]);
    board.run("vfd", "--i2c missing", 0).fails_with(&["missing", "do_i2c"]);
    board.run("vfd", "--spi device --busy @99", 0).fails_with(&["gpioinfo"]);
    board.run("vfd", "--spi device --busy green", 0).fails_with(&["`green` is no pin"]);
}

#[test]
fn a_bare_pin_is_on_the_headers_chip() {
    let boards: [(&[_], _); 4] = [
        (&[(0, "gpio-brcmstb@107d508500"), (4, "pinctrl-rp1")], "pinctrl-rp1"),
        (&[(0, "raspberrypi-exp-gpio"), (1, "pinctrl-bcm2711")], "pinctrl-bcm2711"),
        (&[(0, "mcp2221_gpio"), (10, "pinctrl-bcm2835")], "pinctrl-bcm2835"),
        (&[(0, "gpio0"), (1, "gpio1")], "gpio0"),
    ];
    let board = Board::new();
    for (chips, header) in boards {
        std::fs::create_dir(board.0.path("dev")).unwrap();
        for (number, label) in chips {
            board.0.write(&format!("dev/gpiochip{number}"), label);
        }
        board.0.write("lines.log", "");
        board.run("vfd", "--running --spi device --busy 25 --reset gpiochip0:5 clear", 0).ok();
        assert_eq!(
            board.0.read("lines.log"),
            format!("{header} 25 input\n{} 5 high\n", chips[0].1)
        );
        std::fs::remove_dir_all(board.0.path("dev")).unwrap();
    }
}

#[test]
fn either_version_of_the_gpio_abi_will_do() {
    let board = Board::new();
    for version in ["1", "2"] {
        let with_mb_at = |level| {
            let link = "--model gu112x16 --spi device --busy @4 --reset @5 clear";
            run(board.command("vfd", link, level).env("FAKE_ABI", version), b"")
        };
        board.0.write("lines.log", "");
        with_mb_at(0).ok();
        assert_eq!(board.0.read("lines.log"), " 4 input\n 5 high\n");
        assert_eq!(["low", "high"].map(|label| board.logged(label)), [[5], [5]]);
        with_mb_at(1).fails_with(&["MB is stuck"]);
    }
}

#[test]
fn a_second_call_waits_for_the_first_or_says_why_it_fails() {
    let (_module_end, host_end) = TTYPort::pair().unwrap();
    let uart = format!("--uart {}", host_end.name().unwrap());
    let parallel = "--model gu126x64 --parallel @0,@1,@2,@3,@4,@5,@6,@7,@9";
    let try_out = |link: &str| {
        let board = Board::new();
        let start = |trace: &str, command: &str| {
            board.0.write(trace, "");
            let arguments = format!("--running {link} --trace {trace} {command}");
            Running::start(&mut board.command("vfd", &arguments, 0))
        };
        let mut first = start("first", "text --follow");
        assert!(eventually(|| !board.0.read("first").is_empty()));
        start("second", "text Two").finish().fails_with(&["is busy", "another program"]);
        assert_eq!(board.0.read("second"), "");

        let mut third = start("third", "text Three");
        std::thread::sleep(Duration::from_millis(200));
        assert_eq!(board.0.read("third"), "");
        first.finish().ok();
        third.finish().ok();
        assert!(board.0.read("third").contains("54 68 72 65 65"));
    };
    std::thread::scope(|scope| {
        for link in [&uart, "--spi device", "--i2c device", parallel] {
            scope.spawn(move || try_out(link));
        }
    });
}

#[test]
fn a_bus_error_is_told_in_plain_words() {
    let board = Board::new();
    let cases = [
        ("--spi device", "the bus failed: Input/output error"),
        ("--i2c device", "I/O error"),
        ("--model gu126x64 --parallel @0,@1,@2,@3,@4,@5,@6,@7,@9", "the bus failed: GPIO"),
        ("--spi device --reset @5", "the /RES line cannot be used"),
    ];
    for (link, cause) in cases {
        let failed =
            run(board.command("vfd", &format!("{link} clear"), 0).env("FAKE_BROKEN", "1"), b"");
        failed.fails_with(&[cause]);
        assert!(
            !["{", "Os", "Other", "Error("].iter().any(|it| failed.errors.contains(it)),
            "{}",
            failed.errors
        );
    }
}

/// What was sent is replayed into a simulator, which loses power after the first picture.
#[test]
fn links_that_are_only_written_bring_the_picture_back_too() {
    let cases = [
        ("GU60x8D-K610A4", "--spi device"),
        ("GU60x8D-K610A7", "--i2c device"),
        ("GU60x8D-K612A8", "--parallel @0,@1,@2,@3,@4,@5,@6,@7,@9"),
        ("GU60x8D-7806A", "--parallel @4,@5,@6,@7,@8,@9"),
    ];
    side_by_side(cases, |(model, link)| {
        let board = Board::new();
        let arguments =
            format!("--model {model} {link} --brightness 50 --trace trace text --follow");
        board.0.write("trace", "");
        let mut vfd = Running::start(&mut board.command("vfd", &arguments, 0));
        vfd.send("Hi");
        // The lines are the start-up, the text, and then the refreshes of the only piece.
        assert!(eventually(|| board.0.read("trace").matches('\n').count() >= 2));
        let before = board.log().len();
        assert!(eventually(|| board.0.read("trace").matches('\n').count() >= 3));
        vfd.finish().ok();

        let sim = Simulator::new(model.parse().unwrap());
        sim.settle();
        let full_brightness = sim.brightness();
        let mut lines: Vec<_> =
            sim.data_pins().into_iter().chain([sim.rs_pin(), sim.enable_pin()]).collect();
        for (index, (label, value)) in board.log().into_iter().enumerate() {
            if index == before {
                sim.brown_out();
            }
            sim.advance(Duration::from_millis(40));
            match label.as_str() {
                "spi" | "i2c" => sim.feed(&[value as u8]),
                "high" | "low" => {
                    lines[value as usize].set_state((label == "high").into()).unwrap()
                }
                _ => {}
            }
        }
        assert_eq!(sim.picture(), board.0.glass(&format!("--model {model} text Hi")), "{model}");
        assert!(sim.brightness() < full_brightness, "{model}");
    });
}
