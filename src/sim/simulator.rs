//! The handle through which a test watches the module and acts on it.

use core::fmt;
use core::time::Duration;
use std::boxed::Box;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::vec::Vec;

use super::clock::nanos;
use super::firmware::{Medium, State, Stimulus};
use super::world::World;
use super::{EepromWrite, Fate, Host, Module, Picture, Received, Violation};

/// A simulated module. Its clones, buses, pins and delays all share it.
///
/// A byte is carried out when it starts on the wire, so [`picture`](Self::picture) lags
/// only behind a [`Host`]'s queue; MB, replies and effects follow the clock.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<World>>);

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").field("now", &self.now()).finish_non_exhaustive()
    }
}

/// Time.
impl Simulator {
    /// A module that has just been switched on, and is still starting up.
    pub fn new(module: Module) -> Self {
        Self::with_host(module, Host::new())
    }

    /// The same, with a UART and delays that have the habits of `host`.
    pub fn with_host(module: Module, host: Host) -> Self {
        Self(Arc::new(Mutex::new(World::new(module, host))))
    }

    pub(super) fn world(&self) -> MutexGuard<'_, World> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The time since it was made.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.world().clock.now())
    }

    /// Lets `time` pass.
    pub fn advance(&self, time: Duration) {
        self.world().advance(nanos(time));
    }

    /// Lets time pass until the UART's queue is empty and the module is no longer busy.
    pub fn settle(&self) {
        self.world().settle();
    }

    /// How often its delays have been called, blocking or async.
    pub fn sleeps(&self) -> u64 {
        self.world().sleeps
    }
}

/// Watching.
impl Simulator {
    /// The picture in the module's memory.
    pub fn picture(&self) -> Picture {
        self.picture_of(0)
    }

    /// The picture of the module at `index` in a chain or a star. Past the last, it is dark.
    pub fn picture_of(&self, index: usize) -> Picture {
        let world = self.world();
        let dark = || Picture::new(world.module.width, world.module.height);
        world.firmware.glass(index).map_or_else(dark, |glass| glass.picture.clone())
    }

    /// What can be seen now: the picture with its windows, scrolling, flashing and cursor, or
    /// nothing while the display is off.
    pub fn visible(&self) -> Picture {
        let (mut picture, state) = (self.picture(), self.state());
        let world = self.world();
        world.firmware.overlay(&mut picture, world.clock.now());
        if !state.is_on || state.brightness_percent == 0 {
            picture.darken();
        }
        picture
    }

    fn state(&self) -> State {
        let world = self.world();
        // A fade is read where it will be once the module has taken its commands.
        world.firmware.state(world.clock.now().max(world.schedule.idle_at))
    }

    /// The brightness, in percent.
    pub fn brightness(&self) -> u8 {
        self.state().brightness_percent
    }

    /// Whether the display is switched on.
    pub fn is_display_on(&self) -> bool {
        self.state().is_on
    }

    /// Whether a GU600 is in hex mode.
    pub fn is_hex_mode(&self) -> bool {
        self.state().is_hex
    }

    /// Whether the module is between commands, and would take the next byte for a new one.
    pub fn is_in_step(&self) -> bool {
        let is_idle = self.state().is_idle;
        let world = self.world();
        is_idle && world.unframer.is_idle() && world.lines.nibble.is_none()
    }

    /// The first 1,000 things that the host did against the datasheet.
    pub fn violations(&self) -> Vec<Violation> {
        self.world().effects.violations.clone()
    }

    /// Every write to the EEPROM.
    pub fn eeprom_writes(&self) -> Vec<EepromWrite> {
        self.world().effects.eeprom_writes.clone()
    }

    /// The bytes that have reached the module since this was last called.
    pub fn take_received(&self) -> Vec<Received> {
        core::mem::take(&mut self.world().received)
    }

    /// The datasheet's busy times of all bytes so far, added up.
    pub fn busy_time(&self) -> Duration {
        Duration::from_nanos(self.world().schedule.time_worked)
    }

    /// How often a dot of the picture has changed, to tell whether an update blinks.
    pub fn dot_changes(&self) -> u64 {
        self.world().firmware.glass(0).map_or(0, |glass| glass.changes)
    }
}

/// Acting on the module.
impl Simulator {
    /// Hands the module `bytes` as if on its UART, each as soon as it is ready.
    pub fn feed(&self, bytes: &[u8]) {
        let mut world = self.world();
        for &byte in bytes {
            world.settle();
            let now = world.clock.now();
            world.deliver(byte.into(), Medium::Uart, now, now);
        }
    }

    /// The bytes that the module has for the host, and that no bus has read.
    pub fn take_output(&self) -> Vec<u8> {
        self.world().effects.output.drain(..).map(|(_, byte)| byte).collect()
    }

    /// Drives the inputs of the I/O port, which start low. The GU112x16's HB is bit 6.
    pub fn set_port(&self, levels: u8) {
        self.world().sense(Stimulus::Port(levels));
    }

    /// Holds down the keypad's key in `row` and `column`, each 0 to 3, and no other.
    pub fn press_key(&self, row: u8, column: u8) {
        self.world().sense(Stimulus::Keys(1 << (row % 4) | 0x10 << (column % 4)));
    }

    /// Lets go of the keypad.
    pub fn release_keys(&self) {
        self.world().sense(Stimulus::Keys(0));
    }

    /// Sends an infrared key code to the GU256x8 at `index` in a chain, or to the only one at 0.
    pub fn send_ir(&self, index: usize, code: u8) {
        self.world().sense(Stimulus::Infrared { index, code });
    }

    /// Gives the GU112x16's bridge bytes to receive, one after another.
    pub fn queue_bridge_input(&self, bytes: &[u8]) {
        self.world().sense(Stimulus::BridgeInput(bytes));
    }

    /// The bytes that the GU112x16's bridge has sent since this was last called.
    pub fn take_bridge_output(&self) -> Vec<u8> {
        self.world().firmware.take_bridge_output()
    }
}

/// Faults.
impl Simulator {
    /// Fails one write, after `bytes` more have gone. On a 4-bit bus they are nibbles.
    pub fn fail_at(&self, bytes: usize, fate: Fate) {
        self.world().faults.failure = Some((bytes, fate));
    }

    /// Fails the UART's next read, as a receiver does that has latched a break or an overrun.
    /// No byte is lost.
    pub fn fail_read(&self) {
        self.world().faults.read_fails = true;
    }

    /// Passes each byte for the module through `wire`, which may change it or drop it unnoticed.
    /// `wire` must not use the simulator.
    pub fn corrupt(&self, wire: impl FnMut(u8) -> Option<u8> + Send + 'static) {
        self.world().faults.corruption = Some(Box::new(wire));
    }

    /// Cuts the power for a moment. Only the EEPROM survives.
    pub fn brown_out(&self) {
        self.world().restart(true);
    }

    /// Holds MB at busy, or frees it.
    pub fn stick_busy(&self, stuck: bool) {
        self.world().faults.busy_is_stuck = stuck;
    }

    /// Loses all that the module sends from now on, or stops doing so.
    pub fn mute(&self, muted: bool) {
        self.world().effects.muted = muted;
    }

    /// Refuses the address of so many I2C transfers.
    pub fn nack(&self, transfers: usize) {
        self.world().faults.nacks = transfers;
    }
}
