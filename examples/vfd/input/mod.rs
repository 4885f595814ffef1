//! Reading the user's files. Each is read and checked in full before anything is sent.

pub mod encoding;
pub mod pictures;
pub mod text;
mod xbm;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

const MEGABYTE: u64 = 1 << 20;

/// The name of a file for a message.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, most_megabytes: u64) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        source.take(most_megabytes * MEGABYTE + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= most_megabytes * MEGABYTE, "it is over {most_megabytes} MB");
        Ok(bytes)
    };
    read().with_context(|| format!("cannot read {}", name(path)))
}
