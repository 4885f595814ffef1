//! Wraps a bare bus in what the options ask for: the MB and /RES lines, packet mode and the trace.

use std::fmt::Display;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use noritake_vfd::runtime::AnyLink;
use noritake_vfd::transport::kind::{Reads, Serial};
use noritake_vfd::transport::{
    BusySignal, I80WriteOnly, LcdBus, Link, M68WriteOnly, OutputBus, Packets, Transport, Wired,
};

use super::Opened;
use super::tap::Tap;
use crate::cli::Options;
use crate::trace::Trace;

pub struct Harness<'a, MB, RES> {
    pub options: &'a Options,
    pub trace: &'a Trace,
    pub busy: Option<MB>,
    pub reset: Option<RES>,
}

type Harnessed<T, MB, RES> = Tap<Wired<T, Optional<MB>, Optional<RES>>>;

impl<MB: InputPin + Send + 'static, RES: OutputPin + Send + 'static> Harness<'_, MB, RES> {
    fn tap<T: Link>(self, link: T) -> Harnessed<T, MB, RES> {
        let Self { options, trace, busy, reset } = self;
        let mut wiring = link.wiring();
        wiring.reset = reset.is_some();
        wiring.busy = if busy.is_some() { BusySignal::Line } else { BusySignal::None };
        let link = match options.invert_busy && busy.is_some() {
            true => Wired::new(link).with_inverted_busy(Optional(busy)),
            false => Wired::new(link).with_busy(Optional(busy)),
        };
        Tap::new(link.with_reset(Optional(reset)), wiring, trace.clone(), options.is_narrow())
    }

    pub fn wrap(self, link: impl Transport<Error: Display> + Send + 'static) -> Opened {
        let tap = self.tap(link);
        Opened { link: tap.clone().into(), probe: Box::new(tap), port: None }
    }

    pub fn wrap_serial<T>(self, link: T) -> Opened
    where
        T: Transport<Kind: Serial, Direction: Reads, Error: Display> + Send + 'static,
    {
        let (has_packets, tap) = (self.options.packets, self.tap(link));
        let link: AnyLink =
            if has_packets { Packets::new(tap.clone()).into() } else { tap.clone().into() };
        Opened { link, probe: Box::new(tap), port: None }
    }

    pub fn wrap_lcd<B, P>(self, bus: B, rs: P, strobe: P) -> Opened
    where
        B: OutputBus<Error: Display> + Send + 'static,
        P: OutputPin<Error = B::Error> + Send + 'static,
    {
        match self.options.i80 {
            true => self.wrap(LcdBus::new(bus, rs, I80WriteOnly(strobe))),
            false => self.wrap(LcdBus::new(bus, rs, M68WriteOnly(strobe))),
        }
    }
}

/// A pin that may be absent. With one type for both cases, each bus is compiled once, and not once
/// for each combination of lines.
struct Optional<P>(Option<P>);

impl<P: ErrorType> ErrorType for Optional<P> {
    type Error = P::Error;
}

impl<P: InputPin> InputPin for Optional<P> {
    fn is_high(&mut self) -> Result<bool, P::Error> {
        self.0.as_mut().map_or(Ok(false), P::is_high)
    }

    fn is_low(&mut self) -> Result<bool, P::Error> {
        self.0.as_mut().map_or(Ok(true), P::is_low)
    }
}

impl<P: OutputPin> OutputPin for Optional<P> {
    fn set_low(&mut self) -> Result<(), P::Error> {
        self.0.as_mut().map_or(Ok(()), P::set_low)
    }

    fn set_high(&mut self) -> Result<(), P::Error> {
        self.0.as_mut().map_or(Ok(()), P::set_high)
    }
}
