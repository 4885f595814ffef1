//! The simulator as the module on an emulated chip's pins.
//!
//! An emulator prints a line for each event, which begins with its time in nanoseconds:
//!
//! | | |
//! |---|---|
//! | `spi BYTE`, `uart BYTE` | A byte starts on the wire, or joins the UART's queue |
//! | `reset LEVEL` | /RES changes |
//! | `mb` | The chip reads MB, and waits for its level as one byte of input |
//! | `ram BYTES` | The most RAM that was in use, stack included |

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiDevice;
use embedded_io::Write as _;
use noritake_vfd::sim::{Host, Module, Picture, Simulator};

/// The recipes rest longer than this between two frames, and never as long within one.
const REST: Duration = Duration::from_millis(100);

#[derive(Debug, Default)]
pub struct Run {
    /// The glass at each rest, if it has changed.
    pub frames: Vec<Picture>,
    pub ram: Option<u32>,
}

/// Runs `emulator` to its end. It panics if the chip breaks a rule of the datasheet.
pub fn run(module: Module, emulator: &mut Command) -> Run {
    let mut child = emulator.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let events = BufReader::new(child.stdout.take().unwrap());
    let judged = judge(module, events, child.stdin.take().unwrap());
    if judged.is_err() {
        child.kill().unwrap();
    }
    let status = child.wait().unwrap();
    let run = judged.unwrap_or_else(|fault| panic!("{fault}"));
    assert!(status.success(), "the emulator failed");
    run
}

/// Plays `events` to `module` at their times, up to the first that breaks a rule.
fn judge(module: Module, events: impl BufRead, mut answers: impl Write) -> Result<Run, String> {
    let sim = Simulator::with_host(module, Host::new().with_fifo(0));
    let (mut run, mut glass, mut last_byte) = (Run::default(), sim.picture(), Duration::ZERO);
    for line in events.lines().map(Result::unwrap) {
        let words: Vec<&str> = line.split(' ').collect();
        let time = Duration::from_nanos(words[0].parse().unwrap());
        let is_wire_free = sim.now() <= time;
        sim.advance(time.saturating_sub(sim.now()));
        if let "spi" | "uart" = words[1] {
            if time - last_byte > REST && sim.picture() != glass {
                glass = sim.picture();
                run.frames.push(sim.visible());
            }
            last_byte = time;
        }
        match words[1..] {
            ["spi", _] if !is_wire_free => return Err(format!("at {time:?}, SPI was too fast")),
            ["spi", byte] => sim.spi().write(&[byte.parse().unwrap()]).unwrap(),
            ["uart", byte] => sim.uart().write_all(&[byte.parse().unwrap()]).unwrap(),
            ["reset", level] => sim.reset_pin().set_state((level == "1").into()).unwrap(),
            ["mb"] => answers.write_all(&[sim.busy_pin().is_high().unwrap().into()]).unwrap(),
            ["ram", bytes] => run.ram = bytes.parse().ok(),
            _ => panic!("`{line}` is no event"),
        }
        if let Some(violation) = sim.violations().first() {
            return Err(format!("at {time:?}, {violation}"));
        }
    }
    Ok(run)
}

/// The verdict on 300 characters over SPI at 500 kHz, from `start` µs on and `pitch` µs apart.
fn verdict(start: u64, pitch: u64) -> Result<(), String> {
    let event = |index| format!("{} spi 65\n", 1000 * (start + index * pitch));
    let events: String = (0..300).map(event).collect();
    judge(Module::GU128X64.with_spi_clock_hz(500_000), events.as_bytes(), Vec::new()).map(drop)
}

#[test]
fn rushed_bytes_are_rejected() {
    assert_eq!(verdict(40_000, 1000), Ok(()));
    assert_eq!(verdict(29_000, 1000).unwrap_err(), "at 29ms, a byte came 1ms too early");
    assert_eq!(verdict(40_000, 8).unwrap_err(), "at 40.008ms, SPI was too fast");
    assert!(verdict(40_000, 16).unwrap_err().ends_with("the buffer overflowed"));
}

#[test]
fn mb_is_high_while_the_module_works() {
    // The byte is there after 16 µs, MB rises 10 µs later, and a character takes 500 µs.
    let events = "40000000 spi 65\n40020000 mb\n40030000 mb\n40520000 mb\n40530000 mb";
    let mut levels = Vec::new();
    judge(Module::GU128X64.with_spi_clock_hz(500_000), events.as_bytes(), &mut levels).unwrap();
    assert_eq!(levels, [0, 1, 1, 0]);
}
