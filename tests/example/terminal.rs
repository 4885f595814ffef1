//! The simulated glass on a terminal.

use std::fs::File;
use std::io::Read;

use serialport::{SerialPort, TTYPort};

use crate::support::Folder;

/// The lines of the last picture that these arguments draw on a terminal of this size.
fn drawn(folder: &Folder, columns: usize, lines: usize, arguments: &str) -> Vec<String> {
    let (mut screen, far_end) = TTYPort::pair().unwrap();
    let terminal = || File::options().write(true).open(far_end.name().unwrap()).unwrap();
    let size = ["cols".into(), columns.to_string(), "rows".into(), lines.to_string()];
    assert!(
        std::process::Command::new("stty").args(size).stdin(terminal()).status().unwrap().success()
    );
    let mut child = folder.command("vfd", arguments).stdout(terminal()).spawn().unwrap();
    let mut output = Vec::new();
    loop {
        let ended = child.try_wait().unwrap();
        // It reads until the line falls silent.
        screen.read_to_end(&mut output).unwrap_err();
        if let Some(status) = ended {
            assert!(status.success());
            break;
        }
    }
    let output = String::from_utf8(output).unwrap();
    // Each picture begins by moving the cursor up, with ESC [ n F.
    let last = output.rsplit('F').next().unwrap();
    anstream::adapter::strip_str(last).to_string().lines().map(String::from).collect()
}

#[test]
fn the_glass_fits_a_terminal_of_any_size() {
    let folder = Folder::new();
    folder.write(
        "corners",
        b"\x03\x0D\x00\x0E\x01\x80\x0D\x7F\x0E\x81"
            .iter()
            .chain(&[0; 128])
            .chain(&[1])
            .copied()
            .collect::<Vec<_>>(),
    );
    let cases = [
        (256, 24, 4, '▀', '▄'),
        (128, 24, 2, '⠁', '⢀'),
        // Two bands and a gap, with every dot.
        (80, 24, 5, '⠁', '⢀'),
        (20, 4, 1, '⠁', '⠂'),
    ];
    for (columns, lines, height, first, last) in cases {
        let picture = drawn(&folder, columns, lines, "--model gu256x8 raw corners");
        assert!(picture.iter().all(|line| line.chars().count() <= columns), "{picture:#?}");
        assert_eq!(picture.len(), height, "{picture:#?}");
        let text = picture.concat();
        assert!(text.starts_with(first) && text.ends_with(last), "{picture:#?}");
    }
    for (columns, lines) in [(80, 24), (200, 24), (33, 9), (1, 2)] {
        let picture = drawn(&folder, columns, lines, "--model gu160x64 text Hi");
        assert!(picture.iter().all(|line| line.chars().count() <= columns), "{picture:#?}");
        assert!((1..lines).contains(&picture.len()), "{picture:#?}");
    }
}
