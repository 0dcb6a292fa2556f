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

/// A text that is too wide keeps its end, where the names of channels and of files differ.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    let fits = |text: &str| width(text, size) <= room;
    if fits(text) {
        return text.into();
    }
    let ends = text.char_indices().rev().map(|(at, _)| format!("…{}", &text[at..]));
    ends.take(200).take_while(|end| fits(end)).last().unwrap_or_default()
}

/// Texts that fit the room, and differ wherever these do. Long ones lose what all have in common at either end.
pub fn told_apart(texts: &[&str], size: f64, room: f64) -> Vec<String> {
    if texts.iter().all(|text| width(text, size) <= room) {
        return texts.iter().map(|text| text.to_string()).collect();
    }
    let words: Vec<Vec<_>> =
        texts.iter().map(|text| text.split_inclusive(|c: char| !c.is_alphanumeric()).collect()).collect();
    let fewest = words.iter().map(Vec::len).min().unwrap_or(0).saturating_sub(1);
    let before = (0..fewest).take_while(|&at| words.iter().all(|own| own[at] == words[0][at])).count();
    let from_end = |words: &[&str], at: usize| words[words.len() - 1 - at].to_owned();
    let after = (0..fewest - before)
        .take_while(|&at| words.iter().all(|own| from_end(own, at) == from_end(&words[0], at)))
        .count();
    let gap = |count: usize| if count > 0 { "…" } else { "" };
    let cut =
        |words: &Vec<&str>| format!("{}{}{}", gap(before), words[before..words.len() - after].concat(), gap(after));
    let short: Vec<_> = words.iter().map(|words| shortened(&cut(words), size, room)).collect();
    if short.iter().collect::<std::collections::BTreeSet<_>>().len() == short.len() {
        return short;
    }
    short.iter().zip(1..).map(|(text, number)| format!("{number}: {}", shortened(text, size, 0.7 * room))).collect()
}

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
