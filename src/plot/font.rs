//! The bundled font, so that figures look the same on a machine that has none.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId};

/// The bundled family first. An SVG viewer that lacks it falls back on one of like width.
pub const FAMILIES: &str = "DejaVu Sans, Verdana, sans-serif";

/// What a font gives for a character that it lacks.
const NO_GLYPH: GlyphId = GlyphId(0);

pub fn data() -> &'static [u8] {
    dejavu::sans::regular()
}

static FONT: LazyLock<FontRef> = LazyLock::new(|| FontRef::try_from_slice(data()).expect("the bundled font is valid"));

/// A character that the font lacks counts as one em, which is what Japanese text takes.
pub fn width(text: &str, size: f64) -> f64 {
    let em = FONT.units_per_em().unwrap_or(2048.0);
    let advance = |c| match FONT.glyph_id(c) {
        NO_GLYPH => em,
        glyph => FONT.h_advance_unscaled(glyph),
    };
    f64::from(text.chars().map(advance).sum::<f32>() / em) * size
}

/// The characters of a text that the bundled font cannot draw.
pub fn missing_glyphs(text: &str) -> String {
    text.chars().filter(|&c| !c.is_ascii() && !c.is_control() && FONT.glyph_id(c) == NO_GLYPH).collect()
}
