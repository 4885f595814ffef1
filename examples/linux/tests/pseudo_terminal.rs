//! Runs this package's programs with a pseudo-terminal in place of the module.

use std::io::{ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

/// The number of padding bytes that the driver sends at start-up, to complete any command that an
/// earlier program left unfinished. The longest such command is an image of the whole glass, plus
/// 20 bytes for its header.
const FILLER: usize = 16 * 64 + 20;
/// The commands that select binary mode, write mode 0, the 5x7 font, full brightness and power on.
const SETTINGS: [u8; 9] = [0x1B, 0x42, 0x1A, 0x00, 0x1D, 0x1B, 0xFF, 0x1B, 0x50];
/// The reset command, followed by the command that selects binary mode.
const RESET: [u8; 3] = [0x19, 0x1B, 0x42];
const CURSOR_TO_TOP_LINE: [u8; 3] = [0x10, 0, 7];

/// Runs `program` with `input` on its standard input, and returns the bytes that it sent to its
/// port.
fn sent_by(program: &str, input: &str) -> Vec<u8> {
    let (mut module_end, host_end) = TTYPort::pair().unwrap();
    module_end.set_timeout(Duration::from_millis(200)).unwrap();
    let mut child =
        Command::new(program).arg(host_end.name().unwrap()).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();

    let mut sent = Vec::new();
    while child.try_wait().unwrap().is_none() {
        read_until_silence(&mut module_end, &mut sent);
    }
    read_until_silence(&mut module_end, &mut sent);
    assert!(child.wait().unwrap().success());
    sent
}

fn read_until_silence(port: &mut TTYPort, bytes: &mut Vec<u8>) {
    assert_eq!(port.read_to_end(bytes).unwrap_err().kind(), ErrorKind::TimedOut);
}

fn sends_200_lines(program: &str) {
    let input: String = (0..200).map(|number| format!("Line {number:03}\n")).collect();
    let sent = sent_by(program, &input);

    let mut expected = [&[0x0D; FILLER][..], &SETTINGS, &RESET].concat();
    for number in 0..200 {
        expected.extend(CURSOR_TO_TOP_LINE);
        expected.extend(format!("Line {number:03}             ").bytes());
    }
    let alike = sent.iter().zip(&expected).take_while(|(sent, expected)| sent == expected).count();
    let parting = |bytes: &[u8]| Vec::from_iter(bytes[alike..].iter().copied().take(24));
    assert_eq!(parting(&sent), parting(&expected), "from byte {alike} on");
}

#[test]
fn rppal_loses_no_byte() {
    sends_200_lines(env!("CARGO_BIN_EXE_rppal"));
}

#[test]
fn serialport_loses_no_byte() {
    sends_200_lines(env!("CARGO_BIN_EXE_serialport"));
}
