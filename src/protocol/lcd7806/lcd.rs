//! Encodes the GU112x16's HD44780-compatible LCD commands.

use super::{
    BLOCK_CURSOR, BYTE_TIME, ENTRY_MODE, INCREMENT, Lcd7806, Mode, RS_PREFIX, SHIFT, SHIFT_TIME,
    instruction,
};
use crate::Quantity;
use crate::geometry::Area;
use crate::protocol::command::{Command, Risk, Traits};
use crate::protocol::wire::Byte;
use crate::protocol::{Checked, Recover, length};

/// The number of characters in each line of the LCD mode's display memory. Only 16 are visible at a
/// time.
pub const LINE_CELLS: usize = 40;

/// The opcode bits of the HD44780 "function set" instruction.
const FUNCTION_SET_MASK: u8 = 0xE0;
/// The bit of the HD44780 "function set" instruction that selects the 8-bit bus.
const EIGHT_BITS: u8 = 0x10;

/// Left or right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Side {
    /// Towards the first column.
    Left,
    /// Towards the last column.
    Right,
}

/// What moves after each character in LCD mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum EntryMode {
    /// The cursor moves to this side. `Cursor(Side::Right)` is the default.
    Cursor(Side),
    /// The display shifts to this side, so the cursor seems to stand still.
    Display(Side),
}

/// The module's HD44780-style status byte: its busy flag and its address counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LcdStatus(pub(crate) u8);

impl LcdStatus {
    /// Whether the module's busy flag was set.
    pub const fn is_busy(self) -> bool {
        self.0 & 0x80 != 0
    }

    /// The address counter. The top line's addresses start at 00h, and the bottom line's at 40h.
    pub const fn address(self) -> u8 {
        self.0 & 0x7F
    }
}

impl Lcd7806 {
    /// Records that LCD text is being shown. The whole glass is marked for repainting, as the
    /// datasheet does not say whether LCD text replaces graphics or is drawn over them.
    fn show_text(&mut self, out: &mut Command) {
        (self.showing_graphics, out.shape.damage) = (false, Area::ALL);
    }

    fn data_time(&self) -> u16 {
        if self.entry_mode & SHIFT == 0 { BYTE_TIME } else { BYTE_TIME + SHIFT_TIME }
    }

    /// Leaves graphics mode if necessary, so that data reads and writes go to the LCD's address
    /// counter.
    pub fn need_lcd_mode(&mut self, out: &mut Command) {
        if self.mode != Mode::Lcd {
            self.lcd(instruction(self.entry_mode, BYTE_TIME), out);
        }
    }

    /// Prepares to read a byte of LCD data. If the [`EntryMode`] shifts the display on each write,
    /// the module also shifts it on a read. In that case the glass is marked for repainting.
    pub fn request_data(&mut self, out: &mut Command) {
        self.need_lcd_mode(out);
        if self.entry_mode & SHIFT != 0 {
            self.show_text(out);
        }
    }

    pub fn home(&mut self, out: &mut Command) {
        self.lcd(instruction(0x02, 500), out);
        self.show_text(out);
    }

    pub fn set_entry_mode(&mut self, mode: EntryMode, out: &mut Command) {
        self.entry_mode = ENTRY_MODE
            | match mode {
                EntryMode::Cursor(Side::Left) => 0,
                EntryMode::Cursor(Side::Right) => INCREMENT,
                EntryMode::Display(Side::Right) => SHIFT,
                EntryMode::Display(Side::Left) => INCREMENT | SHIFT,
            };
        self.lcd(instruction(self.entry_mode, BYTE_TIME), out);
        self.hide_stray_cursor(out);
    }

    pub fn set_block_cursor(&mut self, on: bool, out: &mut Command) {
        self.set_control(BLOCK_CURSOR, on, out);
    }

    pub fn shift_cursor(&mut self, side: Side, out: &mut Command) {
        self.lcd(instruction(0x10 | (side as u8) << 2, BYTE_TIME), out);
        self.showing_graphics = false;
    }

    pub fn shift_display(&mut self, side: Side, out: &mut Command) {
        self.lcd(instruction(0x18 | (side as u8) << 2, SHIFT_TIME), out);
        self.show_text(out);
    }

    pub fn set_position(&mut self, column: u8, row: u8, out: &mut Command) -> Checked {
        if usize::from(column) >= LINE_CELLS || row > 1 {
            return Err(Quantity::Position.into());
        }
        self.lcd(instruction(0x80 | row << 6 | column, BYTE_TIME), out);
        self.showing_graphics = false;
        Ok(())
    }

    pub fn set_character_address(&mut self, address: u8, out: &mut Command) -> Checked {
        if address > 0x3F {
            return Err(Quantity::Position.into());
        }
        self.lcd(instruction(0x40 | address, BYTE_TIME), out);
        Ok(())
    }

    pub fn define_character(&mut self, number: u8, rows: [u8; 8], out: &mut Command) -> Checked {
        if number > 7 || rows.iter().any(|&row| row > 0x1F) {
            return Err(Quantity::UserCharacter.into());
        }
        let plain = ENTRY_MODE | INCREMENT;
        if self.entry_mode != plain {
            self.lcd(instruction(plain, BYTE_TIME), out);
        }
        self.lcd(instruction(0x40 | number << 3, BYTE_TIME), out);
        // On a serial link 0Fh means "an instruction follows", so a glyph row cannot be sent as
        // 0Fh. Send 2Fh instead: a row has only five dots, so bit 5 does not change the glyph.
        let disguise = |row| if row == RS_PREFIX && self.is_serial() { row | 0x20 } else { row };
        out.put(&rows.map(disguise), BYTE_TIME);
        if self.entry_mode != plain {
            self.lcd(instruction(self.entry_mode, BYTE_TIME), out);
        }
        self.lcd(instruction(0x80, BYTE_TIME), out);
        self.show_text(out);
        Ok(())
    }

    /// Checks `codes`, and prepares `out` for writing them at the LCD's address counter. The caller
    /// sends the codes themselves, as the command's data.
    pub fn lcd_codes(&mut self, codes: &[u8], out: &mut Command) -> Checked {
        if self.is_serial() && codes.contains(&RS_PREFIX) {
            return Err(crate::InputError::ControlCode(RS_PREFIX));
        }
        out.expect_codes(length(codes, 2 * LINE_CELLS as u16)?, self.data_time());
        self.need_lcd_mode(out);
        self.show_text(out);
        Ok(())
    }

    pub fn raw_instruction(&mut self, code: u8, out: &mut Command) {
        let own_width = self.function_set();
        if code & FUNCTION_SET_MASK == own_width.value & FUNCTION_SET_MASK {
            out.push(Byte { value: code, busy: super::AREA, ..own_width });
            // If the instruction changes the bus width, the module will misread all further bytes,
            // so request a recovery, which restores the width.
            let changes_width = (code ^ own_width.value) & EIGHT_BITS != 0 && !self.is_serial();
            out.shape.traits.set(Traits::NEEDS_RECOVERY, changes_width);
        } else {
            out.push(instruction(code, super::AREA));
        }
        self.forget_after_unknown_bytes();
        (out.shape.damage, out.shape.risk) = (Area::ALL, Risk::LENGTH);
    }
}
