//! Lets a bus operation finish even if the async call that started it is dropped.
//!
//! If a write is cancelled, it is unknown whether its byte arrived. The driver then has to
//! resynchronise with no-op bytes, and repaint. Yet the write usually needs only microseconds more.
//! So the driver's `Drop` code polls the write a little longer, and records the outcome.
//!
//! The `Drop` code never polls the user's timer, as a timer may panic once its runtime has shut
//! down.

pub mod blocking {
    use embedded_hal::delay::DelayNs;

    use crate::transport::WholeMicros;

    /// A stand-in for the async `Guard`, which protects bus operations from cancellation. Blocking
    /// calls cannot be cancelled, so this version guards nothing.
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
    /// fastest hosts, this many polls last long enough to send a byte. If the operation is still
    /// pending then, it is abandoned. It may, for example, be waiting for another task to release a
    /// shared bus.
    const LAST_POLLS: u16 = 4096;
    /// How many times the 1 µs delay of a strobe pulse is polled before other tasks may run. A
    /// timer may round that delay up to a 30 µs tick, so the polls must outlast one such tick.
    const STROBE_POLLS: u16 = 1024;

    /// Lets one bus operation finish even if its future is dropped. During the drop, the guard also
    /// stops the operation's [`GuardedDelay`] from polling the timer.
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

        /// Runs `future`, and passes its output to `note`. If the caller cancels, `future` is
        /// polled up to `LAST_POLLS` more times, so that it can still finish and `note` can still
        /// run.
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

    /// What the `Drop` code needs to keep polling an unfinished bus operation of type `O`.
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

    /// A delay for use inside a bus operation, rounded up to whole microseconds. While the
    /// operation is being dropped, the delay stays pending and does not poll the timer. A timer
    /// might panic if its runtime has shut down.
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
        /// A delay of up to 1 µs, as in a strobe pulse, spins instead of yielding. This keeps the
        /// call from being cancelled while the strobe line is active.
        fn delay_ns(&mut self, time: u32) -> impl Future<Output = ()> {
            let time = whole_micros(time);
            self.sleep(time, if time == 1 { STROBE_POLLS } else { 1 })
        }

        fn delay_us(&mut self, time: u32) -> impl Future<Output = ()> {
            self.sleep(time, 1)
        }
    }
}
