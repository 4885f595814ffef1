//! The simulated GU600's I/O port and keypad.

use super::eeprom::Eeprom;
use crate::sim::firmware::{Context, Medium, Stimulus};

#[derive(Debug, Default)]
pub struct Port {
    pub outputs: u8,
    inputs: u8,
    keys: u8,
}

impl Port {
    pub fn levels(&self, eeprom: &Eeprom) -> u8 {
        match eeprom.scans_keys {
            true => self.keys,
            false => self.inputs & eeprom.port_inputs | self.outputs & !eeprom.port_inputs,
        }
    }

    pub fn handle_stimulus(
        &mut self,
        stimulus: Stimulus<'_>,
        eeprom: &Eeprom,
        context: &mut Context<'_>,
    ) {
        let before = self.levels(eeprom);
        match stimulus {
            Stimulus::Port(levels) => self.inputs = levels,
            Stimulus::Keys(lines) => self.keys = lines,
            _ => {}
        }
        let levels = self.levels(eeprom);
        if levels != before && context.module.has_eeprom() {
            context.spend(15_000);
            context.effects.irq = Some(context.time);
            if context.module.port_reports && context.medium == Medium::Uart {
                super::reply(b'I', levels, context);
            }
        }
    }
}
