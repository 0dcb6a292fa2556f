//! Users' texts, cut to fit a label. A number is kept whole or left out, since a part of it would read as another.

use std::collections::BTreeSet;

use super::font::width;

/// A text that is too wide keeps its end, where the names of channels and of files differ.
pub fn shortened(text: &str, size: f64, room: f64) -> String {
    let fits = |text: &str| width(text, size) <= room;
    if fits(text) {
        return text.into();
    }
    let ends = (0..text.len()).rev().filter(|&at| may_cut(text, at)).map(|at| format!("…{}", &text[at..]));
    ends.take(200).take_while(|end| fits(end)).last().unwrap_or("…".into())
}

/// Texts that fit the room, and differ wherever these do. Long ones lose what all have in common at either end.
pub fn told_apart(texts: &[&str], size: f64, room: f64) -> Vec<String> {
    if texts.len() == 1 || texts.iter().all(|text| width(text, size) <= room) {
        return texts.iter().map(|text| shortened(text, size, room)).collect();
    }
    let words: Vec<_> = texts.iter().map(|text| words(text)).collect();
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
    if short.iter().collect::<BTreeSet<_>>().len() == short.len() {
        return short;
    }
    short.iter().zip(1..).map(|(text, number)| format!("{number}: {}", shortened(text, size, 0.7 * room))).collect()
}

/// Runs of letters and digits, whole numbers, and each character between them.
fn words(text: &str) -> Vec<&str> {
    let is_within_a_word =
        |at: usize| text[..at].ends_with(char::is_alphanumeric) && text[at..].starts_with(char::is_alphanumeric);
    let cuts: Vec<_> = (0..=text.len()).filter(|&at| may_cut(text, at) && !is_within_a_word(at)).collect();
    cuts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect()
}

/// Whether a byte's position is between two characters, and not within a number such as -0.25e-3.
fn may_cut(text: &str, at: usize) -> bool {
    let Some((before, after)) = text.split_at_checked(at) else { return false };
    let is_digit = |c: char| c.is_ascii_digit();
    let after_sign = before.strip_suffix(['-', '+']);
    let exponent = after_sign.unwrap_or(before).strip_suffix(['e', 'E']).filter(|digits| digits.ends_with(is_digit));
    let is_within = if before.ends_with(is_digit) {
        let rest = after.strip_prefix(['e', 'E']).map(|rest| rest.trim_start_matches(['-', '+']));
        rest.or(after.strip_prefix('.')).unwrap_or(after).starts_with(is_digit)
    } else if exponent.is_some() {
        after.trim_start_matches(['-', '+']).starts_with(is_digit)
    } else {
        // In run-12 the dash is no sign.
        let has_sign = after_sign.is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
        (has_sign || before.ends_with('.')) && after.starts_with(is_digit)
    };
    !is_within
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_one_word() {
        assert_eq!(
            words("[-0.25e-3, 1E5] run-12.csv"),
            ["[", "-0.25e-3", ",", " ", "1E5", "]", " ", "run", "-", "12", ".", "csv"]
        );
    }

    #[test]
    fn a_label_holds_whole_numbers_in_any_room() {
        let poles = ["[0.7125, 0.8, 0.85, -0.9375]", "[0.7375, 0.8, 0.85, -0.9375]"];
        assert_eq!(told_apart(&poles, 14.0, 100.0), ["…0.7125…", "…0.7375…"]);
        for room in 0..200 {
            let short = shortened(poles[0], 14.0, room.into());
            assert!(words(&short).iter().all(|word| *word == "…" || words(poles[0]).contains(word)), "{short}");
        }
    }
}
