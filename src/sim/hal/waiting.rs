//! Waiting on the virtual clock.

use core::future::poll_fn;
use core::task::Poll;

use embassy_futures::yield_now;

use crate::sim::Simulator;
use crate::sim::clock::Nanos;
use crate::sim::world::World;

/// Takes a future's alarm off the clock, also when the future is dropped.
struct Alarm<'a>(&'a Simulator, u64);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        self.0.world().clock.set_alarm(self.1, None);
    }
}

impl Simulator {
    /// Waits until the time that `due` gives, which is `None` while there is none in sight.
    ///
    /// The first poll only sets an alarm, so that every future in a race has set its own before
    /// any moves the clock. So does the first poll after the clock has been stirred.
    pub(super) async fn wait_until(&self, due: impl Fn(&World) -> Option<Nanos>) {
        let mut alarm: Option<Alarm<'_>> = None;
        let mut stirs_seen = None;
        poll_fn(|task| {
            let mut world = self.world();
            let is_due = |world: &World| due(world).is_some_and(|due| due <= world.clock.now());
            if is_due(&world) {
                return Poll::Ready(());
            }
            let alarm = alarm.get_or_insert_with(|| Alarm(self, world.clock.new_alarm())).1;
            let set_alarm = |world: &mut World| world.clock.set_alarm(alarm, due(world));
            set_alarm(&mut world);
            if stirs_seen == Some(world.clock.stirs()) {
                world.run_to_next_stop();
                if is_due(&world) {
                    return Poll::Ready(());
                }
                set_alarm(&mut world);
            }
            stirs_seen = Some(world.clock.stirs());
            drop(world);
            task.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
    }

    /// A point at which a future can be dropped. It takes no time, even in a race with a delay.
    pub(super) async fn give_way(&self) {
        self.world().clock.stir();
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
    /// Counts a delay, and gives the time at which the host will end it.
    fn begin_delay(&mut self, ns: u32) -> Nanos {
        self.sleeps += 1;
        self.host.end_of_delay(self.clock.now(), ns.into())
    }
}

/// From [`Simulator::delay`].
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
