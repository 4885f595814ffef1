//! Which characters show as themselves, what stands in for the others, and the ASCII-only models.

use std::collections::HashMap;

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
use noritake_vfd::graphics::Rotation;
use noritake_vfd::model::{Ascii, Gu112x16, Gu126x64, Gu128x64, Gu256x8, Model, firmware};
use noritake_vfd::runtime::{AnyVfd, Paragraph};
use noritake_vfd::sim::{Module, Picture, Simulator};
use noritake_vfd::text::{Console, Font, Typesetter};
use noritake_vfd::transport::Spi;
use noritake_vfd::{Error, InputError, PolledFlush, Screen};
use unicode_normalization::UnicodeNormalization;

use crate::support::{Simulated, is_lit, poll, rect, sent, sweep};

/// One with each repertoire, and the one that draws every label.
const MODELS: [&str; 4] = ["gu128x64", "gu126x64", "gu112x16", "gu256x8"];
const HOME: Point = Point::new(0, 7);

/// Characters that the same dots are right for.
const TWINS: &str = "AΑА BΒВ CС EΕЕ HΗН IΙІ JЈ KΚК MΜМ NΝ OΟО PΡР SЅ TΤТ XΧХ YΥ ZΖ ΓГ ΠП ΦФ aа cс eе iі \
                     jј oοо pр sѕ xх yу ÐĐ ĸκк ħћ µμ ÈЀ èѐ ËЁ ëё ÏΪЇ ïї ÁΆ ÉΈ ÍΊ ÓΌ óό ÝΎ ŸΫ °゜";

impl Simulated for Ascii<Gu128x64> {
    const MODULE: Module = Module::GU128X64;
}

struct Display(AnyVfd, Simulator);

impl Display {
    fn open(part: &str) -> Self {
        let sim = Simulator::new(part.parse().unwrap());
        let link = Spi::new(sim.spi()).with_busy(sim.busy_pin());
        Self(AnyVfd::new(part.parse().unwrap(), link, sim.delay()).init().unwrap(), sim)
    }

    fn label(&mut self, font: Font, text: &str) -> String {
        let Ok(()) = self.0.clear(Off);
        self.0.label(self.0.bounding_box(), font).write_str(text).unwrap();
        self.0.show().unwrap();
        art(&self.1.picture(), 24, 14)
    }

    /// The codes that the module is given for `text`, between two that mark its ends.
    fn codes(&mut self, font: Font, text: &str) -> Vec<u8> {
        let text = format!("[{text}]");
        self.0.write_text(Paragraph::new(self.0.bounding_box(), font, &text)).unwrap();
        let bytes = sent(&self.1);
        let start = bytes.iter().position(|&byte| byte == b'[').unwrap() + 1;
        bytes[start..bytes.iter().rposition(|&byte| byte == b']').unwrap()].to_vec()
    }
}

/// The top left corner.
fn art(picture: &Picture, width: u32, height: u32) -> String {
    let row = move |y| (0..width).map(move |x| if picture.is_lit(x, y) { '#' } else { '.' });
    (0..height).flat_map(|y| row(y).chain(['\n'])).collect()
}

fn letters() -> impl Iterator<Item = char> {
    let greek = ('Ά'..='ώ').filter(|&letter| letter.is_alphabetic());
    ('À'..='ſ').chain('Ș'..='ț').chain(greek).chain('Ѐ'..='џ').chain(['Ґ', 'ґ'])
}

#[test]
fn a_label_gives_every_character_a_glyph_of_its_own() {
    let pages = "€█ƒ≡≤≥≠√∂∫∞▒⅛≈◆◀▶●○千万円「」、。・ーヲァィゥェォャュョッアイウエオカキクケコサシスセソタチツテト\
                 ナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛゜ガパ";
    let signs = "⁰⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉₊←↑→↓↔↕↖↗↘↙↵▲▼♪♫✓✗…•■□♥☀☁☂❄★₺₴₽";
    let latin = (' '..='~').chain('¡'..='¿').filter(|&character| character != '\u{ad}');
    let all: Vec<_> = latin.chain(letters()).chain(pages.chars()).chain(signs.chars()).collect();
    let cases = MODELS.map(|part| (part, Font::SMALL));
    for (part, font) in
        cases.into_iter().chain([("gu126x64", Font::LARGE), ("gu128x64", Font::TALL)])
    {
        let (mut display, mut glyphs) = (Display::open(part), HashMap::<_, String>::new());
        for &character in &all {
            glyphs.entry(display.label(font, &character.to_string())).or_default().push(character);
        }
        let are_twins = |alike: &String| {
            TWINS.split(' ').any(|twins| alike.chars().all(|character| twins.contains(character)))
        };
        let wrong: Vec<_> =
            glyphs.values().filter(|it| it.chars().count() > 1 && !are_twins(it)).collect();
        assert!(wrong.is_empty(), "{part} {font:?}: {wrong:?}");
    }
}

#[test]
fn every_letter_of_unicode_is_the_same_composed_or_decomposed() {
    // One rule makes all 11,172 Hangul syllables, so a sample of those is enough.
    let is_tested = |&it: &char| !('가'..='힣').contains(&it) || u32::from(it) % 97 == 0;
    let all = ('\0'..=char::MAX).filter(|&it| it.nfd().ne([it])).filter(is_tested);
    let letters: Vec<_> = all.step_by(sweep(7, 1)).map(|letter| format!("_{letter}")).collect();
    for (part, font) in
        [("gu128x64", Font::SMALL), ("gu112x16", Font::SMALL), ("gu126x64", Font::MINI)]
    {
        let mut display = Display::open(part);
        let mut shown = |text: &str| (display.label(font, text), display.codes(font, text));
        let differs = |letter: &&String| shown(letter) != shown(&letter.nfd().to_string());
        let wrong: Vec<_> = letters.iter().filter(differs).collect();
        assert!(wrong.is_empty(), "{part}: {wrong:?}");
    }
}

#[test]
fn a_stand_in_keeps_the_marks_that_it_can() {
    for part in MODELS {
        let mut display = Display::open(part);
        for (text, stand_in) in [("Huế", "Huê"), ("ệǖặớ", "êüăó"), ("ǿἄӂ", "øάж"), ("ẞ", "SS")]
        {
            assert_eq!(display.label(Font::SMALL, text), display.label(Font::SMALL, stand_in));
        }
    }
    assert_eq!(Display::open("gu126x64").codes(Font::SMALL, "Huế ẞ"), b"Hu\xEA SS");
    assert!(!Typesetter::new(Gu126x64, Font::SMALL).has('ế'));
}

#[test]
fn glyphs_that_are_easily_confused_differ_by_several_dots() {
    let mut display = Display::open("gu256x8");
    for pair in ["İi", "İI", "Żz", "Żż", "ş§", "şŞ", "ĞG", "Ăă", "©®", "¾¼", "☀❄", "★*", "₽P"]
    {
        let glyphs: Vec<_> =
            pair.chars().map(|it| display.label(Font::SMALL, &it.to_string())).collect();
        let dots = glyphs[0].chars().zip(glyphs[1].chars()).filter(|(a, b)| a != b).count();
        assert!(dots >= 4, "{pair} differ by {dots} dots");
    }
}

#[test]
fn drawn_glyphs_are_dot_matrix_ones() {
    let mut display = Display::open("gu256x8");
    display.label(Font::SMALL, "0Жź₂");
    let expected = "\
        .###..#.#.#....#.......\n\
        #...#.#.#.#...#........\n\
        #..##..###.........##..\n\
        #.#.#...#...####.....#.\n\
        ##..#..###....#.....#..\n\
        #...#.#.#.#..#.....#...\n\
        .###..#.#.#.####...###.\n";
    assert_eq!(art(&display.1.picture(), 23, 7), expected);
}

/// The simulator has tables of its own from a code to a character.
#[test]
fn the_driver_draws_each_glyph_of_a_module_as_that_character() {
    fn check<M: Simulated>(font: Font) {
        let ((mut vfd, sim), mut screen) = (M::start(), Screen::<M>::new());
        let (typesetter, far) =
            (Typesetter::new(M::default(), font), screen.size() - Size::new(1, 1));
        let all = ('!'..='\u{30ff}').chain(['千', '万', '円']);
        for character in all.filter(|&it| typesetter.has(it) && !matches!(it, '.' | ':' | '．')) {
            let [own, drawn] = [Rotation::Deg0, Rotation::Deg180].map(|rotation| {
                screen.set_orientation(rotation);
                let Ok(()) = screen.clear(Off);
                write!(screen.label(rect(0, 0, 12, 15), font), "{character}").unwrap();
                vfd.show(&mut screen).unwrap();
                sim.picture()
            });
            let is_same = |at| is_lit(&own, at) == is_lit(&drawn, Point::zero() + far - at);
            assert!(rect(0, 0, 12, 15).points().all(is_same), "{character} in {font:?}");
        }
    }
    check::<Gu128x64>(Font::SMALL);
    check::<Gu128x64>(Font::MINI);
    check::<Gu112x16>(Font::SMALL);
}

#[test]
fn a_stand_in_never_changes_a_number() {
    let fonts = [("gu126x64", Font::SMALL), ("gu112x16", Font::SMALL), ("gu126x64", Font::MINI)];
    for (part, font) in fonts {
        let mut display = Display::open(part);
        let typesetter = display.0.typesetter(font);
        let all = ('!'..='\u{24f}')
            .chain('‐'..='₿')
            .chain('℀'..='\u{2bff}')
            .chain(['˚', '・', '゜', 'ー']);
        for sign in
            all.filter(|&it| !typesetter.has(it) && !"‐‑‒–—―−…\u{85}\u{2028}\u{2029}".contains(it))
        {
            let codes = display.codes(font, &sign.to_string());
            let is_letter = sign.is_alphabetic() && !"ªºØø".contains(sign);
            let misleads = match codes[..] {
                [b'O' | b'o' | b'I' | b'l' | b'S' | b'E' | b'A' | b'C'] => !is_letter,
                [b'-' | b'+' | b'.' | b',' | b'<' | b'>'] => true,
                _ => codes.iter().any(u8::is_ascii_digit),
            };
            assert!(!misleads, "{part} {font:?}: {sign} as {codes:02X?}");
        }
    }
    let mut display = Display::open("gu112x16");
    assert_eq!(display.codes(Font::SMALL, "1¾ 10³ 5€ ~5"), b"1? 10? 5EUR ?5");
    assert_eq!(display.codes(Font::SMALL, "0.3\u{305} 1<\u{338}2 2\u{2062}3"), b"0.? 1?2 2 3");
    assert_eq!(display.codes(Font::MINI, "21°C $5 Ø8 −3"), b"21?C ?5 OE8 -3");
}

#[test]
fn an_emoji_a_flag_or_a_letter_with_marks_takes_one_cell() {
    let ones = [
        "\u{1f44d}\u{1f3fd}",
        "\u{1f468}\u{1f3fb}\u{200d}\u{1f469}\u{200d}\u{1f467}",
        "\u{1f3f3}\u{fe0f}\u{200d}\u{1f308}",
        "\u{1f3f4}\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}",
        "\u{1f1e9}\u{1f1ea}",
        "1\u{fe0f}\u{20e3}",
        "\u{1112}\u{1161}\u{11ab}",
        "\u{5e9}\u{5b8}\u{5c1}",
        "\u{e19}\u{e35}\u{e48}",
    ];
    let mut display = Display::open("gu126x64");
    let (mut vfd, sim) = Gu126x64::start();
    for one in ones {
        let text = format!("{one}{one}a\u{200d}b");
        assert_eq!(display.codes(Font::SMALL, &text), b"??ab", "{one:?}");
        assert_eq!(display.label(Font::SMALL, &text), display.label(Font::SMALL, "??ab"));

        // A console may get it in pieces.
        let mut console = Console::<Gu126x64, 3, 2>::new();
        text.chars().for_each(|character| console.print(&character.to_string()));
        vfd.clear().unwrap();
        sent(&sim);
        vfd.show(&mut console).unwrap();
        assert!(sent(&sim).ends_with(b"??a\x10\x00\x0Fb"), "{one:?}");
    }
    // The stand-in of three cells has wrapped by the time that the mark comes.
    let mut console = Console::<Gu126x64, 3, 2>::new();
    console.print("ab…\u{338}");
    vfd.clear().unwrap();
    vfd.show(&mut console).unwrap();
    assert!(sent(&sim).ends_with(b"ab?"));
}

#[test]
fn an_indent_makes_no_empty_line() {
    let small = Typesetter::new(Gu128x64, Font::SMALL);
    let wrap = |text| small.wrap(text, 30).collect::<Vec<_>>();
    assert_eq!(wrap(" abcdefg"), ["abcde", "fg"]);
    assert_eq!(wrap("a\n\t abcde\n\n  bc"), ["a", "abcde", "", "  bc"]);
}

fn console_shows_ascii_as_a_label_does<M: Simulated>(font: Font) {
    let (mut vfd, sim) = M::start();
    let (mut label_vfd, label_sim) = M::start();
    let (mut console, mut screen) = (Console::<M, 2, 1>::new().with_font(font), Screen::<M>::new());
    for character in (' '..='~').chain("_^ ~\\| _".chars()) {
        // The mini font has only capitals.
        let character =
            if font == Font::MINI.fixed() { character.to_ascii_uppercase() } else { character };
        let text = format!("{character}H");
        console.clear();
        console.print(&text);
        vfd.show(&mut console).unwrap();
        screen.label(screen.bounding_box(), font).write_str(&text).unwrap();
        label_vfd.show(&mut screen).unwrap();
        assert_eq!(sim.picture(), label_sim.picture(), "{text} in {font:?}");
    }
    assert_eq!(sim.violations(), []);
}

#[test]
fn a_console_shows_all_of_ascii() {
    for font in
        [Font::MINI.fixed(), Font::SMALL, Font::TALL, Font::LARGE.with_spacing(3), Font::HUGE]
    {
        console_shows_ascii_as_a_label_does::<Gu128x64>(font);
    }
    console_shows_ascii_as_a_label_does::<Gu112x16>(Font::SMALL);
    console_shows_ascii_as_a_label_does::<Ascii<Gu128x64>>(Font::SMALL);

    let (mut vfd, sim) = Gu256x8::start();
    let mut console = Console::<Gu256x8, 9, 1>::new();
    console.print("~/my_file");
    vfd.show(&mut console).unwrap();
    assert!(sent(&sim).ends_with(b"?/my?file"));
}

#[test]
fn a_console_draws_within_the_cell_and_repairs_it() {
    let (mut vfd, sim) = Gu128x64::start();
    let mut console = Console::<Gu128x64, 1, 1>::new().at(Point::new(123, 57));
    console.print("_");
    vfd.show(&mut console).unwrap();
    assert_eq!(sent(&sim), [0x11, 123, 63, 127, 63]);

    console.print("~");
    vfd.fill_area(rect(0, 0, 128, 64)).unwrap();
    vfd.show(&mut console).unwrap();
    let mut expected = Picture::new(128, 64);
    let Ok(()) = expected.clear(On);
    let Ok(()) = expected.fill_solid(&rect(123, 57, 5, 7), Off);
    let tilde = [(123, 59), (124, 58), (125, 58), (126, 59), (127, 58)];
    let Ok(()) = expected.draw_iter(tilde.map(|at| Pixel(at.into(), On)));
    assert_eq!(sim.picture(), expected);
}

#[test]
fn a_console_may_change_while_a_glyph_is_half_drawn() {
    let fresh = |text| {
        let ((mut vfd, sim), mut console) = (Gu128x64::start(), Console::<Gu128x64, 3, 1>::new());
        console.print(text);
        vfd.show(&mut console).unwrap();
        sim.picture()
    };
    for (polls, is_invalidated) in (1..120).step_by(7).zip([false, true].into_iter().cycle()) {
        let ((mut vfd, sim), mut console) = (Gu128x64::start(), Console::<Gu128x64, 3, 1>::new());
        console.print("MMM");
        vfd.show(&mut console).unwrap();
        console.print("\r~^~");
        assert!(!poll(&mut vfd, &sim, &mut PolledFlush::new(), &mut console, polls));
        console.print("\r~_M");
        if is_invalidated {
            console.invalidate();
        }
        vfd.show(&mut console).unwrap();
        assert_eq!(sim.picture(), fresh("~_M"), "after {polls} polls");

        // No dot blinks when it is all sent again.
        let changes = sim.dot_changes();
        console.invalidate();
        vfd.show(&mut console).unwrap();
        assert_eq!(sim.dot_changes(), changes);
    }
}

#[test]
fn an_ascii_model_shows_the_replacement_for_all_else() {
    let (mut vfd, sim) = Ascii::<Gu128x64>::start();
    write!(vfd.text_at(HOME), "{}°C\r\nЖ|\x1b", 21).unwrap();
    assert_eq!(sent(&sim), b"\x10\x00\x0721?C\x10\x00\x0F?|?");
    vfd.text_at(HOME).with_replacement('*').write_str("ö").unwrap();
    assert_eq!(sent(&sim), b"\x10\x00\x07*");
    let too_long = Err(Error::Input(InputError::TooLong { limit: 64 }));
    assert_eq!(write!(vfd.text_at(HOME), "{:65}", ""), too_long);

    let mut screen = Screen::<_>::new();
    screen.label(rect(0, 0, 128, 7), Font::SMALL).write_str("ö_\t~").unwrap();
    vfd.show(&mut screen).unwrap();
    assert_eq!(art(&sim.picture(), 24, 14), Display::open("gu128x64").label(Font::SMALL, "?_ ~"));
    assert_ne!(
        Typesetter::new(Ascii(Gu128x64), Font::SMALL),
        Typesetter::new(Gu128x64, Font::SMALL)
    );

    // Released programs count on it: `Model` can be a trait object.
    let _: &dyn Model<Size = <Gu128x64 as Model>::Size, Firmware = firmware::K610A7> = &Gu128x64;
}
