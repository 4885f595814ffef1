//! A pipe that is read as it comes, and can be waited for with a time-out.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Decoder, Encoding};

use super::{encoding, text};

const CHUNK_BYTES: usize = 4096;
/// The writer waits once this many chunks do.
const CHUNKS: usize = 16;

pub enum Arrival {
    /// In UTF-8, or in Windows-1252 if the encoding is not known.
    Text(Vec<u8>),
    Nothing,
    End,
}

type Chunk = io::Result<Vec<u8>>;

pub struct Pipe {
    name: String,
    chunks: Receiver<Chunk>,
    peeked: Option<Chunk>,
    has_begun: bool,
}

impl Pipe {
    pub fn open(path: &Path, named: Option<&'static Encoding>) -> Result<Self> {
        let name = super::name(path);
        let source = super::open(path).with_context(|| format!("cannot read {name}"))?;
        let (sender, chunks) = mpsc::sync_channel(CHUNKS);
        thread::spawn(move || {
            if let Err(error) = pump(source, named, &sender) {
                sender.send(Err(error)).ok();
            }
        });
        Ok(Self { name, chunks, peeked: None, has_begun: false })
    }

    pub fn next(&mut self, time_out: Duration) -> Result<Arrival> {
        match self.peeked.take().map_or_else(|| self.chunks.recv_timeout(time_out), Ok) {
            Ok(chunk) => {
                let bytes = chunk.with_context(|| format!("cannot read {}", self.name))?;
                // Only the start can be refused: later junk must not end a display that is running.
                let is_start = !std::mem::replace(&mut self.has_begun, true);
                let is_binary = is_start && encoding::is_binary(&String::from_utf8_lossy(&bytes));
                ensure!(!is_binary, text::not_text(&self.name));
                Ok(Arrival::Text(bytes))
            }
            Err(RecvTimeoutError::Timeout) => Ok(Arrival::Nothing),
            Err(RecvTimeoutError::Disconnected) => Ok(Arrival::End),
        }
    }

    /// Whether more is waiting already.
    pub fn is_ahead(&mut self) -> bool {
        self.peeked = self.peeked.take().or_else(|| self.chunks.try_recv().ok());
        self.peeked.is_some()
    }
}

fn pump(
    mut source: impl Read,
    named: Option<&'static Encoding>,
    sender: &SyncSender<Chunk>,
) -> io::Result<()> {
    let (mut buffer, mut decoder) = ([0; CHUNK_BYTES], None);
    loop {
        let bytes = match source.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => &buffer[..count],
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => return Err(error),
        };
        let by_start = || encoding::of_stream(bytes, named).map(Encoding::new_decoder);
        let chunk = match decoder.get_or_insert_with(by_start) {
            Some(decoder) => to_utf8(decoder, bytes),
            None => bytes.to_vec(),
        };
        sender.send(Ok(chunk)).map_err(|_| ErrorKind::BrokenPipe)?;
    }
}

fn to_utf8(decoder: &mut Decoder, bytes: &[u8]) -> Vec<u8> {
    let room = decoder.max_utf8_buffer_length(bytes.len()).expect("a chunk is small");
    let mut text = String::with_capacity(room);
    // With that much room it takes every byte.
    let _ = decoder.decode_to_string(bytes, &mut text, false);
    text.into_bytes()
}
