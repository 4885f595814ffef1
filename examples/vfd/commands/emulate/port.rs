//! A pseudo-terminal, and the link by which programs find it.

use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{PermissionsExt, chown, symlink};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};

const OWNER_AND_GROUP: u32 = 0o660;

/// Dropping it removes the link.
pub struct Port {
    link: PathBuf,
    terminal: Terminal,
}

/// Our end, which never blocks, and the name of the programs' end.
pub struct Terminal {
    pub near_end: File,
    device: PathBuf,
}

impl Port {
    pub fn create(link: &Path) -> Result<Self> {
        let create = || {
            // First, as the new terminal may get the very name that a stale link leads to.
            remove_if_stale(link)?;
            let (link, terminal) = (path::absolute(link)?, Terminal::open()?);
            symlink(&terminal.device, &link)?;
            anyhow::Ok(Self { link, terminal })
        };
        create().with_context(|| format!("cannot make the port {}", link.display()))
    }

    pub fn path(&self) -> &Path {
        &self.link
    }

    pub fn is_at(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|device| device == self.terminal.device)
    }

    pub fn terminal(&self) -> io::Result<Terminal> {
        let Terminal { near_end, device } = &self.terminal;
        Ok(Terminal { near_end: near_end.try_clone()?, device: device.clone() })
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        // Something else may have taken its place.
        if fs::read_link(&self.link).is_ok_and(|device| device == self.terminal.device)
            && let Err(error) = fs::remove_file(&self.link)
        {
            eprintln!("vfd: cannot remove {}: {error}", self.link.display());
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
        let near_end = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        pty::grantpt(&near_end)?;
        let device: PathBuf = OsString::from_vec(pty::ptsname(&near_end, [])?.into_bytes()).into();
        // It starts in the group `tty`, whose programs write to everyone's terminal.
        chown(&device, None, Some(rustix::process::getegid().as_raw()))?;
        fs::set_permissions(&device, Permissions::from_mode(OWNER_AND_GROUP))?;
        pty::unlockpt(&near_end)?;
        rustix::io::ioctl_fionbio(&near_end, true)?;
        let terminal = Self { near_end: near_end.into(), device };
        terminal.open_far_end()?;
        Ok(terminal)
    }

    /// Opens the programs' end and makes it as new: raw, and with nothing left to read.
    pub fn open_far_end(&self) -> io::Result<File> {
        let far_end = rustix::fs::open(&self.device, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut settings = termios::tcgetattr(&far_end)?;
        settings.make_raw();
        termios::tcsetattr(&far_end, OptionalActions::Now, &settings)?;
        termios::tcflush(&far_end, QueueSelector::IFlush)?;
        Ok(far_end.into())
    }
}
