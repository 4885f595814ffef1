//! The examples that animate while they read keys.

use crate::support::{Folder, run};

#[test]
fn they_move_the_ball_turn_it_and_end() {
    for example in ["superloop", "async_keys"] {
        let output = run(&mut Folder::new().command(example, ""), b"").ok();
        let (frames, speed) = output.lines().last().unwrap().split_once(" frames, ").unwrap();
        assert!(output.contains('█') && frames.parse::<u32>().unwrap() > 10, "{output}");
        assert_eq!(speed, "speed -3", "{example}");
    }
}
