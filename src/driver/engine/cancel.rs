//! Lets a bus operation finish even if the async call that started it is dropped.
//!
//! After a cancelled write it is unknown whether the byte arrived, so the driver has to send no-op
//! bytes to resynchronise, and then repaint. But such a write is usually microseconds from its end.
//! So a future that is dropped during a write polls it a little longer, and records its outcome.
//!
//! While being dropped, the future never polls the delay, as a timer may panic once its runtime has
//! shut down.

pub mod blocking {
    use embedded_hal::delay::DelayNs;

    use crate::transport::WholeMicros;

    /// The blocking counterpart of the async `Guard`, which lets a bus operation finish after its
    /// future is dropped. A blocking call cannot be cancelled, so this type has nothing to guard
    /// against.
    pub struct Guard;

    impl Guard {
        pub fn new() -> Self {
            Self
        }

        pub fn delay<'a, D: DelayNs>(&self, delay: &'a mut D) -> WholeMicros<&'a mut D> {
            WholeMicros(delay)
        }

        pub fn run_to_end<T, R>(&self, outcome: T, note: impl FnOnce(T) -> R) -> R {
            note(outcome)
        }
    }
}

pub mod asynch {
    use core::future::poll_fn;
    use core::pin::{Pin, pin};
    use core::sync::atomic::{AtomicBool, Ordering};
    use core::task::{Context, Poll, Waker};

    use embedded_hal_async::delay::DelayNs;

    use crate::transport::whole_micros;

    /// How many more times a bus operation is polled after its future is dropped. Even on the
    /// fastest hosts, this many polls take longer than sending a byte. An operation that is still
    /// pending then, such as one that waits for another task on a shared bus, is abandoned.
    const LAST_POLLS: u16 = 4096;
    /// How many times a strobe's 1 µs delay is polled before yielding to other tasks. This many
    /// polls take longer than a timer tick of 30 µs, to which the delay may be rounded up.
    const STROBE_POLLS: u16 = 1024;

    /// Lets one bus operation run to its end after its future is dropped. It holds the flag that
    /// keeps the operation's [`GuardedDelay`] from polling the timer during the drop.
    pub struct Guard {
        /// Set once the operation is being dropped. It is atomic only so that the future stays
        /// `Send`.
        is_dropped: AtomicBool,
    }

    impl Guard {
        pub fn new() -> Self {
            Self { is_dropped: AtomicBool::new(false) }
        }

        /// Wraps `delay` for use by the guarded operation.
        pub fn delay<'a, D: DelayNs>(&'a self, delay: &'a mut D) -> GuardedDelay<'a, D> {
            GuardedDelay { delay, guard: self }
        }

        /// Runs `future` and passes its outcome to `note`, even if the returned future is dropped
        /// shortly before that.
        pub fn run_to_end<'a, F: Future, R>(
            &'a self,
            future: Pin<&'a mut F>,
            note: impl FnOnce(F::Output) -> R,
        ) -> impl Future<Output = R> {
            let mut operation = Operation { future, note: Some(note), pending: None, guard: self };
            poll_fn(move |task| operation.poll(task.waker()))
        }
    }

    struct Operation<'a, F, N, R> {
        future: Pin<&'a mut F>,
        note: Option<N>,
        /// Set only while the future is pending, so that `drop` never polls one that has finished
        /// or panicked.
        pending: Option<Pending<Self, R>>,
        guard: &'a Guard,
    }

    /// What `drop` needs in order to poll an operation `O` again.
    struct Pending<O, R> {
        /// The waker of the task that last polled the operation. `drop` polls with it, as some HALs
        /// accept only their executor's own wakers.
        waker: Waker,
        /// `Operation::poll`, as a function pointer. If `drop` called it directly, the firmware
        /// would contain its code even for operations that the transport never starts.
        poll: fn(&mut O, &Waker) -> Poll<R>,
    }

    impl<F: Future, N: FnOnce(F::Output) -> R, R> Operation<'_, F, N, R> {
        fn poll(&mut self, waker: &Waker) -> Poll<R> {
            self.pending = None;
            match self.future.as_mut().poll(&mut Context::from_waker(waker)) {
                Poll::Ready(outcome) => {
                    self.note.take().map_or(Poll::Pending, |note| Poll::Ready(note(outcome)))
                }
                Poll::Pending => {
                    self.pending = Some(Pending { waker: waker.clone(), poll: Self::poll });
                    Poll::Pending
                }
            }
        }
    }

    impl<F, N, R> Drop for Operation<'_, F, N, R> {
        fn drop(&mut self) {
            self.guard.is_dropped.store(true, Ordering::Relaxed);
            for _ in 0..LAST_POLLS {
                let Some(Pending { waker, poll }) = self.pending.take() else { break };
                _ = poll(self, &waker);
            }
        }
    }

    /// A delay that rounds up to whole microseconds. Once the bus operation that uses it is being
    /// dropped, it stays pending without polling the timer, which might panic if its runtime has
    /// shut down.
    pub struct GuardedDelay<'a, D> {
        delay: &'a mut D,
        guard: &'a Guard,
    }

    impl<D: DelayNs> GuardedDelay<'_, D> {
        /// Sleeps for `time` µs. The timer is polled up to `polls` times before another task is
        /// allowed to run.
        async fn sleep(&mut self, time: u32, polls: u16) {
            let guard = self.guard;
            let mut sleep = pin!(async { self.delay.delay_us(time.max(1)).await });
            poll_fn(|task| {
                let is_over = !guard.is_dropped.load(Ordering::Relaxed)
                    && (0..polls).any(|_| sleep.as_mut().poll(task).is_ready());
                if is_over { Poll::Ready(()) } else { Poll::Pending }
            })
            .await;
        }
    }

    impl<D: DelayNs> DelayNs for GuardedDelay<'_, D> {
        /// A strobe's short delay spins without yielding, so that no future is dropped while the
        /// strobe is active.
        fn delay_ns(&mut self, time: u32) -> impl Future<Output = ()> {
            let time = whole_micros(time);
            self.sleep(time, if time == 1 { STROBE_POLLS } else { 1 })
        }

        fn delay_us(&mut self, time: u32) -> impl Future<Output = ()> {
            self.sleep(time, 1)
        }
    }
}
