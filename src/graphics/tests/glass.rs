//! A simulated display for tests. It executes drawing commands and adds up their time. It panics if
//! a command is one that the module lacks, or would make a dot flicker.

use core::marker::PhantomData;
use std::vec::Vec;

use embedded_graphics::image::GetPixel;
use embedded_graphics::prelude::*;

use crate::geometry::{Area, Extent};
use crate::graphics::Canvas;
use crate::protocol::stroke::{AreaOp, Axis, Costs, Form, Stroke, Strokes};

pub struct Glass<E> {
    dots: Vec<[bool; 256]>,
    costs: Costs,
    axis: Axis,
    /// The module's write position: the column just after the last command, if that command was a
    /// horizontal bitmap write.
    pub position: Option<u8>,
    pub time: u32,
    module: PhantomData<E>,
}

pub fn points(area: Area) -> impl Iterator<Item = Point> {
    (area.top..=area.bottom)
        .flat_map(move |y| (area.left..=area.right).map(move |x| Point::new(x.into(), y.into())))
}

pub fn wanted<S: Extent>(canvas: &Canvas<S>, point: Point) -> bool {
    let color = canvas.pixel(point - canvas.footprint().top_left);
    color.expect("a stroke leaves the canvas").is_on()
}

impl<E: Strokes> Glass<E> {
    pub fn dark(costs: Costs) -> Self {
        let dots = std::vec![[false; 256]; 64];
        Self { dots, costs, axis: Axis::Upright, position: None, time: 0, module: PhantomData }
    }

    /// The command costs as a real encoder would report them at this point. They include the
    /// simulated module's current bitmap direction and write position.
    pub fn costs(&self) -> Costs {
        Costs { axis: self.axis, position: self.position.filter(|_| !E::AREAS), ..self.costs }
    }

    /// Resets the elapsed time and the strip axis before an update.
    pub fn begin(&mut self) {
        (self.time, self.axis) = (0, Axis::Upright);
    }

    pub fn is_clean<S: Extent>(&self, canvas: &Canvas<S>, point: Point) -> bool {
        self.dots[point.y as usize][point.x as usize] == wanted(canvas, point)
    }

    /// The time that the simplest update would take: one bitmap write for each page, from its first
    /// changed column to its last.
    pub fn page_span_time<S: Extent>(&self, canvas: &Canvas<S>) -> u32 {
        let footprint = canvas.footprint();
        let rows: Vec<i32> = footprint.rows().collect();
        let page_time = |page: &[i32]| {
            let is_dirty =
                |&x: &i32| page.iter().any(|&y| !self.is_clean(canvas, Point::new(x, y)));
            let first = footprint.columns().find(is_dirty)?.min(self.costs.last_start.into());
            let len = (footprint.columns().rfind(is_dirty)? - first + 1) as u32;
            Some(len.div_ceil(255) * self.costs.strip_start + len * self.costs.strip_byte)
        };
        rows.chunks(8).filter_map(page_time).sum()
    }

    pub fn execute<S: Extent>(&mut self, stroke: Stroke, canvas: &Canvas<S>) {
        let bounds = stroke.bounds;
        assert!(bounds.left <= bounds.right && bounds.top <= bounds.bottom, "{stroke:?}");
        self.charge(stroke);
        for point in points(bounds) {
            let (x, y) = (point.x as u8, point.y as u8);
            let old = self.dots[usize::from(y)][usize::from(x)];
            let on_edge = [bounds.left, bounds.right].contains(&x)
                || [bounds.top, bounds.bottom].contains(&y);
            let new = match stroke.form {
                Form::Area(AreaOp::Outline | AreaOp::ClearOutline) if !on_edge => continue,
                Form::Area(AreaOp::Fill | AreaOp::Outline) => true,
                Form::Area(AreaOp::Clear | AreaOp::ClearOutline) => false,
                Form::Area(AreaOp::Invert) => !old,
                Form::Dot { lit } => lit,
                Form::Strip(axis) => {
                    let (across, down) = (x - bounds.left, y - bounds.top);
                    let (index, bit) = match axis {
                        Axis::Upright => (across, down),
                        Axis::Sideways => (down, across),
                    };
                    canvas.strip_byte::<E>(stroke, index) << bit & 0x80 != 0
                }
            };
            assert!(new == wanted(canvas, point) || old == new, "{stroke:?} blinks {point}");
            self.dots[usize::from(y)][usize::from(x)] = new;
        }
    }

    fn charge(&mut self, stroke: Stroke) {
        let (costs, position) = (self.costs, self.position.take());
        self.time += match stroke.form {
            Form::Area(_) => E::AREAS.then_some(costs.area).expect("the module has no areas"),
            Form::Dot { .. } => E::AREAS.then_some(costs.dot).expect("the module has no dots"),
            Form::Strip(axis) => {
                let (x, len) = (stroke.bounds.left, stroke.data_len());
                assert!((1..=costs.longest_strip).contains(&len), "{stroke:?}");
                assert!(x <= costs.last_start || position == Some(x), "{stroke:?}");
                if axis == Axis::Upright {
                    self.position = x.checked_add(len);
                }
                if core::mem::replace(&mut self.axis, axis) != axis {
                    self.time += E::SIDEWAYS
                        .then_some(costs.turn)
                        .expect("the module has no sideways strips");
                }
                costs.strip_start + u32::from(len) * costs.strip_byte
            }
        };
    }
}
