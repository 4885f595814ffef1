//! Records the settings of each GU256x8 in a chain, or of a single one, so that they can be
//! restored after a fault.

use core::fmt::Debug;

use super::{BYTE_TIME, DisplayMode, EditMode};
use crate::protocol::command::Command;
use crate::slots::{Capacity, Table};

/// Whether the link goes to a single GU256x8 or to a daisy chain of them.
pub trait Topology: Clone + Debug + Send + Sync + 'static {
    /// The number of addresses to keep settings for: 1 for a single module, and 128 for a chain.
    /// Address 0 selects every module.
    type Addresses: Capacity;
}

bitflags::bitflags! {
    /// One module's settings. Most flags belong to one of three masks: `POWER` (display on or off),
    /// `MODE` (text or graphics) and `EDIT_MODE`. If all the flags of a mask are clear, that
    /// setting is unknown.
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

    /// Writes the commands that apply these settings. The choice of text or graphics mode is left
    /// out, because the next drawing command selects the mode that it needs.
    pub fn put(self, out: &mut Command) {
        if self.intersects(Self::EDIT_MODE) {
            let code = u8::from(self.contains(Self::EDITING)) + u8::from(self.contains(Self::ECHO));
            out.put(&[0x08, code], BYTE_TIME);
        }
        if self.intersects(Self::POWER) {
            out.put(&[if self.contains(Self::LIT) { 0x0B } else { 0x0C }], BYTE_TIME);
        }
        if self.contains(Self::FLASHING) {
            out.put(&[0x06], BYTE_TIME);
        }
    }
}

/// The settings of each module, indexed by its address. Entry 0 holds the settings that were last
/// broadcast to all modules.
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

    fn selected_by(&self, address: u8) -> impl Iterator<Item = Settings> {
        let members = self.0.as_ref().iter().zip(0..);
        members.filter(move |&(_, own)| address == 0 || address == own).map(|(member, _)| *member)
    }

    /// Whether any module that `address` selects has at least one of `flags`. Address 0 selects
    /// every module.
    pub fn any(&self, address: u8, flags: Settings) -> bool {
        self.selected_by(address).any(|member| member.intersects(flags))
    }

    /// Whether every module that `address` selects has all of `flags`. Address 0 selects every
    /// module.
    pub fn all(&self, address: u8, flags: Settings) -> bool {
        self.selected_by(address).all(|member| member.contains(flags))
    }

    /// Replaces the flags in the mask `field` with `value`, for each module that `address` selects.
    /// Address 0 selects every module.
    pub fn set(&mut self, address: u8, field: Settings, value: Settings) {
        for (member, own) in self.0.as_mut().iter_mut().zip(0..) {
            if address == 0 || address == own {
                *member = (*member - field) | value;
            }
        }
    }

    /// The settings to send to `address` after a fault.
    ///
    /// Address 0 is a broadcast to all modules. The broadcast leaves out "display on" unless every
    /// display should be on, so that no display lights up briefly by mistake. It also leaves out
    /// "editing off" unless every module has editing off, so that no typing is interrupted.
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

    /// Whether the module at `address` has different settings from those last broadcast to all
    /// modules. If so, recovery must restore that module individually. The comparison ignores text
    /// or graphics mode, which recovery does not send.
    pub fn differs_from_broadcast(&self, address: u8) -> bool {
        self.at(address) - Settings::MODE != self.at(0) - Settings::MODE
    }
}
