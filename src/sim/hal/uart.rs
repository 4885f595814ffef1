//! The simulated UART. Its blocking methods run the async ones to completion.

use std::collections::VecDeque;

use embassy_futures::block_on;
use embedded_hal_nb::serial;

use super::Fault;
use crate::sim::Simulator;
use crate::sim::clock::{MICROSECOND, Nanos, SECOND};
use crate::sim::firmware::Medium;
use crate::sim::host::Flush;
use crate::sim::world::World;

/// The size of the host's transmit queue in bytes, as on Linux.
const QUEUE: usize = 4096;

/// A simulated serial port, made by [`Simulator::uart`].
#[derive(Debug)]
pub struct Uart(Simulator);

/// The UART link to the module.
impl Simulator {
    /// A serial port that implements the traits of embedded-io, embedded-io-async and
    /// embedded-hal-nb.
    ///
    /// A write or read fails with [`Fault::Injected`] after [`fail_at`](Self::fail_at) or
    /// [`fail_read`](Self::fail_read). A blocking read that would never end fails with
    /// [`Fault::Silence`].
    pub fn uart(&self) -> Uart {
        Uart(self.clone())
    }
}

/// The transmitter of the host's UART.
#[derive(Debug, Default)]
pub struct Transmitter {
    /// The bytes that wait behind the one that is being transmitted.
    queue: VecDeque<u8>,
    pub free_at: Nanos,
}

impl Transmitter {
    /// The time at which the first queued byte will start to be transmitted, if there is one.
    pub fn next_byte_start(&self) -> Option<Nanos> {
        (!self.queue.is_empty()).then_some(self.free_at)
    }
}

impl World {
    fn uart_byte_time(&self) -> Nanos {
        10 * SECOND / Nanos::from(self.module.baud)
    }

    /// Starts to transmit the first queued byte. The previous byte must have finished.
    pub(in crate::sim) fn start_next_byte(&mut self) {
        if let Some(byte) = self.transmitter.queue.pop_front() {
            let arrival = self.clock.now() + self.uart_byte_time();
            self.transmitter.free_at = arrival;
            self.clock.invalidate_alarms();
            self.deliver(byte.into(), Medium::Uart, arrival, arrival);
        }
    }

    /// The time at which the transmit queue will be down to `bytes` bytes, or 0 if it already is.
    fn queue_shrinks_to(&self, bytes: usize) -> Nanos {
        match self.transmitter.queue.len().checked_sub(bytes) {
            Some(excess @ 1..) => {
                self.transmitter.free_at + (excess as Nanos - 1) * self.uart_byte_time()
            }
            _ => 0,
        }
    }

    fn writable_at(&self) -> Nanos {
        match self.host.flush {
            Flush::Drains => self.transmitter.free_at,
            _ => self.queue_shrinks_to(QUEUE - 1),
        }
    }

    fn transmit(&mut self, byte: u8) -> Result<(), Fault> {
        self.faults.before_byte()?;
        self.transmitter.queue.push_back(byte);
        if self.transmitter.free_at <= self.clock.now() {
            self.start_next_byte();
        }
        self.faults.after_byte()
    }

    fn begin_flush(&mut self) {
        if let Flush::DiscardsBeyond(depth) = self.host.flush {
            self.transmitter.queue.truncate(depth);
        }
    }

    fn flushed_at(&self) -> Nanos {
        match self.host.flush {
            Flush::Drains => self.transmitter.free_at,
            Flush::Leaves(depth) => self.queue_shrinks_to(depth),
            Flush::DiscardsBeyond(_) => 0,
        }
    }

    /// The time at which the host will have received the module's next byte, if there is one.
    fn next_arrival(&self) -> Option<Nanos> {
        let &(ready, _) = self.effects.output.front()?;
        Some(ready.max(self.lines.last_received_at) + self.uart_byte_time())
    }

    fn readable_at(&self) -> Option<Nanos> {
        if self.faults.read_fails { Some(0) } else { self.next_arrival() }
    }

    fn receive(&mut self) -> Result<Option<u8>, Fault> {
        if core::mem::take(&mut self.faults.read_fails) {
            return Err(Fault::Injected);
        }
        let arrival = self.next_arrival().filter(|&arrival| arrival <= self.clock.now());
        Ok(arrival.and_then(|arrival| {
            self.lines.last_received_at = arrival;
            self.pop_output(arrival)
        }))
    }
}

impl embedded_io::ErrorType for Uart {
    type Error = Fault;
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        for &byte in bytes {
            self.0.wait_until(|world| Some(world.writable_at())).await;
            self.0.world().transmit(byte)?;
            self.0.yield_once().await;
        }
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Fault> {
        self.0.world().begin_flush();
        self.0.wait_until(|world| Some(world.flushed_at())).await;
        Ok(())
    }
}

impl embedded_io_async::Read for Uart {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Fault> {
        let Some(place) = buffer.first_mut() else { return Ok(0) };
        self.0.wait_until(World::readable_at).await;
        *place = self.0.world().receive()?.ok_or(Fault::Silence)?;
        Ok(1)
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Fault> {
        block_on(embedded_io_async::Write::write(self, bytes))
    }

    fn flush(&mut self) -> Result<(), Fault> {
        block_on(embedded_io_async::Write::flush(self))
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Fault> {
        if !buffer.is_empty() {
            let mut world = self.0.world();
            // The request that causes a reply may still be in the transmit queue, so send that
            // first.
            while world.readable_at().is_none() {
                let start = world.transmitter.next_byte_start().ok_or(Fault::Silence)?;
                world.advance_to(start);
            }
        }
        block_on(embedded_io_async::Read::read(self, buffer))
    }
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Fault> {
        let world = self.0.world();
        Ok(world.readable_at().is_some_and(|time| time <= world.clock.now()))
    }
}

impl Uart {
    /// Returns `WouldBlock` and advances the clock by 1 µs, so that a loop which only retries still
    /// makes progress.
    fn would_block<T>(&self) -> nb::Result<T, Fault> {
        self.0.world().advance(MICROSECOND);
        Err(nb::Error::WouldBlock)
    }

    fn would_block_until(&self, time: impl Fn(&World) -> Nanos) -> nb::Result<(), Fault> {
        let world = self.0.world();
        let is_due = time(&world) <= world.clock.now();
        drop(world);
        if is_due { Ok(()) } else { self.would_block() }
    }
}

impl serial::ErrorType for Uart {
    type Error = Fault;
}

impl serial::Write for Uart {
    fn write(&mut self, byte: u8) -> nb::Result<(), Fault> {
        self.would_block_until(World::writable_at)?;
        Ok(self.0.world().transmit(byte)?)
    }

    fn flush(&mut self) -> nb::Result<(), Fault> {
        self.0.world().begin_flush();
        self.would_block_until(World::flushed_at)
    }
}

impl serial::Read for Uart {
    fn read(&mut self) -> nb::Result<u8, Fault> {
        let byte = self.0.world().receive()?;
        byte.map_or_else(|| self.would_block(), Ok)
    }
}
