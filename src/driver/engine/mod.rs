//! Every rule of pacing, packets, replies and recovery. Only `shell` and `sliced` do I/O.
//!
//! A call is a [`Task`](task::Task) that asks the [`Engine`] for one [`Step`](step::Step) after
//! another. The shell performs each, and tells the engine how it ended. All progress is in the
//! engine and none on a call's stack, so a call may stop between any two steps, and the next call,
//! whatever it is, goes on from there.
//!
//! No file uses one in a row above its own. The first three rows are methods of the drivers.
//!
//! | Files | Their job |
//! |---|---|
//! | `calls` | The kinds of call: a command, a store, a request |
//! | `sliced` | Runs a task without waiting: by polling, or within a budget |
//! | `shell`, `cancel` | Perform the steps, blocking or async |
//! | `task`, `completion` | Say which step comes next, and what a finished one does to the state |
//! | `framing` | The next step in packet mode |
//! | `listening` | The next step in looking for a reply |
//! | `sending` | Moves commands from a source to the outbox, and from there to a burst |
//! | `faults` | Takes stock after an interruption, a failure or a start-up |
//! | `flush`, `jobs` | Turn a call into commands: they are [`Source`](source::Source)s |
//! | `state` | Holds the parts below between calls |
//! | `source`, `step`, `rules` | What the parts say to each other, and what the types tell them |
//! | The others | One small state machine each, with its tests |

mod buffer;
mod bus;
mod calls;
pub mod cancel;
pub mod caution;
mod checksum;
mod completion;
mod faults;
pub mod flush;
mod framing;
pub mod inbox;
pub mod jobs;
mod ledger;
pub mod listener;
mod listening;
mod outbox;
mod pacing;
mod packet;
mod recovery;
mod rules;
mod sending;
mod shell;
mod sliced;
pub mod source;
mod state;
mod step;
mod task;
mod unfinished;

pub use buffer::Buffer;
pub use pacing::clocks::Stopwatch;
pub use recovery::StartUp;
pub use state::Engine;
pub use unfinished::Unfinished;

pub use crate::model::facts::EncoderOf;
