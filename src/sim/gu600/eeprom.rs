//! The simulated GU600's EEPROM, which holds macros and stored settings.

use std::vec::Vec;

use super::ESC;
use crate::sim::firmware::Context;
use crate::sim::module::Family;
use crate::sim::syntax::Command;
use crate::sim::{EepromWrite, Module};

#[derive(Debug)]
pub struct Eeprom {
    pub macros: [Vec<u8>; 8],
    pub port_inputs: u8,
    pub scans_keys: bool,
    serial_settings: Option<u8>,
    is_locked: bool,
}

impl Eeprom {
    pub fn new(module: &Module) -> Self {
        Self {
            macros: Default::default(),
            port_inputs: 0xFF,
            scans_keys: module.key_scanning,
            serial_settings: None,
            is_locked: false,
        }
    }

    pub fn used(&self) -> usize {
        self.macros.iter().map(Vec::len).sum()
    }

    pub fn command(&mut self, command: &Command, context: &mut Context<'_>) {
        // `times` is the busy time in ms on the GU160x64 and on the GU126x64.
        let (write, times) = match *command.bytes {
            [ESC, number @ 0..=7, _] => (EepromWrite::Macro(number), (0, 0)),
            [ESC, 0x44, inputs] => (EepromWrite::PortInputs(inputs), (80, 20)),
            [ESC, 0x49, settings] => (EepromWrite::SerialSettings(settings), (40, 10)),
            [ESC, 0x4B] => (EepromWrite::KeyScanning, (40, 10)),
            [ESC, 0x4D] => (EepromWrite::EraseMacros, (250, 80)),
            _ => (EepromWrite::Lock(command.bytes.ends_with(&[0x4C])), (40, 10)),
        };
        if self.is_locked && write != EepromWrite::Lock(false) {
            return;
        }
        context
            .spend(1000 * if context.module.family == Family::K612A8 { times.0 } else { times.1 });
        context.effects.eeprom_writes.push(write);
        match write {
            EepromWrite::Macro(number) => self.macros[usize::from(number)].clear(),
            EepromWrite::EraseMacros => self.macros = Default::default(),
            EepromWrite::Lock(locked) => self.is_locked = locked,
            EepromWrite::SerialSettings(settings) => self.serial_settings = Some(settings),
            EepromWrite::PortInputs(inputs) => {
                (self.port_inputs, self.scans_keys) = (inputs, false)
            }
            EepromWrite::KeyScanning => self.scans_keys = true,
        }
    }

    pub fn append(&mut self, number: u8, byte: u8, context: &mut Context<'_>) {
        let room = if context.module.family == Family::K612A8 { 472 } else { 480 };
        if self.is_locked {
            return;
        }
        if self.used() < room {
            context.spend(8950);
            self.macros[usize::from(number)].push(byte);
        } else {
            context.report_bad_argument("store macro");
        }
    }

    pub fn apply_serial_settings(&self, module: &mut Module) {
        const RATES: [u32; 8] = [4800, 9600, 19_200, 38_400, 57_600, 76_800, 1200, 2400];
        let Some(settings) = self.serial_settings else { return };
        let has = |bit: u8| settings & bit != 0;
        let further = if has(0x08) && module.family == Family::K612A8 { 4 } else { 0 };
        module.baud = RATES[usize::from(settings & 3) + further];
        (module.port_reports, module.packets, module.buffer) = (has(0x80), has(0x40), has(0x20));
    }
}
