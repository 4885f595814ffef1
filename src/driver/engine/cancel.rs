//! Seeing an operation on the bus through, even if its caller is dropped.
//!
//! Nobody knows whether the byte of a cancelled write arrived, and finding the way back from that
//! costs filler and a repaint. But such a write is usually microseconds from its end. So a future
//! that is dropped in the middle of one polls it a little longer, and notes how it ended.
//!
//! It never polls the delay then: a timer may panic once its runtime has gone.

pub mod blocking {
    use embedded_hal::delay::DelayNs;

    use crate::transport::WholeMicros;

    /// A blocking call cannot be dropped, so this does nothing.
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

    /// Outlasts a byte on the fastest hosts. An operation that waits for another task, as for a
    /// shared bus, is given up after these.
    const LAST_POLLS: u16 = 4096;
    /// Outlasts a tick of 30 µs.
    const STROBE_POLLS: u16 = 1024;

    /// Guards one operation and its delay.
    pub struct Guard {
        /// Atomic only so that the future stays `Send`.
        is_dropped: AtomicBool,
    }

    impl Guard {
        pub fn new() -> Self {
            Self { is_dropped: AtomicBool::new(false) }
        }

        /// The delay to give the operation.
        pub fn delay<'a, D: DelayNs>(&'a self, delay: &'a mut D) -> GuardedDelay<'a, D> {
            GuardedDelay { delay, guard: self }
        }

        /// Hands the outcome of `future` to `note`, also if it comes just after this is dropped.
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
        /// It is there only while the future is pending, so one that has ended or panicked is left
        /// alone.
        pending: Option<Pending<Self, R>>,
        guard: &'a Guard,
    }

    /// What it takes to poll an operation `O` once more.
    struct Pending<O, R> {
        /// The task's own, as some HALs accept no other.
        waker: Waker,
        /// Named here and not in `drop`, which is linked even for an operation that cannot begin.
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

    /// A delay in whole microseconds, which never ends once its operation is being dropped.
    pub struct GuardedDelay<'a, D> {
        delay: &'a mut D,
        guard: &'a Guard,
    }

    impl<D: DelayNs> GuardedDelay<'_, D> {
        /// Polls the delay up to so many times before it lets another task run.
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
        /// A strobe is waited out on the spot, so that no future is dropped in the middle of one.
        fn delay_ns(&mut self, time: u32) -> impl Future<Output = ()> {
            let time = whole_micros(time);
            self.sleep(time, if time == 1 { STROBE_POLLS } else { 1 })
        }

        fn delay_us(&mut self, time: u32) -> impl Future<Output = ()> {
            self.sleep(time, 1)
        }
    }
}
