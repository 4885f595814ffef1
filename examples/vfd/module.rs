//! Works out the model and the link from the command-line options, and checks that they go
//! together.

use std::path::Path;

use anyhow::{Result, ensure};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use noritake_vfd::model::FirmwareName::{self, K610A4, K610A7, K612A8, K660A7, Lcd7806};
use noritake_vfd::runtime::{Error, Feature};
use noritake_vfd::sim::Module;

use crate::cli::{LinkName, Options, Turn};

impl Options {
    pub fn firmware(&self) -> FirmwareName {
        self.model.firmware()
    }

    pub fn is_gu600(&self) -> bool {
        matches!(self.firmware(), K612A8 | K610A7 | K610A4)
    }

    /// Whether the firmware is one of the two GU600 kinds that have I2C, packet mode, windows and
    /// Cyrillic.
    pub fn is_full_gu600(&self) -> bool {
        matches!(self.firmware(), K612A8 | K610A7)
    }

    pub fn glass(&self) -> Rectangle {
        Rectangle::new(Point::zero(), self.model.size())
    }

    fn real_links(&self) -> impl Iterator<Item = LinkName> {
        let given = [
            (self.uart.is_some(), LinkName::Uart),
            (self.spi.is_some(), LinkName::Spi),
            (self.i2c.is_some(), LinkName::I2c),
            (!self.parallel.is_empty(), LinkName::Parallel),
        ];
        given.into_iter().filter_map(|(given, link)| given.then_some(link))
    }

    /// The link's device file. A parallel link and the simulator have none.
    pub fn device(&self) -> Option<&Path> {
        self.uart.as_deref().or(self.spi.as_deref()).or(self.i2c.as_deref())
    }

    pub fn is_upside_down(&self) -> bool {
        self.rotate == Turn::Half
    }

    pub fn is_simulated(&self) -> bool {
        self.real_links().next().is_none()
    }

    pub fn link(&self) -> LinkName {
        self.real_links().chain(self.sim).next().unwrap_or(LinkName::Spi)
    }

    pub fn is_serial(&self) -> bool {
        self.link() != LinkName::Parallel
    }

    /// Whether the model has a keypad port or an infrared keyboard that its link can read.
    #[cfg(unix)]
    pub fn has_keys(&self) -> bool {
        matches!(self.firmware(), K612A8 | K610A4 | K660A7) && self.is_serial()
    }

    /// Whether the link is the GU112x16's 4-bit bus, which has six pins: D4 to D7, RS and E.
    pub fn is_narrow(&self) -> bool {
        self.parallel.len() == 6
    }

    pub fn has_busy_line(&self) -> bool {
        self.is_simulated() || self.busy.is_some()
    }

    pub fn is_busy_on_cts(&self) -> bool {
        self.busy.as_ref().is_some_and(|pin| pin.eq_ignore_ascii_case("cts"))
    }

    pub fn baud(&self) -> u32 {
        self.baud.unwrap_or(if self.firmware() == K660A7 { 38_400 } else { 19_200 })
    }

    pub fn spi_speed(&self) -> u32 {
        self.spi_speed.unwrap_or(if self.is_simulated() { 1_000_000 } else { 100_000 })
    }

    /// Refuses combinations of options that cannot work, before any device is opened.
    pub fn check(&self) -> Result<()> {
        let (firmware, lacks) = (self.firmware(), |feature| Error::Lacks(self.model, feature));
        let links = self.real_links().chain(self.sim).count();
        ensure!(links <= 1, "give only one of --sim, --uart, --spi, --i2c and --parallel");
        ensure!(self.link() != LinkName::I2c || self.is_full_gu600(), lacks(Feature::I2c));
        ensure!(self.is_serial() || !matches!(firmware, K610A7 | K660A7), lacks(Feature::Parallel));
        ensure!(self.brightness.is_none() || firmware != K660A7, lacks(Feature::Brightness));
        ensure!(
            !self.packets || self.is_full_gu600() && self.is_serial(),
            "--packets is for the GU160x64, the GU128x64 and their siblings, on a serial link"
        );
        ensure!(
            !self.buffer || firmware == K612A8 && self.is_serial(),
            "--buffer is for the GU160x64 and its siblings, on a serial link"
        );
        ensure!(!self.i80 || firmware == Lcd7806, "--i80 is for the GU112x16 and its siblings");
        ensure!(
            !self.far_positions || firmware == K660A7,
            "--far-positions is for the GU256x8 and its siblings"
        );
        if self.is_simulated() {
            let pins = self.busy.is_some() || self.reset.is_some();
            ensure!(
                !pins,
                "--busy and --reset need a real link: --uart, --spi, --i2c or --parallel"
            );
        } else {
            ensure!(
                self.snapshot.is_none(),
                "--snapshot needs the simulator: a module cannot be read"
            );
        }
        Ok(())
    }

    /// Describes the module to simulate, with the settings that the options give.
    pub fn module(&self) -> Module {
        let module =
            Module::from(self.model).with_baud(self.baud()).with_spi_clock_hz(self.spi_speed());
        let settings: [(bool, fn(_) -> _); 7] = [
            (self.lsb_first, Module::with_lsb_first),
            (self.packets, Module::with_packets),
            (self.buffer, Module::with_buffer),
            (self.falling_edge, Module::with_falling_edge),
            (self.invert_busy, Module::with_inverted_busy),
            (self.i80, Module::with_i80),
            (self.far_positions, Module::with_far_positions),
        ];
        // Key scanning is always on, so that the `keys` command has a keypad to read.
        settings.into_iter().fold(
            module.with_key_scanning(),
            |module, (on, set)| if on { set(module) } else { module },
        )
    }
}
