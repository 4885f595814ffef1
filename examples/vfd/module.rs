//! The model and the link that the options name.

use std::fmt;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use embedded_graphics::prelude::Size;
use noritake_vfd::model::{self, Extent};
use noritake_vfd::sim::Module;

use crate::cli::{LinkName, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ModelName {
    Gu160x64,
    Gu128x64,
    Gu126x64,
    Gu112x16,
    Gu256x8,
}

impl ModelName {
    fn facts(self) -> (Size, Module) {
        match self {
            Self::Gu160x64 => (model::Gu160x64::SIZE, Module::GU160X64),
            Self::Gu128x64 => (model::Gu128x64::SIZE, Module::GU128X64),
            Self::Gu126x64 => (model::Gu126x64::SIZE, Module::GU126X64),
            Self::Gu112x16 => (model::Gu112x16::SIZE, Module::GU112X16),
            Self::Gu256x8 => (model::Gu256x8::SIZE, Module::GU256X8),
        }
    }

    pub fn size(self) -> Size {
        self.facts().0
    }

    pub fn is_gu600(self) -> bool {
        !matches!(self, Self::Gu112x16 | Self::Gu256x8)
    }

    /// I2C, packets, windows and Cyrillic come together.
    pub fn is_full_gu600(self) -> bool {
        matches!(self, Self::Gu160x64 | Self::Gu128x64)
    }
}

impl fmt::Display for ModelName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GU{}x{}", self.size().width, self.size().height)
    }
}

impl Options {
    fn real_links(&self) -> impl Iterator<Item = LinkName> {
        let given = [
            (self.uart.is_some(), LinkName::Uart),
            (self.spi.is_some(), LinkName::Spi),
            (self.i2c.is_some(), LinkName::I2c),
            (!self.parallel.is_empty(), LinkName::Parallel),
        ];
        given.into_iter().filter_map(|(given, link)| given.then_some(link))
    }

    pub fn is_simulated(&self) -> bool {
        self.real_links().next().is_none()
    }

    pub fn link(&self) -> LinkName {
        self.real_links().chain(self.sim).next().unwrap_or(LinkName::Spi)
    }

    pub fn baud(&self) -> u32 {
        self.baud.unwrap_or(if self.model == ModelName::Gu256x8 { 38_400 } else { 19_200 })
    }

    pub fn spi_speed(&self) -> u32 {
        self.spi_speed.unwrap_or(if self.is_simulated() { 1_000_000 } else { 100_000 })
    }

    pub fn check(&self) -> Result<()> {
        let (model, link) = (self.model, self.link());
        let links = self.real_links().chain(self.sim).count();
        ensure!(links <= 1, "give only one of --sim, --uart, --spi, --i2c and --parallel");
        match (link, model) {
            (LinkName::I2c, _) if !model.is_full_gu600() => bail!("the {model} has no I2C link"),
            (LinkName::Parallel, ModelName::Gu128x64 | ModelName::Gu256x8) => {
                bail!("the {model} has no parallel link")
            }
            _ => {}
        }
        let serial = link != LinkName::Parallel;
        ensure!(
            !self.packets || model.is_full_gu600() && serial,
            "--packets is for the GU160x64 and GU128x64 on a serial link"
        );
        ensure!(
            !self.buffer || model == ModelName::Gu160x64 && serial,
            "--buffer is for the GU160x64 on a serial link"
        );
        ensure!(!self.i80 || model == ModelName::Gu112x16, "--i80 is for the GU112x16");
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

    /// The simulated module, set as the options say.
    pub fn module(&self) -> Module {
        let module =
            self.model.facts().1.with_baud(self.baud()).with_spi_clock_hz(self.spi_speed());
        let settings: [(bool, fn(_) -> _); 6] = [
            (self.lsb_first, Module::with_lsb_first),
            (self.packets, Module::with_packets),
            (self.buffer, Module::with_buffer),
            (self.falling_edge, Module::with_falling_edge),
            (self.invert_busy, Module::with_inverted_busy),
            (self.i80, Module::with_i80),
        ];
        // So that `keys` has a keypad to press.
        settings.into_iter().fold(
            module.with_key_scanning(),
            |module, (on, set)| if on { set(module) } else { module },
        )
    }
}
