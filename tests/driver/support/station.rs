//! A simulated module with its driver and surfaces, whichever their types.

use std::cell::Cell;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use embassy_futures::block_on;
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Orientation;
use noritake_vfd::sim::{Delay, Simulator, Violation};
use noritake_vfd::transport::Micros;
use noritake_vfd::{AsyncVfd, Setup, Vfd};

use super::calls::{Async, Blocking, Call, Reply, SimLink, Slice, show_slice};
use super::link::{Boxed, Outcome, Progress};
use super::surfaces::{AnySurfaces, Furnished, Id, Surfaces};
use super::target::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Blocking,
    Async,
}

#[derive(Clone, Copy, Debug)]
pub enum Start {
    Init,
    /// With 30 ms for the start-up, as for a module with no macros.
    QuickInit,
    /// With no time for the start-up, but for what MB shows.
    InitAtOnce,
    /// As `QuickInit`, in the cautious mode.
    Cautious,
    CautiousAssumeIdle,
    Attach,
    AssumeIdle,
}

/// A way to bring a surface to the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Blocking,
    Async,
    Polled,
}

impl Way {
    pub const ALL: [Self; 3] = [Self::Blocking, Self::Async, Self::Polled];

    pub fn mode(self) -> Mode {
        if self == Self::Async { Mode::Async } else { Mode::Blocking }
    }
}

pub trait AnyDriver {
    fn surfaces(&mut self) -> &mut dyn AnySurfaces;
    /// A blocking driver makes the whole call at the first poll.
    fn begin<'a>(&'a mut self, call: &'a Call) -> Boxed<'a, Outcome<Reply>>;
    fn slice(&mut self, id: Id, slice: Slice) -> Outcome<Option<Micros>>;
    fn direct(&mut self, orientation: Orientation) -> Target<'_>;
}

struct Typed<M: Furnished, V, F> {
    vfd: V,
    surfaces: Surfaces<M>,
    families: Vec<F>,
}

impl<M: Furnished, T: SimLink> AnyDriver for Typed<M, Vfd<M, T, Delay>, Blocking<M, T>> {
    fn surfaces(&mut self) -> &mut dyn AnySurfaces {
        &mut self.surfaces
    }

    fn begin<'a>(&'a mut self, call: &'a Call) -> Boxed<'a, Outcome<Reply>> {
        for family in &self.families {
            if let Some(outcome) = family(&mut self.vfd, &mut self.surfaces, call) {
                return Box::pin(std::future::ready(outcome));
            }
        }
        panic!("this rig has no {call:?}");
    }

    fn slice(&mut self, id: Id, slice: Slice) -> Outcome<Option<Micros>> {
        show_slice(&mut self.vfd, &mut self.surfaces, id, slice)
    }

    fn direct(&mut self, orientation: Orientation) -> Target<'_> {
        Target::owning(self.vfd.direct().with_orientation(orientation))
    }
}

impl<M: Furnished, T: SimLink> AnyDriver for Typed<M, AsyncVfd<M, T, Delay>, Async<M, T>> {
    fn surfaces(&mut self) -> &mut dyn AnySurfaces {
        &mut self.surfaces
    }

    fn begin<'a>(&'a mut self, call: &'a Call) -> Boxed<'a, Outcome<Reply>> {
        Box::pin(async move {
            for family in &self.families {
                if let Some(outcome) = family(&mut self.vfd, &mut self.surfaces, call).await {
                    return outcome;
                }
            }
            panic!("this rig has no {call:?}");
        })
    }

    fn slice(&mut self, _: Id, _: Slice) -> Outcome<Option<Micros>> {
        panic!("only the blocking driver shows in slices");
    }

    fn direct(&mut self, _: Orientation) -> Target<'_> {
        panic!("only the blocking driver draws directly");
    }
}

const QUICK_START_UP: Duration = Duration::from_millis(30);

pub fn start_blocking<M: Furnished, T: SimLink>(
    setup: Setup<Vfd<M, T, Delay>>,
    start: Start,
    families: Vec<Blocking<M, T>>,
) -> Outcome<Box<dyn AnyDriver>> {
    let vfd = match start {
        Start::Init => setup.init()?,
        Start::QuickInit => setup.with_start_up_time(QUICK_START_UP).init()?,
        Start::InitAtOnce => setup.with_start_up_time(Duration::ZERO).init()?,
        Start::Cautious => setup.cautious().with_start_up_time(QUICK_START_UP).init()?,
        Start::CautiousAssumeIdle => setup.cautious().assume_idle(),
        Start::Attach => setup.attach()?,
        Start::AssumeIdle => setup.assume_idle(),
    };
    Ok(Box::new(Typed { vfd, surfaces: Surfaces::new(), families }))
}

pub fn start_async<M: Furnished, T: SimLink>(
    setup: Setup<AsyncVfd<M, T, Delay>>,
    start: Start,
    families: Vec<Async<M, T>>,
) -> Outcome<Box<dyn AnyDriver>> {
    let vfd = match start {
        Start::Init => block_on(setup.init())?,
        Start::QuickInit => block_on(setup.with_start_up_time(QUICK_START_UP).init())?,
        Start::InitAtOnce => block_on(setup.with_start_up_time(Duration::ZERO).init())?,
        Start::Cautious => block_on(setup.cautious().with_start_up_time(QUICK_START_UP).init())?,
        Start::CautiousAssumeIdle => setup.cautious().assume_idle(),
        Start::Attach => block_on(setup.attach())?,
        Start::AssumeIdle => setup.assume_idle(),
    };
    Ok(Box::new(Typed { vfd, surfaces: Surfaces::new(), families }))
}

pub struct Station {
    pub sim: Simulator,
    pub driver: Box<dyn AnyDriver>,
    pub(super) progress: Rc<Cell<Progress>>,
}

impl Station {
    pub fn surfaces(&mut self) -> &mut dyn AnySurfaces {
        self.driver.surfaces()
    }

    pub fn call(&mut self, call: &Call) -> Outcome<Reply> {
        block_on(self.driver.begin(call))
    }

    #[track_caller]
    pub fn make(&mut self, call: Call) -> Reply {
        self.call(&call).unwrap()
    }

    /// Drops the call at the first wait where `is_late`. If the bus `stalls`, the operation that
    /// is under way then never ends.
    pub fn call_until(
        &mut self,
        call: &Call,
        stalls: bool,
        is_late: &mut dyn FnMut() -> bool,
    ) -> Option<Outcome<Reply>> {
        self.progress.set(if stalls { Progress::Hesitant } else { Progress::Prompt });
        let mut future = self.driver.begin(call);
        let outcome = loop {
            match future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(outcome) => break Some(outcome),
                Poll::Pending if is_late() => break None,
                Poll::Pending => {}
            }
        };
        self.progress.set(if stalls { Progress::Stalled } else { Progress::Prompt });
        drop(future);
        self.progress.set(Progress::Prompt);
        outcome
    }

    /// Drops the call once it has used up the `waits` that it may make.
    pub fn call_for(
        &mut self,
        call: &Call,
        stalls: bool,
        waits: &mut usize,
    ) -> Option<Outcome<Reply>> {
        self.call_until(call, stalls, &mut || {
            waits.checked_sub(1).map(|left| *waits = left).is_none()
        })
    }

    /// Drops the call after `time`.
    pub fn call_within(
        &mut self,
        call: &Call,
        stalls: bool,
        time: Duration,
    ) -> Option<Outcome<Reply>> {
        let (sim, deadline) = (self.sim.clone(), self.sim.now() + time);
        self.call_until(call, stalls, &mut || sim.now() >= deadline)
    }

    /// Polls once and lets the time to the next poll pass. Says whether the flush is done.
    pub fn poll(&mut self, id: Id) -> Outcome<bool> {
        let next = self.driver.slice(id, Slice::Poll(self.sim.now().as_micros() as u32))?;
        self.sim.advance(Duration::from_micros(next.unwrap_or(0).into()));
        Ok(next.is_none())
    }

    pub fn show_within(&mut self, id: Id, budget: Duration) -> Outcome<bool> {
        self.driver.slice(id, Slice::Within(budget)).map(|next| next.is_none())
    }

    #[track_caller]
    pub fn show(&mut self, id: Id, way: Way) {
        match way {
            Way::Polled => while !self.poll(id).unwrap() {},
            _ => _ = self.make(Call::Show(id)),
        }
    }

    /// How many dots under an upright surface differ from it.
    pub fn wrong_dots(&mut self, id: Id) -> usize {
        let (glass, surfaces) = (self.sim.picture(), self.surfaces());
        let area = surfaces.footprint(id);
        let is_wrong = |dot: &Point| {
            glass.is_lit(dot.x as u32, dot.y as u32) != surfaces.wants(id, *dot - area.top_left)
        };
        area.points().filter(is_wrong).count()
    }

    /// Fills a canvas with noise, or every cell of the console with a letter.
    pub fn scramble(&mut self, id: Id, seed: u64) {
        if id != Id::Console {
            return self.surfaces().canvas(id).scatter(seed, 2);
        }
        let ((columns, rows), mut random) =
            (self.surfaces().cells(), fastrand::Rng::with_seed(seed));
        for row in 0..rows {
            let text: String = (0..columns).map(|_| random.uppercase()).collect();
            self.surfaces().print_at(0, row, &text);
        }
    }

    pub fn timing_violations(&self) -> Vec<Violation> {
        self.sim.violations().into_iter().filter(Violation::is_timing).collect()
    }
}
