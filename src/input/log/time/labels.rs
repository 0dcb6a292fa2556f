//! What a column's label says: its words, and its unit.

use crate::input::text::to_ascii;

/// The word for time in the languages that logs come in.
const TIME_WORDS: [&str; 20] = [
    "time",
    "timestamp",
    "datetime",
    "date",
    "clock",
    "elapsed",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "czas",
    "tijd",
    "tid",
    "aika",
    "время",
    "時間",
    "时间",
    "時刻",
    "时刻",
    "시간",
];

/// A label in two parts: `Sample time [ms]` has the stem `Sample time` and the unit `ms`.
pub(super) struct Label<'a> {
    pub stem: &'a str,
    /// What stands in brackets, but for an index, or after a slash. A label may have several, as `time (UTC) [s]` does.
    pub units: Vec<&'a str>,
}

impl<'a> Label<'a> {
    pub fn parse(label: &'a str) -> Self {
        let mut parts = label.split(|c| matches!(to_ascii(c), '(' | '[' | '{'));
        let stem = parts.next().unwrap_or("").trim();
        let enclosed =
            |part: &'a str| part.split(|c| matches!(to_ascii(c), ')' | ']' | '}')).next().unwrap_or("").trim();
        let mut units: Vec<_> = parts.map(enclosed).filter(|unit| !unit.chars().all(char::is_numeric)).collect();
        // `t/ms` is a time in milliseconds, and `rad/s` is a unit itself.
        match stem.split_once('/').filter(|(before, _)| mentions_time(before)) {
            Some((before, after)) => {
                units.push(after.trim());
                Self { stem: before.trim(), units }
            }
            None => Self { stem, units },
        }
    }
}

/// The words of a label: `SampleTime[ms]` has sample, time and ms.
pub(super) fn words(label: &str) -> Vec<String> {
    let mut spaced = String::from(" ");
    for c in label.chars().map(to_ascii) {
        // The S of mSec and mS starts no word.
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) && !spaced.ends_with(" m") {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

pub(super) fn is_time_word(word: &str) -> bool {
    ["t", "tout"].contains(&word) || TIME_WORDS.contains(&word)
}

/// Whether any word of a label is the one for time, or ends in it as `uptime` and `Messzeit` do.
pub fn mentions_time(label: &str) -> bool {
    let ends_in_time = |word: &str| ["time", "zeit", "時間", "时间"].iter().any(|ending| word.ends_with(ending));
    words(label).iter().any(|word| is_time_word(word) || ends_in_time(word))
}
