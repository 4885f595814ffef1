//! The UART. The blocking traits run the async ones to their end.

use std::collections::VecDeque;

use embassy_futures::block_on;
use embedded_hal_nb::serial;

use super::Fault;
use crate::sim::Simulator;
use crate::sim::clock::{MICROSECOND, Nanos, SECOND};
use crate::sim::firmware::Medium;
use crate::sim::host::Flush;
use crate::sim::world::World;

/// The most bytes that a host queues, as on Linux.
const QUEUE: usize = 4096;

/// From [`Simulator::uart`].
#[derive(Debug)]
pub struct Uart(Simulator);

/// The UART.
impl Simulator {
    /// A serial port, for embedded-io, embedded-io-async and embedded-hal-nb.
    pub fn uart(&self) -> Uart {
        Uart(self.clone())
    }
}

/// The host's end of the wire to the module.
#[derive(Debug, Default)]
pub struct Transmitter {
    /// The bytes behind the one on the wire.
    queue: VecDeque<u8>,
    pub free_at: Nanos,
}

impl Transmitter {
    /// When the first queued byte will start.
    pub fn next_departure(&self) -> Option<Nanos> {
        (!self.queue.is_empty()).then_some(self.free_at)
    }
}

impl World {
    fn uart_byte_time(&self) -> Nanos {
        10 * SECOND / Nanos::from(self.module.baud)
    }

    /// Starts the first queued byte on the free wire.
    pub(in crate::sim) fn depart(&mut self) {
        if let Some(byte) = self.transmitter.queue.pop_front() {
            let arrival = self.clock.now() + self.uart_byte_time();
            self.transmitter.free_at = arrival;
            self.clock.stir();
            self.deliver(byte.into(), Medium::Uart, arrival, arrival);
        }
    }

    /// When no more than `bytes` will be queued.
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
            self.depart();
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

    /// When the module's next byte will have crossed the wire.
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
            self.fetch(arrival)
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
            self.0.give_way().await;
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
            // The request may still be in the queue.
            while world.readable_at().is_none() {
                let departure = world.transmitter.next_departure().ok_or(Fault::Silence)?;
                world.advance_to(departure);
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
    /// Each refusal takes a microsecond, so that a loop which only retries comes to an end.
    fn would_block<T>(&self) -> nb::Result<T, Fault> {
        self.0.world().advance(MICROSECOND);
        Err(nb::Error::WouldBlock)
    }

    fn refuse_until(&self, time: impl Fn(&World) -> Nanos) -> nb::Result<(), Fault> {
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
        self.refuse_until(World::writable_at)?;
        Ok(self.0.world().transmit(byte)?)
    }

    fn flush(&mut self) -> nb::Result<(), Fault> {
        self.0.world().begin_flush();
        self.refuse_until(World::flushed_at)
    }
}

impl serial::Read for Uart {
    fn read(&mut self) -> nb::Result<u8, Fault> {
        let byte = self.0.world().receive()?;
        byte.map_or_else(|| self.would_block(), Ok)
    }
}
