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

/// A simulated module. Its clones, and the buses, pins and delays made from it, share one state.
///
/// Each byte is executed as soon as it is transmitted, without waiting for its busy time. So
/// [`picture`](Self::picture) shows the effect of every byte except those still in a [`Host`]'s
/// UART queue. The busy pin, replies and animated effects follow the virtual clock.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<World>>);

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").field("now", &self.now()).finish_non_exhaustive()
    }
}

/// Creating a simulator, and controlling its virtual time.
impl Simulator {
    /// Simulates a module that has just been switched on, and is still starting up.
    pub fn new(module: Module) -> Self {
        Self::with_host(module, Host::new())
    }

    /// Like [`new`](Self::new), but the UART and the delays behave as `host` describes.
    pub fn with_host(module: Module, host: Host) -> Self {
        Self(Arc::new(Mutex::new(World::new(module, host))))
    }

    pub(super) fn world(&self) -> MutexGuard<'_, World> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The virtual time since the simulator was created.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.world().clock.now())
    }

    /// Advances the virtual clock by `time`.
    pub fn advance(&self, time: Duration) {
        self.world().advance(nanos(time));
    }

    /// Advances the virtual clock until the UART's queue is empty and the module is no longer busy.
    pub fn settle(&self) {
        self.world().settle();
    }

    /// How many times the simulator's delays have been called, blocking or async.
    pub fn sleeps(&self) -> u64 {
        self.world().sleeps
    }
}

/// Inspecting the module.
impl Simulator {
    /// The picture in the module's memory.
    pub fn picture(&self) -> Picture {
        self.picture_of(0)
    }

    /// The picture of the module at `index`, where several GU256x8 are wired as a daisy chain or a
    /// star. The picture is dark if there is no such module.
    pub fn picture_of(&self, index: usize) -> Picture {
        let world = self.world();
        let dark = || Picture::new(world.module.width, world.module.height);
        world.firmware.glass(index).map_or_else(dark, |glass| glass.picture.clone())
    }

    /// What a viewer would see now: the picture with its windows, scrolling, flashing and cursor.
    /// It is dark while the display is off or the brightness is 0.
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
        // Read the state at the time when the module will have executed all received commands. That
        // matters for the brightness during a fade.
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

    /// Whether a GU600 is in hex mode, in which 60h starts a byte that is written as two hex
    /// digits.
    pub fn is_hex_mode(&self) -> bool {
        self.state().is_hex
    }

    /// Whether the module is between commands, so that it would read the next byte as the start of
    /// one.
    pub fn is_in_step(&self) -> bool {
        let is_idle = self.state().is_idle;
        let world = self.world();
        is_idle && world.packet_parser.is_idle() && world.lines.nibble.is_none()
    }

    /// The first 1,000 violations of the datasheet's rules by the host.
    pub fn violations(&self) -> Vec<Violation> {
        self.world().effects.violations.clone()
    }

    /// Every write to the module's EEPROM so far, oldest first.
    pub fn eeprom_writes(&self) -> Vec<EepromWrite> {
        self.world().effects.eeprom_writes.clone()
    }

    /// The bytes that have reached the module since this was last called.
    pub fn take_received(&self) -> Vec<Received> {
        core::mem::take(&mut self.world().received)
    }

    /// The sum of the datasheet's busy times for all bytes so far.
    pub fn busy_time(&self) -> Duration {
        Duration::from_nanos(self.world().schedule.time_worked)
    }

    /// How many times any dot of the picture has changed. An update that changes more dots than it
    /// needs to would flicker.
    pub fn dot_changes(&self) -> u64 {
        self.world().firmware.glass(0).map_or(0, |glass| glass.changes)
    }
}

/// Giving the module input, and collecting its output.
impl Simulator {
    /// Sends `bytes` to the module as if over its UART, and waits before each until the module is
    /// ready.
    pub fn feed(&self, bytes: &[u8]) {
        let mut world = self.world();
        for &byte in bytes {
            world.settle();
            let now = world.clock.now();
            world.deliver(byte.into(), Medium::Uart, now, now);
        }
    }

    /// Removes and returns the bytes that the module has for the host, and that no bus has read
    /// yet.
    pub fn take_output(&self) -> Vec<u8> {
        self.world().effects.output.drain(..).map(|(_, byte)| byte).collect()
    }

    /// Drives the inputs of the module's I/O port, which start low. On the GU112x16, bit 6 is the
    /// HB (host busy) input.
    pub fn set_port(&self, levels: u8) {
        self.world().handle_stimulus(Stimulus::Port(levels));
    }

    /// Holds down the keypad's key in `row` and `column`, and releases any other. Both are 0 to 3,
    /// and larger values wrap round.
    pub fn press_key(&self, row: u8, column: u8) {
        self.world().handle_stimulus(Stimulus::Keys(1 << (row % 4) | 0x10 << (column % 4)));
    }

    /// Releases all keys of the keypad.
    pub fn release_keys(&self) {
        self.world().handle_stimulus(Stimulus::Keys(0));
    }

    /// Sends an infrared key code to the GU256x8 at `index` in a chain. A single module has index
    /// 0.
    pub fn send_ir(&self, index: usize, code: u8) {
        self.world().handle_stimulus(Stimulus::Infrared { index, code });
    }

    /// Queues bytes for the GU112x16 to receive on its bridge: the SPI or UART port that it offers
    /// to a host on its parallel bus.
    pub fn queue_bridge_input(&self, bytes: &[u8]) {
        self.world().handle_stimulus(Stimulus::BridgeInput(bytes));
    }

    /// The bytes that the GU112x16 has sent on its bridge (its own SPI or UART port) since this was
    /// last called.
    pub fn take_bridge_output(&self) -> Vec<u8> {
        self.world().firmware.take_bridge_output()
    }
}

/// Injecting faults.
impl Simulator {
    /// Makes one write fail, after `bytes` more bytes have been sent. `fate` says whether the
    /// failing byte still arrives. On a 4-bit bus, `bytes` counts nibbles.
    pub fn fail_at(&self, bytes: usize, fate: Fate) {
        self.world().faults.failure = Some((bytes, fate));
    }

    /// Makes the UART's next read fail, as a real receiver does after a break or an overrun. No
    /// byte is lost.
    pub fn fail_read(&self) {
        self.world().faults.read_fails = true;
    }

    /// Passes each byte for the module through `wire`, which may change it, or drop it by returning
    /// `None`. The host sees no error.
    ///
    /// # Panics
    ///
    /// `wire` runs while the simulator is locked. If it uses the simulator, the transfer deadlocks
    /// or panics.
    pub fn corrupt(&self, wire: impl FnMut(u8) -> Option<u8> + Send + 'static) {
        self.world().faults.corruption = Some(Box::new(wire));
    }

    /// Cuts the power for a moment. Only the EEPROM survives.
    pub fn brown_out(&self) {
        self.world().restart(true);
    }

    /// Holds the busy pin (MB) at "busy" if `stuck` is set, or else lets it work normally again.
    pub fn stick_busy(&self, stuck: bool) {
        self.world().faults.busy_is_stuck = stuck;
    }

    /// While `muted` is set, discards everything that the module sends to the host.
    pub fn mute(&self, muted: bool) {
        self.world().effects.muted = muted;
    }

    /// Makes the module leave its address unacknowledged in the next `transfers` I2C transfers.
    pub fn nack(&self, transfers: usize) {
        self.world().faults.nacks = transfers;
    }
}
