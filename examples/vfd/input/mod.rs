//! Reads the user's files. Except with `--follow`, the whole input is checked before anything is
//! sent to the module.

pub mod encoding;
mod exposure;
mod line;
pub mod pictures;
pub mod pipe;
mod pixel_art;
mod tail;
pub mod text;
mod xbm;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub use tail::Tail;

const MEGABYTE: u64 = 1 << 20;

/// How to name `path` in a message to the user: `-` becomes "standard input".
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(match path == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path)?),
    })
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, most_megabytes: u64) -> Result<Vec<u8>> {
    let read = || {
        let mut bytes = Vec::new();
        open(path)?.take(most_megabytes * MEGABYTE + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= most_megabytes * MEGABYTE, "it is over {most_megabytes} MB");
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", name(path)))
}
