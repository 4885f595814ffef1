//! The manual. These modules hold only text, and are no part of the API.
//!
//! Start with the [`guide`], and read [`wiring`] before you connect a module. The same pages are
//! in the folder `docs/` of the repository.

// Of two definitions of a link the first holds, so `links.md` turns each page's links to files into
// links to these modules. `.ci/doc-links --fix` writes it. Doctests do without it, so that they are
// named after their own page and line.
macro_rules! pages {
    ($($name:ident: $file:literal,)*) => {$(
        #[cfg_attr(not(doctest), doc = include_str!("links.md"))]
        #[doc = include_str!(concat!("../../docs/", $file))]
        pub mod $name {}
    )*};
}

pages! {
    architecture: "architecture.md",
    assumptions: "assumptions.md",
    commands: "commands.md",
    graphics_and_text: "graphics-and-text.md",
    guide: "guide.md",
    hals: "hals.md",
    performance: "performance.md",
    recovery: "recovery.md",
    runtime: "runtime.md",
    simulator: "simulator.md",
    troubleshooting: "troubleshooting.md",
    vfd: "vfd.md",
    wiring: "wiring.md",
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}
