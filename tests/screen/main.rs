//! The screen against the simulator: labels, marquees and graphics in one picture.

mod labels;
mod marquee_upkeep;
mod marquees;
mod porting;
mod random_frames;
mod support;
