//! The rules for pacing, packets, replies and recovery. Only `shell` and `sliced` do I/O.
//!
//! A call is a [`Task`](task::Task) that asks the [`Engine`] for one [`Step`](step::Step) of I/O
//! after another. The *shell*, which is the blocking or async loop, performs each step and reports
//! its outcome. All progress is kept in the engine and none on a call's stack. So a call may stop
//! between any two steps, and the next call of any kind continues from there.
//!
//! The files form three layers. A file uses only its own layer and those below it.
//!
//! | Layer | Files | Their job |
//! |---|---|---|
//! | Methods of the drivers | `calls` | The kinds of call: a command, a store, a request |
//! | | `sliced` | Runs a task without waiting long: by polling, or within a time budget |
//! | | `shell`, `cancel` | Perform the steps, blocking or async |
//! | Methods of [`Engine`] | `task`, `completion` | Choose the next step, and apply a finished one to the state |
//! | | `sending`, `packet_mode`, `listening` | The next step of a plain write, of a packet, and of a wait for a reply |
//! | | `faults` | Schedules the recovery after an interruption, a failure or a start-up |
//! | | `state` | Holds the parts below between calls |
//! | Parts | `flush`, `jobs` | Turn a call into commands: they are [`Source`](source::Source)s |
//! | | `source`, `step`, `rules`, `caution` | The types through which the parts talk to each other |
//! | | The others | One small state machine each, with its tests |

mod buffer;
mod bus;
mod calls;
pub mod cancel;
pub mod caution;
mod checksum;
mod completion;
mod faults;
pub mod flush;
pub mod inbox;
pub mod jobs;
mod ledger;
pub mod listener;
mod listening;
mod outbox;
mod pacing;
mod packet;
mod packet_mode;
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
