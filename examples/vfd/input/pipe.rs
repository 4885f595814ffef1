//! Reads a pipe on a thread of its own, so that the main loop can wait for text with a time-out.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Decoder, Encoding};

use super::{encoding, text};

const CHUNK_BYTES: usize = 4096;
/// How many chunks may be queued. Beyond that, the program that writes to the pipe is blocked.
const QUEUED_CHUNKS: usize = 16;

pub enum Arrival {
    /// A chunk of text, converted to UTF-8 if the stream's encoding is known. Otherwise these are
    /// the raw bytes, which may be UTF-8 or Windows-1252.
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
        let (sender, chunks) = mpsc::sync_channel(QUEUED_CHUNKS);
        thread::spawn(move || {
            if let Err(error) = read_chunks(source, named, &sender) {
                sender.send(Err(error)).ok();
            }
        });
        Ok(Self { name, chunks, peeked: None, has_begun: false })
    }

    pub fn next(&mut self, time_out: Duration) -> Result<Arrival> {
        match self.peeked.take().map_or_else(|| self.chunks.recv_timeout(time_out), Ok) {
            Ok(chunk) => {
                let bytes = chunk.with_context(|| format!("cannot read {}", self.name))?;
                // Only the first chunk is checked for binary data, so that later junk cannot stop a
                // display that is already running.
                let is_start = !std::mem::replace(&mut self.has_begun, true);
                let is_binary = is_start && encoding::is_binary(&String::from_utf8_lossy(&bytes));
                ensure!(!is_binary, text::not_text(&self.name));
                Ok(Arrival::Text(bytes))
            }
            Err(RecvTimeoutError::Timeout) => Ok(Arrival::Nothing),
            Err(RecvTimeoutError::Disconnected) => Ok(Arrival::End),
        }
    }

    /// Whether another chunk is already waiting to be read.
    pub fn has_more_waiting(&mut self) -> bool {
        self.peeked = self.peeked.take().or_else(|| self.chunks.try_recv().ok());
        self.peeked.is_some()
    }
}

fn read_chunks(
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
    // `room` is the worst case, so the decoder consumes every byte and its result need not be
    // checked.
    let _ = decoder.decode_to_string(bytes, &mut text, false);
    text.into_bytes()
}
