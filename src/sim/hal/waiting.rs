//! Waiting on the virtual clock.

use core::future::poll_fn;
use core::task::Poll;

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
    /// any moves the clock.
    pub(super) async fn wait_until(&self, due: impl Fn(&World) -> Option<Nanos>) {
        let mut alarm: Option<Alarm<'_>> = None;
        poll_fn(|task| {
            let mut world = self.world();
            let is_due = |world: &World| due(world).is_some_and(|due| due <= world.clock.now());
            if is_due(&world) {
                return Poll::Ready(());
            }
            let (is_first_poll, time) = (alarm.is_none(), due(&world));
            let alarm = alarm.get_or_insert_with(|| Alarm(self, world.clock.new_alarm()));
            world.clock.set_alarm(alarm.1, time);
            if !is_first_poll {
                world.clock.run_to_next_alarm();
                if is_due(&world) {
                    return Poll::Ready(());
                }
            }
            drop(world);
            task.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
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

/// From [`Simulator::delay`].
#[derive(Clone, Debug)]
pub struct Delay(Simulator);

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.0.world().clock.advance(ns.into());
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        self.0.sleep(ns.into()).await;
    }
}
