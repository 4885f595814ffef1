//! Waiting on the virtual clock.

use core::future::poll_fn;
use core::task::Poll;

use embassy_futures::yield_now;

use crate::sim::Simulator;
use crate::sim::clock::Nanos;
use crate::sim::world::World;

/// A guard that removes a future's alarm from the clock when the future finishes or is dropped.
struct Alarm<'a>(&'a Simulator, u64);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        self.0.world().clock.set_alarm(self.1, None);
    }
}

impl Simulator {
    /// Waits until the virtual time that `due` returns. `due` returns `None` while that time is
    /// unknown.
    ///
    /// The first poll only sets an alarm, so that all racing futures have set theirs before any of
    /// them advances the clock. The same applies to the first poll after
    /// `Clock::invalidate_alarms`.
    pub(super) async fn wait_until(&self, due: impl Fn(&World) -> Option<Nanos>) {
        let mut alarm: Option<Alarm<'_>> = None;
        let mut generation_seen = None;
        poll_fn(|task| {
            let mut world = self.world();
            let is_due = |world: &World| due(world).is_some_and(|due| due <= world.clock.now());
            if is_due(&world) {
                return Poll::Ready(());
            }
            let alarm = alarm.get_or_insert_with(|| Alarm(self, world.clock.new_alarm())).1;
            let set_alarm = |world: &mut World| world.clock.set_alarm(alarm, due(world));
            set_alarm(&mut world);
            if generation_seen == Some(world.clock.generation()) {
                world.run_to_next_stop();
                if is_due(&world) {
                    return Poll::Ready(());
                }
                set_alarm(&mut world);
            }
            generation_seen = Some(world.clock.generation());
            drop(world);
            task.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
    }

    /// Yields to the executor once, which gives the caller a chance to drop the future. No virtual
    /// time passes, even if the caller is also waiting on a delay, such as a time-out.
    pub(super) async fn yield_once(&self) {
        self.world().clock.invalidate_alarms();
        yield_now().await;
    }

    pub(super) async fn sleep(&self, time: Nanos) {
        let due = self.world().clock.now() + time;
        self.wait_until(|_| Some(due)).await;
    }

    /// A delay on the virtual clock, which takes no real time.
    pub fn delay(&self) -> Delay {
        Delay(self.clone())
    }
}

impl World {
    /// Adds one to the count of sleeps, and returns the time at which the host's timer will end a
    /// delay of `ns` nanoseconds that starts now.
    fn begin_delay(&mut self, ns: u32) -> Nanos {
        self.sleeps += 1;
        self.host.end_of_delay(self.clock.now(), ns.into())
    }
}

/// A blocking and async delay on the virtual clock, made by [`Simulator::delay`].
#[derive(Clone, Debug)]
pub struct Delay(Simulator);

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        let mut world = self.0.world();
        let end = world.begin_delay(ns);
        world.advance_to(end);
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        let end = self.0.world().begin_delay(ns);
        self.0.wait_until(|_| Some(end)).await;
    }
}
