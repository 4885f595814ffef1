//! A canvas to draw on, and the plans that turn its changes into drawing commands.

mod canvas;
mod orientation;
pub(crate) mod pages;
mod plan;
mod planner;
mod sheet;
mod spans;
#[cfg(test)]
mod tests;

pub use canvas::Canvas;
pub use orientation::{Orientation, Rotation};
pub(crate) use plan::{Bookmark, Interruptible, Plan};
pub(crate) use planner::Planner;
pub(crate) use spans::Spans;
