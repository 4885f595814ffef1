//! What the user has set on each module of a chain, or on the only one.

use core::fmt::Debug;

use super::{DisplayMode, EditMode, STEP};
use crate::protocol::command::Command;
use crate::slots::{Capacity, Table};

/// How many modules a firmware's link can reach.
pub trait Topology: Clone + Debug + Send + Sync {
    /// Address 0, which stands for every module, and in a chain the other 127.
    type Addresses: Capacity;
}

bitflags::bitflags! {
    /// A module's settings. Where none of a field's flags is set, it is unknown.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Settings: u8 {
        const LIT = 1;
        const DARK = 1 << 1;
        const TEXT = 1 << 2;
        const GRAPHICS = 1 << 3;
        const NO_EDITING = 1 << 4;
        const EDITING = 1 << 5;
        const ECHO = 1 << 6;
        const FLASHING = 1 << 7;
    }
}

impl Settings {
    pub const POWER: Self = Self::LIT.union(Self::DARK);
    pub const MODE: Self = Self::TEXT.union(Self::GRAPHICS);
    pub const EDIT_MODE: Self = Self::NO_EDITING.union(Self::EDITING).union(Self::ECHO);

    pub fn of_mode(mode: DisplayMode) -> Self {
        match mode {
            DisplayMode::Text => Self::TEXT,
            DisplayMode::Graphics => Self::GRAPHICS,
        }
    }

    pub fn of_edit_mode(mode: EditMode) -> Self {
        match mode {
            EditMode::Off => Self::NO_EDITING,
            EditMode::On => Self::EDITING,
            EditMode::Echo => Self::EDITING | Self::ECHO,
        }
    }

    /// Writes the commands that set these. The mode is left to whatever draws next.
    pub fn put(self, out: &mut Command) {
        if self.intersects(Self::EDIT_MODE) {
            let code = u8::from(self.contains(Self::EDITING)) + u8::from(self.contains(Self::ECHO));
            out.put(&[0x08, code], STEP);
        }
        if self.intersects(Self::POWER) {
            out.put(&[if self.contains(Self::LIT) { 0x0B } else { 0x0C }], STEP);
        }
        if self.contains(Self::FLASHING) {
            out.put(&[0x06], STEP);
        }
    }
}

/// The settings at each address. Those at 0 are the last that were sent to every module.
#[derive(Clone, Debug)]
pub struct Members<T: Topology>(Table<T::Addresses, Settings>);

impl<T: Topology> Members<T> {
    pub const ADDRESSES: u16 = T::Addresses::LEN as u16;

    pub fn new() -> Self {
        Self(T::Addresses::filled(Settings::empty()))
    }

    pub fn at(&self, address: u8) -> Settings {
        self.0.as_ref().get(usize::from(address)).copied().unwrap_or_default()
    }

    fn listening(&self, address: u8) -> impl Iterator<Item = Settings> {
        let members = self.0.as_ref().iter().zip(0..);
        members.filter(move |&(_, own)| address == 0 || address == own).map(|(member, _)| *member)
    }

    /// Whether some module that listens at `address` has one of these `flags`.
    pub fn any(&self, address: u8, flags: Settings) -> bool {
        self.listening(address).any(|member| member.intersects(flags))
    }

    /// Whether every module that listens at `address` has these `flags`.
    pub fn all(&self, address: u8, flags: Settings) -> bool {
        self.listening(address).all(|member| member.contains(flags))
    }

    /// Gives `field` a `value` in the modules that listen at `address`.
    pub fn set(&mut self, address: u8, field: Settings, value: Settings) {
        for (member, own) in self.0.as_mut().iter_mut().zip(0..) {
            if address == 0 || address == own {
                *member = (*member - field) | value;
            }
        }
    }

    /// What can be sent to `address` without disturbing a module that has settings of its own.
    pub fn to_restore(&self, address: u8) -> Settings {
        let mut settings = self.at(address);
        for field in [Settings::POWER, Settings::EDIT_MODE] {
            let is_default = settings.intersects(field & (Settings::LIT | Settings::NO_EDITING));
            if is_default && !self.all(address, settings & field) {
                settings -= field;
            }
        }
        settings
    }

    /// Whether the module at `address` differs from the rest in what [`Settings::put`] sends.
    pub fn stands_out(&self, address: u8) -> bool {
        self.at(address) - Settings::MODE != self.at(0) - Settings::MODE
    }
}
