//! A pseudo-terminal, and the symbolic link by which clients find it.

use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{PermissionsExt, chown, symlink};
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;
use std::{process, thread};

use anyhow::{Context, Result, bail};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};

use crate::log::log;

const OWNER_AND_GROUP: u32 = 0o660;
/// How often a silent port is checked for a client that has left without writing anything.
const IDLE_CHECK: Timespec = Timespec { tv_sec: 0, tv_nsec: 250_000_000 };
/// The pause before the next attempt to open the slave side, after one has failed.
const RETRY_PAUSE: Duration = Duration::from_millis(10);

pub enum Event {
    /// A client has written this many bytes.
    Received(usize),
    /// No client has the port open, so the next bytes will come from a new one.
    NoClient,
}

pub struct Port {
    link: PathBuf,
    terminal: Mutex<Terminal>,
}

struct Terminal {
    /// The master side, which this program reads and writes. It is non-blocking.
    master: Arc<File>,
    /// The path of the slave side, which clients open.
    device: PathBuf,
    /// This program's own handle to the slave side. It is held open between clients, or `poll`
    /// would report a hang-up continuously. It is closed at any traffic, so that the client's
    /// hang-up can be detected.
    slave: Option<File>,
    /// Whether bytes have passed since the terminal was last reset for a new client.
    is_used: bool,
    /// Whether the last attempt to open the slave side failed, and no client has written since.
    seems_locked: bool,
}

impl Port {
    pub fn create(link: &Path) -> Result<Self> {
        let create = || {
            // Remove a dangling symbolic link before opening the terminal. The new terminal may
            // reuse the device name that the link points to, and the link would then look as if it
            // were in use.
            remove_if_stale(link)?;
            let (link, terminal) = (path::absolute(link)?, Terminal::open()?);
            symlink(&terminal.device, &link)?;
            anyhow::Ok(Self { link, terminal: Mutex::new(terminal) })
        };
        create().with_context(|| format!("cannot make the port {}", link.display()))
    }

    fn terminal(&self) -> MutexGuard<'_, Terminal> {
        self.terminal.lock().expect("neither thread panics")
    }

    pub fn path(&self) -> &Path {
        &self.link
    }

    /// Whether `path` leads to this port's terminal.
    pub fn is_at(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|device| device == self.terminal().device)
    }

    /// Waits until a client writes or leaves.
    pub fn read(&self, buffer: &mut [u8]) -> io::Result<Event> {
        loop {
            let master = self.terminal().master.clone();
            let wait = || poll(&mut [PollFd::new(&master, PollFlags::IN)], Some(&IDLE_CHECK));
            retry_on_intr(wait)?;
            self.terminal().slave = None;
            match (&*master).read(buffer) {
                Ok(0) => break,
                Ok(count) => {
                    self.terminal().seems_locked = false;
                    return Ok(Event::Received(count));
                }
                Err(error) if Errno::from_io_error(&error) == Some(Errno::IO) => break,
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.terminal().seems_locked = false;
                }
                Err(error) => return Err(error),
            }
        }
        self.prepare_for_next_client()?;
        Ok(Event::NoClient)
    }

    /// Sends `bytes` to the client. Those that do not fit its buffer are lost, as on a wire.
    pub fn write(&self, bytes: &[u8]) {
        let mut terminal = self.terminal();
        (&*terminal.master).write_all(bytes).ok();
        (terminal.slave, terminal.is_used) = (None, true);
    }

    /// Resets the pseudo-terminal for the next client, or replaces it if it cannot be opened. That
    /// happens when a client leaves it in exclusive mode (TIOCEXCL), which outlasts the client and
    /// lets only root open the slave side.
    fn prepare_for_next_client(&self) -> io::Result<()> {
        let mut terminal = self.terminal();
        if terminal.hold_slave().is_ok() {
            return Ok(());
        }
        // A first failure may only mean that a new client has just opened the port exclusively.
        if !std::mem::replace(&mut terminal.seems_locked, true) {
            drop(terminal);
            thread::sleep(RETRY_PAUSE);
            return Ok(());
        }
        let replacement = Terminal::open()?;
        if self.leads_to(&terminal) {
            let temporary = self.link.with_extension(format!("{}.tmp", process::id()));
            symlink(&replacement.device, &temporary)?;
            fs::rename(&temporary, &self.link)?;
        }
        *terminal = replacement;
        Ok(())
    }

    /// Whether the symbolic link still points to `terminal`. Somebody may have removed or replaced
    /// the link.
    fn leads_to(&self, terminal: &Terminal) -> bool {
        fs::read_link(&self.link).is_ok_and(|device| device == terminal.device)
    }

    pub fn remove_link(&self) {
        let terminal = self.terminal();
        if self.leads_to(&terminal)
            && let Err(error) = fs::remove_file(&self.link)
        {
            log!("cannot remove {}: {error}", self.link.display());
        }
    }
}

fn remove_if_stale(link: &Path) -> Result<()> {
    match (fs::read_link(link), link.try_exists()?) {
        (Ok(_), false) => Ok(fs::remove_file(link)?),
        (Ok(target), true) => bail!(
            "it already exists, as a link to {}. If no other `vfd emulate` has it, remove it",
            target.display()
        ),
        (Err(_), true) => bail!("it already exists, and is no stale link: give a new name"),
        (Err(error), false) if error.kind() == ErrorKind::NotFound => Ok(()),
        (Err(error), false) => Err(error.into()),
    }
}

impl Terminal {
    fn open() -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        pty::grantpt(&master)?;
        let device: PathBuf = OsString::from_vec(pty::ptsname(&master, [])?.into_bytes()).into();
        // A new pseudo-terminal belongs to the group `tty`, whose programs write to everyone's
        // terminal. Move it to this process's group, so that they cannot write to it.
        chown(&device, None, Some(rustix::process::getegid().as_raw()))?;
        fs::set_permissions(&device, Permissions::from_mode(OWNER_AND_GROUP))?;
        pty::unlockpt(&master)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let master = Arc::new(master.into());
        let mut terminal = Self { master, device, slave: None, is_used: true, seems_locked: false };
        terminal.hold_slave()?;
        Ok(terminal)
    }

    /// Opens the slave side and ends any exclusive mode. After a client has used the terminal, it
    /// also restores raw mode and discards the replies and keys that the client did not read.
    fn hold_slave(&mut self) -> io::Result<()> {
        let slave = rustix::fs::open(&self.device, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        termios::ioctl_tiocnxcl(&slave)?;
        if self.is_used {
            let mut settings = termios::tcgetattr(&slave)?;
            settings.make_raw();
            termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;
            termios::tcflush(&slave, QueueSelector::IFlush)?;
        }
        (self.slave, self.is_used, self.seems_locked) = (Some(slave.into()), false, false);
        Ok(())
    }
}
