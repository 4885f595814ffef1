//! Seeing an operation on the bus through, even if its caller is dropped.
//!
//! Nobody knows whether the byte of a cancelled write arrived, and finding the way back from that
//! costs filler and a repaint. But such a write is usually microseconds from its end. So a future
//! that is dropped in the middle of one polls it a little longer, and notes how it ended.

pub mod blocking {
    /// Hands the outcome of an operation to `note`.
    pub fn whole<T, R>(outcome: T, note: impl FnOnce(T) -> R) -> R {
        note(outcome)
    }
}

pub mod asynch {
    use core::future::poll_fn;
    use core::pin::{Pin, pin};
    use core::task::{Context, Poll, Waker};

    /// Outlasts a byte on the fastest hosts. An operation that waits for another task, as for a
    /// shared bus, is given up after these.
    const LAST_POLLS: u16 = 4096;

    struct Operation<'a, F: Future, N: FnOnce(F::Output) -> R, R> {
        future: Pin<&'a mut F>,
        note: Option<N>,
        /// The task's own, as some timers accept no other. It is there only while the future is
        /// pending, so one that has ended or panicked is left alone.
        waker: Option<Waker>,
    }

    impl<F: Future, N: FnOnce(F::Output) -> R, R> Operation<'_, F, N, R> {
        fn poll(&mut self, waker: Waker) -> Poll<R> {
            self.waker = None;
            let poll = self.future.as_mut().poll(&mut Context::from_waker(&waker));
            self.waker = poll.is_pending().then_some(waker);
            let Poll::Ready(outcome) = poll else { return Poll::Pending };
            self.note.take().map_or(Poll::Pending, |note| Poll::Ready(note(outcome)))
        }
    }

    impl<F: Future, N: FnOnce(F::Output) -> R, R> Drop for Operation<'_, F, N, R> {
        fn drop(&mut self) {
            for _ in 0..LAST_POLLS {
                let Some(waker) = self.waker.take() else { break };
                _ = self.poll(waker);
            }
        }
    }

    /// Hands the outcome of `future` to `note`, also if it comes just after this is dropped.
    pub async fn whole<F: Future, R>(future: F, note: impl FnOnce(F::Output) -> R) -> R {
        let mut operation = Operation { future: pin!(future), note: Some(note), waker: None };
        poll_fn(|task| operation.poll(task.waker().clone())).await
    }
}
