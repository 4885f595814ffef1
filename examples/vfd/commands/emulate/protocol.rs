//! Matrix Orbital's serial protocol, as LCDd's and LCD4Linux's drivers speak it.

use std::collections::HashSet;

use super::display::{Display, Edit, Grid, Pattern};
use super::{arguments, models};
use crate::log::log;

/// It begins each command.
const PREFIX: u8 = 0xFE;
const OUTPUT_OFF: u8 = b'V';
const OUTPUT_ON: u8 = b'W';

// LCDd takes an answer that comes late for a key, so none of these is a capital letter.
const VERSION: u8 = 0x10;
const SERIAL_NUMBER: [u8; 2] = [0x00, 0x01];
/// The longest period, which is what a fan that stands still has. LCD4Linux divides by it.
const NO_FAN: [u8; 2] = [0xFF, 0xFF];

/// Applies a stream of bytes to a display, however the stream is cut up.
pub struct Interpreter {
    pub display: Display,
    /// The code and the arguments so far, from a prefix until its command is whole.
    command: Option<Vec<u8>>,
    /// The size that the client has set with Adafruit's command, which is also the length of the
    /// start-up screen that it may send.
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

    /// Forgets a command that a program has left unfinished.
    pub fn hang_up(&mut self) {
        (self.command, self.client_size) = (None, None);
    }

    /// Gives the answers to the queries among `bytes`.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut answers = Vec::new();
        for &byte in bytes {
            // On models with a single output these take no argument. The others number theirs from 1
            // to 8, and no program follows the command with those user characters.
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
            let is_whole = |command: &mut Vec<u8>| {
                command.split_first().is_some_and(|(&code, so_far)| {
                    so_far.len() >= arguments::count(code, so_far, screen)
                })
            };
            if let Some(command) = self.command.take_if(is_whole) {
                self.carry_out(&command, &mut answers);
            }
        }
        answers
    }

    fn carry_out(&mut self, command: &[u8], answers: &mut Vec<u8>) {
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
            // Its argument is a time-out. LCD4Linux's users give a brightness there, so there is none.
            [b'B', _] => Edit::Light(true),
            [b'F'] => Edit::Light(false),
            [0x98 | 0x99, level] => Edit::Dim(level),
            // Four steps, from a quarter up.
            [b'Y', step] => Edit::Dim(step.min(3) * 64 + 63),
            [0xD1, columns, rows] => return self.set_client_size(columns.into(), rows.into()),
            [b'7'] => return answers.push(models::nearest(self.display.grid()).code),
            [b'6'] => return answers.push(VERSION),
            [b'5'] => return answers.extend(SERIAL_NUMBER),
            [0xC1, fan] => {
                return answers.extend([0x23, 0x2A, 0x03, 0x52, fan].into_iter().chain(NO_FAN));
            }
            // There is no contrast to set and no output to switch, and keys are always sent at once.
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

    /// They count from 1, but LCDd sends 0 for a cursor that is nowhere.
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
