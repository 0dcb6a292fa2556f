//! The words for units of time.

/// In seconds.
pub const HOUR: f64 = 3600.0;
pub const DAY: f64 = 86_400.0;

/// How many seconds a unit has, by its symbol or by the stem that its name has in most languages.
pub fn seconds_in(word: &str) -> Option<f64> {
    let word = word.to_lowercase();
    let is = |symbols: &[&str], stems: &[&str]| {
        let is_spelled_out = word.chars().all(char::is_alphabetic) && stems.iter().any(|stem| word.starts_with(stem));
        symbols.contains(&word.as_str()) || is_spelled_out
    };
    let units = [
        (is(&["ms", "мс", "ミリ秒", "毫秒"], &["msec", "msek", "mseg", "millis", "milis"]), 1e-3),
        (is(&["us", "µs", "μs", "мкс"], &["usec", "µsec", "micros", "mikros"]), 1e-6),
        (is(&["ns"], &["nsec", "nanos"]), 1e-9),
        (is(&["s", "sec", "secs", "seg", "sek", "с", "秒", "초"], &["second", "segund", "sekund", "сек"]), 1.0),
        (is(&["min", "mins", "分", "мин"], &["minut"]), 60.0),
        (is(&["h", "hr", "hrs"], &["hour"]), HOUR),
        (is(&["day", "days"], &[]), DAY),
    ];
    units.into_iter().find_map(|(matches, seconds)| matches.then_some(seconds))
}
