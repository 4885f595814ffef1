//! `--rotate 180`, for a module that is mounted upside down.

use noritake_vfd::sim::Picture;

use crate::support::{Folder, MODELS, load, picture, upside_down};

/// Which cells of 6 by 8 dots have ink. A turned glyph is the driver's, so its dots may differ.
fn inked_cells(glass: &Picture) -> Picture {
    picture(glass.width() / 6, glass.height() / 8, |column, row| {
        (0..48).any(|dot| glass.is_lit(6 * column + dot % 6, 8 * row + dot / 6))
    })
}

#[test]
fn text_is_turned_on_every_model() {
    let folder = Folder::new();
    for model in MODELS {
        let turned =
            upside_down(&folder.glass(&format!("--model {model} --rotate 180 text L~a~bc")));
        let upright = folder.glass(&format!("--model {model} text L~a~bc"));
        assert_eq!(inked_cells(&turned), inked_cells(&upright), "{model}");
        // The stem of the L is at the left, and its foot below.
        assert!((0..7).all(|y| turned.is_lit(0, y)) && turned.is_lit(3, 6) && !turned.is_lit(3, 0));

        let follow = format!("--model {model} --snapshot followed.pbm text --follow --rotate 180");
        folder.pipe(&follow, b"An earlier page\x0cL a bc").ok();
        assert_eq!(upside_down(&load(&folder.path("followed.pbm"))), turned, "{model}");
    }
}

#[test]
fn pictures_the_demo_and_the_test_picture_are_turned() {
    let folder = Folder::new();
    folder.write("odd", picture(31, 64, |x, y| x < 9 && y < 5).to_pbm());
    for command in ["image odd", "play odd", "check", "--model gu112x16 demo"] {
        let turned = folder.glass(&format!("--rotate 180 {command}"));
        assert_eq!(upside_down(&turned), folder.glass(command), "{command}");
    }
    assert_eq!(folder.glass("--rotate 180 clear"), Picture::new(128, 64));
    // A quarter turn clockwise takes the top left corner to the top right.
    folder.write("tall", picture(64, 128, |x, y| x < 9 && y < 5).to_pbm());
    assert_eq!(folder.glass("image --rotate 90 tall"), picture(128, 64, |x, y| x >= 123 && y < 9));
}

#[test]
fn a_turn_that_cannot_be_made_is_refused_before_a_byte_is_sent() {
    let folder = Folder::new();
    let refusals = [
        ("--rotate 90 text Hi", "image and play"),
        ("--rotate 45 text Hi", "180"),
        ("--rotate 180 --model gu126x64 power-up Hi", "cannot turn its own text"),
        ("--rotate 180 --keep text Hi", "--keep"),
        ("--rotate 180 raw -", "bytes as they are"),
    ];
    for (arguments, cause) in refusals {
        folder.vfd(&format!("--trace trace.txt {arguments}")).fails_with(&[cause]);
        assert!(!folder.path("trace.txt").exists());
    }
}
