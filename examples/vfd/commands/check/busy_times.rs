//! Measures how long MB stays high after a command, and compares that with the datasheet.

use std::time::Duration;

use anyhow::{Result, ensure};
use embedded_hal::delay::DelayNs;
use noritake_vfd::transport::Register::{self, Data, Instruction};

use crate::cli::Options;
use crate::link::{Clock, Probe, STATUS_LAG};

const ROUNDS: usize = 5;
/// How long to wait for MB to rise after a write. The byte may still be queued in a serial port.
const RISE: Duration = Duration::from_millis(4);
const STUCK: Duration = Duration::from_secs(1);

/// A command's name, its bytes, and the datasheet's busy time for its last byte in µs.
type Command = (&'static str, &'static [u8], u64);

const GU600: [Command; 5] = [
    ("cursor position", &[0x10, 0, 7], 50),
    ("character", b"8", 500),
    ("graphic data byte", &[0x18, 1, 0x55], 250),
    ("area", &[0x12, 0, 0, 0, 7], 1000),
    ("clear to end of line", &[0x10, 0, 7, 0x0E], 2500),
];

/// The commands to time on the GU112x16 and its siblings. On every link, 0Fh here marks the next
/// byte as an instruction (RS low).
const LCD: [Command; 5] = [
    ("graphic cursor", &[0x0F, 0xF0, 0, 7], 40),
    ("graphic character", b"8", 250),
    ("image byte", &[0x0F, 0xF1, 0, 0, 0, 7, b'V', 0x55], 250),
    ("area", &[0x0F, 0xF1, 0, 0, 0, 7, b'C'], 500),
    ("clear", &[0x0F, 0x01], 150),
];

/// Bounds on how long MB was high. MB is polled, so the exact time is not known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pulse {
    least: Duration,
    most: Duration,
}

pub struct Measured {
    pub name: &'static str,
    pub text: String,
    pub is_too_long: bool,
}

/// The bytes of a harmless command with a long busy time: it clears a small area.
pub fn slow_command(options: &Options) -> &'static [u8] {
    let commands = if options.is_gu600() { GU600 } else { LCD };
    commands.into_iter().find(|(name, ..)| *name == "area").expect("each family has areas").1
}

/// Measures the busy time of each test command. This bypasses the driver, so the module must be
/// idle beforehand, and must be initialised again afterwards.
pub fn measure(
    options: &Options,
    probe: &mut dyn Probe,
    clock: &mut Clock,
) -> Result<Vec<Measured>> {
    // The margin, in µs, is what the driver adds to each busy time where MB is not wired.
    let (commands, margin) = if options.is_gu600() { (GU600, 110) } else { (LCD, 40) };
    let jitter = if options.is_busy_on_cts() { STATUS_LAG } else { Duration::ZERO };
    let mut measured = Vec::new();
    for (name, bytes, stated) in commands {
        // The module executes a whole packet at once, so the busy time includes 50 µs for each byte
        // before the last.
        let others = if options.packets { 50 * (bytes.len() as u64 - 1) } else { 0 };
        let mut pulses = Vec::new();
        for _ in 0..ROUNDS {
            let mut last = None;
            for (register, byte) in on_the_wire(options, bytes) {
                probe.send(register, byte, clock)?;
                last = watch(probe, clock, options)?;
            }
            pulses.extend(last);
        }
        // The median is used, as the host may be preempted between two readings of MB.
        pulses.sort();
        let pulse = pulses.get(pulses.len() / 2);
        let allowed = Duration::from_micros(stated + others + margin) + jitter;
        let is_too_long = pulse.is_some_and(|pulse| pulse.least > allowed);
        let seen = pulse.map_or("MB was not seen to rise".into(), |Pulse { least, most }| {
            format!("measured {} to {} µs", least.as_micros(), most.as_micros())
        });
        let verdict = if is_too_long { ", LONGER than the driver allows" } else { "" };
        let text = format!("datasheet {} µs, {seen}{verdict}", stated + others);
        measured.push(Measured { name, text, is_too_long });
    }
    Ok(measured)
}

/// Converts the command `bytes` to the writes that the chosen link needs: with packet framing,
/// register selection, or splitting into nibbles.
pub fn on_the_wire(options: &Options, bytes: &[u8]) -> Vec<(Register, u8)> {
    let sum = bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte));
    let packet = [&[0x02, bytes.len() as u8], bytes, &[sum, 0x03]].concat();
    let (first, rest) = match bytes {
        _ if options.packets => (None, packet.as_slice()),
        [0x0F, code, rest @ ..] if !options.is_serial() => (Some((Instruction, *code)), rest),
        _ => (None, bytes),
    };
    let whole = first.into_iter().chain(rest.iter().map(|&byte| (Data, byte)));
    match options.is_narrow() {
        true => whole.flat_map(|(to, byte)| [(to, byte & 0xF0), (to, byte << 4)]).collect(),
        false => whole.collect(),
    }
}

/// Waits for MB to rise and fall. `None` if it is never seen high.
pub fn watch(probe: &mut dyn Probe, clock: &mut Clock, options: &Options) -> Result<Option<Pulse>> {
    let sent = clock.now();
    let patience = RISE + Duration::from_secs(11) / options.baud();
    // Reading the clock both before and after each poll of MB makes the `Pulse`'s `least` and
    // `most` true bounds.
    let (mut last_low, mut high) = (sent, None);
    loop {
        let before = clock.now();
        let is_busy = probe.is_busy(clock)?;
        let after = clock.now();
        match (is_busy, &mut high) {
            (true, None) => high = Some((after, after)),
            (true, Some((_, last))) => *last = before,
            (false, Some((first, last))) => {
                return Ok(Some(Pulse { least: *last - *first, most: after - last_low }));
            }
            (false, None) if before - sent > patience => return Ok(None),
            (false, None) => last_low = before,
        }
        ensure!(
            !is_busy || before - sent < STUCK,
            "MB stayed high for {STUCK:?} after a short command"
        );
        clock.delay_us(1);
    }
}
