//! Matrix Orbital's serial protocol, as LCDd's and LCD4Linux's drivers speak it.

use std::collections::HashSet;

use super::display::{Display, Edit, Grid, Pattern};
use super::{arguments, models};
use crate::log::log;

/// The byte that begins every command.
const PREFIX: u8 = 0xFE;
const OUTPUT_OFF: u8 = b'V';
const OUTPUT_ON: u8 = b'W';

// The replies to the version and serial number queries must contain no capital letter: keys are
// sent as capitals, and LCDd would mistake a late reply for a key press.
const VERSION: u8 = 0x10;
const SERIAL_NUMBER: [u8; 2] = [0x00, 0x01];
/// The fan period that is reported: the longest possible, as for a stopped fan. It must not be 0,
/// as LCD4Linux divides by it.
const NO_FAN: [u8; 2] = [0xFF, 0xFF];

/// Applies a client's bytes to a display. A command may be split across calls of `feed`.
pub struct Interpreter {
    pub display: Display,
    /// The code and the arguments received so far, or `None` between commands.
    command: Option<Vec<u8>>,
    /// The display size that the client has set with Adafruit's size command (D1h). It determines
    /// how many bytes follow the command that stores a start-up screen.
    client_size: Option<Grid>,
    reported_codes: HashSet<u8>,
    has_reported_size: bool,
}

impl Interpreter {
    pub fn new(display: Display) -> Self {
        Self {
            display,
            command: None,
            client_size: None,
            reported_codes: HashSet::new(),
            has_reported_size: false,
        }
    }

    /// Forgets the unfinished command and the display size of a client that has closed the port.
    pub fn hang_up(&mut self) {
        (self.command, self.client_size) = (None, None);
    }

    /// Applies `bytes` to the display, and returns the replies to any queries among them.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut replies = Vec::new();
        for &byte in bytes {
            // The commands that switch a general-purpose output take its number on Matrix Orbital
            // models with several outputs, and no argument on the rest. A following byte from 1 to
            // 8 is taken as that number, as no client prints a user character with such a code at
            // this point. Any other byte means that the command had no argument.
            if matches!(self.command.as_deref(), Some([OUTPUT_OFF | OUTPUT_ON]))
                && !(1..=8).contains(&byte)
            {
                self.command = None;
            }
            match &mut self.command {
                Some(command) => command.push(byte),
                None if byte == PREFIX => self.command = Some(Vec::new()),
                None => self.display.apply(text(byte)),
            }
            let screen = self.client_size.unwrap_or(self.display.grid());
            let is_complete = |command: &mut Vec<u8>| {
                command.split_first().is_some_and(|(&code, so_far)| {
                    so_far.len() >= arguments::count(code, so_far, screen)
                })
            };
            if let Some(command) = self.command.take_if(is_complete) {
                self.execute(&command, &mut replies);
            }
        }
        replies
    }

    fn execute(&mut self, command: &[u8], replies: &mut Vec<u8>) {
        let edit = match *command {
            [b'X'] => Edit::Clear,
            [b'H'] => Edit::GoTo { column: 0, row: 0 },
            [b'G', column, row] => self.go_to(column, row),
            [b'L'] => Edit::Left,
            [b'M'] => Edit::Right,
            [code @ (b'C' | b'D')] => Edit::Wrap(code == b'C'),
            [code @ (b'Q' | b'R')] => Edit::Scroll(code == b'Q'),
            [code @ (b'J' | b'K')] => Edit::Underline(code == b'J'),
            [code @ (b'S' | b'T')] => Edit::Blink(code == b'S'),
            [b'N', code, ref rows @ ..] => {
                Edit::Define(code, Pattern::try_from(rows).expect("it has eight rows"))
            }
            // The argument of "backlight on" is a time-out. The argument is ignored, as LCD4Linux's
            // users put a brightness there.
            [b'B', _] => Edit::Light(true),
            [b'F'] => Edit::Light(false),
            [0x98 | 0x99, level] => Edit::Dim(level),
            // A VFD's brightness has four steps: 25%, 50%, 75% and 100%.
            [b'Y', step] => Edit::Dim(step.min(3) * 64 + 63),
            [0xD1, columns, rows] => return self.set_client_size(columns.into(), rows.into()),
            [b'7'] => return replies.push(models::nearest(self.display.grid()).code),
            [b'6'] => return replies.push(VERSION),
            [b'5'] => return replies.extend(SERIAL_NUMBER),
            [0xC1, fan] => {
                return replies.extend([0x23, 0x2A, 0x03, 0x52, fan].into_iter().chain(NO_FAN));
            }
            // Ignore the contrast, output, fan power and key auto-transmit commands without a
            // warning: the emulator has no contrast or outputs, and always sends keys at once.
            [b'P' | 0x91 | OUTPUT_OFF | OUTPUT_ON | 0xC0 | b'A', ..] => return,
            _ => return self.report_unknown(command[0]),
        };
        self.display.apply(edit);
    }

    fn set_client_size(&mut self, columns: usize, rows: usize) {
        let grid = self.display.grid();
        let fits = (1..=grid.columns).contains(&columns) && (1..=grid.rows).contains(&rows);
        self.client_size = fits.then_some(Grid { columns, rows });
    }

    /// Converts the protocol's position, which counts from 1, to a cursor move. LCDd sends 0 when
    /// it has no cursor, and that is treated as 1.
    fn go_to(&mut self, column: u8, row: u8) -> Edit {
        let grid = self.display.grid();
        let is_outside = usize::from(column) > grid.columns || usize::from(row) > grid.rows;
        if is_outside && !std::mem::replace(&mut self.has_reported_size, true) {
            log!(
                "the program goes to column {column}, row {row}, but the size is {grid}; \
                 what lies outside is not shown"
            );
        }
        Edit::GoTo { column: column.saturating_sub(1).into(), row: row.saturating_sub(1).into() }
    }

    fn report_unknown(&mut self, code: u8) {
        if self.reported_codes.insert(code) {
            log!("ignoring the unknown command FE {code:02X}");
        }
    }
}

fn text(byte: u8) -> Edit {
    match byte {
        0x08 => Edit::Backspace,
        b'\n' => Edit::NewLine,
        0x0C => Edit::Clear,
        b'\r' => Edit::Return,
        code => Edit::Write(code),
    }
}
