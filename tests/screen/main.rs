//! The screen against the simulator: labels, marquees and graphics in one picture.

mod characters;
mod frames;
mod labels;
mod limits;
mod marquee_upkeep;
mod marquees;
mod porting;
mod random_frames;
mod random_rewrites;
mod rewriting;
mod support;
