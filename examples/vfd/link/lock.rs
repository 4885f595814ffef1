//! One program at a time on a device, as the bytes of two would mix.

use std::fs::File;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// Longer than a call from a script lasts, and short enough to wait for at a prompt.
const PATIENCE: Duration = Duration::from_secs(3);
const PAUSE: Duration = Duration::from_millis(20);

/// Repeats `take` for as long as it gives `None`, which means that another program has `name`.
pub fn wait_for<T>(name: &str, mut take: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(taken) = take()? {
            return Ok(taken);
        }
        ensure!(
            start.elapsed() < PATIENCE,
            "{name} is busy: another program, such as a second vfd, is using it, and did not let \
             go within {} seconds",
            PATIENCE.as_secs()
        );
        thread::sleep(PAUSE);
    }
}

/// An advisory lock, as terminal programs and flock(1) take, until it is dropped.
pub struct Lock {
    _device: File,
}

impl Lock {
    /// `None` if the device does not open, for which its link has the better advice.
    #[cfg(unix)]
    pub fn take(path: &Path) -> Result<Option<Self>> {
        use anyhow::Context;
        use rustix::fs::FlockOperation::{NonBlockingLockExclusive, NonBlockingLockShared};
        use rustix::fs::{Mode, OFlags, flock, open};
        use rustix::io::Errno;

        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let Ok(device) = open(path, flags, Mode::empty()) else { return Ok(None) };
        let name = path.display().to_string();
        wait_for(&name, || {
            // serialport takes a shared lock of its own. Ours keeps the next call out as either kind.
            let locked = flock(&device, NonBlockingLockExclusive)
                .and_then(|()| flock(&device, NonBlockingLockShared));
            match locked {
                Err(Errno::WOULDBLOCK) => Ok(None),
                locked => locked.map(Some).with_context(|| format!("cannot lock {name}")),
            }
        })?;
        Ok(Some(Self { _device: device.into() }))
    }

    /// Windows opens a serial port only once.
    #[cfg(not(unix))]
    pub fn take(_: &Path) -> Result<Option<Self>> {
        Ok(None)
    }
}
