//! Locks a device, as the bytes of two programs that use it at once would be interleaved.

use std::fs::File;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// How long to wait for a busy device: longer than a `vfd` call from a script lasts, and short
/// enough for a user at a prompt.
const TIME_OUT: Duration = Duration::from_secs(3);
const RETRY_INTERVAL: Duration = Duration::from_millis(20);

/// Calls `take` until it returns a value, or fails after `TIME_OUT`. `take` returns `None` while
/// another program holds the device or pin that is called `name`.
pub fn wait_for<T>(name: &str, mut take: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(taken) = take()? {
            return Ok(taken);
        }
        ensure!(
            start.elapsed() < TIME_OUT,
            "{name} is busy: another program, such as a second vfd, is using it, and did not let \
             go within {} seconds",
            TIME_OUT.as_secs()
        );
        thread::sleep(RETRY_INTERVAL);
    }
}

/// An advisory lock on a device, of the kind that terminal programs and flock(1) take. Dropping it
/// releases the lock.
pub struct Lock {
    _device: File,
}

impl Lock {
    /// Locks the device at `path`. Returns `None` if the device cannot be opened, which leaves the
    /// error to the code that opens the link and has a more helpful message.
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
            // The exclusive lock proves that nobody else has the device. It is then downgraded, as
            // the serialport crate takes a shared lock of its own. A shared lock still keeps the
            // next `vfd` out.
            let locked = flock(&device, NonBlockingLockExclusive)
                .and_then(|()| flock(&device, NonBlockingLockShared));
            match locked {
                Err(Errno::WOULDBLOCK) => Ok(None),
                locked => locked.map(Some).with_context(|| format!("cannot lock {name}")),
            }
        })?;
        Ok(Some(Self { _device: device.into() }))
    }

    /// Windows lets only one program open a serial port, so no lock is needed.
    #[cfg(not(unix))]
    pub fn take(_: &Path) -> Result<Option<Self>> {
        Ok(None)
    }
}
