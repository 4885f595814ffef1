//! Saves the simulated glass to the image file that `--snapshot` names.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{fs, process};

use anyhow::{Context, Result, bail};
use noritake_vfd::sim::Picture;

pub struct Snapshot {
    path: PathBuf,
    encode: fn(&Picture) -> Vec<u8>,
    /// The picture that the file holds now.
    saved: Option<Picture>,
}

impl Snapshot {
    /// Chooses the format by the file's extension. Nothing is written yet.
    pub fn new(path: &Path) -> Result<Self> {
        let encode = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "pbm" => Picture::to_pbm,
            Some(extension) if extension == "png" => Picture::to_png,
            _ => bail!("the snapshot {} must end in .pbm or .png", path.display()),
        };
        Ok(Self { path: path.into(), encode, saved: None })
    }

    /// Writes `picture`, unless the file holds it already.
    pub fn save(&mut self, picture: Picture) -> Result<()> {
        if self.saved.as_ref() != Some(&picture) {
            replace_file(&self.path, &(self.encode)(&picture))
                .with_context(|| format!("cannot write {}", self.path.display()))?;
            self.saved = Some(picture);
        }
        Ok(())
    }
}

/// Writes a temporary file and renames it, so that a reader never gets half a picture.
fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let old = path.symlink_metadata().ok();
    // Write in place to a FIFO, a device or a dangling symlink, as a rename would replace it.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(&path, contents);
    }
    let temporary = path.with_extension(format!("{}.tmp", process::id()));
    let replaced = fs::write(&temporary, contents)
        .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&temporary, old.permissions())))
        .and_then(|()| fs::rename(&temporary, &path));
    replaced.or_else(|error| {
        fs::remove_file(&temporary).ok();
        match error.kind() {
            // Fall back to writing in place. The file may be writable although its folder is not,
            // or it may be a mount point in a container, which a rename cannot replace.
            ErrorKind::PermissionDenied | ErrorKind::ResourceBusy => fs::write(&path, contents),
            _ => Err(error),
        }
    })
}
