//! A canvas to draw on, and the code that turns its changes into drawing commands.

mod bookmark;
mod canvas;
mod orientation;
pub(crate) mod pages;
mod plan;
mod planner;
pub(crate) mod repaint;
mod sheet;
mod spans;
#[cfg(test)]
mod tests;

pub(crate) use bookmark::Bookmark;
pub use canvas::Canvas;
pub use orientation::{Orientation, Rotation};
pub(crate) use orientation::{clip, visible_pixels};
pub(crate) use plan::Plan;
pub(crate) use planner::Planner;
pub(crate) use sheet::Sheet;
pub(crate) use spans::Spans;
