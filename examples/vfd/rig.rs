//! A module on its link, with the trace, the snapshot and the terminal view that watch it.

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
use crate::link::{self, Clock, Lock, Opened, Probe, Watch};
use crate::log::log;
use crate::snapshot::Snapshot;
use crate::terminal::View;
use crate::trace::Trace;

/// How often the view is drawn while time passes.
const REFRESH: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Init,
    Attach,
    AssumeIdle,
    /// As `AssumeIdle`, and the glass is cleared by command.
    Clear,
}

pub struct Rig {
    pub options: Options,
    pub simulator: Option<Simulator>,
    pub view: View,
    pub trace: Trace,
    pub clock: Clock,
    /// The link that was last opened.
    pub probe: Option<Box<dyn Probe>>,
    port: Option<Watch>,
    /// It outlasts a link that is only opened anew, so that no other call gets in between.
    lock: Option<Lock>,
    trace_file: Option<File>,
    /// Whether a trace that cannot be written is only reported, and fails the program at its end.
    outlasts_trace: bool,
    trace_error: Option<anyhow::Error>,
    snapshot: Option<Snapshot>,
    /// The moment at which a watched simulator's clock would have read zero.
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

    /// Keeps a service running when its standard output or its trace cannot be written.
    pub fn outlast_output_failures(&mut self) {
        self.outlasts_trace = true;
        self.view.ignore_failures();
    }

    /// Starts a driver to draw with. The glass is dark unless `--keep` is given.
    pub fn open(&mut self) -> Result<AnyVfd> {
        match (self.options.running, self.options.keep) {
            (_, true) => self.join(),
            (true, false) => self.open_by(Start::Clear),
            (false, false) => self.open_by(Start::Init),
        }
    }

    /// Starts a driver, and leaves the glass as it is.
    pub fn join(&mut self) -> Result<AnyVfd> {
        self.open_by(if self.options.running { Start::AssumeIdle } else { Start::Attach })
    }

    /// Starts a driver after the link was lost, when the module may have lost its power too.
    pub fn reopen(&mut self) -> Result<AnyVfd> {
        let setup = self.connect(&self.trace.clone())?;
        self.start(setup, if self.options.keep { Start::Attach } else { Start::Init })
    }

    pub fn open_by(&mut self, start: Start) -> Result<AnyVfd> {
        self.power_up()?;
        let mut setup = self.connect(&self.trace.clone())?;
        // A module that the pin does not reset has been on since before this program started.
        if self.options.reset.is_none() {
            setup = setup.with_start_up_time(Duration::from_millis(30));
        }
        self.start(setup, start)
    }

    /// A real module has been on for a while, and with `--running` it has been set up as well.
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
        Ok(if self.options.buffer { setup.with_buffer() } else { setup })
    }

    /// All that it sends is one line of the trace.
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

    /// Turns all that goes through the screen, if the module is mounted upside down.
    pub fn orient(&self, vfd: &mut AnyVfd) {
        if self.options.is_upside_down() {
            vfd.set_orientation(Rotation::Deg180);
        }
    }

    /// Closes the link's devices, once its display has been dropped.
    pub fn hang_up(&mut self) {
        (self.probe, self.port, self.lock) = (None, None, None);
    }

    /// Fails if the link is a serial port that has gone.
    pub fn check_port(&self) -> Result<()> {
        self.port.as_ref().map_or(Ok(()), Watch::check)
    }

    /// Ends a line of the trace, and shows the simulated glass.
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
        // The simulator would keep every byte for as long as the program runs.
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

    /// Lets the module's time pass. The simulator takes real time only while it is watched.
    pub fn wait_until(&mut self, time: Duration) -> Result<()> {
        let Some(simulator) = self.simulator.clone() else {
            thread::sleep(time.saturating_sub(self.now()));
            return Ok(());
        };
        loop {
            simulator.advance(time.saturating_sub(simulator.now()).min(REFRESH));
            if View::is_live() {
                // After a pause, such as a question, it does not race to catch up.
                let behind = self.started.elapsed().saturating_sub(simulator.now());
                self.started += behind.saturating_sub(REFRESH);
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

    /// Brings the snapshot up to date.
    pub fn save_snapshot(&mut self) -> Result<()> {
        match (&mut self.snapshot, &self.simulator) {
            (Some(snapshot), Some(simulator)) => snapshot.save(simulator.visible()),
            _ => Ok(()),
        }
    }

    /// Waits for the module, as the next program cannot know what it is still doing.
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
