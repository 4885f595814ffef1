//! The screen against the simulator: labels, marquees and graphics in one picture.

mod characters;
mod frames;
mod labels;
mod layout;
mod limits;
mod marquee_upkeep;
mod marquees;
mod menus;
mod offset;
mod porting;
mod random_frames;
mod random_rewrites;
mod rewriting;
mod scrolling;
mod sharing;
mod support;
