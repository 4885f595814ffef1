//! Everything that a command works with: the module's link, the trace, the snapshot and the
//! terminal view.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use embedded_graphics::prelude::*;
use noritake_vfd::Brightness;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::runtime::{AnySetup, AnyVfd};
use noritake_vfd::sim::{Picture, Simulator};

use crate::cli::Options;
use crate::link::{self, Clock, Lock, Opened, PortMonitor, Probe};
use crate::log::log;
use crate::snapshot::Snapshot;
use crate::terminal::View;
use crate::trace::Trace;

/// How often the terminal view is redrawn during a wait.
const VIEW_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Init,
    Attach,
    AssumeIdle,
    /// Sends no start-up sequence, like `AssumeIdle`, but then clears the glass.
    Clear,
}

pub struct Rig {
    pub options: Options,
    pub simulator: Option<Simulator>,
    pub view: View,
    pub trace: Trace,
    pub clock: Clock,
    /// Direct access to the open link, bypassing the driver.
    pub probe: Option<Box<dyn Probe>>,
    port: Option<PortMonitor>,
    /// The lock on the device. It is kept while the link is reopened, so that no other `vfd` can
    /// take the device in between.
    lock: Option<Lock>,
    trace_file: Option<File>,
    /// If true, a failed write to the trace is logged and kept in `trace_error`, and the command
    /// goes on.
    outlasts_trace: bool,
    trace_error: Option<anyhow::Error>,
    snapshot: Option<Snapshot>,
    /// The real time that corresponds to zero on the simulator's clock, for running it at real
    /// speed.
    started: Instant,
}

impl Rig {
    pub fn new(options: Options) -> Result<Self> {
        options.check()?;
        let snapshot = options.snapshot.as_deref().map(Snapshot::new).transpose()?;
        let create = |path: &Path| {
            File::create(path).with_context(|| format!("cannot write {}", path.display()))
        };
        let simulator = options.is_simulated().then(|| Simulator::new(options.module()));
        Ok(Self {
            clock: simulator.clone().map_or(Clock::Real(Instant::now()), Clock::Virtual),
            simulator,
            probe: None,
            port: None,
            lock: None,
            snapshot,
            outlasts_trace: false,
            trace_error: None,
            trace_file: options.trace.as_deref().map(create).transpose()?,
            view: View::default(),
            trace: Trace::default(),
            started: Instant::now(),
            options,
        })
    }

    /// Makes a failed write to standard output or to the trace non-fatal, for commands that run
    /// unattended.
    pub fn outlast_output_failures(&mut self) {
        self.outlasts_trace = true;
        self.view.ignore_failures();
    }

    /// Opens the link and starts a driver. The glass is cleared unless `--keep` is given.
    pub fn open(&mut self) -> Result<AnyVfd> {
        match (self.options.running, self.options.keep) {
            (_, true) => self.attach(),
            (true, false) => self.open_by(Start::Clear),
            (false, false) => self.open_by(Start::Init),
        }
    }

    /// Opens the link and starts a driver, without clearing the glass.
    pub fn attach(&mut self) -> Result<AnyVfd> {
        self.open_by(if self.options.running { Start::AssumeIdle } else { Start::Attach })
    }

    /// Starts a driver after the link was lost. `--running` is ignored, as the module may have lost
    /// power too.
    pub fn reopen(&mut self) -> Result<AnyVfd> {
        let setup = self.connect(&self.trace.clone())?;
        self.start(setup, if self.options.keep { Start::Attach } else { Start::Init })
    }

    pub fn open_by(&mut self, start: Start) -> Result<AnyVfd> {
        self.power_up()?;
        let mut setup = self.connect(&self.trace.clone())?;
        // Without a reset pin, the module has been on since before this program started, so a short
        // start-up wait is enough.
        if self.options.reset.is_none() {
            setup = setup.with_start_up_time(Duration::from_millis(30));
        }
        self.start(setup, start)
    }

    /// Brings the simulator to the state that a real module would be in: powered up, and with
    /// `--running` also initialised. Does nothing on a real link.
    pub fn power_up(&mut self) -> Result<()> {
        let Some(simulator) = self.simulator.clone() else { return Ok(()) };
        simulator.settle();
        if self.options.running && self.probe.is_none() {
            self.connect(&Trace::default())?.init()?.wait_until_idle()?;
        }
        Ok(())
    }

    fn connect(&mut self, trace: &Trace) -> Result<AnySetup> {
        (self.probe, self.port) = (None, None);
        if let Some(device) = self.options.device().filter(|_| self.lock.is_none()) {
            self.lock = Lock::take(device)?;
        }
        let Opened { link, probe, port } = match &self.simulator {
            Some(simulator) => link::simulated(&self.options, trace, simulator),
            None => link::real(&self.options, trace)?,
        };
        (self.probe, self.port) = (Some(probe), port);
        let setup = AnyVfd::new(self.options.model, link, self.clock.clone());
        let settings: [(bool, fn(_) -> _); 3] = [
            (self.options.buffer, AnySetup::with_buffer),
            (self.options.far_positions, AnySetup::with_far_positions),
            (self.options.cautious, AnySetup::cautious),
        ];
        Ok(settings.into_iter().fold(setup, |setup, (on, set)| if on { set(setup) } else { setup }))
    }

    /// Starts the module, and applies `--rotate` and `--brightness`. The bytes sent make one line
    /// of the trace.
    fn start(&mut self, setup: AnySetup, start: Start) -> Result<AnyVfd> {
        let started = match start {
            Start::Init => setup.init(),
            Start::Attach => setup.attach(),
            Start::AssumeIdle | Start::Clear => setup.assume_idle(),
        };
        let ready = started.context("the module did not start").and_then(|mut vfd| {
            self.orient(&mut vfd);
            if let Some(percent) = self.options.brightness {
                vfd.set_brightness(Brightness::from_percent(percent))?;
            }
            if start == Start::Clear {
                vfd.clear_glass()?;
            }
            Ok(vfd)
        });
        self.updated()?;
        ready
    }

    /// Applies `--rotate 180` to the driver's screen, its picture in RAM. Commands that draw
    /// directly on the module are not rotated.
    pub fn orient(&self, vfd: &mut AnyVfd) {
        if self.options.is_upside_down() {
            vfd.set_orientation(Rotation::Deg180);
        }
    }

    /// Closes the link's devices and releases the lock. Drop the `AnyVfd` first, as it also keeps
    /// the devices open.
    pub fn close_link(&mut self) {
        (self.probe, self.port, self.lock) = (None, None, None);
    }

    /// Fails if the link is a serial port whose adapter has been unplugged.
    pub fn check_port(&self) -> Result<()> {
        self.port.as_ref().map_or(Ok(()), PortMonitor::check)
    }

    /// Ends one update: writes its bytes as a line of the trace, and redraws the terminal view.
    pub fn updated(&mut self) -> Result<()> {
        let line = self.trace.take_line();
        if let Some(file) = &mut self.trace_file
            && let Err(error) = file.write_all(line.as_bytes()).context("cannot write the trace")
        {
            if !self.outlasts_trace {
                return Err(error);
            }
            log!("going on without a trace: {error:#}");
            (self.trace_file, self.trace_error) = (None, Some(error));
        }
        // Discard the simulator's record of received bytes, which would otherwise grow without
        // limit.
        self.simulator.as_ref().map(Simulator::take_received);
        self.draw()
    }

    pub fn draw(&mut self) -> Result<()> {
        if let Some(simulator) = self.simulator.as_ref().filter(|_| View::is_live()) {
            self.view.draw(simulator.visible())?;
        }
        Ok(())
    }

    pub fn show(&mut self, vfd: &mut AnyVfd, picture: &Picture) -> Result<()> {
        let glass = picture.bounding_box();
        let colors = glass.points().map(|dot| picture.is_lit(dot.x as u32, dot.y as u32).into());
        vfd.fill_contiguous(&glass, colors)?;
        vfd.show()?;
        self.updated()
    }

    pub fn now(&self) -> Duration {
        self.clock.now()
    }

    /// Waits until the module's clock reads `time`. The simulator skips ahead at once, unless its
    /// glass is being drawn on a terminal.
    pub fn wait_until(&mut self, time: Duration) -> Result<()> {
        let Some(simulator) = self.simulator.clone() else {
            thread::sleep(time.saturating_sub(self.now()));
            return Ok(());
        };
        loop {
            simulator.advance(time.saturating_sub(simulator.now()).min(VIEW_INTERVAL));
            if View::is_live() {
                // After a pause in real time, such as a question to the user, the simulator must
                // not race to catch up.
                let behind = self.started.elapsed().saturating_sub(simulator.now());
                self.started += behind.saturating_sub(VIEW_INTERVAL);
                thread::sleep(simulator.now().saturating_sub(self.started.elapsed()));
                self.draw()?;
            }
            if simulator.now() >= time {
                return Ok(());
            }
        }
    }

    pub fn wait(&mut self, time: Duration) -> Result<()> {
        self.wait_until(self.now() + time)
    }

    /// Writes the simulated glass to the `--snapshot` file, if there is one.
    pub fn save_snapshot(&mut self) -> Result<()> {
        match (&mut self.snapshot, &self.simulator) {
            (Some(snapshot), Some(simulator)) => snapshot.save(simulator.visible()),
            _ => Ok(()),
        }
    }

    /// Waits until the module is idle, and ends the command. Without the wait, the next program
    /// might send to a module that is still busy.
    pub fn close(&mut self, mut vfd: AnyVfd) -> Result<()> {
        vfd.wait_until_idle()?;
        self.finish()
    }

    pub fn finish(&mut self) -> Result<()> {
        if let Some(simulator) = self.simulator.clone() {
            simulator.settle();
            self.save_snapshot()?;
            self.view.finish(simulator.visible())?;
            for violation in simulator.violations().iter().take(10) {
                log!("the simulator reports: {violation}");
            }
        }
        self.trace_error.take().map_or(Ok(()), Err)
    }
}
