//! A module on its link, with the trace, the snapshot and the terminal view that watch it.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use noritake_vfd::sim::{Picture, Simulator};

use crate::cli::Options;
use crate::link::{self, Clock};
use crate::screen::{self, Screen, Start};
use crate::terminal::View;
use crate::trace::Trace;

/// How often the view is drawn while time passes.
const REFRESH: Duration = Duration::from_millis(20);

pub struct Rig {
    pub options: Options,
    pub simulator: Option<Simulator>,
    pub view: View,
    pub trace: Trace,
    trace_file: Option<File>,
    started: Instant,
}

impl Rig {
    pub fn new(options: Options) -> Result<Self> {
        options.check()?;
        options.snapshot.as_deref().map(snapshot_format).transpose()?;
        let create = |path: &Path| {
            File::create(path).with_context(|| format!("cannot write {}", path.display()))
        };
        Ok(Self {
            simulator: options.is_simulated().then(|| Simulator::new(options.module())),
            trace_file: options.trace.as_deref().map(create).transpose()?,
            view: View::default(),
            trace: Trace::default(),
            started: Instant::now(),
            options,
        })
    }

    /// Starts a driver, which clears the glass unless `--keep` is given.
    pub fn open(&mut self) -> Result<Box<dyn Screen>> {
        self.open_by(if self.options.keep { Start::Attach } else { Start::Init })
    }

    pub fn open_by(&mut self, start: Start) -> Result<Box<dyn Screen>> {
        let (wire, clock) = match &self.simulator {
            Some(simulator) => {
                // A real module has been on for a while.
                simulator.settle();
                (link::simulated(&self.options, simulator), Clock::Virtual(simulator.delay()))
            }
            None => (link::real(&self.options)?, Clock::Real),
        };
        let screen = screen::open(&self.options, wire, self.trace.clone(), clock, start);
        self.updated()?;
        screen
    }

    /// Ends a line of the trace, and shows the simulated glass.
    pub fn updated(&mut self) -> Result<()> {
        self.trace.end_line();
        let line = self.trace.take();
        if let Some(file) = &mut self.trace_file {
            file.write_all(line.as_bytes()).context("cannot write the trace")?;
        }
        self.draw()
    }

    pub fn draw(&mut self) -> Result<()> {
        if let Some(simulator) = self.simulator.as_ref().filter(|_| View::is_live()) {
            self.view.draw(simulator.visible())?;
        }
        Ok(())
    }

    pub fn show(&mut self, screen: &mut dyn Screen, picture: &Picture) -> Result<()> {
        screen.show(picture)?;
        self.updated()
    }

    /// The module's time, which on the simulator is virtual.
    pub fn now(&self) -> Duration {
        self.simulator.as_ref().map_or_else(|| self.started.elapsed(), Simulator::now)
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

    pub fn save_snapshot(&self) -> Result<()> {
        if let Some((path, simulator)) = self.options.snapshot.as_ref().zip(self.simulator.as_ref())
        {
            fs::write(path, snapshot_format(path)?(&simulator.visible()))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    }

    /// Waits for the module, as the next program cannot know what it is still doing.
    pub fn close(&mut self, mut screen: Box<dyn Screen>) -> Result<()> {
        screen.wait_until_idle()?;
        self.finish()
    }

    pub fn finish(&mut self) -> Result<()> {
        if let Some(simulator) = &self.simulator {
            simulator.settle();
            self.save_snapshot()?;
            self.view.finish(simulator.visible())?;
            for violation in simulator.violations().iter().take(10) {
                eprintln!("vfd: the simulator reports: {violation}");
            }
        }
        Ok(())
    }
}

fn snapshot_format(path: &Path) -> Result<fn(&Picture) -> Vec<u8>> {
    match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "pbm" => Ok(Picture::to_pbm),
        Some(ending) if ending == "png" => Ok(Picture::to_png),
        _ => bail!("the snapshot {} must end in .pbm or .png", path.display()),
    }
}
