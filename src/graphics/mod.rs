//! A canvas to draw on, and the code that turns its changes into drawing commands.

mod bookmark;
mod canvas;
mod canvas_view;
mod orientation;
pub(crate) mod pages;
mod plan;
mod planner;
pub(crate) mod repaint;
mod spans;
#[cfg(test)]
mod tests;

pub(crate) use bookmark::Bookmark;
pub use canvas::Canvas;
pub(crate) use canvas_view::CanvasView;
pub use orientation::{Orientation, Rotation};
pub(crate) use orientation::{clip, visible_pixels};
pub(crate) use plan::Plan;
pub(crate) use planner::Planner;
pub(crate) use spans::Spans;
